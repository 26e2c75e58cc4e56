import { DEFAULT_ACCOUNT_ID, normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { DmworkInputError } from "../../client/errors.ts";
import { quote } from "../../client/text.ts";
import { groupKey } from "../../recall/settings.ts";
import { CHANNEL } from "../ids.ts";
import { isRecord, type Layer, type Problem, readFields } from "./fields.ts";
import { ACCOUNT_FIELDS, type AccountSettings, type GroupSettings } from "./settings.ts";

const ROOT = `channels.${CHANNEL}`;

export interface Account {
  /** As the config spells it. The host lower-cases it in most places. */
  accountId: string;
  /** Where its own keys are written. */
  path: string;
  name: string | undefined;
  enabled: boolean;
  configured: boolean;
  settings: AccountSettings;
  problems: Problem[];
}

export type UsableAccount = Account & { settings: { botToken: string } };

function sectionOf(cfg: OpenClawConfig): Record<string, unknown> {
  const section: unknown = cfg.channels?.[CHANNEL];
  return isRecord(section) ? section : {};
}

function accountsOf(cfg: OpenClawConfig): Record<string, unknown> {
  const { accounts } = sectionOf(cfg);
  return isRecord(accounts) ? accounts : {};
}

export function listAccountIds(cfg: OpenClawConfig): string[] {
  const ids = Object.keys(accountsOf(cfg));
  return ids.length > 0 ? ids : [DEFAULT_ACCOUNT_ID];
}

function findAccountId(cfg: OpenClawConfig, wanted: string): string | undefined {
  const ids = listAccountIds(cfg);
  return ids.find((id) => id === wanted) ?? ids.find((id) => normalizeAccountId(id) === normalizeAccountId(wanted));
}

export function defaultAccountId(cfg: OpenClawConfig): string {
  const { defaultAccount } = sectionOf(cfg);
  const named = typeof defaultAccount === "string" ? findAccountId(cfg, defaultAccount) : undefined;
  return named ?? findAccountId(cfg, DEFAULT_ACCOUNT_ID) ?? listAccountIds(cfg)[0] ?? DEFAULT_ACCOUNT_ID;
}

function layersOf(cfg: OpenClawConfig, accountId: string): Layer[] {
  const own = accountsOf(cfg)[accountId];
  const layers: Layer[] = [{ value: sectionOf(cfg), path: ROOT }];
  if (own !== undefined && own !== null) layers.unshift({ value: own, path: `${ROOT}.accounts.${accountId}` });
  if (accountId !== DEFAULT_ACCOUNT_ID) return layers;
  const { DMWORK_BOT_TOKEN: botToken, DMWORK_API_URL: apiUrl } = process.env;
  return [...layers, { value: { botToken, apiUrl }, path: "environment" }];
}

function readAccount(cfg: OpenClawConfig, accountId: string): Account {
  const problems: Problem[] = [];
  const layers = layersOf(cfg, accountId);
  const path = layers[0]?.path ?? ROOT;
  const settings = readFields(ACCOUNT_FIELDS, layers, problems);
  if (settings.botToken === undefined && !problems.some(({ key }) => key.endsWith(".botToken"))) {
    problems.push({ key: `${path}.botToken`, message: "is not set. Give it the token from BotFather.", vital: true });
  }
  // The channel's own switch is a master switch, as it is for the host's other channels.
  const enabled = settings.enabled && sectionOf(cfg)["enabled"] !== false;
  return {
    accountId,
    path,
    name: settings.name,
    enabled,
    configured: !problems.some(({ vital }) => vital),
    settings,
    problems,
  };
}

function refuse(account: Account, key: string, message: string): Account {
  return { ...account, configured: false, problems: [{ key, message, vital: true }, ...account.problems] };
}

/** Never throws, and never stands another account in for one that is not there. */
export function resolveAccount(cfg: OpenClawConfig, wanted?: string | null): Account {
  const accountId = wanted ? findAccountId(cfg, wanted) : defaultAccountId(cfg);
  if (accountId === undefined) {
    const missing = { ...readAccount({}, `${wanted} `), accountId: wanted ?? "", problems: [] };
    return refuse(
      missing,
      `${ROOT}.accounts`,
      `has no account ${quote(wanted)}. Use one of: ${listAccountIds(cfg).join(", ")}.`,
    );
  }
  const account = readAccount(cfg, accountId);
  const ids = listAccountIds(cfg);
  for (const earlier of ids.slice(0, ids.indexOf(accountId)).map((id) => readAccount(cfg, id))) {
    if (normalizeAccountId(earlier.accountId) === normalizeAccountId(accountId)) {
      return refuse(
        account,
        account.path,
        `is the same id as ${quote(earlier.accountId)} to the host. Rename one of them.`,
      );
    }
    const { botToken, apiUrl } = earlier.settings;
    if (
      earlier.enabled &&
      earlier.configured &&
      botToken === account.settings.botToken &&
      apiUrl === account.settings.apiUrl
    ) {
      const message = `is also the token of ${quote(earlier.accountId)}, and the two would kick each other. Give each account its own bot.`;
      return refuse(account, `${account.path}.botToken`, message);
    }
  }
  return account;
}

export function describeProblem({ accountId }: Account, { key, message }: Problem): string {
  return `DMWork account ${quote(accountId)}: ${key} ${message}`;
}

/** Why the account cannot run. Empty if it can. */
export function describeVitalProblems(account: Account): string {
  return account.problems.flatMap((problem) => (problem.vital ? [describeProblem(account, problem)] : [])).join("\n");
}

export function usable(account: Account): UsableAccount {
  const { botToken } = account.settings;
  if (account.configured && botToken !== undefined) return { ...account, settings: { ...account.settings, botToken } };
  throw new DmworkInputError("invalid_config", describeVitalProblems(account));
}

/** A group's own settings, then those of `"*"`. `listed` says whether either exists. */
export function settingsForGroup(
  { groups }: AccountSettings,
  groupNo: string,
): Partial<GroupSettings> & { listed: boolean } {
  const own = Object.entries(groups).flatMap(([name, group]) => (groupKey(name) === groupKey(groupNo) ? [group] : []));
  const layers = [...(groups["*"] ? [groups["*"]] : []), ...own];
  const said = layers.flatMap((layer) => Object.entries(layer).filter(([, value]) => value !== undefined));
  return { ...Object.fromEntries(said), listed: layers.length > 0 };
}
