import { once } from "node:events";
import { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import type { Phrase } from "../../access/phrases.ts";
import { invalid } from "../../access/result.ts";
import { withDeadline } from "../../util/deadline.ts";
import { LEFT_OUT, ownFile } from "../../util/own-files.ts";
import { processWide } from "../../util/process-wide.ts";
import { formatOf, MEDIA_TYPES } from "./formats.ts";
import { checkLimit, Unwritable } from "./limits.ts";
import type { Job, Made } from "./writer.ts";

const WRITE_MS = 10_000;
const MAX_HEAP_MB = 384;
const MAX_THREADS = 2;

const TOO_COMPLEX: Phrase = {
  zh: `内容过于复杂，无法在 ${WRITE_MS / 1000} 秒和 ${MAX_HEAP_MB} MB 内存之内生成文件，因此没有发送。请精简内容、拆成几个文件，或改用 .txt 文件名`,
  en: `The text is too complex to make into a file within ${WRITE_MS / 1000} seconds and ${MAX_HEAP_MB} MB, so nothing was sent. Simplify it, split it into several files, or name it .txt.`,
};

const NOT_SHIPPED: Phrase = {
  zh: `这里无法生成这种文件，因此没有发送：${LEFT_OUT.zh}`,
  en: `Nothing was sent. No such file can be made here, because ${LEFT_OUT.en}.`,
};

/** A file that is made of a model's text. */
export interface WrittenFile {
  name: string;
  /** All that the file says, for whoever must agree to its sending. */
  text: string;
  bytes: Uint8Array;
  /** Left to the server for plain text. */
  mediaType?: string;
}

/** Both are spelled out, because a host that copies a plugin finds the files to copy by reading its source. */
function writerUrl(): URL {
  return import.meta.url.endsWith(".ts")
    ? new URL("./writer.ts", import.meta.url)
    : new URL("./dmwork-bot-writer.js", import.meta.url);
}

async function inThread(job: Job, signal: AbortSignal): Promise<Made> {
  signal.throwIfAborted();
  const resourceLimits = { maxOldGenerationSizeMb: MAX_HEAP_MB };
  // The host's own flags, such as loaders, are not meant for this thread.
  const worker = new Worker(writerUrl(), { workerData: job, execArgv: ["--no-warnings"], resourceLimits });
  try {
    const [answer]: (Made | { refusal: Phrase })[] = await once(worker, "message", { signal });
    if (answer && "bytes" in answer) return answer;
    throw new Unwritable(answer?.refusal ?? TOO_COMPLEX);
  } finally {
    void worker.terminate();
  }
}

function isOverLimit(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return error.name === "TimeoutError" || ("code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY");
}

/** Makes the file that the name promises, or throws a `Refusal` that says why it cannot. */
export async function writtenFile(text: string, name: string, signal?: AbortSignal): Promise<WrittenFile> {
  try {
    const asked = formatOf(name, text);
    if (!asked) return { name, text, bytes: Buffer.from(text) };
    const { format } = asked;
    checkLimit(format === "docx" ? "documentLength" : "sheetLength", text.length);
    if (!ownFile(writerUrl)) throw new Unwritable(NOT_SHIPPED);
    const limit = processWide("file-writers", () => pLimit(MAX_THREADS));
    const made = await limit(() => withDeadline(WRITE_MS, [signal], (limited) => inThread({ format, text }, limited)));
    return { name: asked.name, text, mediaType: MEDIA_TYPES[format], ...made };
  } catch (error) {
    signal?.throwIfAborted();
    const phrase = error instanceof Unwritable ? error.phrase : isOverLimit(error) && TOO_COMPLEX;
    throw phrase ? invalid(phrase.zh, phrase.en) : error;
  }
}
