import { quote } from "../../util/text.ts";
import { causesOf, codeOf, tlsHint, whyNotConnected } from "./connection-faults.ts";
import { describeError, DmworkError, DmworkNetworkError, DmworkResponseError } from "../errors.ts";
import type { Operation } from "./operation.ts";

const UTF8 = new TextDecoder();

/** How Node, Bun and Deno report a redirect that they were told not to follow. */
const REDIRECTED = /unexpected ?redirect|Encountered redirect/i;
const DROPPED = /^(?:EPIPE|ECONNRESET|UND_ERR_SOCKET)$/;
/** A proxy that answers 413 and hangs up while the body is still being sent is often never heard. */
const CUT_UPLOAD = " A proxy may cut off an upload that is over its size limit (client_max_body_size in nginx).";

export interface Failure {
  url: string;
  cause: unknown;
  timedOutAfterMs: number | false;
  /** What to check when no connection can be made. */
  advice?: string;
  isUpload?: boolean;
}

/** The error for whatever `fetch`, or the reading of a body, threw. */
export function explainFailure(
  operation: Pick<Operation, "id" | "safeToRepeat">,
  { url, cause, timedOutAfterMs, advice = "Check that it can be reached from here.", isUpload }: Failure,
): DmworkError {
  const causes = causesOf(cause);
  // `fetch` wraps what a request's stream throws.
  const own = causes.find((error) => error instanceof DmworkError);
  if (own) return own;
  const { origin } = new URL(url);
  const facts = { operation: operation.id, outcomeUnknown: !operation.safeToRepeat };
  if (timedOutAfterMs !== false) {
    return new DmworkNetworkError("timeout", `${origin} did not answer within ${timedOutAfterMs} ms.`, facts);
  }
  const fault = whyNotConnected(url, cause, advice);
  if (fault) {
    const message = `cannot connect to ${origin} (${fault.reason}). ${fault.advice}`;
    return new DmworkNetworkError("unreachable", message, { operation: operation.id, cause });
  }
  // Bun and Deno repeat the address, which may hold a signature.
  const said = describeError(causes.at(-1) ?? "no answer").replace(/https?:\/\/[^\s")]+/g, origin);
  const reason = codeOf(cause) ?? quote(said);
  const hints = (isUpload && DROPPED.test(reason) ? CUT_UPLOAD : "") + (mayWantTls(causes) ? tlsHint(url) : "");
  const message =
    isUpload && REDIRECTED.test(said)
      ? `${origin} answered with a redirect, which an upload does not follow. It may want https://, or a login. Correct the address, or have the bot's requests exempted from the login.`
      : `the connection to ${origin} failed (${reason}).${hints}`;
  return new DmworkNetworkError("connection_lost", message, { ...facts, cause });
}

/** Whether it ended before any answer that reads as HTTP. `fetch` calls a break in the body "terminated". */
function mayWantTls(causes: readonly Error[]): boolean {
  const [first] = causes;
  return first?.message !== "terminated" && /^(UND_ERR_SOCKET|ECONNRESET|HPE_\w+)$/.test(codeOf(first) ?? "");
}

export async function readText(
  operation: Pick<Operation, "id" | "safeToRepeat">,
  response: Response,
  maxBytes: number,
): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes) {
      const message = `the answer is over ${maxBytes} bytes. Ask for less, or raise maxResponseBytes.`;
      const facts = { operation: operation.id, outcomeUnknown: !operation.safeToRepeat };
      throw new DmworkResponseError("response_too_large", message, facts);
    }
    chunks.push(chunk);
  }
  return UTF8.decode(Buffer.concat(chunks, size));
}
