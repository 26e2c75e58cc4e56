import { z } from "zod";
import type { AuditRecord } from "../access/audit.ts";
import { choice, flag, groupRulesSchema, type Locale, LOCALES, type Rules, rulesShape } from "../access/rules.ts";
import type { DmworkClient } from "../client/client.ts";
import { apiUrlSchema, parseInput } from "../client/options.ts";
import { type SearchOptions, searchSettingsShape } from "../search/settings.ts";

// The plugin's setup and settings import this file alone, so it must stay cheap to load.
export type { Phrase } from "../access/phrases.ts";
export { choice, flag, type GroupRules, LOCALES, rulesShape } from "../access/rules.ts";
export { keepsIndex, searchSettingsShape } from "../search/settings.ts";
export { type EmbeddingsOptions, embeddingsShape } from "../search/vectors/settings.ts";

export interface RecallOptions extends Partial<Rules> {
  client: DmworkClient;
  /** Hears of each decision outside the current conversation. If it throws or rejects, an allow becomes `unavailable`. */
  audit?: (record: AuditRecord) => unknown;
  /** Default: the owner from the client's registration, else nobody. */
  ownerUid?: string | undefined;
  /** The bot's own uid. Default: the one from the client's registration. Without either, DMs stay out of the index. */
  botId?: string | undefined;
  /** A private folder for the audit log, revoked messages, opt-outs and the search index. Without it nothing is stored. */
  stateDir?: string | undefined;
  search?: SearchOptions | undefined;
  /** The name of this bot in audit records. Default `"default"`. */
  accountId?: string;
  /** The language of `error`. Default `"zh"`. */
  locale?: Locale;
  /** The base of relative media paths, where it is not the API's download route. */
  cdnUrl?: string | undefined;
  /** Whether a read by `seq` also opens the message's files, into `data.files`. Default false. */
  files?: boolean | undefined;
  /** The largest file that is downloaded, from 1 to 100. Default 20. */
  mediaMaxMb?: number | undefined;
  /** Origins on a private network, besides the server's own storage, that files may be fetched from. */
  mediaOrigins?: readonly string[] | undefined;
  /** Whether to fill the member cache and the search index in the background. Default true. */
  preload?: boolean;
  /** The limit for one call, retries included. Default 20,000. */
  timeoutMs?: number;
  /** Hears of background failures, and of the details behind an `unavailable`. */
  onError?: (error: unknown) => void;
}

export const originsSchema = z.array(
  apiUrlSchema.transform((url) => new URL(url).origin),
  "must be a list of http(s) origins",
);

const MEGABYTES_ADVICE = "must be a whole number from 1 to 100";

const callback = z.custom<unknown>((value) => typeof value === "function", "must be a function").optional();

// Strict, because a mistyped restriction that is silently ignored would be a leak.
const optionsSchema = z.strictObject({
  ...rulesShape,
  groups: z.record(z.string(), groupRulesSchema).default({}),
  client: z.looseObject({ apiUrl: z.string() }, "must be a DmworkClient"),
  audit: callback,
  onError: callback,
  ownerUid: z.string().optional(),
  botId: z.string().min(1).optional(),
  search: z
    .strictObject(searchSettingsShape)
    .refine(({ embed, embeddings }) => !embed || !embeddings, "takes embeddings or embed, not both")
    .prefault({}),
  stateDir: z.string().min(1).optional(),
  accountId: z.string().default("default"),
  locale: choice(LOCALES).default("zh"),
  cdnUrl: z
    .string()
    .overwrite((url) => url.replace(/\/+$/, ""))
    .optional(),
  files: flag.default(false),
  mediaMaxMb: z.int(MEGABYTES_ADVICE).min(1, MEGABYTES_ADVICE).max(100, MEGABYTES_ADVICE).default(20),
  mediaOrigins: originsSchema.default([]),
  preload: flag.default(true),
  timeoutMs: z.int().positive().max(600_000).default(20_000),
});

export type RecallSettings = Omit<z.infer<typeof optionsSchema>, "client" | "audit" | "onError"> &
  Pick<RecallOptions, "client" | "audit" | "onError">;

export function readRecallOptions(options: RecallOptions): RecallSettings {
  return {
    ...parseInput(optionsSchema, options),
    client: options.client,
    audit: options.audit,
    onError: options.onError,
  };
}
