import type { Message } from "../../client/message.ts";
import { decodePayload, PayloadType } from "../../client/payloads/payload.ts";
import { ChannelType, formatTarget, splitSpace } from "../../client/target.ts";
import type { RecvPacket } from "./protocol.ts";

const LOGGED_CHANNELS: ReadonlySet<number> = new Set(Object.values(ChannelType));

/**
 * The space in an id of the form `s<space>_<uid>`. Knowing the uid, it also finds the short space ids that `splitSpace`
 * cannot.
 */
function spaceBefore(uid: string, id: string): string | undefined {
  const isQualified = id.startsWith("s") && id.endsWith(`_${uid}`);
  return isQualified ? /^s([0-9a-z]+)$/i.exec(id.slice(0, -uid.length - 1))?.[1] : undefined;
}

/** Gives a DM from an older server the bare uids that the HTTP API takes. */
export function normalizeDm(message: Message, botId: string): Message {
  if (message.channel_type !== ChannelType.DM) return message;
  const sender = message.from_uid;
  if (message.channel_id === sender && !sender.includes("_")) return message;
  const parties = message.channel_id.split("@");
  const space = parties
    .concat(sender)
    .map(
      (id) =>
        splitSpace(id).space ?? spaceBefore(sender, id) ?? (parties.length > 1 ? spaceBefore(botId, id) : undefined),
    )
    .find((found) => found !== undefined);
  const bare = (id: string): string =>
    space !== undefined && id.startsWith(`s${space}_`) ? id.slice(space.length + 2) : splitSpace(id).uid;
  const from_uid = bare(sender);
  const channel_id = parties.map(bare).find((uid) => uid !== botId) ?? from_uid;
  return {
    ...message,
    from_uid,
    channel_id,
    target: formatTarget({ channel_id, channel_type: ChannelType.DM }),
    ...(space !== undefined && { qualified: { space, from_uid: sender } }),
  };
}

export function fromPacket(packet: RecvPacket, plaintext: string, botId: string): Message {
  const channel = { channel_id: packet.channelId, channel_type: packet.channelType };
  const message: Message = {
    message_id: packet.messageId,
    message_seq: packet.messageSeq,
    from_uid: packet.fromUid,
    channel_id: channel.channel_id,
    channel_type: channel.channel_type,
    target: formatTarget(channel),
    timestamp: packet.timestamp,
    payload: decodePayload(plaintext),
    client_msg_no: packet.clientMsgNo,
    expire: packet.expire,
  };
  return normalizeDm(message, botId);
}

/** Whether the message's sequence is a place in a conversation's history. A command's never is. */
export function hasPosition({ flags }: RecvPacket, message: Message): boolean {
  if (flags.syncOnce || flags.noPersist || message.payload.type === PayloadType.COMMAND) return false;
  return message.message_seq > 0 && LOGGED_CHANNELS.has(message.channel_type);
}
