import type { ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import { z } from "zod";
import { describeError, DmworkError, hasErrorCode } from "../../client/errors.ts";
import { findThread } from "../../client/routes/find-thread.ts";
import { type Channel, ChannelType, formatTarget, groupOf, readTarget, splitThread } from "../../client/target.ts";
import { denial, NO_THREAD, Refusal, type Result, type WrittenFile } from "../../recall/internal.ts";
import { withoutCitations } from "../../tools/citations/pointers.ts";
import { type Caller, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { type Offer, offerOf } from "../cards/offer.ts";
import { isGroupExcluded } from "../config/groups.ts";
import { callOptionsOf } from "../consent/consent.ts";
import { type Attachment, textFile } from "../media/outbound.ts";
import { readAddress } from "../outbound/address.ts";
import { type Destination, everyName, resolveDestination, withThread } from "../outbound/destination.ts";
import { describeFailedMedia, draftOf, postDraft } from "../outbound/post.ts";
import { withoutSources, withSources } from "../outbound/sources.ts";
import type { TurnState } from "../turn-state.ts";
import { detailsOf } from "./send-details.ts";

const NOTES = {
  redirected: 'Sent to the current thread. Pass scope: "parent" to reach its group.',
  unfetched:
    "Some addresses went as links, not as files. Only an address that the asker typed in this turn is fetched, or a mediaUrl from a message that they may read.",
};

const text = z.string().optional().catch(undefined);

// The host has by now gathered every spelling of an attachment into `mediaUrls`.
const paramsSchema = z.object({
  to: text,
  target: text,
  message: text,
  media: text,
  mediaUrl: text,
  filePath: text,
  mediaUrls: z.array(z.string()).optional().catch(undefined),
  filename: text,
  fileText: text,
  presentation: z.unknown().optional(),
  replyTo: text,
  scope: text,
  richText: z.boolean().optional().catch(undefined),
  threadId: z.unknown().optional(),
});
type Params = z.infer<typeof paramsSchema>;

function attachmentsOf({ media, mediaUrl, filePath, mediaUrls = [], filename, fileText }: Params): Attachment[] {
  const sources =
    mediaUrls.length > 0 ? mediaUrls : [media, mediaUrl, filePath].filter((source) => !!source).slice(0, 1);
  return sources.map((source = "", index) => ({ source, name: index === 0 && !fileText ? filename : undefined }));
}

/** The host ends a message with the text form of its presentation, which would then be posted twice. */
function withoutTextForm(message: string, offer: Offer | undefined): string {
  const [whole, textForm] = [message.trimEnd(), offer?.asText.trim()];
  const rest = textForm && whole.endsWith(textForm) ? whole.slice(0, -textForm.length) : message;
  return rest === "" || rest.endsWith("\n") ? rest.trimEnd() : message;
}

/** Models often name the group when they mean the thread that they are in. */
function staysInThread(origin: Channel | undefined, { channel, thread }: Destination, { scope }: Params): boolean {
  const isParent =
    thread === undefined && channel.channel_type === ChannelType.GROUP && channel.channel_id === groupOf(origin);
  return isParent && origin?.channel_type === ChannelType.THREAD && scope?.trim().toLowerCase() !== "parent";
}

export async function sendAction(
  bot: Bot,
  asker: Caller,
  turn: TurnState | undefined,
  context: ChannelMessageActionContext,
): Promise<Result<Record<string, unknown>, string>> {
  const params = paramsSchema.parse(context.params);
  const to = params.to ?? params.target ?? "";
  const hasFiles = turn ? turn.hasFileTools : asker.kind !== "unknown";
  const isTyped = asker.kind === "operator" && asker.isTyped;
  const { cfg, mediaAccess, mediaLocalRoots, mediaReadFile } = context;
  // The plan runs again after a yes, and the file need not be made again.
  let written: WrittenFile | undefined;
  const permit = await bot.recall.authorizeSend(
    rightsOf(asker, "send"),
    {
      isBare: readAddress(to).spelling?.type === undefined,
      async resolve({ origin, ownGroups }) {
        const names = ownGroups ? { groups: ownGroups, people: false } : everyName(bot);
        const named = await resolveDestination(bot, to, params.threadId, names);
        const redirected = staysInThread(origin, named, params);
        return { ...named, channel: (redirected && origin) || named.channel, redirected };
      },
      async confirm(destination, signal) {
        const groupNo = groupOf(destination.channel);
        if (asker.kind !== "operator" && groupNo !== undefined && isGroupExcluded(bot.settings, groupNo))
          throw denial("disabled");
        // Nobody should be asked about a send that cannot arrive.
        const { shortId } = splitThread(destination.channel.channel_id);
        const isElsewhere = groupNo !== undefined && groupNo !== groupOf(readTarget(asker.origin ?? ""));
        if (turn && isElsewhere && shortId !== undefined && !(await findThread(bot.client, groupNo, shortId, signal)))
          throw new Refusal("invalid_target", NO_THREAD);
        return { ...destination, ...(await withThread(bot, destination, signal)) };
      },
      async prepare({ channel, mentions = [] }, signal) {
        const given = { text: params.message ?? "", presentation: params.presentation };
        const { content, lines, forward } = turn
          ? await withSources(bot, turn, { channel, signal }, given)
          : { content: isTyped ? given : withoutSources(given) };
        const fileText = params.fileText && (isTyped ? params.fileText : withoutCitations(params.fileText));
        if (fileText) written ??= await textFile(fileText, params.filename, signal);
        const offer = offerOf(bot, content.presentation, { channel, asker: turn?.asker.uid });
        const isHere = formatTarget(channel) === turn?.asker.origin;
        const draft = await draftOf(bot, {
          text: withoutTextForm(content.text, offer),
          postscript: lines,
          forward,
          offer,
          caption: isHere ? { for: turn.asker.uid } : undefined,
          written,
          media: attachmentsOf(params),
          richText: params.richText,
          localAccess: hasFiles ? { mediaAccess, mediaLocalRoots, mediaReadFile } : undefined,
          author: turn?.author ?? rightsOf(asker, "read"),
          replyTo: params.replyTo,
          signal,
        });
        // That signal ends with the check, and the send comes after it.
        return {
          content: { ...draft, signal: undefined },
          people: [...mentions],
          details: turn && (await detailsOf(draft)),
        };
      },
    },
    callOptionsOf(bot, cfg, turn),
  );
  if (!permit.ok) return permit;

  const { destination, content } = permit.data;
  const { channel, redirected } = destination;
  const note = [redirected && NOTES.redirected, content.unfetched.length > 0 && NOTES.unfetched]
    .filter(Boolean)
    .join(" ");
  try {
    context.assertDirectAdapterHandoff?.();
    const { messageIds, mediaCount, failedMedia } = await postDraft(bot, destination, content);
    if (messageIds.length === 0) {
      const error =
        failedMedia.length > 0
          ? describeFailedMedia(bot, failedMedia)
          : bot.say({ zh: "消息内容为空", en: "The message is empty." });
      return { ok: false, code: failedMedia.length > 0 ? "media_failed" : "invalid_argument", error };
    }
    const data = {
      sent: true,
      target: formatTarget(channel),
      channelId: channel.channel_id,
      channelType: channel.channel_type,
      messageId: messageIds.at(-1),
      mediaCount,
      ...(failedMedia.length > 0 && { failedMedia }),
      ...(note !== "" && { note }),
    };
    return { ok: true, data };
  } catch (error) {
    bot.report(error);
    if (hasErrorCode(error, "unknown_thread")) return { ok: false, code: "invalid_target", error: bot.say(NO_THREAD) };
    if (hasErrorCode(error, "partly_sent")) return { ok: false, code: error.code, error: error.message };
    const code = error instanceof DmworkError && error.outcomeUnknown ? "outcome_unknown" : "send_failed";
    return {
      ok: false,
      code,
      error: `${bot.say({ zh: "发送失败：", en: "The message was not confirmed as sent: " })}${describeError(error)}`,
    };
  }
}
