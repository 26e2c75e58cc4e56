import { describeError } from "../../client/errors.ts";
import { type Channel, groupOf } from "../../client/target.ts";
import type { Failure, ReadData, Result } from "../../recall/internal.ts";
import type { Bot } from "../bot.ts";

export interface ToolResult {
  content: { type: "text"; text: string }[];
  details: Record<string, unknown>;
}

/** Marks, in `details`, a result that only its requester may see. See `isPersonalResult`. */
export const PERSONAL = "dmworkPersonal";

export function toolResult(result: Result<unknown, string>, details: Record<string, unknown>): ToolResult {
  return { content: [{ type: "text", text: JSON.stringify(result) }], details };
}

/** For a call that never reached an account: a bad setting, or an account that is not there. */
export function accountFailure(error: unknown): Failure<"unavailable"> {
  return { ok: false, code: "unavailable", error: describeError(error) };
}

/** Whether everyone in the conversation that was read would have got the same messages. */
export function isCommonKnowledge(bot: Bot, origin: Channel | undefined, data: ReadData): boolean {
  const groupNo = groupOf(origin);
  const cutByJoining = groupNo !== undefined && bot.recall.isCutByJoining(groupNo);
  return data.metadata === undefined && !cutByJoining && !data.messages.some(({ restricted }) => restricted);
}
