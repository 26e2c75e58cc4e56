import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import type { Message } from "../../client/message.ts";
import { type Channel, formatTarget } from "../../client/target.ts";
import { quote } from "../../client/text.ts";
import type { Phrase } from "../../recall/phrases.ts";
import { groupOf } from "../../recall/policy.ts";
import { describeFailedMedia, post } from "../outbound/post.ts";
import type { Stage } from "./stage.ts";

export interface ReplyRoute {
  channel: Channel;
  /** The messages being answered. */
  messages: readonly Message[];
  localFiles: boolean;
  /** The reply is the host's own, to a command that was allowed here. */
  isCommand: boolean;
  signal: AbortSignal;
}

const FAILED_IN_GROUP: Phrase = {
  zh: "处理这条消息时有一步出错了。如果没有得到回答，请再试一次；详情见网关日志。",
  en: "A step went wrong with that message. If it got no answer, please try again. The gateway's log has the details.",
};
/** The host posts these under `/verbose`, with nothing but their text to tell them from an answer. */
const VERBOSE_NOTICE = /^(?:🧭 New session: |🧹 Auto-compaction complete)/u;

/**
 * What of a payload a group may get: the model's answer, its questions and the files that it made. A tool's arguments
 * and results can hold other conversations, and the host's error texts quote them.
 */
function forGroup(payload: ReplyPayload, kind: string | undefined): ReplyPayload | "error" | undefined {
  if (payload.isError) return "error";
  if (payload.channelData?.["askUser"]) return payload;
  if (kind === "tool")
    return { mediaUrl: payload.mediaUrl, mediaUrls: payload.mediaUrls, attachments: payload.attachments };
  // Every other flag that the host has, or may add, marks reasoning, commentary or a notice of its own.
  const isFlagged = Object.entries(payload).some(([key, value]) => /^is[A-Z]/.test(key) && value === true);
  const isAnswer = (kind === undefined || kind === "final" || kind === "block") && !isFlagged;
  return isAnswer && !VERBOSE_NOTICE.test(payload.text ?? "") ? payload : undefined;
}

/** Posts one payload of a turn's reply. Each is posted, so a later warning never replaces the answer. */
export async function deliverReply(
  { bot }: Stage,
  { channel, messages, localFiles, isCommand, signal }: ReplyRoute,
  offered: ReplyPayload,
  kind: string | undefined,
): Promise<{ messageIds: string[]; visibleReplySent: boolean }> {
  // The host flags its word that a command is done as a notice, and that word is the command's whole answer.
  const unflagged =
    isCommand && kind === "final" ? { ...offered, isStatusNotice: false, isCompactionNotice: false } : offered;
  const allowed = groupOf(channel) === undefined ? offered : forGroup(unflagged, kind);
  if (allowed === "error") bot.log.warn(`a turn in ${formatTarget(channel)} reported: ${quote(offered.text, 500)}`);
  const payload = allowed === "error" ? { text: bot.say(FAILED_IN_GROUP) } : allowed;
  if (!payload || payload.isReasoning || signal.aborted) return { messageIds: [], visibleReplySent: false };
  const last = messages.at(-1);
  const destination = { channel, spaceId: last?.qualified?.space ?? last?.payload.space_id };
  const sources = payload.mediaUrls?.length ? payload.mediaUrls : payload.mediaUrl ? [payload.mediaUrl] : [];
  const { messageIds, failedMedia } = await post(bot, destination, {
    text: payload.text,
    media: sources.map((source, index) => ({ source, name: payload.attachments?.[index]?.name })),
    // The host has already checked these paths, and copied the files to its own media folder.
    localAccess: localFiles ? {} : undefined,
    replyTo: messages.find(({ message_id }) => message_id === payload.replyToId) ?? payload.replyToId,
    patient: true,
    signal,
  });
  if (failedMedia.length > 0) {
    messageIds.push(
      ...(await post(bot, destination, { text: describeFailedMedia(bot, failedMedia), plain: true, signal }))
        .messageIds,
    );
  }
  return { messageIds, visibleReplySent: messageIds.length > 0 };
}
