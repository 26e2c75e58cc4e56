import { DmworkNetworkError, DmworkResponseError } from "./errors.ts";
import type { Operation } from "./operation.ts";

// Failures that come before any byte of the request is sent.
const NOT_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|ERR_TLS_CERT\w*|\w*CERT_\w+|\w+_CERT|UNABLE_TO_VERIFY\w+)$/;

function systemCode(error: unknown, depth = 0): string | undefined {
  if (!(error instanceof Error) || depth > 4) return undefined;
  return "code" in error && typeof error.code === "string" ? error.code : systemCode(error.cause, depth + 1);
}

export function networkFailure(operation: Operation, origin: string, cause: unknown): DmworkNetworkError {
  const code = systemCode(cause);
  const facts = { operation: operation.id, cause };
  if (code !== undefined && NOT_CONNECTED.test(code)) {
    const message = `cannot connect to ${origin} (${code}). Check apiUrl, and that the server is running.`;
    return new DmworkNetworkError("unreachable", message, facts);
  }
  return new DmworkNetworkError("connection_lost", `the connection to ${origin} failed (${code ?? "no answer"}).`, {
    ...facts,
    outcomeUnknown: !operation.safeToRepeat,
  });
}

export function timeoutFailure(operation: Operation, origin: string, timeoutMs: number): DmworkNetworkError {
  return new DmworkNetworkError("timeout", `${origin} did not answer within ${timeoutMs} ms.`, {
    operation: operation.id,
    outcomeUnknown: !operation.safeToRepeat,
  });
}

export async function readText(operation: Operation, response: Response, maxBytes: number): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes) {
      const message = `the answer is over ${maxBytes} bytes. Ask for less, or raise maxResponseBytes.`;
      throw new DmworkResponseError("response_too_large", message, { operation: operation.id });
    }
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks, size));
}
