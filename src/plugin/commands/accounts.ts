import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { quote, tidy } from "../../util/text.ts";
import { type Account, findAccountId, listAccountIds, resolveAccount } from "../config/accounts.ts";
import { UsageError } from "./terminal.ts";

/** The account that `--account` names, or else the default one. */
export function namedAccount(cfg: OpenClawConfig, wanted: string | undefined): Account {
  const accountId = wanted === undefined ? undefined : tidy(wanted) && findAccountId(cfg, tidy(wanted));
  if (wanted === undefined || accountId) return resolveAccount(cfg, accountId);
  throw new UsageError(`There is no account ${quote(wanted)}. Use one of: ${listAccountIds(cfg).join(", ")}.`);
}

/** The account that `--account` names, or else all of them. */
export function chosenAccounts(cfg: OpenClawConfig, wanted: string | undefined): Account[] {
  return wanted === undefined ? listAccountIds(cfg).map((id) => resolveAccount(cfg, id)) : [namedAccount(cfg, wanted)];
}
