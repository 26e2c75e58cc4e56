import { quote } from "../../util/text.ts";
import { DmworkError, hasErrorCode } from "../errors.ts";
import { findThread } from "../routes/find-thread.ts";
import type { Groups } from "../routes/groups.ts";
import { type Channel, ChannelType, dmChannel, groupChannel, splitThread } from "../target.ts";
import type { Threads } from "../routes/threads.ts";
import type { Users } from "../routes/users.ts";

/**
 * The conversation as the server spells it. The server accepts a message for a deleted or unknown thread, and for an id
 * in the wrong letter case, and then delivers it to nobody. `isTyped` says that a person may have spelled the id.
 */
export async function recipientOf(
  client: { groups: Groups; threads: Threads; users: Users },
  channel: Channel,
  isTyped: boolean,
  signal: AbortSignal | undefined,
): Promise<Channel> {
  if (channel.channel_type === ChannelType.DM) {
    if (!isTyped) return channel;
    const user = await client.users.get(channel.channel_id, { signal }).catch((error: unknown) => {
      // The send itself refuses an unknown user, in clearer words.
      if (!hasErrorCode(error, "query_failed", "not_found")) throw error;
    });
    return user ? dmChannel(user.uid) : channel;
  }
  const { groupNo, shortId } = splitThread(channel.channel_id);
  // The server makes its group ids in lower case.
  const exact = /[A-Z]/.test(groupNo) ? (await client.groups.get(groupNo, { signal })).group_no : groupNo;
  if (shortId === undefined || (await findThread(client, exact, shortId, signal))) return groupChannel(exact, shortId);
  throw new DmworkError(
    "unknown_thread",
    `That group has no thread ${quote(shortId)}, so nobody would get the message.`,
  );
}
