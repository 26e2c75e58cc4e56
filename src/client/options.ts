import { z } from "zod";
import { DmworkInputError } from "./errors.ts";
import { API_URL_ADVICE, type Pasted, pastedAddress, pastedToken, TOKEN_ADVICE } from "./pasted.ts";
import type { Priority, Rate } from "./transport/pacer.ts";

export interface ClientOptions {
  /** The server's address, such as `https://chat.example.com/api`. */
  apiUrl: string;
  /** `bf_…` from BotFather, or an app's `app_…`. The rest of a pasted line, such as `DMWORK_BOT_TOKEN=`, is dropped. */
  botToken: string;
  /** The limit for one attempt, the body included. Default 15,000. */
  timeoutMs?: number;
  /** Further attempts after a passing failure, where repeating is safe. Default 2. */
  retries?: number;
  /** The longest `Retry-After` that a call waits out before it throws instead. Default 10,000. */
  maxRetryAfterMs?: number;
  /** A longer answer is refused. Default 64 MiB. */
  maxResponseBytes?: number;
  /** Default 450 a second with a burst of 900, just under the server's own default. */
  rateLimit?: Rate;
  fetch?: typeof globalThis.fetch;
}

export interface CallOptions {
  /** Ends the call, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  timeoutMs?: number | undefined;
  /** `"background"` waits behind other calls when the rate limit is near. */
  priority?: Priority | undefined;
}

export type StorageFetch = (url: string, init: RequestInit) => Promise<Response>;

export interface Progress {
  bytes: number;
  /** Unknown for a download that does not state its length. */
  total: number | undefined;
}

export interface TransferOptions extends CallOptions {
  /** The limit for the whole transfer. Default 300,000. */
  timeoutMs?: number | undefined;
  /** A larger file is refused. Default 100 MiB, which is the server's cap. */
  maxBytes?: number | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Makes every request that is not to the Bot API, one redirect at a time. Default: the client's `fetch`. */
  fetch?: StorageFetch | undefined;
}

export interface Transfer extends TransferOptions {
  timeoutMs: number;
  maxBytes: number;
  fetch: StorageFetch;
}

export const MAX_TIMER_MS = 2 ** 31 - 1;

function pastedSchema(read: (text: string) => Pasted, advice: string): z.ZodType<string, string> {
  return z.string(advice).transform((text, context) => {
    const pasted = read(text);
    if ("value" in pasted) return pasted.value;
    context.addIssue(pasted.fault);
    return z.NEVER;
  });
}

export const apiUrlSchema: z.ZodType<string, string> = pastedSchema(pastedAddress, API_URL_ADVICE);
export const botTokenSchema: z.ZodType<string, string> = pastedSchema(pastedToken, TOKEN_ADVICE);

const TIMEOUT_ADVICE = `must be a number of milliseconds from 1 to ${MAX_TIMER_MS}`;
const timeoutSchema = z.number(TIMEOUT_ADVICE).positive(TIMEOUT_ADVICE).max(MAX_TIMER_MS, TIMEOUT_ADVICE);

/** An app's token works in DMs only. */
export function isAppToken(token: string | undefined): boolean {
  return token?.startsWith("app_") === true;
}

const optionsSchema = z.object({
  apiUrl: apiUrlSchema,
  botToken: botTokenSchema,
  timeoutMs: timeoutSchema.default(15_000),
  retries: z.int().min(0).max(10).default(2),
  maxRetryAfterMs: z.number().min(0).max(MAX_TIMER_MS).default(10_000),
  maxResponseBytes: z
    .int()
    .positive()
    .default(64 * 1024 * 1024),
  rateLimit: z
    .object({ perSecond: z.number().positive(), burst: z.int().min(1) })
    .default({ perSecond: 450, burst: 900 }),
  fetch: z.custom<typeof globalThis.fetch>((value) => typeof value === "function", "must be a function").optional(),
});

const callSchema = z.object({
  timeoutMs: timeoutSchema.optional(),
  priority: z.enum(["normal", "background"]).optional(),
});

const transferSchema = z.object({
  timeoutMs: timeoutSchema.default(300_000),
  maxBytes: z
    .int()
    .min(0)
    .default(100 * 1024 * 1024),
});

export type Settings = z.infer<typeof optionsSchema>;

/** The first fault, as `where: what`. It never repeats the value, which may be a secret. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return [issue?.path.join("."), issue?.message].filter(Boolean).join(": ");
}

export function parseInput<Output>(schema: z.ZodType<Output>, input: unknown): Output {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new DmworkInputError("invalid_argument", describeIssue(result.error));
}

export function readOptions(options: ClientOptions): Settings {
  return parseInput(optionsSchema, options);
}

export function checkCallOptions(options: CallOptions): void {
  parseInput(callSchema, options);
}

export function readTransfer(options: TransferOptions, client: Pick<Settings, "fetch"> = {}): Transfer {
  return {
    ...options,
    ...parseInput(transferSchema, options),
    fetch: options.fetch ?? client.fetch ?? globalThis.fetch,
  };
}
