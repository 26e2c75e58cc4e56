import { resolve } from "node:path";
import { DmworkError, hasErrorCode } from "../../client/errors.ts";
import { type Owner, removeFiles, sizeOfFiles } from "./database.ts";
import type { AnswerOf, ArgumentsOf, FailureCode, Operation } from "./operations.ts";
import { whyNoIndex } from "./support.ts";
import { WorkerClient } from "./worker-client.ts";

const ADVICE: Record<FailureCode, string> = {
  index_damaged: "It was damaged, so it has been removed and will be built again.",
  index_too_new: "Upgrade, or purge the index. Until then, searches scan recent history.",
  index_failed: "Check the disk's free space and the folder's permissions. Until then, searches scan recent history.",
};

/** The index for one caller, who may give up. */
export type IndexView = Pick<IndexFile, "call">;

/** The index as the main thread sees it. Its worker starts on first use, and again after a crash. */
export class IndexFile {
  readonly path: string;
  readonly #owner: () => Owner;
  #thread: WorkerClient | undefined;
  #isClosed = false;
  #support: { lack: string | undefined } | undefined;

  constructor(stateDir: string, owner: () => Owner) {
    this.path = resolve(stateDir, "search", "index.sqlite");
    this.#owner = owner;
  }

  /** Why no index can be kept here, if none can. */
  get lack(): string | undefined {
    return (this.#support ??= { lack: whyNoIndex() }).lack;
  }

  /** With its write-ahead log. 0 if there is no file. */
  get bytes(): number {
    return sizeOfFiles(this.path);
  }

  call<Name extends Operation>(operation: Name, ...values: ArgumentsOf<Name>): Promise<AnswerOf<Name>> {
    return this.#ask(operation, values);
  }

  /** Its calls end when the signal does, and one that has not begun by then never runs. */
  during(signal: AbortSignal): IndexView {
    return { call: (operation, ...values) => this.#ask(operation, values, signal) };
  }

  /** Leaves no message on disk. A file that cannot be emptied in place is removed. */
  async purge(): Promise<void> {
    if (this.bytes === 0) return;
    if (this.lack) return this.remove();
    try {
      await this.call("purge", this.#owner());
    } catch (error) {
      if (!hasErrorCode(error, "index_damaged", "index_too_new")) throw error;
      if (error.code === "index_too_new") this.remove();
    }
  }

  remove(): void {
    removeFiles(this.path);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#thread?.close();
  }

  async #ask<Name extends Operation>(
    operation: Name,
    values: ArgumentsOf<Name>,
    signal?: AbortSignal,
  ): Promise<AnswerOf<Name>> {
    signal?.throwIfAborted();
    if (this.#isClosed) throw new DmworkError("closed", "This recall is closed.");
    if (!this.#thread || this.#thread.isEnding) this.#thread = new WorkerClient(this.path);
    const reply = await this.#thread.ask({ operation, owner: this.#owner(), values }, signal);
    // The worker ran the operation of that name.
    if ("answer" in reply) return reply.answer as AnswerOf<Name>;
    throw new DmworkError(reply.code, `The search index ${this.path} failed (${reply.reason}). ${ADVICE[reply.code]}`);
  }
}
