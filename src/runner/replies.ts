import { setImmediate as nextTurn } from "node:timers/promises";
import type { DmworkClient } from "../client/client.ts";
import { DmworkInputError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { Schemas } from "../client/operation.ts";
import type { SendOptions } from "../client/outgoing.ts";
import type { Press } from "../client/server-event.ts";
import { Serial } from "../util/serial.ts";
import { quote } from "../util/text.ts";
import { splitText } from "./split.ts";

const PART_LENGTH = 4000;
const MAX_REPLY_LENGTH = 200_000;

type Sent = Schemas["SendResult"][];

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

function partsOf(text: string): string[] {
  if (typeof text !== "string" || text.trim() === "") {
    throw new DmworkInputError("invalid_argument", `A reply cannot be ${quote(text)}: give some text.`);
  }
  if (text.length <= MAX_REPLY_LENGTH) return splitText(text, PART_LENGTH);
  const message = `The reply has ${text.length} characters and the limit is ${MAX_REPLY_LENGTH}. Send a file instead.`;
  throw new DmworkInputError("payload_too_large", message);
}

/** The replies to one message or press, which go out in the order in which they were made. */
export class Replies {
  readonly #client: DmworkClient;
  readonly #answered: Message | Press;
  readonly #signal: AbortSignal;
  readonly #report: (error: unknown) => Promise<void>;
  readonly #line = new Serial();
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(
    client: DmworkClient,
    answered: Message | Press,
    signal: AbortSignal,
    report: (error: unknown) => Promise<void>,
  ) {
    this.#client = client;
    this.#answered = answered;
    this.#signal = signal;
    this.#report = report;
  }

  readonly reply = (text: string, options?: SendOptions): Promise<Sent> => {
    const sending = this.#line.run("", () => this.#send(text, options));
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

  async #send(text: string, { replyTo, signal, ...options }: SendOptions = {}): Promise<Sent> {
    const sent: Sent = [];
    for (const part of partsOf(text)) {
      this.#signal.throwIfAborted();
      const own = { replyTo: sent.length === 0 ? replyTo : undefined, signal: signal ?? this.#signal };
      sent.push(await this.#client.sendText(this.#answered, part, { ...options, ...own }));
    }
    return sent;
  }
}
