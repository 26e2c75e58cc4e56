import { z } from "zod";
import { hasErrorCode } from "../errors.ts";
import { fromStored, type Message } from "../message.ts";
import type { Schemas } from "../transport/operation.ts";
import { type CallOptions, parseInput } from "../options.ts";
import { parsePayload } from "../payloads/payload.ts";
import { type Channel, ChannelType, formatTarget, splitThread } from "../target.ts";
import type { Transport } from "../transport/transport.ts";

/** The server's cap. */
export const MAX_PAGE_SIZE = 200;

export interface HistoryOptions extends CallOptions {
  /** Only messages with a lower sequence number. */
  before?: number | undefined;
  /** Only messages with a higher sequence number. */
  after?: number | undefined;
  /** For `history`, how many in all (default: every one). For `historyPage`, 1 to 200 (default 50). */
  limit?: number | undefined;
}

export interface HistoryPage {
  /** Oldest first. With `after` they are the ones next to it; otherwise the newest. */
  messages: Message[];
  /** Whether more lie beyond them, in the direction of travel. */
  hasMore: boolean;
}

const SEQUENCE_ADVICE = "must be a sequence number: a whole number from 0";
const LIMIT_ADVICE = "must be a whole number from 1";
const sequence = z.int(SEQUENCE_ADVICE).min(0, SEQUENCE_ADVICE).optional();
const boundsSchema = z.object({
  before: sequence,
  after: sequence,
  limit: z.int(LIMIT_ADVICE).min(1, LIMIT_ADVICE).optional(),
});

/** Sequences are 32 bits wide, and the server refuses a larger number. */
const MAX_SEQUENCE = 2 ** 32 - 1;

/** Finds a time by halving. Gives a sequence at most one page above the last message that is not newer than `until`. */
export async function lastSeqUntil(
  until: number,
  [first, last]: readonly [number, number],
  messageAt: (seq: number) => Promise<Message | undefined>,
): Promise<number> {
  let [low, high] = [first, last];
  while (high - low > MAX_PAGE_SIZE) {
    const middle = Math.ceil((low + high) / 2);
    const probe = await messageAt(middle);
    if (probe && probe.timestamp > until) high = middle - 1;
    else low = middle;
  }
  return high;
}

export class History {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  async page(channel: Channel, options: HistoryOptions): Promise<HistoryPage> {
    const { before = Infinity, after, limit = 50 } = parseInput(boundsSchema, options);
    const size = Math.min(limit, MAX_PAGE_SIZE);
    if (Math.min(before, MAX_SEQUENCE) - (after ?? 0) <= 1) return { messages: [], hasMore: false };
    return after === undefined
      ? this.#back(channel, before, size, options)
      : this.#forward(channel, after, before, size, options);
  }

  async *newestFirst(channel: Channel, options: HistoryOptions): AsyncGenerator<Message, void> {
    const bounds = parseInput(boundsSchema, options);
    const { after = 0 } = bounds;
    let { before = Infinity, limit: left = Infinity } = bounds;
    while (left > 0 && before - after > 1) {
      const { messages, hasMore } = await this.#back(
        channel,
        before,
        Math.min(left, before - after - 1, MAX_PAGE_SIZE),
        options,
      );
      yield* messages.filter((message) => message.message_seq > after).reverse();
      left -= messages.length;
      before = hasMore ? (messages[0]?.message_seq ?? 0) : 0;
    }
  }

  async one(channel: Channel, messageId: string, options?: CallOptions): Promise<Message | undefined> {
    try {
      const shown = await this.#getOne(channel, messageId, options);
      const edit = shown.message_extra?.content_edit;
      const payloads = { payload: parsePayload(shown.payload), ...(edit && { edit: parsePayload(edit) }) };
      return { ...shown, ...channel, target: formatTarget(channel), ...payloads };
    } catch (error) {
      if (hasErrorCode(error, "not_found")) return undefined;
      throw error;
    }
  }

  #getOne(
    { channel_id, channel_type }: Channel,
    message_id: string,
    options?: CallOptions,
  ): Promise<Schemas["ShownMessage"]> {
    const transport = this.#transport;
    if (channel_type === ChannelType.DM)
      return transport.call("getDirectMessage", { params: { path: { peer_uid: channel_id, message_id } } }, options);
    const { groupNo: group_no, shortId: short_id } = splitThread(channel_id);
    return short_id === undefined
      ? transport.call("getGroupMessage", { params: { path: { group_no, message_id } } }, options)
      : transport.call("getThreadMessage", { params: { path: { group_no, short_id, message_id } } }, options);
  }

  async #back(channel: Channel, before: number, size: number, options: CallOptions): Promise<HistoryPage> {
    const start = before > MAX_SEQUENCE ? 0 : before - 1;
    let messages = await this.#sync(channel, start, 0, size, options);
    // The window is numeric, so a start past the end leaves part of it, or all of it, empty.
    if (start > size && messages.at(-1)?.message_seq !== start) {
      const newest = await this.#sync(channel, 0, 0, size, options);
      if ((newest.at(-1)?.message_seq ?? 0) <= start) messages = newest;
    }
    messages = messages.filter((message) => message.message_seq < before);
    return { messages, hasMore: (messages[0]?.message_seq ?? 1) > 1 };
  }

  async #forward(
    channel: Channel,
    after: number,
    before: number,
    size: number,
    options: CallOptions,
  ): Promise<HistoryPage> {
    const fetchFrom = async (start: number, limit: number): Promise<Message[]> =>
      (await this.#sync(channel, start, 1, limit, options)).filter(
        (message) => message.message_seq >= start && message.message_seq < before,
      );
    // The server does not say whether there is more, so ask for one message too many.
    const messages = await fetchFrom(after + 1, Math.min(size + 1, MAX_PAGE_SIZE));
    const last = messages[MAX_PAGE_SIZE - 1];
    if (size === MAX_PAGE_SIZE && last) messages.push(...(await fetchFrom(last.message_seq + 1, 1)));
    return { messages: messages.slice(0, size), hasMore: messages.length > size };
  }

  async #sync(channel: Channel, start: number, mode: 0 | 1, limit: number, options: CallOptions): Promise<Message[]> {
    const body = { ...channel, start_message_seq: start, end_message_seq: 0, pull_mode: mode, limit };
    const { messages } = await this.#transport.call("syncMessages", { body }, options);
    return (messages ?? []).map((stored) => fromStored(stored, channel)).sort((a, b) => a.message_seq - b.message_seq);
  }
}
