import { hasErrorCode } from "../../client/errors.ts";

/** How long a server whose search failed, or that has none, is left alone. */
const REST_MS = 30_000;
const ABSENT_MS = 10 * 60_000;

/** Whether the server's own search is worth asking just now. */
export class ServerHealth {
  readonly #backend: string;
  readonly #report: (error: unknown) => void;
  #restsUntil = 0;

  constructor(backend: string, report: (error: unknown) => void) {
    this.#backend = backend;
    this.#report = report;
  }

  get isWorthAsking(): boolean {
    return ["auto", "server"].includes(this.#backend) && Date.now() >= this.#restsUntil;
  }

  /** A server without search is only a fault if the operator asked for its search. */
  failed(error: unknown): void {
    const isAbsent = hasErrorCode(error, "disabled", "unsupported", "bot_unavailable");
    this.#restsUntil = Date.now() + (isAbsent ? ABSENT_MS : REST_MS);
    if (!isAbsent || this.#backend === "server") this.#report(error);
  }
}
