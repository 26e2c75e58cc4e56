import { Worker } from "node:worker_threads";
import type { Reply, Request } from "./operations.ts";

/** Both are spelled out, because a host that copies a plugin finds the files to copy by reading its source. */
function workerUrl(): URL {
  return new URL(import.meta.url).pathname.endsWith(".ts")
    ? new URL("./worker.ts", import.meta.url)
    : new URL("./worker.js", import.meta.url);
}

/** The worker thread that holds the database. It keeps the process alive only while an answer is awaited. */
export class WorkerClient {
  readonly #worker: Worker;
  readonly #waiting: ((reply: Reply) => void)[] = [];
  readonly #ended: Promise<void>;
  #isEnding = false;

  constructor(path: string) {
    this.#worker = new Worker(workerUrl(), {
      workerData: path,
      // The host's own flags, such as loaders and `--input-type`, are not meant for this thread.
      execArgv: ["--no-warnings"],
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    let reason = "Its thread has stopped.";
    this.#worker.on("error", (error: Error) => (reason = error.message));
    this.#worker.on("message", (reply: Reply) => {
      this.#waiting.shift()?.(reply);
      if (this.#waiting.length === 0 && !this.#isEnding) this.#worker.unref();
    });
    this.#ended = new Promise((resolve) => {
      this.#worker.once("exit", () => {
        this.#isEnding = true;
        for (const answer of this.#waiting.splice(0)) answer({ code: "index_failed", reason });
        resolve();
      });
    });
  }

  get isEnding(): boolean {
    return this.#isEnding;
  }

  ask(request: Exclude<Request, "close">): Promise<Reply> {
    return new Promise((resolve) => {
      this.#worker.postMessage(request);
      this.#worker.ref();
      this.#waiting.push(resolve);
    });
  }

  /** What was asked before is done first. */
  close(): Promise<void> {
    this.#isEnding = true;
    this.#worker.ref();
    this.#worker.postMessage("close" satisfies Request);
    return this.#ended;
  }
}
