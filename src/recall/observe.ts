import { isPersonaCopy } from "../client/authorship.ts";
import type { Message } from "../client/message.ts";
import { isNotice, PayloadType } from "../client/payload.ts";
import { readTarget } from "../client/target.ts";
import type { RecallContext } from "./context.ts";
import { groupOf } from "./policy.ts";

/** Learns from a live message. Any member can imitate an event, so each only causes a fetch and none grants anything. */
export async function observe(context: RecallContext, message: Message): Promise<void> {
  // A copy is no part of the grantor's DM, and a command in it is not the grantor's.
  if (isPersonaCopy(message)) return;
  const { membership, optOuts, recalled, cleared, search } = context;
  const { payload } = message;
  const groupNo = groupOf(readTarget(message));
  const work: Promise<unknown>[] = [recalled.observe(message), cleared.observe(message), search.observe(message)];
  if (groupNo !== undefined) {
    const command = payload.type === PayloadType.COMMAND ? payload.cmd : undefined;
    if (command === "memberUpdate" || isNotice(payload)) membership.doubt(groupNo);
    if (command === "channelUpdate" || isNotice(payload) || !membership.groups.known(groupNo))
      membership.groups.doubt();
    // Fetched now, so that a new opt-out is already known if GROUP.md is unreadable later.
    if (payload.event?.type.startsWith("group_md_")) work.push(optOuts.fresh(groupNo));
  }
  await Promise.all(work);
}
