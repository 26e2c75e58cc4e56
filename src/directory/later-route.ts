import { hasErrorCode } from "../client/errors.ts";

/** A server is seldom upgraded, and every wasted request is some call's delay. */
const ASK_AGAIN_MS = 30 * 60_000;

/** A route that only later servers have. A server without it is asked once in a while, and not on every call. */
export class LaterRoute {
  #missingUntil = -Infinity;
  #hasAnswered = false;
  #trial: Promise<unknown> | undefined;

  get isMissing(): boolean {
    return performance.now() < this.#missingUntil;
  }

  /** `request` needs a time limit: until the route has answered once, other callers wait for it. */
  async ask<Answer>(request: () => Promise<Answer>): Promise<Answer | "no route"> {
    while (this.#trial) await this.#trial;
    if (this.isMissing) return "no route";
    const answer = this.#send(request);
    const end = (): void => (this.#trial = undefined);
    if (!this.#hasAnswered) this.#trial = answer.then(end, end);
    return answer;
  }

  async #send<Answer>(request: () => Promise<Answer>): Promise<Answer | "no route"> {
    try {
      const answer = await request();
      this.#hasAnswered = true;
      return answer;
    } catch (error) {
      if (!hasErrorCode(error, "unsupported")) throw error;
      this.#missingUntil = performance.now() + ASK_AGAIN_MS;
      this.#hasAnswered = false;
      return "no route";
    }
  }
}
