import type { AnyAgentTool, OpenClawPluginToolContext } from "openclaw/plugin-sdk/core";
import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import { isBlank, type Result } from "../../recall/internal.ts";
import { quote } from "../../util/text.ts";
import { askerOfTool, rightsOf } from "../asker.ts";
import { type Bot, withBot } from "../bot.ts";
import { listAccountIds, resolveAccount } from "../config/accounts.ts";
import { isRecord } from "../config/fields.ts";
import { callOptionsOf } from "../consent/consent.ts";
import { CHANNEL } from "../ids.ts";
import { manageSchedules } from "../schedules/manage.ts";
import { turnOf, type TurnState } from "../turn-state.ts";
import type { Arguments } from "../../tools/arguments.ts";
import { describeRead, describeSearch } from "../../tools/descriptions.ts";
import { MANAGEMENT_TOOL, READ_TOOL, SCHEDULE_TOOL, SEARCH_TOOL } from "./descriptions.ts";
import { type RecallContext, read, search } from "./recalling.ts";
import { resultSizeFor } from "./result-size.ts";
import { accountFailure, type Answer, toolResult, type ToolResult } from "./results.ts";

export function createTools(context: OpenClawPluginToolContext): AnyAgentTool[] {
  const config = (): NonNullable<OpenClawPluginToolContext["config"]> =>
    context.getRuntimeConfig?.() ?? context.runtimeConfig ?? context.config ?? {};
  const asker = askerOfTool(config(), context);
  const reader = rightsOf(asker, "read");
  const ownAccount = context.messageChannel === CHANNEL ? context.agentAccountId : undefined;
  // The host makes these tools anew for each run, so one that the plugin did not start also keeps a single state.
  let turn: TurnState | undefined;
  const contextFor = (bot: Bot, signal?: AbortSignal): RecallContext => {
    if (!turn || turn.over?.aborted) turn = turnOf(bot, asker, context.sessionKey);
    const { provider, modelId, modelRef = provider && `${provider}/${modelId}` } = context.activeModel ?? {};
    const maxResultSize = resultSizeFor(config(), modelRef);
    return { cfg: config(), asker: reader, turn, signal, maxResultSize, ...callOptionsOf(bot, config(), turn) };
  };
  const onAccount = (accountId: string | undefined, work: (bot: Bot) => Promise<Answer>): Promise<Answer> =>
    withBot(config(), accountId, work).catch(accountFailure);

  async function readTool(args: Arguments, signal?: AbortSignal): Promise<ToolResult> {
    return toolResult(await onAccount(ownAccount, (bot) => read(bot, args, contextFor(bot, signal))));
  }

  async function searchTool(args: Arguments, signal?: AbortSignal): Promise<ToolResult> {
    return toolResult(await onAccount(ownAccount, (bot) => search(bot, args, contextFor(bot, signal))));
  }

  async function management(args: Arguments, signal?: AbortSignal): Promise<ToolResult> {
    const named =
      isBlank(args["accountId"]) || listAccountIds(config()).length === 1 ? undefined : String(args["accountId"]);
    const isOperator = asker.kind === "operator";
    const manage = async (bot: Bot): Promise<Result<Arguments, string>> => {
      if (
        isOperator ||
        named === undefined ||
        normalizeAccountId(named) === normalizeAccountId(bot.account.accountId)
      ) {
        return bot.recall.manage(rightsOf(asker, "manage"), args, contextFor(bot, signal));
      }
      const error = bot.say({
        zh: `聊天中只能使用当前账号，不能指定 ${quote(named)}；请省略 accountId`,
        en: `A chat uses its own account, not ${quote(named)}. Leave accountId out.`,
      });
      return { ok: false, code: "invalid_argument", error };
    };
    const accountId = isOperator ? (named ?? ownAccount) : ownAccount;
    const answer = await onAccount(accountId, async (bot) => ({ result: await manage(bot), isPersonal: true }));
    const { result } = answer;
    return toolResult(answer, result.ok ? { ...result.data } : { error: result.error, code: result.code });
  }

  async function schedule(args: Arguments, signal?: AbortSignal): Promise<ToolResult> {
    const run = async (bot: Bot): Promise<Answer> => ({
      result: await manageSchedules(bot, asker, args, contextFor(bot, signal)),
      isPersonal: true,
    });
    return toolResult(await onAccount(ownAccount, run));
  }

  const tool = (
    spec: Pick<AnyAgentTool, "name" | "label" | "description" | "parameters">,
    run: typeof readTool,
  ): AnyAgentTool => ({
    ...spec,
    // Behind the host's Tool Search a model would see neither the arguments' descriptions nor a plain result.
    catalogMode: "direct-only",
    execute: (_id, args, signal) => run(isRecord(args) ? args : {}, signal),
  });
  // Only a person's turn has its citations turned into sources.
  const cites = asker.kind === "person" && resolveAccount(config(), ownAccount).settings.sources !== "off";
  return [
    tool({ ...READ_TOOL, ...describeRead(true, cites) }, readTool),
    tool({ ...SEARCH_TOOL, ...describeSearch(true, cites) }, searchTool),
    tool(MANAGEMENT_TOOL, management),
    tool(SCHEDULE_TOOL, schedule),
  ];
}
