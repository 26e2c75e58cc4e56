import type { components } from "../../generated/types.ts";
import { decodePayload, isNotice, parsePayload, type Payload } from "./payloads/payload.ts";
import { type Channel, ChannelType, formatTarget, splitSpace } from "./target.ts";

/** A message, the same from history and from the socket. Pass it to `send` to answer in its conversation. */
export interface Message {
  /** All 64 bits, in decimal. */
  message_id: string;
  /** The position in the conversation, from 1. A command's is a separate count, or 0. */
  message_seq: number;
  /** Empty for a system notice. */
  from_uid: string;
  /** The group or thread. In a DM it is always the other party, whoever wrote the message. */
  channel_id: string;
  /** 1 DM, 2 group, 5 thread. */
  channel_type: number;
  /** The conversation as a target, such as `group:g1`. */
  target: string;
  /** Seconds since 1970. */
  timestamp: number;
  payload: Payload;
  /** Only from `client.message`: the payload of the last edit, which the chat apps show in place of `payload`. */
  edit?: Payload;
  client_msg_no?: string;
  /** Seconds after `timestamp` at which the chat apps hide it. 0 is never. */
  expire?: number;
  is_deleted?: number;
  /** Set only where an older server qualified a DM's ids with a space: that space, and the sender as it was spelled. */
  qualified?: { space: string; from_uid: string };
}

/** Whom a notice of the server announces as new members. A member's imitation has a sender, and announces nobody. */
export function joinersIn({ from_uid, payload }: Message): string[] {
  if (from_uid !== "" || !isNotice(payload)) return [];
  const uids = payload.extra?.flatMap(({ uid }) => uid ?? []) ?? [];
  if (payload.type === 1001)
    return "creator" in payload && typeof payload.creator === "string" ? [payload.creator, ...uids] : uids;
  // 1007 is a join by link or code. Its second person is whoever made the code.
  return payload.type === 1002 ? uids : payload.type === 1007 ? uids.slice(0, 1) : [];
}

export function fromStored(stored: components["schemas"]["StoredMessage"], channel: Channel): Message {
  return {
    ...stored,
    ...channel,
    target: formatTarget(channel),
    payload: decodePayload(Buffer.from(stored.payload ?? "", "base64").toString()),
  };
}

export function fromQueued(queued: components["schemas"]["EventMessage"]): Message {
  const { channel_type = ChannelType.DM } = queued;
  const { uid, space } = splitSpace(queued.from_uid);
  // A queued DM names no channel: the other party is its sender.
  const channel = { channel_id: channel_type === ChannelType.DM ? uid : (queued.channel_id ?? ""), channel_type };
  return {
    ...queued,
    ...channel,
    from_uid: uid,
    target: formatTarget(channel),
    payload: parsePayload(queued.payload),
    ...(space !== undefined && { qualified: { space, from_uid: queued.from_uid } }),
  };
}
