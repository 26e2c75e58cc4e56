import { describeError, hasErrorCode } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import type { RecallContext } from "../context.ts";
import { Zone } from "./dates/zone.ts";
import { IndexFile } from "./local/index-file.ts";
import { LocalIndex } from "./local/local-index.ts";
import { SWEEP_MS, Upkeep } from "./local/upkeep.ts";

/** How long a server whose search failed, or that has none, is left alone. */
const SERVER_REST_MS = 30_000;
const SERVER_ABSENT_MS = 10 * 60_000;
/** A failure that comes back with every message is reported this often. */
const REPEAT_MS = 10 * 60_000;

/** What one account's searches share: the index with its upkeep, and what is known of the server's search. */
export class SearchState {
  readonly zone: Zone;
  /** There whenever there is a state folder, so that a leftover file can be purged. Searches use `usableIndex`. */
  readonly index: LocalIndex | undefined;
  readonly #context: RecallContext;
  readonly #startedAt = Date.now();
  #upkeep: Upkeep | undefined;
  #observedAt = -Infinity;
  #serverRestsUntil = 0;
  #lastReport = { message: "", at: 0 };
  #closed: Promise<void> | undefined;

  constructor(context: RecallContext) {
    this.#context = context;
    this.zone = new Zone(context.settings.search.timeZone);
    this.index = context.stateDir === undefined ? undefined : new LocalIndex(context, context.stateDir);
  }

  get wantsIndex(): boolean {
    return ["auto", "local"].includes(this.#context.settings.search.backend);
  }

  /** Whether this process adds to the index. One that does not still searches a file that is there. */
  get isIndexing(): boolean {
    return this.#upkeep !== undefined;
  }

  get usableIndex(): LocalIndex | undefined {
    if (!this.wantsIndex || !IndexFile.isSupported || this.#closed) return undefined;
    return this.isIndexing || this.index?.file.bytes ? this.index : undefined;
  }

  get triesServer(): boolean {
    return ["auto", "server"].includes(this.#context.settings.search.backend) && Date.now() >= this.#serverRestsUntil;
  }

  /** While live messages come in, a conversation that was looked at after this time has had no unnoticed ones. */
  get freshSince(): number {
    const recently = Date.now() - 2 * SWEEP_MS;
    return this.isIndexing && this.#observedAt > recently ? Math.max(this.#startedAt, recently) : Infinity;
  }

  start(): void {
    if (!this.index || this.#upkeep) return;
    if (this.wantsIndex && IndexFile.isSupported) {
      this.#upkeep = new Upkeep(this.#context, this.index);
      this.#upkeep.wake();
      return;
    }
    try {
      // Nothing would take recalled messages out of a file that an earlier setting left behind.
      if (!this.wantsIndex) this.index.file.remove();
    } catch (error) {
      this.report(error);
    }
  }

  async observe(message: Message): Promise<void> {
    this.#observedAt = Date.now();
    if (this.isIndexing) this.usableIndex?.addLive(message).catch(this.report);
    await this.usableIndex?.eraseWithdrawn(message);
  }

  /** Brings the next round of background work forward. */
  wake(): void {
    this.#upkeep?.wake();
  }

  serverFailed(error: unknown): void {
    const isAbsent = hasErrorCode(error, "disabled", "unsupported", "bot_unavailable");
    this.#serverRestsUntil = Date.now() + (isAbsent ? SERVER_ABSENT_MS : SERVER_REST_MS);
    if (!isAbsent || this.#context.settings.search.backend === "server") this.report(error);
  }

  readonly report = (error: unknown): void => {
    const [message, last] = [describeError(error), this.#lastReport];
    if (message === last.message && Date.now() - last.at < REPEAT_MS) return;
    this.#lastReport = { message, at: Date.now() };
    if (hasErrorCode(error, "index_damaged")) this.wake();
    this.#context.onError(error);
  };

  close(): Promise<void> {
    return (this.#closed ??= this.index?.close() ?? Promise.resolve());
  }
}
