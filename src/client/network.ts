import { quote } from "../util/text.ts";
import { describeError, DmworkError, DmworkNetworkError, DmworkResponseError } from "./errors.ts";
import type { Operation } from "./operation.ts";

// Failures that come before any byte of the request is sent.
const NOT_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|ERR_TLS_CERT\w*|\w*CERT_\w+|\w+_CERT|UNABLE_TO_VERIFY\w+)$/;

export interface Failure {
  url: string;
  cause: unknown;
  timedOutAfterMs: number | false;
  /** What to check when no connection can be made. */
  advice?: string;
}

function causesOf(error: unknown, depth = 0): Error[] {
  return error instanceof Error && depth <= 4 ? [error, ...causesOf(error.cause, depth + 1)] : [];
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
  const [code] = causes.flatMap((error) => ("code" in error && typeof error.code === "string" ? [error.code] : []));
  if (code !== undefined && NOT_CONNECTED.test(code)) {
    const message = `cannot connect to ${origin} (${code}). ${advice}`;
    return new DmworkNetworkError("unreachable", message, { operation: operation.id, cause });
  }
  const reason = code ?? quote(describeError(causes.at(-1) ?? "no answer"));
  return new DmworkNetworkError("connection_lost", `the connection to ${origin} failed (${reason}).`, {
    ...facts,
    cause,
  });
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
  return new TextDecoder().decode(Buffer.concat(chunks, size));
}
