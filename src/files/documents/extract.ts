import { fork } from "node:child_process";
import { once } from "node:events";
import { getPriority, setPriority } from "node:os";
import pLimit from "p-limit";
import { z } from "zod";
import { withDeadline } from "../../util/deadline.ts";
import { LEFT_OUT, ownFile } from "../../util/own-files.ts";
import { processWide } from "../../util/process-wide.ts";
import type { Job, Work } from "./child.ts";
import { type Failed, FAULTS, type NamedBytes, type Outcome, type QueryOutcome } from "./outcome.ts";

const PARSE_MS = 15_000;
/** Each may take half a gigabyte. */
const MAX_PROCESSES = 2;

/** This leaves a parser about a quarter of a core that it has to share. At the lowest priority it would get a seventieth. */
const BACKGROUND_PRIORITY_STEPS = 5;
const LOWEST_PRIORITY = 19;
/** How long a parser in the background may wait for its processor time. */
const BACKGROUND_WAIT_MS = 600_000;

const NOT_SHIPPED: Failed = {
  fault: "no_reader",
  reason: { zh: `这里无法读取文件：${LEFT_OUT.zh}。`, en: `No file can be read here, because ${LEFT_OUT.en}.` },
};

const phrase = z.object({ zh: z.string(), en: z.string() });
const outcomeSchema = z.union([
  z.object({ fault: z.enum(FAULTS), reason: phrase.optional() }),
  z.object({
    text: z.string(),
    caveats: z.array(phrase).optional(),
    outline: z.string().optional(),
    isCut: z.boolean().optional(),
    hasGaps: z.boolean().optional(),
    sheets: z.array(z.string()).optional(),
  }),
]);
const queryOutcomeSchema = z.union([outcomeSchema, z.object({ refusal: phrase })]);

interface ParseOptions {
  signal?: AbortSignal | undefined;
  timeoutMs?: number;
  /**
   * Nobody waits for it, so it takes no place from a person's file and runs at a lower priority. `timeoutMs` then counts
   * processor time, because the time on the clock would tell how busy the machine is, and little about the file.
   */
  isBackground?: boolean;
}

/** Both are spelled out, because a host that copies a plugin finds the files to copy by reading its source. */
function childUrl(): URL {
  return import.meta.url.endsWith(".ts")
    ? new URL("./child.ts", import.meta.url)
    : new URL("./dmwork-bot-parser.js", import.meta.url);
}

async function inChild(job: Job, isBackground: boolean, signal: AbortSignal): Promise<unknown> {
  signal.throwIfAborted();
  // It gets none of this process's environment or flags, so a parser that is taken over finds no keys there.
  const child = fork(childUrl(), {
    env: {},
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  try {
    if (isBackground && child.pid !== undefined)
      setPriority(child.pid, Math.min(getPriority() + BACKGROUND_PRIORITY_STEPS, LOWEST_PRIORITY));
    child.send(job, () => undefined);
    const [answer]: unknown[] = await Promise.race([
      once(child, "message", { signal }),
      once(child, "close", { signal }),
    ]);
    // A process that ends without an answer was killed for its memory, or could not start.
    if (typeof answer === "number") throw new Error(`The process that reads files ended with exit code ${answer}.`);
    return answer;
  } finally {
    child.kill("SIGKILL");
  }
}

/** Gives nothing if the work passed a limit. */
async function runLimited(work: Work, options: ParseOptions): Promise<unknown> {
  if (!ownFile(childUrl)) return NOT_SHIPPED;
  const { signal, timeoutMs = PARSE_MS, isBackground = false } = options;
  const limits = processWide("file-parsers", () => ({ asked: pLimit(MAX_PROCESSES), background: pLimit(1) }));
  const { limit, waitMs, processorMs } = isBackground
    ? { limit: limits.background, waitMs: BACKGROUND_WAIT_MS, processorMs: timeoutMs }
    : { limit: limits.asked, waitMs: timeoutMs, processorMs: Infinity };
  try {
    return await limit(() =>
      withDeadline(waitMs, [signal], (limited) => inChild({ work, processorMs }, isBackground, limited)),
    );
  } catch (error) {
    if (signal?.aborted || !(error instanceof Error) || error.name !== "TimeoutError") throw error;
    if (!isBackground) return undefined;
    const message = `The machine is too busy: the process that reads files did not get its time in ${waitMs / 60_000} minutes.`;
    throw new Error(message, { cause: error });
  }
}

/** Reads a file's text in a process of its own, under limits on time and memory. */
export async function extractText(file: NamedBytes, options: ParseOptions = {}): Promise<Outcome> {
  return outcomeSchema.safeParse(await runLimited({ file }, options)).data ?? { fault: "too_complex" };
}

/** Runs one `SELECT` over the sheets of these files, in such a process. */
export async function runQuery(
  files: readonly NamedBytes[],
  sql: string,
  options: ParseOptions = {},
): Promise<QueryOutcome> {
  return queryOutcomeSchema.safeParse(await runLimited({ files, sql }, options)).data ?? { fault: "too_complex" };
}
