import { quote } from "../../util/text.ts";
import { DmworkInputError } from "../errors.ts";

/** Buttons never expire, so a card that nobody closes must stop counting by itself. */
const DEFAULT_OPEN_MS = 15 * 60 * 1000;

/**
 * The cards on which a press is expected soon. While there is one, a listener on this client asks for presses every
 * second. The client keeps the list for the cards that it sends and edits; add those that it cannot know of.
 */
export class OpenCards {
  readonly #deadlines = new Map<string, number>();
  readonly #watchers = new Set<() => void>();

  get size(): number {
    this.#dropExpired();
    return this.#deadlines.size;
  }

  /** Counts a card as open for `forMs` from now: 15 minutes by default, and with `Infinity` until it is deleted. */
  add(messageId: string, forMs: number = DEFAULT_OPEN_MS): void {
    if (typeof messageId !== "string" || messageId === "") {
      throw new DmworkInputError("invalid_argument", `messageId cannot be ${quote(messageId)}: give the card's id.`);
    }
    if (typeof forMs !== "number" || !(forMs >= 0)) {
      throw new DmworkInputError("invalid_argument", `forMs cannot be ${quote(forMs)}: give a number of milliseconds.`);
    }
    this.#dropExpired();
    this.#deadlines.set(messageId, Date.now() + forMs);
    for (const watcher of this.#watchers) watcher();
  }

  /** Like `add`, but it never shortens the time that a card has been given. */
  renew(messageId: string): void {
    this.add(messageId, Math.max(DEFAULT_OPEN_MS, (this.#deadlines.get(messageId) ?? 0) - Date.now()));
  }

  /** Its buttons still work, and a press still arrives, only later. */
  delete(messageId: string): void {
    this.#deadlines.delete(messageId);
  }

  /** Calls `watcher` whenever a card is added, until the function that it gives is called. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  #dropExpired(): void {
    const now = Date.now();
    for (const [id, deadline] of this.#deadlines) if (deadline <= now) this.#deadlines.delete(id);
  }
}
