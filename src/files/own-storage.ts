import { unescape } from "node:querystring";
import type { DmworkClient } from "../client/client.ts";
import { downloadRouteOf } from "../client/payloads/media-url.ts";
import type { CallOptions } from "../client/options.ts";

// Any member can write any address in a payload, and the download route redirects any path. The storage's origin may
// also serve other buckets, listings of everyone's files, metrics or a console. So only its files are trusted.

/** Where files may come from besides the storage that the server names. */
export interface StorageSettings {
  cdnUrl?: string | undefined;
  mediaOrigins: readonly string[];
}

/** The folders that the server stores files in. With MinIO, each is a bucket. */
const FOLDERS =
  /^(chat|chatbg|common|file|download|group|avatar|moment|momentcover|sticker|report|workplace(banner|appicon))$/;
/** A signature, or how to present the file. Other parameters can select another function of the storage. */
const HARMLESS_PARAMETER =
  /^(x-amz-.*|q-.*|response-.*|(aws|oss)accesskeyid|signature|expires|sign|token|e|filename|t|v)$/i;

export const LOCATE_MS = 5000;

/** No such file is ever stored. */
export const ABSENT_FILE = "chat/0/absent.txt";

/** Whether a path, as it stands in an address, can name a file in one of the server's folders. */
export function isFileKey(key: string): boolean {
  const [folder = "", ...rest] = key.split("/").map((segment) => unescape(segment));
  // Some servers decode twice, and some read `..;` as `..`.
  const isOdd = (segment: string): boolean => /^\.{0,2}(;|$)|[/\\\p{Cc}]|%(2e|2f|5c|25)/iu.test(segment);
  return FOLDERS.test(folder) && rest.length > 0 && !rest.some(isOdd);
}

/** Whether an address names a file of the storage at `base`, which ends in a slash. */
export function isFileUnder(base: string, address: string): boolean {
  const { origin, pathname, searchParams } = new URL(address);
  const place = origin + pathname;
  const isPlain = [...searchParams.keys()].every((name) => HARMLESS_PARAMETER.test(name));
  return isPlain && place.startsWith(base) && isFileKey(place.slice(base.length));
}

/** Some stores answer a folder's name with its contents. The server stores a file with no extension as plain bytes. */
export function isListing(address: string, { ok, headers }: Response): boolean {
  const hasExtension = /\.[^/]+$/.test(new URL(address).pathname);
  return ok && !hasExtension && /html|json|xml/i.test(headers.get("content-type") ?? "");
}

/** Where the server's storage is, by its own word: the download route redirects there, whether or not the file exists. */
export async function storageBase({ files }: DmworkClient, options: CallOptions): Promise<string> {
  const { origin, pathname } = new URL(await files.locate(ABSENT_FILE, options));
  return origin + (pathname.endsWith(`/${ABSENT_FILE}`) ? pathname.slice(0, -ABSENT_FILE.length) : "/");
}

/** Whether an address is in the server's storage, or at an origin that the operator has named for attachments. */
export async function isStoredFile(
  { client, settings }: { client: DmworkClient; settings: StorageSettings },
  address: string,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const { cdnUrl, mediaOrigins } = settings;
  if (downloadRouteOf(address, client.apiUrl) || mediaOrigins.includes(new URL(address).origin)) return true;
  if (cdnUrl && isFileUnder(`${cdnUrl}/`, address)) return true;
  return isFileUnder(await storageBase(client, { signal, timeoutMs: LOCATE_MS }), address);
}
