import { setImmediate as nextTurn } from "node:timers/promises";
import { Serial } from "../util/serial.ts";
import type { BotContext } from "./contexts.ts";
import type { Sent } from "./posting.ts";

type Reply = BotContext["reply"];

/** A promise that knows whether anyone waits for it. */
class Watched<Value> extends Promise<Value> {
  static override readonly [Symbol.species] = Promise;
  isAwaited = false;

  // oxlint-disable-next-line unicorn/no-thenable -- It is a promise.
  override then<Next = Value, Caught = never>(
    onValue?: ((value: Value) => Next | PromiseLike<Next>) | null,
    onError?: ((error: unknown) => Caught | PromiseLike<Caught>) | null,
  ): Promise<Next | Caught> {
    this.isAwaited = true;
    return super.then(onValue, onError);
  }
}

/** The replies to one message or press, which go out in the order in which they were made. */
export class Replies {
  readonly #post: Reply;
  readonly #report: (error: unknown) => Promise<void>;
  readonly #line = new Serial();
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(post: Reply, report: (error: unknown) => Promise<void>) {
    this.#post = post;
    this.#report = report;
  }

  readonly reply: Reply = (content, options) => {
    const sending = this.#line.run("", () => this.#post(content, options));
    const given = new Watched<Sent>((resolve) => resolve(sending));
    // A reply that fails with nobody waiting for it would otherwise end the process.
    const finished = given
      .catch(async (error: unknown) => {
        await nextTurn();
        if (!given.isAwaited) await this.#report(error);
      })
      .finally(() => this.#unfinished.delete(finished));
    given.isAwaited = false;
    this.#unfinished.add(finished);
    return given;
  };

  /** Resolves when every reply so far has been sent or has failed. */
  async finished(): Promise<void> {
    // The error handler may make another while it hears of one that failed.
    while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
  }
}
