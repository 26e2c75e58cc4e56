import { lacksSearch } from "../../client/errors.ts";

/** By default the server indexes a message after ten to eleven minutes, and no answer says how far it has got. */
export const SERVER_LAG_MS: number = 15 * 60_000;

/** How long a server whose search failed is left alone. Each further failure doubles it. */
const REST_MS = 30_000;
/** The longest rest, which a server without search gets at once. */
const ABSENT_MS = 10 * 60_000;

/** Whether the server's own search is worth asking just now. */
export class ServerHealth {
  readonly #backend: string;
  readonly #report: (error: unknown) => void;
  #restsUntil = 0;
  #restMs = REST_MS;

  constructor(backend: string, report: (error: unknown) => void) {
    this.#backend = backend;
    this.#report = report;
  }

  get isWorthAsking(): boolean {
    return ["auto", "server"].includes(this.#backend) && Date.now() >= this.#restsUntil;
  }

  answered(): void {
    this.#restMs = REST_MS;
  }

  /** A server without search is only a fault if the operator asked for its search. */
  failed(error: unknown): void {
    // Several requests of one search can fail together, which is one failure.
    if (Date.now() < this.#restsUntil) return;
    const isAbsent = lacksSearch(error);
    this.#restsUntil = Date.now() + (isAbsent ? ABSENT_MS : this.#restMs);
    this.#restMs = Math.min(2 * this.#restMs, ABSENT_MS);
    if (!isAbsent || this.#backend === "server") this.#report(error);
  }
}
