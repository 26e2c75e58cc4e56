import { parentPort, workerData } from "node:worker_threads";
import type { Format } from "./formats.ts";
import { Unwritable } from "./limits.ts";

// The thread that writes one file. The Markdown parser's time can grow with the square of a text's length, so it must
// run where it holds nothing up and can be stopped.

export interface Job {
  format: Format;
  text: string;
}

export interface Made {
  bytes: Uint8Array;
  /** Set if the file says anything that the given text does not. */
  text?: string;
}

async function make({ format, text: given }: Job): Promise<Made> {
  const source = given.replace(/^\ufeff+/, "");
  if (format === "docx") return { bytes: (await import("./docx.ts")).docxOf(source) };
  if (format === "xlsx") return { bytes: (await import("./xlsx.ts")).xlsxOf(source) };
  const text = (await import("./formulas.ts")).withoutFormulas(source, format);
  // Without the byte-order mark, Excel reads the file in the system's own encoding.
  return { text, bytes: Buffer.from(`\ufeff${text}`) };
}

parentPort?.postMessage(
  await make(workerData).catch((error: unknown) => {
    if (error instanceof Unwritable) return { refusal: error.phrase };
    throw error;
  }),
);
