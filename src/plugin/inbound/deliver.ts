import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import type { Message } from "../../client/message.ts";
import type { Channel } from "../../client/target.ts";
import { postable } from "../outbound/group-filter.ts";
import { describeFailedMedia, post } from "../outbound/post.ts";
import type { RunningAccount } from "./running-account.ts";

export interface ReplyRoute {
  channel: Channel;
  /** The messages being answered. */
  messages: readonly Message[];
  localFiles: boolean;
  /** The reply is the host's own, to a command that was allowed here and has started no run. */
  isCommand: boolean;
  signal: AbortSignal;
}

/** Posts one payload of a turn's reply. Each is posted, so a later warning never replaces the answer. */
export async function deliverReply(
  { bot }: RunningAccount,
  { channel, messages, localFiles, isCommand, signal }: ReplyRoute,
  offered: ReplyPayload,
  kind: string | undefined,
): Promise<{ messageIds: string[]; visibleReplySent: boolean }> {
  // The host flags its word that a command is done as a notice, and that word is the command's whole answer.
  const unflagged =
    isCommand && kind === "final" ? { ...offered, isStatusNotice: false, isCompactionNotice: false } : offered;
  const payload = postable(bot, channel, unflagged, kind);
  if (!payload || signal.aborted) return { messageIds: [], visibleReplySent: false };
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
