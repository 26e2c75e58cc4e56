import { deleteAccountFromConfigSection, setAccountEnabledInConfigSection } from "openclaw/plugin-sdk/core";
import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { CHANNEL } from "../ids.ts";
import { type Account, defaultAccountId, describeVitalProblems, listAccountIds, resolveAccount } from "./accounts.ts";

function describeAccount({ accountId, name, enabled, configured, settings }: Account): {
  accountId: string;
  name: string | undefined;
  enabled: boolean;
  configured: boolean;
  baseUrl: string;
  dmPolicy: string;
} {
  return { accountId, name, enabled, configured, baseUrl: settings.apiUrl, dmPolicy: settings.dmPolicy };
}

export const configAdapter: ChannelPlugin<Account>["config"] = {
  listAccountIds,
  resolveAccount,
  defaultAccountId,
  describeAccount,
  isEnabled: ({ enabled }) => enabled,
  isConfigured: ({ configured }) => configured,
  unconfiguredReason: describeVitalProblems,
  // Not the "*" of an open bot: the host takes its owners from this list when `commands.ownerAllowFrom` is empty.
  resolveAllowFrom: ({ cfg, accountId }) => resolveAccount(cfg, accountId).settings.allowFrom,
  setAccountEnabled: ({ cfg, accountId, enabled }) =>
    setAccountEnabledInConfigSection({
      cfg,
      sectionKey: CHANNEL,
      accountId: resolveAccount(cfg, accountId).accountId,
      enabled,
      allowTopLevel: true,
    }),
  deleteAccount: ({ cfg, accountId }) =>
    deleteAccountFromConfigSection({
      cfg,
      sectionKey: CHANNEL,
      accountId: resolveAccount(cfg, accountId).accountId,
      clearBaseFields: ["botToken", "name"],
    }),
};
