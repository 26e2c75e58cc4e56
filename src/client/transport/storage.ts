import { unescape } from "node:querystring";
import { Deadline } from "../../util/deadline.ts";
import { type DmworkError, DmworkResponseError } from "../errors.ts";
import { isWebUrl } from "../payloads/media-url.ts";
import { explainFailure } from "./network.ts";
import type { Schemas } from "./operation.ts";
import type { StorageFetch, Transfer } from "../options.ts";
import { checkIsFile, checkStored, storageRefusal } from "./storage-answers.ts";
import { plainFileName, type StreamBody, streamingInit } from "./upload-body.ts";

// Requests to the object store, or to wherever a payload points. Nothing here has the bot's token.

export interface Download {
  /** From the answer's headers, else its address. It names no folder. */
  name: string;
  contentType: string | undefined;
  /** In bytes, if the answer says. */
  size: number | undefined;
  /** Read it to the end, or cancel it. It fails once the size or time limit is passed. */
  body: ReadableStream<Uint8Array>;
}

const MAX_REDIRECTS = 5;
const DOWNLOAD = { id: "download", safeToRepeat: true };
// A second PUT to the same address only replaces the first.
const UPLOAD = { id: "upload", safeToRepeat: true };

async function discard(response: Response): Promise<void> {
  await response.body?.cancel().catch(() => undefined);
}

function tooLarge(maxBytes: number): DmworkError {
  const message = `the file is over ${maxBytes} bytes. Raise maxBytes to take it.`;
  return new DmworkResponseError("file_too_large", message, { operation: DOWNLOAD.id });
}

/** Where a redirect leads, if that is a web address. */
export function redirectTarget(operation: string, location: string | null, from: string): string {
  const url = location && URL.canParse(location, from) ? new URL(location, from).href : "";
  if (isWebUrl(url)) return url;
  throw new DmworkResponseError("bad_response", "the answer gives no http(s) address for the file.", { operation });
}

function nameOf(url: string, headers: Headers): string {
  const disposition = headers.get("content-disposition") ?? "";
  const escaped = /filename\*=UTF-8'[^']*'([^;\s]+)/i.exec(disposition)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]*)"|([^;\s]+))/i.exec(disposition) ?? [];
  const inPath = new URL(url).pathname.split("/").at(-1) ?? "";
  // Header values arrive as Latin-1, and servers put UTF-8 in them.
  const plain = Buffer.from(quoted ?? bare ?? "", "latin1").toString();
  return plainFileName((unescape(escaped ?? "") || plain || unescape(inPath) || "file").slice(-255));
}

async function follow(start: string, fetch: StorageFetch, signal: AbortSignal): Promise<Response> {
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    // Each hop goes through `fetch` by itself, so that a guard sees every address.
    const response = await fetch(url, { method: "GET", redirect: "manual", signal });
    if (response.ok) return response;
    if (![301, 302, 303, 307, 308].includes(response.status)) throw await storageRefusal(DOWNLOAD.id, url, response);
    await discard(response);
    url = redirectTarget(DOWNLOAD.id, response.headers.get("location"), url);
  }
  const message = `the address redirects more than ${MAX_REDIRECTS} times.`;
  throw new DmworkResponseError("too_many_redirects", message, { operation: DOWNLOAD.id });
}

export async function getFromStorage(start: string, transfer: Transfer): Promise<Download> {
  const { maxBytes, timeoutMs, signal, onProgress } = transfer;
  const deadline = new Deadline(timeoutMs, signal);
  /** The address that is being fetched, after any redirects. */
  let url = start;
  const fetch: StorageFetch = (next, init) => transfer.fetch((url = next), init);
  const explain = (cause: unknown): unknown => {
    deadline.release();
    if (signal?.aborted) return signal.reason;
    return explainFailure(DOWNLOAD, { url, cause, timedOutAfterMs: deadline.signal.aborted && timeoutMs });
  };
  const response = await follow(start, fetch, deadline.signal).catch((cause: unknown) => {
    throw explain(cause);
  });
  const { headers } = response;
  // The length of a compressed answer is not the file's.
  const length = headers.has("content-encoding") ? "" : (headers.get("content-length") ?? "");
  const total = /^\d+$/.test(length) ? Number(length) : undefined;
  if (total !== undefined && total > maxBytes) {
    await discard(response);
    throw explain(tooLarge(maxBytes));
  }
  deadline.unref();
  const reader: ReadableStreamDefaultReader<Uint8Array> | undefined = response.body?.getReader();
  const stop = async (): Promise<void> => {
    deadline.release();
    await reader?.cancel().catch(() => undefined);
  };
  let bytes = 0;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    try {
      const chunk = (await reader?.read())?.value;
      if (chunk === undefined) {
        deadline.release();
        return controller.close();
      }
      if (bytes === 0) checkIsFile(start, url, headers, chunk);
      bytes += chunk.length;
      if (bytes > maxBytes) throw tooLarge(maxBytes);
      onProgress?.({ bytes, total });
      controller.enqueue(chunk);
    } catch (cause) {
      await stop();
      throw explain(cause);
    }
  };
  const body = new ReadableStream({ pull, cancel: stop }, { highWaterMark: 0 });
  return { name: nameOf(url, headers), contentType: headers.get("content-type") ?? undefined, size: total, body };
}

export async function putInStorage(
  permit: Schemas["PresignedUpload"],
  file: StreamBody,
  { fetch, timeoutMs, signal }: Transfer,
): Promise<void> {
  const { uploadUrl: url, contentType, contentDisposition } = permit;
  if (!isWebUrl(url)) {
    const message = "the server gave no http(s) address to upload to. Check its storage settings.";
    throw new DmworkResponseError("bad_response", message, { operation: UPLOAD.id });
  }
  const deadline = new Deadline(timeoutMs, signal);
  try {
    // Both headers are signed. They also make storage serve the file under its name, and text as UTF-8.
    const init = await streamingInit(
      { ...file, contentType },
      contentDisposition ? { "content-disposition": contentDisposition } : {},
      deadline.signal,
    );
    const response = await fetch(url, { ...init, method: "PUT", signal: deadline.signal });
    await checkStored(url, response);
  } catch (cause) {
    signal?.throwIfAborted();
    throw explainFailure(UPLOAD, { url, cause, isUpload: true, timedOutAfterMs: deadline.signal.aborted && timeoutMs });
  } finally {
    deadline.release();
  }
}
