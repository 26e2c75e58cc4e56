import { randomUUID } from "node:crypto";
import { z } from "zod";
import { until } from "../../util/deadline.ts";
import { quote, withoutDirectionControls } from "../../util/text.ts";
import { describeError, DmworkError, DmworkInputError } from "../errors.ts";
import { parseInput, type TransferOptions } from "../options.ts";

/** A file to send. To stream one from disk, take `data` from `fs.openAsBlob`. */
export type FileInput =
  | { name: string; data: Blob | Uint8Array }
  | { name: string; data: AsyncIterable<Uint8Array>; size: number };

/** A request body that is read while it is sent. */
export interface StreamBody {
  contentType: string;
  size: number;
  /** False for a caller's stream, which can be read only once. */
  replayable: boolean;
  open: () => AsyncIterable<Uint8Array>;
}

export interface CheckedFile extends StreamBody {
  name: string;
}

/** Small enough that progress moves, and that a large buffer is not copied whole. */
const CHUNK_BYTES = 64 * 1024;

const NAME_ADVICE = "must be a file name of 1 to 255 characters";
const DATA_ADVICE = "must be a Blob, a Uint8Array or a stream of bytes";
const fileSchema = z.object({
  name: z.string(NAME_ADVICE).trim().min(1, NAME_ADVICE).max(255, NAME_ADVICE),
  data: z.custom<FileInput["data"]>(
    (data) => data instanceof Blob || data instanceof Uint8Array || Symbol.asyncIterator in Object(data),
    DATA_ADVICE,
  ),
});
const sizeSchema = z.object({ size: z.int("must be the stream's length in bytes").min(0) });

/** A name that is safe in a header, and that names no folder. */
export function plainFileName(name: string): string {
  return withoutDirectionControls(name)
    .replace(/[\p{Cc}\p{Cs}/\\]/gu, "_")
    .replace(/^\.{1,2}$/, "_");
}

async function* readExactly(
  source: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  total: number,
  onProgress: TransferOptions["onProgress"],
): AsyncGenerator<Uint8Array> {
  const wrongSize = (): DmworkError =>
    new DmworkInputError("wrong_size", `The file is not ${total} bytes long. Give its exact size.`);
  let bytes = 0;
  // The last piece is held back until the source ends, so that a file that is too long is never stored cut short.
  let last: Uint8Array | undefined;
  try {
    for await (const chunk of source()) {
      if (!(chunk instanceof Uint8Array)) throw new DmworkInputError("invalid_argument", `data: ${DATA_ADVICE}`);
      if (bytes + chunk.length > total) throw wrongSize();
      for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
        const piece = chunk.subarray(at, at + CHUNK_BYTES);
        bytes += piece.length;
        onProgress?.({ bytes, total });
        if (bytes === total) last = piece;
        else yield piece;
      }
    }
  } catch (cause) {
    if (cause instanceof DmworkError) throw cause;
    throw new DmworkInputError("unreadable_file", `Reading the file failed: ${quote(describeError(cause))}.`, {
      cause,
    });
  }
  if (bytes < total) throw wrongSize();
  if (last) yield last;
}

export function checkFile(
  file: FileInput,
  { maxBytes, onProgress }: TransferOptions & { maxBytes: number },
): CheckedFile {
  const { name, data } = parseInput(fileSchema, file);
  const size =
    data instanceof Blob ? data.size : data instanceof Uint8Array ? data.length : parseInput(sizeSchema, file).size;
  if (size > maxBytes) {
    throw new DmworkInputError("file_too_large", `${quote(name)} is ${size} bytes and the limit is ${maxBytes}.`);
  }
  const source = (): AsyncIterable<Uint8Array> | Uint8Array[] =>
    data instanceof Blob ? data.stream() : data instanceof Uint8Array ? [data] : data;
  return {
    name: plainFileName(name),
    contentType: (data instanceof Blob && data.type) || "application/octet-stream",
    size,
    replayable: data instanceof Blob || data instanceof Uint8Array,
    open: () => readExactly(source, size, onProgress),
  };
}

/** A form with one file. `FormData` can neither take a stream nor report progress. */
export function formBody(field: string, file: CheckedFile, fields: Record<string, string> = {}): StreamBody {
  const boundary = `dmwork-${randomUUID()}`;
  const part = (name: string): string => `--${boundary}\r\nContent-Disposition: form-data; name="${name}"`;
  const texts = Object.entries(fields).map(([name, value]) => `${part(name)}\r\n\r\n${value}\r\n`);
  const head = Buffer.from(
    `${texts.join("")}${part(field)}; filename="${file.name.replaceAll('"', "%22")}"\r\nContent-Type: ${file.contentType}\r\n\r\n`,
  );
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    size: head.length + file.size + tail.length,
    replayable: file.replayable,
    async *open() {
      yield head;
      yield* file.open();
      yield tail;
    },
  };
}

async function gathered(body: StreamBody, signal: AbortSignal): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const chunk of body.open()) {
    signal.throwIfAborted();
    // Copied at once, since a source may use its buffer again.
    parts.push(new Blob([chunk]));
  }
  return new Blob(parts);
}

export async function streamingInit(
  body: StreamBody,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<RequestInit> {
  return {
    headers: { ...headers, "content-type": body.contentType, "content-length": String(body.size) },
    // Deno drops the length of any stream and sends it in chunks, which object stores refuse with HTTP 411.
    body: "deno" in process.versions ? await until(signal, gathered(body, signal)) : body.open(),
    duplex: "half",
    // With any other mode, fetch keeps a copy of the whole stream in case it must send it again.
    redirect: "error",
    // Otherwise fetch reports a 401 as a network failure, since it cannot send the stream again with a login.
    credentials: "omit",
  };
}
