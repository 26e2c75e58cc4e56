import { setAccountEnabledInConfigSection } from "openclaw/plugin-sdk/core";
import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import type { ChannelAccountSnapshot } from "openclaw/plugin-sdk/status-helpers";
import { CHANNEL } from "../ids.ts";
import { type Account, defaultAccountId, describeVitalProblems, listAccountIds, resolveAccount } from "./accounts.ts";
import { withoutAccount } from "./edit.ts";

const TOKEN_STATUS = {
  config: "available",
  env: "available",
  unresolved: "configured_unavailable",
  none: "missing",
} as const;

export function describeAccount(account: Account): ChannelAccountSnapshot {
  const { accountId, name, enabled, configured, settings, tokenSource } = account;
  return {
    accountId,
    name,
    enabled,
    configured,
    baseUrl: settings.apiUrl,
    dmPolicy: settings.dmPolicy,
    tokenSource: tokenSource === "unresolved" ? "config" : tokenSource,
    tokenStatus: TOKEN_STATUS[tokenSource],
  };
}

/** For the host's read-only commands, which may not resolve a SecretRef and must still count its account as set up. */
function inspectAccount(account: Account): ChannelAccountSnapshot & Account {
  const onlyUnresolved =
    account.tokenSource === "unresolved" && account.problems.filter(({ vital }) => vital).length === 1;
  return {
    ...describeAccount(account),
    ...account,
    tokenSource: account.tokenSource === "unresolved" ? "config" : account.tokenSource,
    configured: account.configured || onlyUnresolved,
    settings: { ...account.settings, botToken: undefined },
  };
}

export const configAdapter: ChannelPlugin<Account>["config"] = {
  listAccountIds,
  resolveAccount,
  inspectAccount: (cfg, accountId) => inspectAccount(resolveAccount(cfg, accountId)),
  defaultAccountId,
  describeAccount,
  isEnabled: ({ enabled }) => enabled,
  isConfigured: ({ configured }) => configured,
  unconfiguredReason: describeVitalProblems,
  // Not the "*" of an open bot: the host takes its candidates for commands from this list when it has no owner.
  resolveAllowFrom: ({ cfg, accountId }) => resolveAccount(cfg, accountId).settings.allowFrom,
  setAccountEnabled: ({ cfg, accountId, enabled }) =>
    setAccountEnabledInConfigSection({
      cfg,
      sectionKey: CHANNEL,
      accountId: resolveAccount(cfg, accountId).accountId,
      enabled,
      allowTopLevel: true,
    }),
  deleteAccount: ({ cfg, accountId }) => withoutAccount(cfg, accountId),
};
