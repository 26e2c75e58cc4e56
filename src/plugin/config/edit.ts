import { existsSync } from "node:fs";
import { DEFAULT_ACCOUNT_ID } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { CHANNEL } from "../ids.ts";
import { stateDirOf } from "../state.ts";
import { accountsOf, findAccountId, fromEnvironment, sectionOf } from "./accounts.ts";
import { isRecord, isSet } from "./fields.ts";

type Keys = Record<string, unknown>;

function defined(keys: Keys): Keys {
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}

function merged(entry: unknown, changes: Keys): Keys {
  return { ...(isRecord(entry) && entry), ...defined(changes) };
}

function withSection(cfg: OpenClawConfig, section: Keys | undefined): OpenClawConfig {
  const { [CHANNEL]: _old, ...others } = cfg.channels ?? {};
  return { ...cfg, channels: section ? { ...others, [CHANNEL]: defined(section) } : others };
}

function hasAccounts(cfg: OpenClawConfig): boolean {
  return Object.keys(accountsOf(cfg)).length > 0;
}

/** Whether the top level is a bot of its own. Its token may be in the gateway's environment and not in this one. */
function isRootInUse(cfg: OpenClawConfig): boolean {
  const section = sectionOf(cfg);
  if (isSet(section["botToken"])) return true;
  const hasRun = Object.keys(section).length > 0 && existsSync(stateDirOf(DEFAULT_ACCOUNT_ID));
  return section["enabled"] !== false && (isSet(fromEnvironment().botToken) || hasRun);
}

/** Once `accounts` exists the top level is no account, so its bot moves in there. What is shared stays above. */
function asNamedAccounts(cfg: OpenClawConfig): { shared: Keys; accounts: Keys } {
  if (hasAccounts(cfg)) return { shared: sectionOf(cfg), accounts: accountsOf(cfg) };
  const { botToken, name, ...shared } = sectionOf(cfg);
  return { shared, accounts: isRootInUse(cfg) ? { [DEFAULT_ACCOUNT_ID]: defined({ botToken, name }) } : {} };
}

/** Writes an account's own keys and turns it on. Every other account keeps its token, its server and its switch. */
export function withAccount(cfg: OpenClawConfig, wanted: string, changes: Keys): OpenClawConfig {
  const accountId = findAccountId(cfg, wanted) ?? wanted;
  if (accountId === DEFAULT_ACCOUNT_ID && !hasAccounts(cfg)) {
    return withSection(cfg, merged(sectionOf(cfg), { ...changes, enabled: true }));
  }
  const { shared, accounts } = asNamedAccounts(cfg);
  const others = Object.entries(accounts).map(([id, entry]): [string, unknown] => [
    id,
    shared["enabled"] === false ? merged(entry, { enabled: false }) : entry,
  ]);
  // The first account's server is the likely one for the next.
  const { apiUrl, ...rest } = changes;
  const isFirst = others.length === 0;
  const inherits = isFirst || (apiUrl === shared["apiUrl"] && !isSet(merged(accounts[accountId], {})["apiUrl"]));
  const own = merged(accounts[accountId], { ...(inherits ? rest : changes), enabled: true });
  return withSection(cfg, {
    ...merged(shared, { enabled: true, ...(isFirst && { apiUrl }) }),
    accounts: { ...Object.fromEntries(others), [accountId]: own },
  });
}

/** Shared settings outlive the last account, so that a restriction is still there when a bot is added again. */
export function withoutAccount(cfg: OpenClawConfig, wanted: string): OpenClawConfig {
  const accountId = findAccountId(cfg, wanted);
  if (accountId === undefined) return cfg;
  const { [accountId]: _removed, ...accounts } = accountsOf(cfg);
  const { defaultAccount, accounts: _accounts, ...shared } = sectionOf(cfg);
  if (Object.keys(accounts).length > 0) {
    const stays = typeof defaultAccount === "string" && findAccountId(cfg, defaultAccount) !== accountId;
    return withSection(cfg, { ...shared, ...(stays && { defaultAccount }), accounts });
  }
  const { botToken: _token, name: _name, enabled: _enabled, apiUrl: _server, ...rules } = shared;
  return withSection(cfg, Object.keys(rules).length > 0 ? { ...rules, enabled: false } : undefined);
}
