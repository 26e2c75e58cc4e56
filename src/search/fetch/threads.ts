import { z } from "zod";
import type { Message } from "../../client/message.ts";
import { type Channel, ChannelType, groupChannel, isId } from "../../client/target.ts";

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
