import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { groupOf, readTarget } from "../../client/target.ts";
import type { Asker, ModelImage, ReadData, TurnCallOptions } from "../../recall/internal.ts";
import type { Arguments } from "../../tools/arguments.ts";
import { recallTools, type RecallTools, ShownMessages } from "../../tools/index.ts";
import type { Bot } from "../bot.ts";
import { fileHostFor } from "../media/file-host.ts";
import type { TurnState } from "../turn-state.ts";
import type { Answer } from "./results.ts";

// Recall's tools as the host needs them, for the plugin's own tools and for the host's `message` tool alike.

export interface RecallContext extends TurnCallOptions {
  cfg: OpenClawConfig;
  asker: Asker;
  turn?: TurnState | undefined;
  /** Whether the result can carry an image to the model. Default true. */
  showsImages?: boolean;
}

/** What a read has of each message in its full form and its compact one alike. */
type Quoted = Pick<ReadData["messages"][number], "seq" | "mediaUrl" | "restricted" | "replyTo">;

function toolsFor({ recall }: Bot, context: RecallContext, shown: ShownMessages): RecallTools {
  const { cfg, asker, consent, maxResultSize, questionIds } = context;
  return recallTools(recall.inTurn({ consent, fileHost: fileHostFor(cfg) }), asker, {
    maxResultSize,
    questionIds,
    shown,
  });
}

/** Lets the turn cite what a result has. A group's transcript keeps no personal result, so later turns there cannot. */
function noteShown({ settings }: Bot, { turn, asker }: RecallContext, shown: ShownMessages, isPersonal: boolean): void {
  const isKept = !isPersonal || groupOf(readTarget(asker.origin ?? "")) === undefined;
  if (settings.sources !== "off") turn?.shown.add(shown.list(), isKept);
}

/** Whether everyone in the conversation that was read would have got the same messages. */
function isCommonKnowledge(
  bot: Bot,
  { origin }: Asker,
  data: { metadata?: object; restricted?: true },
  messages: Quoted[],
): boolean {
  const groupNo = groupOf(readTarget(origin ?? ""));
  const isCut = groupNo !== undefined && bot.recall.isCutByJoining(groupNo);
  const isRestricted = data.restricted ?? messages.some(({ restricted, replyTo }) => restricted ?? replyTo?.restricted);
  return data.metadata === undefined && !isCut && !isRestricted;
}

export async function read(bot: Bot, args: Arguments, context: RecallContext): Promise<Answer> {
  const { asker, signal, showsImages = true } = context;
  const shown = new ShownMessages();
  const [tool] = toolsFor(bot, context, shown);
  const images: ModelImage[] = [];
  const result = await tool.execute(args, { signal, onImage: showsImages ? (image) => images.push(image) : undefined });
  if (!result.ok) {
    // A name that fits several conversations gets a list of the asker's own. Too high an offset gets the text's length,
    // and a bad query gets the file's tables and columns.
    const isAboutContent = Boolean(args["sql"]) || (result.code === "invalid_argument" && Boolean(args["offset"]));
    return { result, isPersonal: result.code === "invalid_target" || isAboutContent };
  }
  const { attachments = [], target } = result.data;
  const messages: Quoted[] = "lines" in result.data ? [] : result.data.messages;
  bot.shownFiles.learn(asker, [
    ...messages.map(({ mediaUrl: url, seq }) => ({ url, target, seq })),
    ...attachments.map(({ url }) => ({ url, target, seq: messages[0]?.seq ?? 0 })),
  ]);
  const isPersonal = !isCommonKnowledge(bot, asker, result.data, messages);
  noteShown(bot, context, shown, isPersonal);
  return { result, images, isPersonal };
}

export async function search(bot: Bot, args: Arguments, context: RecallContext): Promise<Answer> {
  const shown = new ShownMessages();
  const [, tool] = toolsFor(bot, context, shown);
  const result = await tool.execute(args, { signal: context.signal });
  const hits = result.ok && "messages" in result.data ? result.data.messages : [];
  bot.shownFiles.learn(
    context.asker,
    hits.map(({ mediaUrl: url, target, seq }) => ({ url, target, seq })),
  );
  noteShown(bot, context, shown, true);
  return { result, isPersonal: true };
}
