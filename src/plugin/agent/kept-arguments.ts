import { type Channel, groupOf } from "../../client/target.ts";
import { MANAGEMENT_ACTIONS } from "../../recall/internal.ts";
import { isRecord } from "../config/fields.ts";
import { CHANNEL, TOOL_NAMES } from "../ids.ts";

// A model can put any words in a value, a key or a tool's name, and even an id or a number says something. So a group's
// transcript keeps a call only as far as it is made of the fixed words below, and of the group's own id.

const KNOWN_TOOLS = new Set<unknown>([
  ...TOOL_NAMES,
  ..."message ask_user web_search web_fetch tool_search tool_describe tool_call exec wait process".split(" "),
  ..."read write edit browser sessions_spawn sessions_yield".split(" "),
]);

const HARMLESS_VALUES = new Map<string, readonly unknown[]>([
  ["action", ["send", "read", "search", "create", "list", "cancel", ...MANAGEMENT_ACTIONS]],
  ["channel", [CHANNEL]],
  ["scope", ["parent"]],
]);
const PLACES = new Set(["target", "to", "groupId"]);

/** Without it, a model would learn from its earlier calls that they need no arguments. */
const LEFT_OUT = { otherArgumentsNotKept: true };

export function nameToKeep(toolName: unknown): string {
  return KNOWN_TOOLS.has(toolName) ? String(toolName) : "other_tool";
}

function isHarmless(key: string, value: unknown, here: Channel): boolean {
  if (!PLACES.has(key)) return HARMLESS_VALUES.get(key)?.includes(value) === true;
  const id = typeof value === "string" ? value.toLowerCase().replace(/^group:/, "") : undefined;
  return id !== undefined && (id === here.channel_id || id === groupOf(here));
}

function harmlessOf(args: unknown, here: Channel): Record<string, unknown> {
  if (!isRecord(args)) return { ...LEFT_OUT };
  const kept = Object.entries(args).filter(([key, value]) => isHarmless(key, value, here));
  return { ...Object.fromEntries(kept), ...(kept.length < Object.keys(args).length && LEFT_OUT) };
}

/** A call's arguments as the transcript of `here` keeps them. `here` has its id in lower case, as a session key does. */
export function argumentsToKeep(toolName: unknown, args: unknown, here: Channel): Record<string, unknown> {
  if (toolName !== "tool_call" || !isRecord(args)) return harmlessOf(args, here);
  const { id, args: inner, ...flattened } = args;
  // Tool Search's own ids have the tool's source before its name.
  const name = typeof id === "string" ? id.split(":").at(-1) : undefined;
  return { id: nameToKeep(name), args: harmlessOf(inner ?? flattened, here) };
}
