import { z } from "zod";
import { choice, flag } from "../access/rules.ts";
import { tidy } from "../util/text.ts";
import { type Embed, type EmbeddingsOptions, embeddingsShape } from "./vectors/settings.ts";

const BACKENDS = ["auto", "server", "local", "off"] as const;

export interface SearchOptions {
  /**
   * `"auto"` (default) uses the local index, and the server's search where there is no index or it lacks history.
   * `"server"` and `"off"` store nothing, and scan recent history in place of the index.
   */
  backend?: (typeof BACKENDS)[number] | undefined;
  /** How many days of messages the local index keeps. Default: all. */
  retentionDays?: number | undefined;
  /** Whether the local index also holds the text of documents, which it downloads in the background. Default false. */
  files?: boolean | undefined;
  /** The zone of `since`, `until` and a hit's `time`, such as `Asia/Shanghai`. Default: this machine's. */
  timeZone?: string | undefined;
  /** A service that lets `question` find messages by their meaning. Chat text is sent to it. It needs the local index. */
  embeddings?: EmbeddingsOptions | undefined;
  /** A function in place of that service. */
  embed?: Embed | undefined;
}

export type SearchSettings = SearchOptions & { backend: (typeof BACKENDS)[number] };

/** Whether message text may be stored on this machine. */
export function keepsIndex({ backend }: Pick<SearchSettings, "backend">): boolean {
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
  files: flag.optional(),
  timeZone: z.string(ZONE_ADVICE).overwrite(tidy).refine(isTimeZone, ZONE_ADVICE).optional(),
  embeddings: z.strictObject(embeddingsShape).optional(),
  embed: z.custom<Embed>((value) => typeof value === "function", "must be a function").optional(),
};
