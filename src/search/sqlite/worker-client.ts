import { Worker } from "node:worker_threads";
import { until } from "../../util/deadline.ts";
import { CallQueue } from "./call-queue.ts";
import type { Operation, Reply, Request } from "./operations.ts";

/** Others may pass these, so they must change nothing. */
const SLOW = new Set<Operation>(["rank"]);

interface Call {
  request: Exclude<Request, "close">;
  signal: AbortSignal | undefined;
  resolve: (reply: Reply) => void;
  reject: (error: unknown) => void;
}

/** Both are spelled out, because a host that copies a plugin finds the files to copy by reading its source. */
export function workerUrl(): URL {
  return new URL(import.meta.url).pathname.endsWith(".ts")
    ? new URL("./worker.ts", import.meta.url)
    : new URL("./dmwork-bot-index.js", import.meta.url);
}

/** The worker thread that holds the database. It keeps the process alive only while an answer is awaited. */
export class WorkerClient {
  readonly #worker: Worker;
  readonly #queue = new CallQueue<Call>();
  readonly #ended: Promise<void>;
  #running: Call | undefined;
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
      if (this.#running) this.#finish(this.#running, reply);
      this.#next();
    });
    this.#ended = new Promise((resolve) => {
      this.#worker.once("exit", () => {
        this.#isEnding = true;
        for (let call = this.#queue.first; call; call = this.#queue.first)
          this.#finish(call, { code: "index_failed", reason });
        resolve();
      });
    });
  }

  get isEnding(): boolean {
    return this.#isEnding;
  }

  /** If the signal ends first, this rejects, and a call that has not begun never runs. */
  ask(request: Call["request"], signal?: AbortSignal): Promise<Reply> {
    const reply = new Promise<Reply>((resolve, reject) => {
      const call: Call = { request, signal, resolve, reject };
      this.#queue.add(call, SLOW.has(request.operation));
      this.#next();
    });
    return signal ? until(signal, reply) : reply;
  }

  /** What was asked before is done first. */
  close(): Promise<void> {
    this.#isEnding = true;
    this.#next();
    return this.#ended;
  }

  /** The worker gets one call at a time, because a call that it has been sent can be neither passed nor taken back. */
  #next(): void {
    if (this.#running) return;
    for (let call = this.#queue.first; call; call = this.#queue.first) {
      try {
        call.signal?.throwIfAborted();
        this.#worker.postMessage(call.request);
        this.#running = call;
        return this.#worker.ref();
      } catch (error) {
        this.#queue.remove(call);
        call.reject(error);
      }
    }
    if (!this.#isEnding) return this.#worker.unref();
    this.#worker.ref();
    this.#worker.postMessage("close" satisfies Request);
  }

  #finish(call: Call, reply: Reply): void {
    this.#queue.remove(call);
    this.#running = undefined;
    call.resolve(reply);
  }
}
