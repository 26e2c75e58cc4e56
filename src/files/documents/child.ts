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
export type Work = { file: NamedBytes } | { files: readonly NamedBytes[]; sql: string };

export interface Job {
  work: Work;
  /** How much processor time the process may use. */
  processorMs: number;
}

/** A `Buffer` reaches a worker as a plain array of bytes. */
function withBuffer({ name, bytes }: NamedBytes): NamedBytes {
  return { name, bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) };
}

function run(work: Work): Promise<QueryOutcome> {
  if ("sql" in work) return querySheets(work.files.map(withBuffer), work.sql);
  return parseFile(withBuffer(work.file).bytes, work.file.name);
}

function isPastLimits(processorMs: number): boolean {
  const { user, system } = process.cpuUsage();
  return process.memoryUsage.rss() > MAX_RESIDENT_BYTES || (user + system) / 1000 > processorMs;
}

function end(outcome: QueryOutcome): void {
  // Not `exit`, which would wait for a worker that is busy inside a library.
  process.send?.(outcome, () => process.kill(process.pid, "SIGKILL"));
}

if (isMainThread) {
  process.once("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.once("message", ({ work, processorMs }: Job) => {
    const giveUp = (): void => end({ fault: "too_complex" });
    new Worker(new URL(import.meta.url), { workerData: work, resourceLimits: HEAP_LIMITS })
      .once("message", end)
      .once("error", giveUp)
      // A worker that ends with no answer uses no more processor time, so that limit would never end this process.
      .once("exit", giveUp);
    setInterval(() => isPastLimits(processorMs) && giveUp(), WATCH_MS);
  });
} else {
  parentPort?.postMessage(await run(workerData));
}
