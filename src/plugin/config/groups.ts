import { groupKey } from "../../client/target.ts";
import type { GroupRules } from "../../recall/options.ts";
import type { AccountSettings, GroupSettings } from "./settings.ts";

/** A group's own settings, then those of `"*"`. `listed` says whether either exists. */
export function settingsForGroup(
  { groups }: AccountSettings,
  groupNo: string,
): Partial<GroupSettings> & { listed: boolean } {
  const layers = ["*", groupKey(groupNo)].flatMap((key) => (Object.hasOwn(groups, key) ? (groups[key] ?? []) : []));
  const said = layers.flatMap((layer) => Object.entries(layer).filter(([, value]) => value !== undefined));
  return { ...Object.fromEntries(said), listed: layers.length > 0 };
}

/** Whether the config shuts a group out: the bot neither answers there nor reads it from elsewhere. */
export function isGroupExcluded(settings: AccountSettings, groupNo: string): boolean {
  const { enabled, listed } = settingsForGroup(settings, groupNo);
  const isOffTheList = settings.groupPolicy === "allowlist" && Object.keys(settings.groups).length > 0 && !listed;
  return settings.groupPolicy === "disabled" || enabled === false || isOffTheList;
}

export function recallRulesByGroup(settings: AccountSettings): Record<string, GroupRules> {
  const { groups } = settings;
  const entries = [...new Set(["*", ...Object.keys(groups)])].map((key): [string, GroupRules] => {
    const { enabled = groups["*"]?.recall.enabled ?? true, sinceJoin } = groups[key]?.recall ?? {};
    return [key, { enabled: enabled && !isGroupExcluded(settings, key), sinceJoin }];
  });
  return Object.fromEntries(entries);
}
