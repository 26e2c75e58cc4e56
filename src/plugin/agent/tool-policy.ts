import type { Channel } from "../../client/target.ts";
import { groupOf, isOwnerAtHome } from "../../recall/policy.ts";
import { settingsForGroup } from "../config/groups.ts";
import type { AccountSettings } from "../config/settings.ts";
import { CHANNEL, TOOL_NAMES } from "../ids.ts";

/** Tools that cannot reach another person's conversations. Session, file, shell, browser and memory tools all can. */
const SAFE_TOOLS = ["message", ...TOOL_NAMES, "web_search"];
const FILE_TOOLS = /^(read|exec|bash|group:fs|group:runtime)$/i;

export type AllowedTools = readonly string[] | "all";

export function toolsFor(
  settings: AccountSettings,
  asker: { requester: string; origin: Channel | undefined; ownerUid: string | undefined },
): AllowedTools {
  if (isOwnerAtHome(asker)) return "all";
  const groupNo = groupOf(asker.origin);
  const extra =
    (groupNo === undefined ? undefined : settingsForGroup(settings, groupNo).senderTools) ?? settings.senderTools;
  return extra.includes("*") ? "all" : [...new Set([...SAFE_TOOLS, ...extra])];
}

/** Attaching a local file needs no tool, so it is allowed only to those who could read the file anyway. */
export function mayAttachLocalFiles(tools: AllowedTools): boolean {
  return tools === "all" || tools.some((name) => FILE_TOOLS.test(name));
}

/** A turn that this channel starts always has a sender, so a run of the host's owner that has none is the operator's. */
export function isOperatorRun({
  channel,
  senderId,
  senderIsOwner,
}: {
  channel?: string;
  senderId?: string;
  senderIsOwner?: boolean;
}): boolean {
  return senderIsOwner === true && (channel !== CHANNEL || !senderId);
}
