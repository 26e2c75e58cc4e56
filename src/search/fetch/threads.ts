import { z } from "zod";
import type { DmworkClient } from "../../client/client.ts";
import { findThread } from "../../client/find-thread.ts";
import type { Message } from "../../client/message.ts";
import type { CallOptions } from "../../client/options.ts";
import { type Channel, ChannelType, groupChannel, isId, splitThread } from "../../client/target.ts";

const threadNotice = z.object({ type: z.literal(1100), short_id: z.string().refine(isId) });

/**
 * The thread that a "thread created" notice announces. For an archived thread, which no route lists, that notice is the
 * only trace.
 */
export function announcedThread(message: Message): Channel | undefined {
  if (message.channel_type !== ChannelType.GROUP || message.payload.type !== 1100) return undefined;
  const shortId = threadNotice.safeParse(message.payload).data?.short_id;
  return shortId === undefined ? undefined : groupChannel(message.channel_id, shortId);
}

/** What the server says of threads, for the length of one search or one round of the backfill. */
export class ThreadDirectory {
  readonly #client: DmworkClient;
  /** By full id. `undefined` is a thread that is deleted or never was. */
  readonly #names = new Map<string, string | undefined>();

  constructor(client: DmworkClient) {
    this.#client = client;
  }

  /** A group's active threads. */
  async list(groupNo: string, options: CallOptions): Promise<Channel[]> {
    const threads = await this.#client.threads.list(groupNo, options);
    return threads.map(({ short_id, name }) => {
      const channel = groupChannel(groupNo, short_id);
      this.#names.set(channel.channel_id, name);
      return channel;
    });
  }

  /** The bot can still read a deleted thread's history, but no member can, so search leaves it out. */
  async exists({ channel_id }: Channel, signal: AbortSignal): Promise<boolean> {
    const { groupNo, shortId } = splitThread(channel_id);
    if (shortId === undefined) return true;
    if (!this.#names.has(channel_id)) {
      this.#names.set(channel_id, (await findThread(this.#client, groupNo, shortId, signal))?.name);
    }
    return this.#names.get(channel_id) !== undefined;
  }

  nameOf({ channel_id }: Channel): string | undefined {
    return this.#names.get(channel_id);
  }
}
