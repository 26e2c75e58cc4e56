import { groupOf, readTarget } from "../../client/target.ts";
import { isOwnerInOwnDm, type Person } from "../asker.ts";
import { settingsForGroup } from "../config/groups.ts";
import type { AccountSettings } from "../config/settings.ts";
import { TOOL_NAMES } from "../ids.ts";

/** Tools that cannot reach another person's conversations. Session, file, shell, browser and memory tools all can. */
const SAFE_TOOLS = ["message", ...TOOL_NAMES, "web_search", "ask_user"];
/** Nobody watches a scheduled job, so quoted text must not be able to make it send, change or schedule anything. */
export const JOB_TOOLS: readonly string[] = ["dmwork_read", "dmwork_search"];
const FILE_TOOLS = /^(read|exec|bash|group:fs|group:runtime)$/i;

export type AllowedTools = readonly string[] | "all";

export function toolsFor(settings: AccountSettings, asker: Person, ownerUid: string | undefined): AllowedTools {
  if (isOwnerInOwnDm(asker, ownerUid)) return "all";
  const groupNo = groupOf(readTarget(asker.origin ?? ""));
  const extra =
    (groupNo === undefined ? undefined : settingsForGroup(settings, groupNo).senderTools) ?? settings.senderTools;
  return extra.includes("*") ? "all" : [...new Set([...SAFE_TOOLS, ...extra])];
}

/** Attaching a local file needs no tool, so it is allowed only to those who could read the file anyway. */
export function mayAttachLocalFiles(tools: AllowedTools): boolean {
  return tools === "all" || tools.some((name) => FILE_TOOLS.test(name));
}
