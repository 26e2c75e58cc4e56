import { z } from "zod";

const target = z.string();
const seq = z.int().min(0);
const time = z.number();
const messageId = z.string();

/** An event needs remembering only until the server has its acknowledgement, so the newest are enough. */
const MAX_HANDLED = 5000;

/** One step in a bot's progress. These are the lines of the inbox's state file, so their shapes are fixed. */
export const changeSchema = z.union([
  // When the bot first listened, in the server's milliseconds.
  z.tuple([z.literal("since"), time]),
  // The last message taken in, with its time in seconds.
  z.tuple([z.literal("cursor"), target, seq, time]),
  // The same, for a message that is to be handed out and is not done yet.
  z.tuple([z.literal("open"), target, seq, time, messageId]),
  z.tuple([z.literal("done"), messageId]),
  // Messages in the conversation or its threads from before this millisecond are never delivered.
  z.tuple([z.literal("floor"), target, time]),
  // The conversation's sequences have started again.
  z.tuple([z.literal("forget"), target]),
  // `onEvent` has returned for the event with this key. Since format 2.
  z.tuple([z.literal("handled"), z.string()]),
]);

export type Change = z.infer<typeof changeSchema>;

export interface Cursor {
  seq: number;
  timestamp: number;
}

export interface OpenMessage extends Cursor {
  id: string;
  target: string;
}

/** How far the bot has come in each conversation. */
export class Positions {
  #since: number | undefined;
  readonly #cursors = new Map<string, Cursor>();
  readonly #floors = new Map<string, number>();
  readonly #open = new Map<string, OpenMessage>();
  readonly #handled = new Set<string>();

  get since(): number | undefined {
    return this.#since;
  }

  get cursors(): ReadonlyMap<string, Cursor> {
    return this.#cursors;
  }

  get floors(): ReadonlyMap<string, number> {
    return this.#floors;
  }

  get open(): ReadonlyMap<string, OpenMessage> {
    return this.#open;
  }

  get handled(): ReadonlySet<string> {
    return this.#handled;
  }

  apply(change: Change): void {
    switch (change[0]) {
      case "cursor":
        return this.#advance(change[1], change[2], change[3]);
      case "open": {
        const [, target, seq, timestamp, id] = change;
        this.#open.set(id, { id, target, seq, timestamp });
        return this.#advance(target, seq, timestamp);
      }
      case "done":
        return void this.#open.delete(change[1]);
      case "floor":
        return void this.#floors.set(change[1], change[2]);
      case "forget":
        return void this.#cursors.delete(change[1]);
      case "handled": {
        const [oldest = ""] = this.#handled.add(change[1]);
        if (this.#handled.size > MAX_HANDLED) this.#handled.delete(oldest);
        return;
      }
      case "since":
        this.#since = change[1];
    }
  }

  /** Changes that rebuild this state, without its past. */
  *changes(): Generator<Change, void> {
    if (this.#since !== undefined) yield ["since", this.#since];
    const open = [...this.#open.values()];
    for (const { target, seq, timestamp, id } of open) yield ["open", target, seq, timestamp, id];
    // An "open" line also sets the cursor. Write the real cursor after them, since an open message may date from before
    // the server's log was wiped.
    for (const target of new Set(open.map((message) => message.target))) yield ["forget", target];
    for (const [target, { seq, timestamp }] of this.#cursors) yield ["cursor", target, seq, timestamp];
    for (const [target, floor] of this.#floors) yield ["floor", target, floor];
    for (const key of this.#handled) yield ["handled", key];
  }

  #advance(target: string, seq: number, timestamp: number): void {
    const cursor = this.#cursors.get(target);
    if (!cursor || seq > cursor.seq) this.#cursors.set(target, { seq, timestamp });
  }
}

/** Where a listener keeps its positions. */
export interface Store {
  readonly positions: Positions;
  /** Whether a message stays open until its consumer says that it is done. */
  readonly durable: boolean;
  record(change: Change): void;
  /** Resolves once everything recorded so far is safe. */
  flush(): Promise<void>;
}

export function memoryStore(): Store {
  const positions = new Positions();
  return { positions, durable: false, record: (change) => positions.apply(change), flush: () => Promise.resolve() };
}
