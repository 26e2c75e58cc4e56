import { DEFAULT_ACCOUNT_ID } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import type { SecretInput } from "openclaw/plugin-sdk/secret-input";
import { quote } from "../../util/text.ts";
import { findAccountId, listAccountIds, resolveAccount, written } from "../config/accounts.ts";
import { withAccount } from "../config/edit.ts";
import { SESSION_SCOPES } from "../inbound/route.ts";

export const TOKEN_VARIABLE = "DMWORK_BOT_TOKEN";

export interface Login {
  name?: string | undefined;
  apiUrl?: string | undefined;
  botToken?: SecretInput | undefined;
}

/** Written out as a reference, so that the config says where the token is and any account can use it. */
export function tokenFromEnvironment(cfg: OpenClawConfig): SecretInput {
  return { source: "env", provider: cfg.secrets?.defaults?.env ?? "default", id: TOKEN_VARIABLE };
}

/** What flags and the wizard both write. The host's own features, such as memory, go by the global `dmScope`. */
export function applyLogin(cfg: OpenClawConfig, accountId: string, login: Login): OpenClawConfig {
  const next = withAccount(cfg, accountId, { ...login });
  return { ...next, session: { ...next.session, dmScope: next.session?.dmScope ?? SESSION_SCOPES.dmScope } };
}

/** The server that the account would use if none were named. A new bot's token never goes to the built-in default. */
export function knownApiUrl(cfg: OpenClawConfig, wanted: string): string | undefined {
  const accountId = findAccountId(cfg, wanted);
  const { value } = written(cfg, accountId ?? wanted, "apiUrl") ?? {};
  if (typeof value === "string") return value;
  const account = resolveAccount(cfg, accountId ?? DEFAULT_ACCOUNT_ID);
  return account.tokenSource === "none" ? undefined : account.settings.apiUrl;
}

/** Two accounts with one token would kick each other's socket, and only the first of them would be started. */
export function clashOf(cfg: OpenClawConfig, wanted: string): string | undefined {
  const loginOf = (id: string): string => {
    const { settings } = resolveAccount(cfg, id);
    return JSON.stringify([settings.apiUrl, settings.botToken ?? written(cfg, id, "botToken")?.value]);
  };
  const accountId = findAccountId(cfg, wanted) ?? wanted;
  const other = listAccountIds(cfg).find(
    (id) => id !== accountId && resolveAccount(cfg, id).enabled && loginOf(id) === loginOf(accountId),
  );
  return other && `Account ${quote(other)} already has this token. Give each account its own bot.`;
}
