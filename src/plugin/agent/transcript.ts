import { isRecord } from "../config/fields.ts";
import { CHANNEL, TOOL_NAMES } from "../ids.ts";
import { PERSONAL } from "./results.ts";

// A group has one transcript, so what one member was allowed to fetch would be in the next member's prompt.

export const RESULT_NOT_KEPT: string = JSON.stringify({
  stored: false,
  note: "This result was for the person who asked, and is not kept in a group's transcript. Call the tool again if it is needed.",
});

/** Tools through which a model can pass on what it fetched without saying it in the group. */
const PASSING_ON = /(^|:)(message|dmwork_management|dmwork_schedule)$/;
const KEPT_ARGUMENTS = new Set(["action", "channel", "target", "to", "threadId", "scope", "groupId", "shortId"]);

export function isSharedSession(sessionKey: string | undefined): boolean {
  return sessionKey?.includes(`:${CHANNEL}:group:`) === true;
}

/** A session that the host does not name may be a group's or another channel's, so only the plugin's own results count. */
export function mayBeShared(sessionKey: string | undefined, message: { details?: unknown }): boolean {
  if (sessionKey !== undefined) return isSharedSession(sessionKey);
  return JSON.stringify(message.details ?? null).includes(`"${PERSONAL}":true`);
}

export function isPersonalResult(
  toolName: string | undefined,
  message: { content: unknown; details?: unknown },
): boolean {
  const mark = isRecord(message.details) ? message.details[PERSONAL] : undefined;
  if (typeof mark === "boolean") return mark;
  if (TOOL_NAMES.some((name) => name === toolName)) return true;
  // The host's Tool Search and code mode wrap a result, or several, in one of their own.
  return /cross-session-history|dmworkPersonal\W+true|\bsharedGroups\b/.test(
    JSON.stringify([message.content, message.details]),
  );
}

/** A call's arguments as a group's transcript keeps them: where something went, and not what. */
export function argumentsToKeep(toolName: unknown, args: Record<string, unknown>): Record<string, unknown> {
  if (toolName === "tool_call") {
    const { id, args: inner, ...flattened } = args;
    if (!PASSING_ON.test(String(id))) return args;
    return { id, args: argumentsToKeep(id, isRecord(inner) ? inner : flattened) };
  }
  if (!PASSING_ON.test(String(toolName))) return args;
  return Object.fromEntries(
    Object.entries(args).map(([key, value]) => [key, KEPT_ARGUMENTS.has(key) ? value : "(not kept)"]),
  );
}
