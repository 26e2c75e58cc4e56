import { z } from "zod";
import { DmworkError } from "../../client/errors.ts";
import { withDeadline } from "../../util/deadline.ts";
import type { Model } from "../sqlite/vectors.ts";
import { embedThrough } from "./openai.ts";
import { unit } from "./quantize.ts";
import type { Embed, EmbeddingsOptions } from "./settings.ts";

const MAX_DIMENSIONS = 8192;
/** For a batch with its retries, and for an `embed` function that never answers. */
const BATCH_MS = 300_000;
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

  async vectorsOf(texts: string[], kind: "query" | "passage", caller: AbortSignal): Promise<Float32Array[]> {
    const answer = await withDeadline(BATCH_MS, [caller], async (signal) => this.#embed(texts, { kind, signal }));
    const vectors = z.array(vectorSchema).length(texts.length).safeParse(answer).data;
    if (vectors?.every(({ length }) => length === vectors[0]?.length)) return vectors;
    const message = `The embedding model must give one vector for each text, all of one length up to ${MAX_DIMENSIONS}.`;
    throw new DmworkError("embeddings_failed", message);
  }

  /** Sends only fixed texts, so it also serves as a check that the model works. */
  async measure(signal: AbortSignal): Promise<Model> {
    const vectors: Float32Array[] = [];
    for (let at = 0; at < FIXED_TEXTS.length; at += FIXED_BATCH)
      vectors.push(...(await this.vectorsOf(FIXED_TEXTS.slice(at, at + FIXED_BATCH), "passage", signal)).map(unit));
    const centre = new Float32Array(vectors[0]?.length ?? 0).map(
      (_, at) => vectors.reduce((sum, vector) => sum + (vector[at] ?? 0), 0) / vectors.length,
    );
    return { name: this.name, centre };
  }
}
