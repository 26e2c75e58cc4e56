import { quote } from "../../util/text.ts";
import { causesOf, codeOf, tlsHint, whyNotConnected } from "./connection-faults.ts";
import { describeError, DmworkError, DmworkNetworkError, DmworkResponseError } from "../errors.ts";
import type { Operation } from "./operation.ts";

const UTF8 = new TextDecoder();

export interface Failure {
  url: string;
  cause: unknown;
  timedOutAfterMs: number | false;
  /** What to check when no connection can be made. */
  advice?: string;
}

/** The error for whatever `fetch`, or the reading of a body, threw. */
export function explainFailure(
  operation: Pick<Operation, "id" | "safeToRepeat">,
  { url, cause, timedOutAfterMs, advice = "Check that it can be reached from here." }: Failure,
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
  const reason = codeOf(cause) ?? quote(describeError(causes.at(-1) ?? "no answer"));
  const message = `the connection to ${origin} failed (${reason}).${mayWantTls(causes) ? tlsHint(url) : ""}`;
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
