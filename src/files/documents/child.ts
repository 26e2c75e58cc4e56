import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { querySheets } from "../sheets/index.ts";
import type { NamedBytes, QueryOutcome } from "./outcome.ts";
import { parseFile } from "./parse.ts";

// The process that parses one file. A worker thread does the parsing, so that the main thread is free to watch the
// memory: a heap limit alone misses buffers and WebAssembly, where a PDF bomb grows.

const MAX_RESIDENT_BYTES = 512 * 1024 * 1024;
/** Left to itself, the young heap takes another 100 MB while a large sheet is read. */
const HEAP_LIMITS = { maxOldGenerationSizeMb: 384, maxYoungGenerationSizeMb: 24 };
const WATCH_MS = 20;

/** One file to read, or several to query. */
export type Job = { file: NamedBytes } | { files: readonly NamedBytes[]; sql: string };

/** A `Buffer` reaches a worker as a plain array of bytes. */
function withBuffer({ name, bytes }: NamedBytes): NamedBytes {
  return { name, bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) };
}

function run(job: Job): Promise<QueryOutcome> {
  if ("sql" in job) return querySheets(job.files.map(withBuffer), job.sql);
  return parseFile(withBuffer(job.file).bytes, job.file.name);
}

function end(outcome: QueryOutcome): void {
  // Not `exit`, which would wait for a worker that is busy inside a library.
  process.send?.(outcome, () => process.kill(process.pid, "SIGKILL"));
}

if (isMainThread) {
  process.once("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.once("message", (job) => {
    new Worker(new URL(import.meta.url), { workerData: job, resourceLimits: HEAP_LIMITS })
      .once("message", end)
      .once("error", () => end({ fault: "too_complex" }));
    setInterval(() => process.memoryUsage.rss() > MAX_RESIDENT_BYTES && end({ fault: "too_complex" }), WATCH_MS);
  });
} else {
  parentPort?.postMessage(await run(workerData));
}
