import pLimit from "p-limit";
import { rulesForGroup } from "../../access/rules.ts";
import { DmworkError, hasErrorCode } from "../../client/errors.ts";
import { groupOf, parseTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";

import type { IndexFile } from "../sqlite/index-file.ts";
import type { Model, Unembedded } from "../sqlite/vectors.ts";
import type { EmbeddingModel } from "./model.ts";

/** About 400 tokens in any language, which the smallest common models take. */
const MAX_TEXT_BYTES = 1400;
/** How long a look at GROUP.md covers the messages that were indexed before it. */
const CHECK_MS = 5 * 60_000;
const CHECK_CONCURRENCY = 4;

/** Whether a group's or DM's text must stay away from the embedding service, by what is known without a request. */
export function isWithheld({ access }: Pick<Sources, "access">, target: string): boolean {
  const groupNo = groupOf(parseTarget(target));
  return groupNo !== undefined && (!rulesForGroup(access.rules, groupNo).enabled || access.optOuts.lastKnown(groupNo));
}

function startOf(text: string): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MAX_TEXT_BYTES));
  return text.slice(0, read);
}

/** Gives the index's messages their vectors, newest first. Its progress is in the index, so a restart goes on from it. */
export class Embedder {
  readonly #sources: Sources;
  readonly #file: IndexFile;
  readonly #model: EmbeddingModel;
  readonly #report: (error: unknown) => void;
  /** When each group's GROUP.md was last read, and the newest row that was waiting then. */
  readonly #checks = new Map<string, { at: number; rowId: number }>();
  #measured: Model | undefined;

  constructor(sources: Sources, file: IndexFile, model: EmbeddingModel, report: (error: unknown) => void) {
    this.#sources = sources;
    this.#file = file;
    this.#model = model;
    this.#report = report;
  }

  /** Embeds all that waits. A group whose GROUP.md cannot be read is left for the next round. */
  async round(): Promise<void> {
    const { signal } = this.#sources;
    const skipped = new Set<string>();
    const failures: unknown[] = [];
    try {
      const model = (this.#measured ??= await this.#model.measure(signal));
      await this.#file.call("useModel", model);
      for (let isDone = false; !isDone && !signal.aborted;) {
        const rows = await this.#file.call("unembedded", [...skipped], this.#model.batchSize);
        await this.#check(rows, skipped, failures);
        const done = await this.#embed(
          rows.filter(({ root }) => !skipped.has(root)),
          model,
        );
        isDone = rows.length === 0 || !(await this.#file.call("addVectors", model, done));
      }
    } catch (error) {
      // The service may come back with another model.
      this.#measured = undefined;
      throw error;
    }
    if (failures.length > 0) throw failures[0];
  }

  /** Adds the groups that must not be sent to `skipped`. An opt-out counts even if no event announced it. */
  async #check(rows: Unembedded[], skipped: Set<string>, failures: unknown[]): Promise<void> {
    const limit = pLimit(CHECK_CONCURRENCY);
    const check = async (root: string): Promise<void> => {
      const groupNo = groupOf(parseTarget(root));
      const rowId = Math.max(...rows.map((row) => (row.root === root ? row.id : 0)));
      const last = this.#checks.get(root);
      const isCovered = last !== undefined && rowId <= last.rowId && Date.now() - last.at < CHECK_MS;
      if (groupNo !== undefined && !isCovered && !isWithheld(this.#sources, root)) {
        const newest = await this.#file.call("newestRowId");
        await this.#sources.access.optOuts.verify(groupNo);
        this.#checks.set(root, { at: Date.now(), rowId: newest });
      }
      if (isWithheld(this.#sources, root)) skipped.add(root);
    };
    const failed = (root: string, error: unknown): void => {
      skipped.add(root);
      if (!hasErrorCode(error, "not_group_member")) failures.push(error);
    };
    const roots = [...new Set(rows.map(({ root }) => root))];
    await Promise.all(roots.map((root) => limit(check, root).catch((error: unknown) => failed(root, error))));
  }

  async #embed(rows: Unembedded[], model: Model): Promise<{ row: Unembedded; vector?: Float32Array }[]> {
    const { directory, access } = this.#sources;
    const textOf = async ({ from_uid, root, text }: Unembedded): Promise<string> => {
      const roster = directory.members.lastKnown(groupOf(parseTarget(root)) ?? "");
      return startOf(`${(await directory.names.of([from_uid], roster)).get(from_uid)}: ${text}`);
    };
    const texts = await Promise.all(rows.map(async (row) => ({ row, text: await textOf(row) })));
    // A revocation may have been heard that the index has not applied yet.
    const sent = texts.filter(({ row }) => !access.visibility.isWithdrawn({ ...row, ...parseTarget(row.target) }));
    const vectors = await this.#vectorsOf(
      sent.map(({ text }) => text),
      model,
    );
    return rows.map((row) => ({ row, vector: vectors[sent.findIndex((it) => it.row === row)] }));
  }

  async #vectorsOf(texts: string[], model: Model): Promise<(Float32Array | undefined)[]> {
    const vectors = await this.#model.ofMessages(texts, this.#sources.signal);
    if (vectors.some((vector) => vector && vector.length !== model.centre.length))
      throw new Error("The embedding model has changed the length of its vectors. Embedding starts over.");
    const skipped = vectors.filter((vector) => !vector).length;
    if (skipped > 0) {
      const which = skipped === 1 ? "one message, which is" : `${skipped} messages, which are`;
      const message = `The embedding model keeps failing on ${which} skipped and will be found by words alone.`;
      this.#report(new DmworkError("embeddings_skipped", message));
    }
    return vectors;
  }
}
