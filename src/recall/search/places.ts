import { type Channel, formatTarget, groupChannel } from "../../client/target.ts";
import { groupOf } from "../policy.ts";

/** How many groups are gone through before the event loop gets a turn. */
export const PLACES_PER_TURN = 100;

/** The conversation itself, or a thread's group. */
export function rootOf(channel: Channel): string {
  const groupNo = groupOf(channel);
  return formatTarget(groupNo === undefined ? channel : groupChannel(groupNo));
}

/** Stands for all the threads of a group, which follow the same rules. No real thread has this id. */
export function anyThreadOf(groupNo: string): Channel {
  return groupChannel(groupNo, "*");
}
