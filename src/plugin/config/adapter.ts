import { setAccountEnabledInConfigSection } from "openclaw/plugin-sdk/core";
import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import type { ChannelAccountSnapshot } from "openclaw/plugin-sdk/status-helpers";
import { CHANNEL } from "../ids.ts";
import { normalizeSender } from "../outbound/address.ts";
import { ownerOf } from "../state.ts";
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
  // With no owner of its own, the host sends its heartbeat's alerts to the first of these, ahead of other channels'
  // people. `allowFrom` only says who may talk to the bot, so of those it hears of the bot's owner alone.
  resolveAllowFrom({ cfg, accountId }) {
    const account = resolveAccount(cfg, accountId);
    const ownerUid = ownerOf(account);
    return account.settings.allowFrom?.filter((entry) => normalizeSender(entry) === ownerUid);
  },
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
