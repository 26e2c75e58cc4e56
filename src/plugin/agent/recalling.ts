import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { groupOf, readTarget } from "../../client/target.ts";
import {
  type Asker,
  type ReadData,
  type ReadRequest,
  type TurnCallOptions,
  type Result,
  type SearchRequest,
  wholeNumber,
} from "../../recall/internal.ts";
import type { Bot } from "../bot.ts";
import { type Arguments, noteOnUnknown, picked, READ_ARGUMENTS, SEARCH_ARGUMENTS } from "./arguments.ts";
import { withFiles } from "./open-files.ts";
import type { Answer } from "./results.ts";

// Reading and searching, for the plugin's own tools and for the host's `message` tool alike.

export interface Asking extends TurnCallOptions {
  cfg: OpenClawConfig;
  asker: Asker;
  maxResultSize: number;
  /** Whether the result can carry an image to the model. Default true. */
  showsImages?: boolean;
}

/** Whether everyone in the conversation that was read would have got the same messages. */
function isCommonKnowledge(bot: Bot, { origin }: Asker, data: ReadData): boolean {
  const groupNo = groupOf(readTarget(origin ?? ""));
  const isCut = groupNo !== undefined && bot.recall.isCutByJoining(groupNo);
  const isRestricted = data.messages.some(({ restricted, replyTo }) => restricted ?? replyTo?.restricted);
  return data.metadata === undefined && !isCut && !isRestricted;
}

function withNote<Data extends { note?: string | undefined; footer?: string }>(
  bot: Bot,
  result: Result<Data>,
  args: Arguments,
  known: string[],
): Result<object> {
  const unknown = noteOnUnknown(args, known);
  if (!result.ok || !unknown) return result;
  const { footer, note, ...rest } = result.data;
  return { ok: true, data: { ...rest, note: [note, bot.say(unknown)].filter(Boolean).join(" "), footer } };
}

export async function read(
  bot: Bot,
  args: Arguments,
  { cfg, asker, showsImages = true, ...options }: Asking,
): Promise<Answer> {
  const answer = await bot.recall.read({ ...picked(args, READ_ARGUMENTS), ...asker } as ReadRequest, options);
  // The answer to a name that fits several conversations lists the asker's own.
  if (!answer.ok) return { result: answer, isPersonal: answer.code === "invalid_target" };
  const { messages, attachments = [], target } = answer.data;
  bot.shownFiles.learn(asker, [
    ...messages.map(({ mediaUrl: url, seq }) => ({ url, target, seq })),
    ...attachments.map(({ url }) => ({ url, target, seq: messages[0]?.seq ?? 0 })),
  ]);
  const offset = wholeNumber("offset", args["offset"], 0) ?? 0;
  const { result, images } = await withFiles(bot, answer.data, {
    cfg,
    offset,
    showsImages,
    signal: options.signal,
    maxResultSize: options.maxResultSize,
  });
  return {
    result: withNote(bot, result, args, READ_ARGUMENTS),
    images,
    isPersonal: !isCommonKnowledge(bot, asker, answer.data),
  };
}

export async function search(bot: Bot, args: Arguments, { asker, ...options }: Asking): Promise<Answer> {
  const request: SearchRequest = { ...picked(args, SEARCH_ARGUMENTS), ...asker };
  const result = await bot.recall.search(request, options);
  const hits = (result.ok && result.data.messages) || [];
  bot.shownFiles.learn(
    asker,
    hits.map(({ mediaUrl: url, target, seq }) => ({ url, target, seq })),
  );
  return { result: withNote(bot, result, args, SEARCH_ARGUMENTS), isPersonal: true };
}
