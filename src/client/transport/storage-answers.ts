import { until } from "../../util/deadline.ts";
import { DmworkApiError, type DmworkError, DmworkResponseError } from "../errors.ts";
import { WANTS_TLS } from "./connection-faults.ts";
import { isLoginAddress, WANTS_LOGIN, whyTurnedAway } from "./proxy-answers.ts";

// What a failed transfer says. It names only the origin, since the rest of an address may hold a signature, and it
// repeats none of the answer, since a payload's sender chooses who gives that.

/** The status is known already, so a slow body is not worth a long wait. */
const HEAD_WAIT_MS = 1000;
const HEAD_BYTES = 32_768;

const PAGE_START = /^\s*(?:<!doctype html|<html)/i;
/** Files of these kinds are never HTML. An old .doc or .xls may be. */
const NEVER_HTML = /\.(?:pdf|docx|xlsx|pptx|zip|png|jpe?g|gif|webp|mp3|mp4|m4a|wav)$/i;

const CHECK_STORAGE = "Check the storage's address in the server's settings, and the proxy before it.";
const BY_STORE_CODE = new Map([
  [
    "SignatureDoesNotMatch",
    "The signature does not match. Have the proxy pass the Host header and the path unchanged.",
  ],
  ["RequestTimeTooSkewed", "The clocks of the server and its storage differ. Have them corrected."],
  ["EntityTooLarge", "The file is over the storage's size limit."],
  ["AccessDenied", "The storage denies access: the address has expired, or the file is private or absent."],
  ["InvalidAccessKeyId", "The storage does not know the server's key. Check the server's storage settings."],
  ["NoSuchBucket", "The storage has no such bucket. Check the server's storage settings."],
  ["NoSuchKey", "The storage has no such file."],
]);

/** The first piece of a body, which is then closed. */
async function headOf(response: Response): Promise<string> {
  const reader: ReadableStreamDefaultReader<Uint8Array> | undefined = response.body?.getReader();
  if (!reader) return "";
  const piece = await until(AbortSignal.timeout(HEAD_WAIT_MS), reader.read()).catch(() => undefined);
  await reader.cancel().catch(() => undefined);
  return new TextDecoder().decode(piece?.value?.subarray(0, HEAD_BYTES));
}

function causeOf(operation: string, { status, headers }: Response, text: string): string | undefined {
  const [, storeCode] = /<Code>(\w+)<\/Code>/.exec(text) ?? [];
  if (storeCode !== undefined && (status < 405 || BY_STORE_CODE.has(storeCode))) return BY_STORE_CODE.get(storeCode);
  if (status === 400 && WANTS_TLS.test(text)) return "That port expects TLS, so the address must begin with https://.";
  const cause = whyTurnedAway({ status, headers, text });
  // A guarded fetch drops the body, and the storage's own 403 then looks like a firewall's.
  if (status === 403 && text === "" && !headers.has("cf-mitigated"))
    return "The file is private or its address has expired, or a firewall blocks the request.";
  return cause ?? (operation === "upload" && status < 500 ? CHECK_STORAGE : undefined);
}

export async function storageRefusal(operation: string, url: string, response: Response): Promise<DmworkError> {
  const { status } = response;
  const cause = causeOf(operation, response, await headOf(response));
  const answered = `${new URL(url).origin} answered HTTP ${status}.`;
  const facts = { operation, status, transient: status >= 500 || status === 429 };
  return new DmworkApiError(
    status === 404 ? "not_found" : "storage_refused",
    cause ? `${answered} ${cause}` : answered,
    facts,
  );
}

function pageInstead(operation: string, url: string, headers: Headers, text: string): DmworkError {
  const { origin, pathname } = new URL(url);
  const isLogin = operation === "download" && !NEVER_HTML.test(pathname) && isLoginAddress(origin + pathname);
  const cause = isLogin ? WANTS_LOGIN : (whyTurnedAway({ status: 200, headers, text }) ?? CHECK_STORAGE);
  const what = operation === "upload" ? "and has not stored the file" : "in place of the file";
  return new DmworkResponseError("bad_response", `${origin} answered with a web page ${what}. ${cause}`, { operation });
}

/** Throws unless the answer to a PUT is the storage's yes. A web app says 200 to any path. */
export async function checkStored(url: string, response: Response): Promise<void> {
  if (!response.ok) throw await storageRefusal("upload", url, response);
  const text = await headOf(response);
  if (PAGE_START.test(text)) throw pageInstead("upload", url, response.headers, text);
}

/** Throws if a download of `asked`, which ended at `url`, begins as a web page though the file cannot be one. */
export function checkIsFile(asked: string, url: string, headers: Headers, first: Uint8Array): void {
  if (!/^text\/html/i.test(headers.get("content-type") ?? "") || !NEVER_HTML.test(new URL(asked).pathname)) return;
  const text = new TextDecoder().decode(first.subarray(0, HEAD_BYTES));
  if (PAGE_START.test(text)) throw pageInstead("download", url, headers, text);
}
