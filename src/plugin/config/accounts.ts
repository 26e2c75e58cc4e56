import { DEFAULT_ACCOUNT_ID, normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { coerceSecretRef } from "openclaw/plugin-sdk/secret-input";
import { DmworkInputError } from "../../client/errors.ts";
import { searchSettingsShape } from "../../recall/options.ts";
import { quote } from "../../util/text.ts";
import { CHANNEL } from "../ids.ts";
import { isRecord, isSet, type Layer, type Problem, readFields } from "./fields.ts";
import { ACCOUNT_FIELDS, type AccountSettings } from "./settings.ts";

export const ROOT = `channels.${CHANNEL}`;
const ENVIRONMENT = "environment";
const VARIABLES = new Map([
  [`${ENVIRONMENT}.botToken`, "DMWORK_BOT_TOKEN"],
  [`${ENVIRONMENT}.apiUrl`, "DMWORK_API_URL"],
]);

export interface Account {
  /** As the config spells it. The host lower-cases it in most places. */
  accountId: string;
  /** Where its own keys are written. */
  path: string;
  name: string | undefined;
  enabled: boolean;
  configured: boolean;
  /** Where its token is written. A SecretRef that the host has resolved counts as `config`. */
  tokenSource: "config" | "env" | "unresolved" | "none";
  settings: AccountSettings;
  problems: Problem[];
}

export type UsableAccount = Account & { settings: { botToken: string } };

export function sectionOf(cfg: OpenClawConfig): Record<string, unknown> {
  const section: unknown = cfg.channels?.[CHANNEL];
  return isRecord(section) ? section : {};
}

export function accountsOf(cfg: OpenClawConfig): Record<string, unknown> {
  const { accounts } = sectionOf(cfg);
  return isRecord(accounts) ? accounts : {};
}

export function listAccountIds(cfg: OpenClawConfig): string[] {
  const ids = Object.keys(accountsOf(cfg));
  return ids.length > 0 ? ids : [DEFAULT_ACCOUNT_ID];
}

export function findAccountId(cfg: OpenClawConfig, wanted: string): string | undefined {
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
  return [...layers, { value: fromEnvironment(), path: ENVIRONMENT }];
}

export function fromEnvironment(): { botToken: string | undefined; apiUrl: string | undefined } {
  return { botToken: process.env["DMWORK_BOT_TOKEN"], apiUrl: process.env["DMWORK_API_URL"] };
}

/** A key as it is written for an account, before any parsing, and where. */
export function written(cfg: OpenClawConfig, accountId: string, key: "botToken" | "apiUrl"): Layer | undefined {
  return layersOf(cfg, accountId)
    .map(({ value, path }) => ({ value: isRecord(value) ? value[key] : undefined, path }))
    .find(({ value }) => isSet(value));
}

/** The fault in a token that is missing or still a reference, which the token's own schema cannot tell. */
function tokenProblem(token: Layer | undefined, path: string): Problem | undefined {
  if (!token) {
    const message = "is not set. Give it the token from BotFather.";
    return { key: `${path}.botToken`, message, zh: "未设置。", vital: true };
  }
  const reference = coerceSecretRef(token.value);
  if (!reference) return undefined;
  const source = reference.source === "env" ? "Set that variable" : "Check its provider under secrets.providers";
  return {
    key: `${token.path}.botToken`,
    message: `refers to the ${reference.source} secret ${quote(reference.id)}, which could not be read. ${source}, then run: openclaw secrets reload`,
    zh: "引用的密钥无法读取。",
    vital: true,
  };
}

function checkRoot(cfg: OpenClawConfig): Problem[] {
  const { accounts, defaultAccount } = sectionOf(cfg);
  const problems: Problem[] = [];
  if (isSet(accounts) && !isRecord(accounts)) {
    const message = 'must be an object with one entry for each account, such as {"work": {"botToken": "bf_…"}}.';
    problems.push({ key: `${ROOT}.accounts`, message, zh: "必须是以账号 ID 为键的对象。", vital: true });
  }
  if (isSet(defaultAccount) && (typeof defaultAccount !== "string" || !findAccountId(cfg, defaultAccount))) {
    const message = "names no account. Write one of the keys of accounts, or remove it.";
    problems.push({ key: `${ROOT}.defaultAccount`, message, zh: "指向的账号不存在。", vital: false });
  }
  return problems;
}

function readAccount(cfg: OpenClawConfig, accountId: string): Account {
  const layers = layersOf(cfg, accountId);
  const path = layers[0]?.path ?? ROOT;
  const found = checkRoot(cfg);
  const settings = readFields(ACCOUNT_FIELDS, layers, found);
  // People's "yesterday" is in their own zone, and a server's clock is often in UTC.
  settings.search.timeZone ??= searchSettingsShape.timeZone.safeParse(cfg.agents?.defaults?.userTimezone).data;
  const token = written(cfg, accountId, "botToken");
  const lacking = tokenProblem(token, path);
  if (lacking) settings.botToken = undefined;
  else if (settings.botToken === undefined && !found.some(({ vital }) => vital)) {
    found.push({
      key: path,
      message: "must be an object with the account's settings.",
      zh: "必须是对象。",
      vital: true,
    });
  }
  const problems = [...found.filter(({ key }) => key !== lacking?.key), ...(lacking ? [lacking] : [])].map(
    (problem) => ({ ...problem, key: VARIABLES.get(problem.key) ?? problem.key }),
  );
  // The channel's own switch is a master switch, as it is for the host's other channels.
  const enabled = settings.enabled && sectionOf(cfg)["enabled"] !== false;
  return {
    accountId,
    path,
    name: settings.name,
    enabled,
    configured: !problems.some(({ vital }) => vital),
    tokenSource: !token ? "none" : lacking ? "unresolved" : token.path === ENVIRONMENT ? "env" : "config",
    settings,
    problems,
  };
}

function refuse(account: Account, key: string, message: string, zh: string): Account {
  return { ...account, configured: false, problems: [{ key, message, zh, vital: true }, ...account.problems] };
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
      "中没有这个账号。",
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
        "与另一个账号的 ID 重复。",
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
      return refuse(account, `${account.path}.botToken`, message, "与另一个账号的令牌相同。");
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
