import { fork } from "node:child_process";
import { once } from "node:events";
import pLimit from "p-limit";
import { z } from "zod";
import { withDeadline } from "../../util/deadline.ts";
import { processWide } from "../../util/process-wide.ts";
import { FAULTS, type Outcome } from "./outcome.ts";

const PARSE_MS = 15_000;
/** Each may take half a gigabyte. */
const MAX_PROCESSES = 2;

const outcomeSchema = z.union([
  z.object({ fault: z.enum(FAULTS) }),
  z.object({
    text: z.string(),
    encoding: z.string().optional(),
    isCut: z.boolean().optional(),
    blankPages: z.number().optional(),
  }),
]);

/** Both are spelled out, because a host that copies a plugin finds the files to copy by reading its source. */
function childUrl(): URL {
  return import.meta.url.endsWith(".ts")
    ? new URL("./child.ts", import.meta.url)
    : new URL("./child.js", import.meta.url);
}

async function inChild(bytes: Buffer, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  // It gets none of this process's environment or flags, so a parser that is taken over finds no keys there.
  const child = fork(childUrl(), {
    env: {},
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  try {
    child.send(bytes, () => undefined);
    const [answer]: unknown[] = await Promise.race([
      once(child, "message", { signal }),
      once(child, "close", { signal }),
    ]);
    // A process that ends without an answer was killed for its memory, or could not start.
    if (typeof answer === "number") throw new Error(`The process that reads files ended with exit code ${answer}.`);
    return outcomeSchema.safeParse(answer).data ?? { fault: "too_complex" };
  } finally {
    child.kill("SIGKILL");
  }
}

/** Reads a file's text in a process of its own, under limits on time and memory. */
export function extractText(bytes: Buffer, signal: AbortSignal | undefined, timeoutMs = PARSE_MS): Promise<Outcome> {
  const limit = processWide("file-readers", () => pLimit(MAX_PROCESSES));
  return limit(() => withDeadline(timeoutMs, [signal], (limited) => inChild(bytes, limited))).catch(
    (error: unknown) => {
      if (signal?.aborted || !(error instanceof Error) || error.name !== "TimeoutError") throw error;
      return { fault: "too_complex" };
    },
  );
}
