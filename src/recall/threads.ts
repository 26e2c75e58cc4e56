import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/operation.ts";

/** Undefined for a thread that never existed or is deleted, which the server reports as an error of its own. */
export async function findThread(
  client: DmworkClient,
  groupNo: string,
  shortId: string,
  signal: AbortSignal,
): Promise<Schemas["Thread"] | undefined> {
  try {
    return await client.threads.get(groupNo, shortId, { signal });
  } catch (error) {
    if (hasErrorCode(error, "query_failed", "request_invalid", "not_found", "refused")) return undefined;
    throw error;
  }
}
