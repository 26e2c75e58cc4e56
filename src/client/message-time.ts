// The search index's worker thread imports this file, so it imports nothing itself.

const ID_EPOCH_MS = 1_288_834_974_657;
const ID_TICKS_PER_MS = 2 ** 22;

interface Stamp {
  message_id: string;
  /** Seconds since 1970. */
  timestamp: number;
}

/**
 * When a message was sent, in milliseconds. Timestamps are whole seconds, but the server's ids hold the millisecond.
 * For an id that does not, this is the end of the second.
 */
export function sentAt({ message_id, timestamp }: Stamp): number {
  const fromId = Math.floor(Number(message_id) / ID_TICKS_PER_MS) + ID_EPOCH_MS;
  const endOfSecond = timestamp * 1000 + 999;
  return Math.abs(fromId - endOfSecond) < 2000 ? fromId : endOfSecond;
}

/** Within one millisecond the ids decide, since the server counts them up. */
export function isSentBefore(a: Stamp, b: Stamp): boolean {
  const [first, second] = [a, b].map(({ message_id }) => message_id.padStart(20, "0"));
  return sentAt(a) === sentAt(b) ? (first ?? "") < (second ?? "") : sentAt(a) < sentAt(b);
}
