import { captionOf, isProgressLine } from "../client/payloads/asides.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import type { Schemas } from "../client/transport/operation.ts";
import type { SendOptions } from "../client/sending/outgoing.ts";
import { isBurnt, type Payload, PayloadType } from "../client/payloads/payload.ts";
import { type Channel, formatTarget, groupOf } from "../client/target.ts";
import { until, withDeadline } from "../util/deadline.ts";
import { Serial } from "../util/serial.ts";

// In a group, the web app folds bots' texts that follow each other within two minutes into a box that shows only the
// last. A message of these kinds, or one from a person, ends the box.

const NEVER_FOLDED = new Set<unknown>([
  PayloadType.IMAGE,
  PayloadType.GIF,
  PayloadType.VIDEO,
  PayloadType.FILE,
  PayloadType.RICH_TEXT,
  PayloadType.CARD,
]);
/** A minute more than the app's, since the server's clock may differ from ours. */
const FOLDING_MS = 180_000;
const LOOK_BACK = 10;
const LOOK_MS = 3000;
/** History can lack a message for a moment after its send. */
const LAG_MS = 10_000;

type Sent = Schemas["SendResult"];

/** The last message that was sent through `Folding` to a conversation. */
interface LastSent {
  messageId: string;
  payload: Payload;
  /** By `performance.now()`. */
  at: number;
}

export interface Unfolded {
  client: DmworkClient;
  channel: Channel;
  payload: Payload;
  /** Sends the payload. */
  send: () => Promise<Sent>;
  /** What the line before it says, if it needs one: whom it answers, or which part it is. */
  caption: () => string | Promise<string>;
  isBot: (uid: string) => boolean;
  /** The payload ends a turn, so that turn's progress line may be folded away. */
  endsProgress?: boolean | undefined;
  options: Pick<SendOptions, "signal" | "settleMs" | "visibles" | "onBehalfOf">;
}

/** Keeps the web app from folding a bot's text out of sight. Bots that share a server and a process should share one. */
export class Folding {
  /** Between the look at a conversation and the send, no other send of ours may come. */
  readonly #sends = new Serial();
  readonly #last = new Map<string, LastSent>();

  /** Sends a payload, and before it a caption if it would otherwise hide the text above it. */
  send(message: Unfolded): Promise<Sent> {
    const { client, channel, payload, options } = message;
    if (groupOf(channel) === undefined || options.onBehalfOf !== undefined) return message.send();
    const key = formatTarget(channel);
    const sending = this.#sends.run(key, async () => {
      options.signal?.throwIfAborted();
      if (!NEVER_FOLDED.has(payload.type) && (await this.#wouldFold(message, key))) {
        const { signal, settleMs, visibles } = options;
        // The text matters more than its caption, so a failure here costs only the caption.
        await client.send(channel, captionOf(await message.caption()), { signal, settleMs, visibles }).catch(() => {});
      }
      const sent = await message.send();
      for (const [other, { at }] of this.#last) if (performance.now() - at > FOLDING_MS) this.#last.delete(other);
      this.#last.set(key, { messageId: sent.message_id, payload, at: performance.now() });
      return sent;
    });
    return options.signal ? until(options.signal, sending) : sending;
  }

  async #wouldFold({ client, channel, isBot, endsProgress, options }: Unfolded, key: string): Promise<boolean> {
    const folds = (payload: Payload): boolean =>
      !NEVER_FOLDED.has(payload.type) && !(endsProgress && isProgressLine(payload));
    const look = (signal: AbortSignal): Promise<{ messages: Message[] }> =>
      client.historyPage(channel, { limit: LOOK_BACK, signal });
    const page = await withDeadline(LOOK_MS, [options.signal], look).catch(() => undefined);
    // A caption too many costs a line, and one too few hides an answer.
    if (!page) return true;
    const own = this.#last.get(key);
    const isOwn = ({ message_id }: Message): boolean => message_id === own?.messageId;
    if (own && performance.now() - own.at < LAG_MS && !page.messages.some(isOwn)) return folds(own.payload);
    for (const message of page.messages.toReversed()) {
      const { from_uid, payload, timestamp, expire } = message;
      const isRecent = isOwn(message) || Date.now() - timestamp * 1000 < FOLDING_MS;
      if ((isOwn(message) || isBot(from_uid)) && isRecent && folds(payload)) return true;
      // Someone who is not shown a message sees the ones around it side by side.
      if (!payload.visibles?.length && !expire && !isBurnt(payload)) return false;
    }
    return false;
  }
}
