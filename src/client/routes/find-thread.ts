import { z } from "zod";
import { DmworkApiError, hasErrorCode } from "../errors.ts";
import type { Message } from "../message.ts";
import type { Schemas } from "../transport/operation.ts";
import { type Channel, ChannelType, groupChannel, isId } from "../target.ts";
import type { Threads } from "./threads.ts";

const threadNotice = z.object({ type: z.literal(1100), short_id: z.string().refine(isId) });

/**
 * The thread that a "thread created" notice announces. For an archived thread, which no route lists, that notice is the
 * only trace.
 */
export function announcedThread(message: Message): Channel | undefined {
  if (message.channel_type !== ChannelType.GROUP || message.payload.type !== 1100) return undefined;
  const shortId = threadNotice.safeParse(message.payload).data?.short_id;
  return shortId === undefined ? undefined : groupChannel(message.channel_id, shortId);
}

/** Undefined for a thread that never existed or is deleted. Any other failure throws. */
export async function findThread(
  { threads }: { threads: Pick<Threads, "get" | "list"> },
  groupNo: string,
  shortId: string,
  signal: AbortSignal | undefined,
): Promise<Schemas["Thread"] | undefined> {
  try {
    return await threads.get(groupNo, shortId, { signal });
  } catch (error) {
    if (hasErrorCode(error, "request_invalid", "not_found")) return undefined;
    if (!hasErrorCode(error, "query_failed", "refused")) throw error;
    // The server words a missing thread like a fault of its database, so the group's list gives a second opinion.
    const listed = (await threads.list(groupNo, { signal })).find(({ short_id }) => short_id === shortId);
    // The list omits archived threads. A missing thread's answer has HTTP status 400, so 500 is a real fault.
    if (!listed && error instanceof DmworkApiError && error.status >= 500) throw error;
    return listed;
  }
}
