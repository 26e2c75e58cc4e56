import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import type { Message } from "../../client/message.ts";
import type { Channel } from "../../client/target.ts";
import { describeFailedMedia, post } from "../outbound/post.ts";
import type { Stage } from "./stage.ts";

export interface ReplyRoute {
  channel: Channel;
  /** The messages being answered. */
  messages: readonly Message[];
  localFiles: boolean;
  signal: AbortSignal;
}

/** Posts one payload of a turn's reply. Each is posted, so a later warning never replaces the answer. */
export async function deliverReply(
  { bot }: Stage,
  { channel, messages, localFiles, signal }: ReplyRoute,
  payload: ReplyPayload,
): Promise<{ messageIds: string[]; visibleReplySent: boolean }> {
  if (payload.isReasoning || signal.aborted) return { messageIds: [], visibleReplySent: false };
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
