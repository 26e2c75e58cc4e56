import { z } from "zod";
import { DmworkError } from "../../client/errors.ts";
import { pause, withDeadline } from "../../util/deadline.ts";
import type { Model } from "../sqlite/vectors.ts";
import { Batches } from "./batches.ts";
import { isThrottled, mayPass, Refused } from "./failures.ts";
import { embedThrough } from "./openai.ts";
import { unit } from "./quantize.ts";
import type { Embed, EmbeddingsOptions } from "./settings.ts";

const MAX_DIMENSIONS = 8192;
/** For an `embed` function that never answers. */
const BATCH_MS = 300_000;
const RETRY_WAITS_MS = [500, 2000];
/** A batch is not held for longer than this, because its messages may be revoked, or their group opt out, meanwhile. */
export const MAX_HOLD_MS = 60_000;
/** Some cloud services take no more than ten texts at once. */
const FIXED_BATCH = 8;

/** Ordinary chat that nobody wrote. A centre worked out from real messages would let one group affect another's ranking. */
const FIXED_TEXTS = [
  "Ann: Good morning, everyone.",
  "Bob: Can we move the meeting to Friday?",
  "Chen: The release went out last night, and nothing broke.",
  "Dana: I think the second plan costs too much.",
  "Eve: Thanks, that helps a lot!",
  "Finn: I spent the weekend with my family by the sea.",
  "Gil: Who has the contract?",
  "Hana: OK",
  "李伟: 大家早上好。",
  "王芳: 会议能改到周五吗？",
  "张敏: 昨晚已经上线了，没有出问题。",
  "刘洋: 我觉得第二个方案太贵了。",
  "陈静: 谢谢，帮了大忙！",
  "杨帆: 周末我和家人去了海边。",
  "赵磊: 合同在谁那里？",
  "周婷: 好的",
];

const vectorSchema = z
  .union([z.array(z.number()), z.instanceof(Float32Array), z.instanceof(Float64Array)])
  .transform((values) => Float32Array.from(values))
  .refine((values) => values.length > 0 && values.length <= MAX_DIMENSIONS && values.every(Number.isFinite));

/** The embedding model of the settings, whether it is a service or a function. */
export class EmbeddingModel {
  /** The prefix is part of it, because a message's vector depends on that too. */
  readonly name: string;
  readonly #embed: Embed;
  readonly #batches = new Batches();
  /** The refusal whose `Retry-After` ends last. */
  #hold: { until: number; refusal: Refused } | undefined;

  static of({
    embeddings,
    embed,
  }: {
    embeddings?: EmbeddingsOptions | undefined;
    embed?: Embed | undefined;
  }): EmbeddingModel | undefined {
    if (embed) return new EmbeddingModel("embed", embed);
    return (
      embeddings &&
      new EmbeddingModel(JSON.stringify([embeddings.model, embeddings.passagePrefix ?? ""]), embedThrough(embeddings))
    );
  }

  private constructor(name: string, embed: Embed) {
    this.name = name;
    this.#embed = embed;
  }

  get batchSize(): number {
    return this.#batches.size;
  }

  /** How much longer the service has asked to be left alone. */
  get waitMs(): number {
    return Math.max(0, (this.#hold?.until ?? 0) - Date.now());
  }

  /** It is asked only once, since someone is waiting. */
  async ofQuestion(text: string, signal: AbortSignal): Promise<Float32Array | undefined> {
    return (await this.#request([text], "query", signal))[0];
  }

  /** Gives nothing for a text that the model cannot embed. Throws if it can embed none. */
  ofMessages(texts: string[], signal: AbortSignal, atMost?: number): Promise<(Float32Array | undefined)[]> {
    return this.#batches.vectorsOf(texts, (batch, patient) => this.#send(batch, patient, signal), atMost);
  }

  async #send(texts: string[], patient: boolean, signal: AbortSignal): Promise<Float32Array[]> {
    for (let retries = 0; ; retries++) {
      while (this.#hold && this.waitMs > 0 && !signal.aborted) {
        if (this.waitMs > MAX_HOLD_MS) throw this.#hold.refusal;
        await pause(this.waitMs, signal);
      }
      try {
        return await this.#request(texts, "passage", signal);
      } catch (error) {
        const backOffMs = RETRY_WAITS_MS[retries];
        if (backOffMs === undefined || !(patient ? mayPass(error) : isThrottled(error))) throw error;
        if (this.waitMs === 0) await pause(backOffMs, signal);
      }
    }
  }

  async #request(texts: string[], kind: "query" | "passage", caller: AbortSignal): Promise<Float32Array[]> {
    caller.throwIfAborted();
    const answer = await withDeadline(BATCH_MS, [caller], async (signal) => this.#embed(texts, { kind, signal })).catch(
      (error: unknown) => {
        if (error instanceof Refused && error.waitMs > this.waitMs)
          this.#hold = { until: Date.now() + error.waitMs, refusal: error };
        throw error;
      },
    );
    const vectors = z.array(vectorSchema).length(texts.length).safeParse(answer).data;
    if (vectors?.every(({ length }) => length === vectors[0]?.length)) return vectors;
    const message = `The embedding model must give one vector for each text, all of one length up to ${MAX_DIMENSIONS}.`;
    throw new DmworkError("embeddings_failed", message);
  }

  /** Sends only fixed texts, so it also serves as a check that the model works. */
  async measure(signal: AbortSignal): Promise<Model> {
    const vectors = (await this.ofMessages(FIXED_TEXTS, signal, FIXED_BATCH)).flatMap((it) => (it ? [unit(it)] : []));
    // Without more of them, the centre would move far enough to pass for another model's.
    if (vectors.length < FIXED_TEXTS.length - 1)
      throw new DmworkError("embeddings_failed", "The embedding model fails on ordinary sentences. Check its own log.");
    const centre = new Float32Array(vectors[0]?.length ?? 0).map(
      (_, at) => vectors.reduce((sum, vector) => sum + (vector[at] ?? 0), 0) / vectors.length,
    );
    return { name: this.name, centre };
  }
}
