import { readFileSync, statSync } from "node:fs";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { defineChannelSetupContract } from "openclaw/plugin-sdk/channel-setup";
import { coerceSecretRef } from "openclaw/plugin-sdk/secret-input";
import type { z } from "zod";
import { describeError } from "../../client/errors.ts";
import { apiUrlSchema, botTokenSchema, describeIssue } from "../../client/options.ts";
import { quote } from "../../util/text.ts";
import { harmless, UsageError } from "../commands/terminal.ts";
import { findAccountId, fromEnvironment, resolveAccount, written } from "../config/accounts.ts";
import { applyLogin, clashOf, knownApiUrl, type Login, TOKEN_VARIABLE, tokenFromEnvironment } from "./apply.ts";
import { checkLogin } from "./check-login.ts";

const MAX_TOKEN_FILE_BYTES = 4096;

/** package.json repeats these under `openclaw.channel.setup.fields`, for the host's `--help`. */
const FIELDS = {
  botToken: {
    kind: "string",
    sensitive: true,
    cli: { flags: "--bot-token <token>", description: "The bot's token (bf_… or app_…)" },
  },
  token: { kind: "string", sensitive: true, cli: { flags: "--token <token>", description: "The same as --bot-token" } },
  tokenFile: { kind: "string", cli: { flags: "--token-file <path>", description: "Copy the token from a file" } },
  useEnv: {
    kind: "boolean",
    cli: { flags: "--use-env", description: `Leave the token in ${TOKEN_VARIABLE}` },
    envVars: [TOKEN_VARIABLE],
  },
  apiUrl: {
    kind: "string",
    cli: { flags: "--api-url <url>", description: "The server's API address, such as https://chat.example.com/api" },
  },
} as const;

interface Flags {
  name?: string | undefined;
  botToken?: string | undefined;
  token?: string | undefined;
  tokenFile?: string | undefined;
  useEnv?: boolean | undefined;
  apiUrl?: string | undefined;
}

function parsed(flag: string, schema: z.ZodType<string, string>, value: string | undefined): string | undefined {
  const result = value === undefined ? undefined : schema.safeParse(value);
  if (result?.error) throw new UsageError(`${flag} ${describeIssue(result.error)}.`);
  return result?.data;
}

function readTokenFile(path: string): string {
  try {
    if (statSync(path).size > MAX_TOKEN_FILE_BYTES) throw new Error("it is too large to be a token");
    const bytes = readFileSync(path);
    // Windows PowerShell's `>` writes UTF-16.
    return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8");
  } catch (error) {
    throw new UsageError(`--token-file ${quote(path, 200)} cannot be read: ${describeError(error)}.`);
  }
}

function tokenOf(cfg: OpenClawConfig, { botToken, token, tokenFile, useEnv }: Flags): Login["botToken"] {
  if ([botToken, token, tokenFile, useEnv || undefined].filter((given) => given !== undefined).length > 1) {
    throw new UsageError("Give only one of --bot-token, --token, --token-file and --use-env.");
  }
  if (useEnv) return tokenFromEnvironment(cfg);
  if (tokenFile !== undefined) return parsed("What --token-file holds", botTokenSchema, readTokenFile(tokenFile));
  // The host fills in a reference such as ${NAME} by itself.
  if (coerceSecretRef(botToken ?? token)) return botToken ?? token;
  return parsed(token === undefined ? "--bot-token" : "--token", botTokenSchema, botToken ?? token);
}

function configured(cfg: OpenClawConfig, accountId: string, flags: Flags): OpenClawConfig {
  const botToken = tokenOf(cfg, flags);
  const existing = findAccountId(cfg, accountId);
  if (botToken === undefined && (existing === undefined || !written(cfg, existing, "botToken"))) {
    throw new UsageError("DMWork needs the token from BotFather. Give --bot-token, --token-file or --use-env.");
  }
  const apiUrl =
    parsed("--api-url", apiUrlSchema, flags.apiUrl) ??
    knownApiUrl(cfg, accountId) ??
    parsed("DMWORK_API_URL", apiUrlSchema, fromEnvironment().apiUrl || undefined);
  if (apiUrl === undefined) {
    throw new UsageError("DMWork needs the server's address. Give --api-url, such as https://chat.example.com/api.");
  }
  const next = applyLogin(cfg, accountId, { name: flags.name?.trim() || undefined, apiUrl, botToken });
  const clash = clashOf(next, accountId);
  if (clash) throw new UsageError(clash);
  return next;
}

/** `openclaw channels add --channel dmwork` with flags. */
export const setupContract: ReturnType<typeof defineChannelSetupContract> = defineChannelSetupContract({
  fields: FIELDS,
  adapter: {
    // The host would move shared restrictions, such as `allowFrom`, into the first account and leave the next one open.
    configPromotion: "preserve-root",
    validateInput({ cfg, accountId, input }) {
      try {
        configured(cfg, accountId, input);
        return null;
      } catch (error) {
        if (error instanceof UsageError) return error.message;
        throw error;
      }
    },
    applyAccountConfig: ({ cfg, accountId, input }) => configured(cfg, accountId, input),
    // A script may set up a bot before its server is reachable, so a failed check warns and the account stays.
    async afterAccountConfigWritten({ cfg, accountId, input, runtime }) {
      const account = resolveAccount(cfg, accountId);
      const botToken = input.useEnv ? fromEnvironment().botToken : account.settings.botToken;
      if (!botToken) return;
      const result = await checkLogin(account.settings.apiUrl, botToken);
      if (result.ok) runtime.log("The server accepts the token.");
      else runtime.error(harmless(`Saved, but the check failed: ${result.error}`));
    },
  },
});
