import { z } from "zod";
import { choice } from "../access/rules.ts";
import { tidy } from "../util/text.ts";

const BACKENDS = ["auto", "server", "local", "off"] as const;

export interface SearchOptions {
  /**
   * `"auto"` (default) asks the server's search where it answers, and else the local index. `"server"` and `"off"`
   * store nothing, and scan recent history in place of the index.
   */
  backend?: (typeof BACKENDS)[number] | undefined;
  /** How many days of messages the local index keeps. Default: all. */
  retentionDays?: number | undefined;
  /** The zone of `since`, `until` and a hit's `time`, such as `Asia/Shanghai`. Default: this machine's. */
  timeZone?: string | undefined;
}

export type SearchSettings = SearchOptions & { backend: (typeof BACKENDS)[number] };

/** Whether message text may be stored on this machine. */
export function keepsIndex({ backend }: SearchSettings): boolean {
  return backend === "auto" || backend === "local";
}

const RETENTION_ADVICE = "must be a whole number of days from 1 to 36500, without quotes. Leave it out to keep all";
const ZONE_ADVICE = 'must be the name of a time zone, such as "Asia/Shanghai" or "UTC"';

function isTimeZone(timeZone: string): boolean {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone !== "";
  } catch {
    return false;
  }
}

export const searchSettingsShape = {
  backend: choice(BACKENDS).default("auto"),
  retentionDays: z.int(RETENTION_ADVICE).min(1, RETENTION_ADVICE).max(36_500, RETENTION_ADVICE).optional(),
  timeZone: z.string(ZONE_ADVICE).overwrite(tidy).refine(isTimeZone, ZONE_ADVICE).optional(),
};
