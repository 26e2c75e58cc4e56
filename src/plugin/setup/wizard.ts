import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { coerceSecretRef } from "openclaw/plugin-sdk/secret-input";
import { resolveConfiguredSecretInputString } from "openclaw/plugin-sdk/secret-input-runtime";
import {
  type ChannelSetupWizardAdapter,
  normalizeAccountId,
  promptAccountId,
  promptSingleChannelSecretInput,
  setSetupChannelEnabled,
  WizardCancelledError,
  type WizardPrompter,
} from "openclaw/plugin-sdk/setup";
import { apiUrlSchema, botTokenSchema, describeIssue, isAppToken } from "../../client/options.ts";
import { harmless } from "../commands/terminal.ts";
import {
  defaultAccountId,
  findAccountId,
  fromEnvironment,
  listAccountIds,
  resolveAccount,
  ROOT,
  written,
} from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { applyLogin, clashOf, knownApiUrl, type Login, TOKEN_VARIABLE, tokenFromEnvironment } from "./apply.ts";
import { checkLogin } from "./check-login.ts";

type Context = Parameters<ChannelSetupWizardAdapter["configure"]>[0];

/** What to write, which is nothing for a token that is kept, and the token to check, if it can be read here. */
interface TokenAnswer {
  stored: Login["botToken"];
  token: string | undefined;
}

async function chooseAccount({ cfg, prompter, accountOverrides, shouldPromptAccountIds }: Context): Promise<string> {
  const named = accountOverrides[CHANNEL]?.trim();
  if (named) return normalizeAccountId(named);
  const usual = defaultAccountId(cfg);
  if (!shouldPromptAccountIds) return usual;
  return promptAccountId({ cfg, prompter, label: "DMWork", currentId: usual, listAccountIds, defaultAccountId: usual });
}

async function askServer(prompter: WizardPrompter, initialValue: string | undefined): Promise<string> {
  const validate = (text: string): string | undefined => {
    const { error } = apiUrlSchema.safeParse(text);
    return error && `It ${describeIssue(error)}.`;
  };
  const placeholder = "https://chat.example.com/api";
  return apiUrlSchema.parse(
    await prompter.text({ message: "DMWork API address", placeholder, initialValue, validate }),
  );
}

async function askToken({ cfg, prompter, options }: Context, accountId: string): Promise<TokenAnswer> {
  const existing = findAccountId(cfg, accountId);
  const found = existing === undefined ? undefined : written(cfg, existing, "botToken");
  const kept = found?.path.startsWith(ROOT) ? found : undefined;
  const inEnvironment = fromEnvironment().botToken;
  const answer = await promptSingleChannelSecretInput({
    cfg,
    prompter,
    providerHint: CHANNEL,
    credentialLabel: "bot token",
    secretInputMode: options?.secretInputMode,
    accountConfigured: kept !== undefined,
    hasConfigToken: kept !== undefined,
    canUseEnv: kept === undefined && !!inEnvironment,
    envPrompt: `${TOKEN_VARIABLE} is set. Use it?`,
    keepPrompt: "This account has a token. Keep it?",
    inputPrompt: "Bot token from BotFather (bf_… or app_…)",
    preferredEnvVar: TOKEN_VARIABLE,
  });
  if (answer.action === "use-env") return { stored: tokenFromEnvironment(cfg), token: inEnvironment };
  if (answer.action === "set") {
    const stored = coerceSecretRef(answer.value) ? answer.value : botTokenSchema.safeParse(answer.value).data;
    return { stored, token: answer.resolvedValue };
  }
  const path = `${kept?.path}.botToken`;
  const { value } = await resolveConfiguredSecretInputString({
    config: cfg,
    env: process.env,
    value: kept?.value,
    path,
  });
  return { stored: undefined, token: value };
}

/** Why the login cannot be used. `final` if saving it anyway would make no sense. */
async function check(
  prompter: WizardPrompter,
  apiUrl: string,
  token: string | undefined,
): Promise<{ reason: string; final: boolean } | undefined> {
  if (token === undefined) return { reason: "The token's secret cannot be read here.", final: false };
  const { data: botToken, error } = botTokenSchema.safeParse(token);
  if (error) return { reason: `The token ${describeIssue(error)}.`, final: true };
  const progress = prompter.progress("Checking the token…");
  const result = await checkLogin(apiUrl, botToken);
  const dmsOnly = isAppToken(botToken) ? " It is an app's, so the bot has DMs only." : "";
  progress.stop(result.ok ? `The server accepts the token.${dmsOnly}` : "The check failed.");
  return result.ok ? undefined : { reason: result.error, final: false };
}

async function askLogin(context: Context): Promise<{ cfg: OpenClawConfig; accountId: string }> {
  const { cfg, prompter } = context;
  const accountId = await chooseAccount(context);
  let apiUrl = knownApiUrl(cfg, accountId);
  for (;;) {
    apiUrl = await askServer(prompter, apiUrl);
    const { stored, token } = await askToken(context, accountId);
    const next = applyLogin(cfg, accountId, { apiUrl, botToken: stored });
    const clash = clashOf(next, accountId);
    const fault = clash ? { reason: clash, final: true } : await check(prompter, apiUrl, token);
    if (!fault) return { cfg: next, accountId };
    await prompter.note(harmless(fault.reason), "DMWork");
    const choice = await prompter.select({
      message: "What now?",
      options: [
        { value: "again", label: "Enter them again" },
        ...(fault.final ? [] : [{ value: "save", label: "Save them anyway" }]),
        { value: "cancel", label: "Cancel" },
      ],
    });
    if (choice === "save") return { cfg: next, accountId };
    if (choice === "cancel") throw new WizardCancelledError();
  }
}

async function configure(context: Context): Promise<{ cfg: OpenClawConfig; accountId: string }> {
  const { cfg, accountId } = await askLogin(context);
  const { settings, path } = resolveAccount(cfg, accountId);
  // The host's wizard has just said that pairing is the default, which it is not here.
  if (settings.dmPolicy === "open" && settings.allowFrom === undefined) {
    const note = `The bot answers DMs from its owner and its friends, without pairing.\nTo narrow that, set ${path}.dmPolicy to "pairing" or "allowlist".`;
    await context.prompter.note(note, "DMWork");
  }
  return { cfg, accountId };
}

/** `openclaw channels add` in a terminal. */
export const setupWizard: ChannelSetupWizardAdapter = {
  channel: CHANNEL,
  async getStatus({ cfg }) {
    const configured = listAccountIds(cfg).some((id) => resolveAccount(cfg, id).tokenSource !== "none");
    const state = configured ? "configured" : "needs a bot token";
    return { channel: CHANNEL, configured, statusLines: [`DMWork: ${state}`], selectionHint: state };
  },
  configure,
  disable: (cfg) => setSetupChannelEnabled(cfg, CHANNEL, false),
};
