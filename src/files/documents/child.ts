import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import type { Outcome } from "./outcome.ts";
import { parseFile } from "./parse.ts";

// The process that parses one file. A worker thread does the parsing, so that the main thread is free to watch the
// memory: a heap limit alone misses buffers and WebAssembly, where a PDF bomb grows.

const MAX_RESIDENT_BYTES = 512 * 1024 * 1024;
const WATCH_MS = 20;

function end(outcome: Outcome): void {
  // Not `exit`, which would wait for a worker that is busy inside a library.
  process.send?.(outcome, () => process.kill(process.pid, "SIGKILL"));
}

if (isMainThread) {
  process.once("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.once("message", (bytes) => {
    new Worker(new URL(import.meta.url), { workerData: bytes, resourceLimits: { maxOldGenerationSizeMb: 384 } })
      .once("message", end)
      .once("error", () => end({ fault: "too_complex" }));
    setInterval(() => process.memoryUsage.rss() > MAX_RESIDENT_BYTES && end({ fault: "too_complex" }), WATCH_MS);
  });
} else {
  parentPort?.postMessage(await parseFile(Buffer.from(workerData)));
}
