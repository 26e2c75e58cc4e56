import { isOutOfReach } from "../../client/errors.ts";
import { findThread } from "../../client/routes/find-thread.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { type Channel, formatTarget, groupOf, splitThread } from "../../client/target.ts";
import type { Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import type { Candidate } from "./addressing.ts";

// A press and a scheduled job have no message, so their turn is given one that stands in for it. Recall never hears of it.

const DISBANDED = 2;

interface StandIn {
  kind: "press" | "job";
  /** The host runs each id once, also after a restart. */
  id: string;
  text: string;
  /** The turn is shown the group's messages from before this sequence. With 0, it is shown none. */
  seq: number;
  spaceId?: string | undefined;
}

export function standInMessage(asker: Person, channel: Channel, { kind, id, text, seq, spaceId }: StandIn): Candidate {
  const message = {
    ...channel,
    target: formatTarget(channel),
    message_id: id,
    message_seq: seq,
    from_uid: asker.uid,
    timestamp: Math.floor(Date.now() / 1000),
    payload: { type: PayloadType.TEXT, content: text, space_id: spaceId },
  };
  return { asker, message, channel, addressing: { by: "name", rest: text }, standsFor: kind };
}

/** The newest sequence of a conversation, or nothing if the bot can no longer post there. */
export async function newestSeqIfOpen(
  { client }: Bot,
  channel: Channel,
  signal: AbortSignal,
): Promise<number | undefined> {
  const groupNo = groupOf(channel);
  const { shortId } = splitThread(channel.channel_id);
  try {
    const [page, group, thread] = await Promise.all([
      client.historyPage(channel, { limit: 1, signal }),
      groupNo === undefined ? undefined : client.groups.get(groupNo, { signal }),
      groupNo === undefined || shortId === undefined || findThread(client, groupNo, shortId, signal),
    ]);
    return thread && group?.status !== DISBANDED ? (page.messages.at(-1)?.message_seq ?? 0) : undefined;
  } catch (error) {
    if (isOutOfReach(error)) return undefined;
    throw error;
  }
}
