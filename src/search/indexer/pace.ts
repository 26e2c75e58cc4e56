import { hasErrorCode } from "../../client/errors.ts";
import type { CallOptions } from "../../client/options.ts";
import { Pacer } from "../../client/transport/pacer.ts";

/** Under a tenth of the 500 a second that the server allows each address. */
const RATE = { perSecond: 40, burst: 40 };
export const CONCURRENCY = 4;

/** Gives a function that waits until the index may make another request, and gives its options. `errors` are the round's so far. */
export function paced(
  signal: AbortSignal,
  errors: readonly unknown[],
): () => Promise<CallOptions & { signal: AbortSignal }> {
  const pacer = new Pacer(RATE);
  return async () => {
    // With a full disk or a refused token, every further request would be wasted.
    const fatal = errors.at(-1);
    if (hasErrorCode(fatal, "auth_failed", "index_failed", "index_damaged", "index_too_new")) throw fatal;
    await pacer.take("normal", signal);
    return { signal, priority: "background" };
  };
}
