import type { Call } from "../../access/call.ts";
import { formatTarget, groupOf } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { pause, until, withDeadline } from "../../util/deadline.ts";
import { Recurring } from "../../util/recurring.ts";
import type { IndexFile } from "../sqlite/index-file.ts";
import { knownGoodText } from "./batches.ts";
import { Embedder, isWithheld } from "./embedder.ts";
import { isInputRefused, isNeverTheText } from "./failures.ts";
import { type EmbeddingModel, MAX_HOLD_MS } from "./model.ts";

/** The share of a call's time that it waits for the question's vector, and before that for GROUP.md. */
const QUESTION_SHARE = 0.15;
/** When the service is down, questions go by words alone for this long, and live messages do not call the service either. */
const REST_MS = 30_000;

export interface Embedding {
  model: string;
  vector: Float32Array;
}

export interface VectorStatus {
  /** How many messages have a vector. */
  embedded: number;
  waiting: number;
  /** Those of excluded and opted-out groups, which are never sent. */
  withheld: number;
  /** False until the model of the settings has answered once. */
  started: boolean;
}

/** One account's use of an embedding model: for its messages in the background, and for each question. */
export class Vectors {
  readonly #sources: Sources;
  readonly #file: IndexFile;
  readonly #model: EmbeddingModel;
  readonly #report: (error: unknown) => void;
  #background: Recurring | undefined;
  readonly #restsUntil = { questions: 0, messages: 0 };
  /** Settles once it is known whether the last failure of a question was the service's. */
  #diagnosis: Promise<void> = Promise.resolve();

  constructor(sources: Sources, file: IndexFile, model: EmbeddingModel, report: (error: unknown) => void) {
    this.#sources = sources;
    this.#file = file;
    this.#model = model;
    this.#report = report;
  }

  start(): void {
    const { signal } = this.#sources;
    const embedder = new Embedder(this.#sources, this.#file, this.#model, this.#report);
    this.#background = new Recurring(signal, async () => {
      if (Date.now() < this.#restsUntil.messages || this.#model.waitMs > MAX_HOLD_MS) return;
      if (this.#model.waitMs > 0) await pause(this.#model.waitMs, signal);
      await embedder.round().catch((error: unknown) => {
        this.#rest("messages");
        this.#report(error);
      });
    });
  }

  /** For when the index has new messages. */
  wake(): void {
    this.#background?.wake();
  }

  /**
   * The question's vector. A question that is asked in a withheld group is that group's text too, and is not sent. Nor is
   * it while the group's GROUP.md cannot be fetched, which gives `unverified`.
   */
  async ofQuestion(call: Call, text: string): Promise<Embedding | "withheld" | "unverified" | "failed"> {
    const { origin, timeoutMs, signal } = call;
    if (origin && isWithheld(this.#sources, formatTarget(origin))) return "withheld";
    if (this.#isResting()) return "failed";
    const optedOut = await this.#isOptedOut(call);
    if (optedOut !== false) return optedOut ? "withheld" : "unverified";
    try {
      const vector = await withDeadline(timeoutMs * QUESTION_SHARE, [signal], async (limit) => {
        await until(limit, this.#diagnosis);
        return this.#isResting() ? undefined : this.#model.ofQuestion(text, limit);
      });
      return vector ? { model: this.#model.name, vector } : "failed";
    } catch (error) {
      signal.throwIfAborted();
      this.#report(error);
      this.#diagnosis = this.#diagnose(error, timeoutMs * QUESTION_SHARE);
      return "failed";
    }
  }

  async status(): Promise<VectorStatus> {
    const { model, embedded, waiting } = await this.#file.call("vectorCounts");
    if (model !== this.#model.name) return { embedded: 0, waiting: 0, withheld: 0, started: false };
    const sum = (isKept: boolean): number =>
      waiting.reduce((total, { root, count }) => total + (isWithheld(this.#sources, root) === isKept ? count : 0), 0);
    return { embedded, waiting: sum(false), withheld: sum(true), started: true };
  }

  /** Asks anew about the group that the call comes from, since an opt-out counts even if no event announced it. */
  async #isOptedOut({ origin, timeoutMs, signal }: Call): Promise<boolean | undefined> {
    const groupNo = groupOf(origin);
    if (groupNo === undefined) return false;
    const verify = (): Promise<boolean> => this.#sources.access.optOuts.verify(groupNo);
    return withDeadline(timeoutMs * QUESTION_SHARE, [signal], verify).catch((error: unknown) => {
      signal.throwIfAborted();
      this.#report(error);
      return undefined;
    });
  }

  #isResting(): boolean {
    return this.#model.waitMs > 0 || Date.now() < this.#restsUntil.questions;
  }

  /** One person's question must not switch vectors off for everyone, so they rest only if an ordinary text fails too. */
  async #diagnose(error: unknown, timeoutMs: number): Promise<void> {
    if (isInputRefused(error) || this.#isResting()) return;
    if (isNeverTheText(error)) return this.#rest("questions");
    const ask = (limit: AbortSignal): Promise<unknown> => this.#model.ofQuestion(knownGoodText(), limit);
    await withDeadline(timeoutMs, [this.#sources.signal], ask).catch(() => this.#rest("questions"));
  }

  /** A service that has said how long to wait is taken at its word. */
  #rest(use: "questions" | "messages"): void {
    this.#restsUntil[use] = Date.now() + (this.#model.waitMs || REST_MS);
  }
}
