import { NO_THREAD } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import type { DmworkClient } from "../client/client.ts";
import { findThread } from "../client/routes/find-thread.ts";
import type { CallOptions } from "../client/options.ts";
import { type Channel, groupChannel, splitThread } from "../client/target.ts";

/** Outlasts a directory. No name means that the thread is deleted. */
export interface ThreadMemory {
  note: (thread: Channel, name: string | undefined) => void;
}

/** What the server says of threads, for the length of one call or one round of the backfill. */
export class ThreadDirectory {
  readonly #client: DmworkClient;
  /** By full id. `undefined` is a thread that is deleted or never was. */
  readonly #names = new Map<string, string | undefined>();
  #memory: ThreadMemory | undefined;

  constructor(client: DmworkClient) {
    this.#client = client;
  }

  /** Tells it what has been learned so far, and whatever is learned from now on. */
  share(memory: ThreadMemory): void {
    this.#memory = memory;
    for (const [id, name] of this.#names) {
      const { groupNo, shortId } = splitThread(id);
      memory.note(groupChannel(groupNo, shortId), name);
    }
  }

  /** A group's active threads. */
  async list(groupNo: string, options: CallOptions): Promise<Channel[]> {
    const threads = await this.#client.threads.list(groupNo, options);
    return threads.map(({ short_id, name }) => {
      const channel = groupChannel(groupNo, short_id);
      this.#note(channel, name);
      return channel;
    });
  }

  /**
   * The bot can still read a deleted thread's history, but no member can. A group or a DM always exists. It throws if the
   * server cannot say.
   */
  async exists({ channel_id }: Channel, signal: AbortSignal | undefined): Promise<boolean> {
    const { groupNo, shortId } = splitThread(channel_id);
    if (shortId === undefined) return true;
    if (!this.#names.has(channel_id)) {
      this.#note(groupChannel(groupNo, shortId), (await findThread(this.#client, groupNo, shortId, signal))?.name);
    }
    return this.#names.get(channel_id) !== undefined;
  }

  /** For a conversation that was asked for by name. Its refusal tells what exists, so check the asker first. */
  async require(channel: Channel, signal: AbortSignal | undefined): Promise<void> {
    if (!(await this.exists(channel, signal))) throw new Refusal("invalid_target", NO_THREAD);
  }

  nameOf({ channel_id }: Channel): string | undefined {
    return this.#names.get(channel_id);
  }

  #note(thread: Channel, name: string | undefined): void {
    this.#names.set(thread.channel_id, name);
    this.#memory?.note(thread, name);
  }
}
