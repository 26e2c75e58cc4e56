import { z } from "zod";
import { groupKey } from "../client/target.ts";
import { tidy } from "../util/text.ts";

/** One of a few words, in any letter case. */
export function choice<const Words extends readonly [string, ...string[]]>(words: Words): z.ZodType<Words[number]> {
  const advice = `must be one of ${words.map((word) => `"${word}"`).join(", ")}`;
  return z.preprocess(
    (value) => (typeof value === "string" ? tidy(value).toLowerCase() : value),
    z.enum(words, advice),
  );
}

export const flag: z.ZodType<boolean> = z.boolean("must be true or false, without quotes");

export const LOCALES = ["zh", "en"] as const;
export type Locale = (typeof LOCALES)[number];

export interface GroupRules {
  /** False keeps the group from being read from anywhere else. */
  enabled?: boolean | undefined;
  sinceJoin?: boolean | undefined;
}

export interface Rules {
  /** False limits everyone but the operator to the current conversation. Default true. */
  enabled: boolean;
  /** What the bot's owner may read beyond their own conversations, from their own DM. Default `"all"`. */
  ownerAccess: "all" | "groups" | "none";
  /** Who must be able to read a source before it is quoted in a group. Default `"requester"`. */
  audience: "requester" | "everyone";
  /** Hides what was said before the requester joined. Default false. */
  sinceJoin: boolean;
  /** A member must also be in the group's space. Default false, because groups may hold outsiders. */
  requireSpace: boolean;
  /** By group id, in any letter case; `"*"` is for every other group. */
  groups: Readonly<Record<string, GroupRules>>;
}

// Strict, because a mistyped restriction that is silently ignored would be a leak.
export const groupRulesSchema = z.strictObject({ enabled: flag.optional(), sinceJoin: flag.optional() });

export const rulesShape = {
  enabled: flag.default(true),
  ownerAccess: choice(["all", "groups", "none"]).default("all"),
  audience: choice(["requester", "everyone"]).default("requester"),
  sinceJoin: flag.default(false),
  requireSpace: flag.default(false),
};

/** The rules for one group. If the settings name it twice, in different letter case, the stricter rule wins. */
export function rulesForGroup(rules: Rules, groupNo: string): { enabled: boolean; sinceJoin: boolean } {
  const key = groupKey(groupNo);
  const own = Object.entries(rules.groups).flatMap(([name, group]) => (groupKey(name) === key ? [group] : []));
  const said = (name: keyof GroupRules, strict: boolean): boolean | undefined => {
    const values = own.flatMap((group) => group[name] ?? []);
    return values.includes(strict) ? strict : (values[0] ?? rules.groups["*"]?.[name]);
  };
  return { enabled: said("enabled", false) ?? true, sinceJoin: said("sinceJoin", true) ?? rules.sinceJoin };
}
