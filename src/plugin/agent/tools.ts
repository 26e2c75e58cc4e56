import type { AnyAgentTool, OpenClawPluginToolContext } from "openclaw/plugin-sdk/core";
import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import { readTarget } from "../../client/target.ts";
import { isBlank, type RecallCallOptions, type Result } from "../../recall/internal.ts";
import { quote } from "../../util/text.ts";
import { askerOfTool, rightsOf } from "../asker.ts";
import { type Bot, withBot } from "../bot.ts";
import { listAccountIds } from "../config/accounts.ts";
import { isRecord } from "../config/fields.ts";
import { CHANNEL } from "../ids.ts";
import { readArguments, searchArguments } from "./arguments.ts";
import { MANAGEMENT_TOOL, READ_TOOL, SEARCH_TOOL } from "./descriptions.ts";
import { resultSizeFor } from "./result-size.ts";
import { accountFailure, isCommonKnowledge, PERSONAL, toolResult, type ToolResult } from "./results.ts";

type Args = Record<string, unknown>;

export function createTools(context: OpenClawPluginToolContext): AnyAgentTool[] {
  const config = (): NonNullable<OpenClawPluginToolContext["config"]> =>
    context.getRuntimeConfig?.() ?? context.runtimeConfig ?? context.config ?? {};
  const asker = askerOfTool(config(), context);
  const reader = rightsOf(asker, "read");
  const ownAccount = context.messageChannel === CHANNEL ? context.agentAccountId : undefined;
  const optionsFor = (signal?: AbortSignal): RecallCallOptions => {
    const { provider, modelId, modelRef = provider && `${provider}/${modelId}` } = context.activeModel ?? {};
    return { signal, maxResultSize: resultSizeFor(config(), modelRef) };
  };
  const onAccount = <Data>(
    accountId: string | undefined,
    work: (bot: Bot) => Promise<Result<Data, string>>,
  ): Promise<Result<Data, string>> => withBot(config(), accountId, work).catch(accountFailure);
  const summary = (result: Result<unknown, string>, personal: boolean): Args =>
    result.ok ? { ok: true, [PERSONAL]: personal } : { ...result, [PERSONAL]: false };

  async function read(args: Args, signal?: AbortSignal): Promise<ToolResult> {
    let personal = true;
    const result = await onAccount(ownAccount, async (bot) => {
      const answer = await bot.recall.read({ ...readArguments(args), ...reader }, optionsFor(signal));
      personal = !answer.ok || !isCommonKnowledge(bot, readTarget(asker.origin ?? ""), answer.data);
      return answer;
    });
    return toolResult(result, summary(result, personal));
  }

  async function search(args: Args, signal?: AbortSignal): Promise<ToolResult> {
    const result = await onAccount(ownAccount, (bot) =>
      bot.recall.search(
        { ...searchArguments(args), ...reader },
        { ...optionsFor(signal), questionIds: bot.questions.get(context.deliveryContext?.to ?? "") },
      ),
    );
    return toolResult(result, { ok: result.ok, ...(!result.ok && result) });
  }

  async function management(args: Args, signal?: AbortSignal): Promise<ToolResult> {
    const named =
      isBlank(args["accountId"]) || listAccountIds(config()).length === 1 ? undefined : String(args["accountId"]);
    const isOperator = asker.kind === "operator";
    const result = await onAccount(isOperator ? (named ?? ownAccount) : ownAccount, async (bot) => {
      if (
        isOperator ||
        named === undefined ||
        normalizeAccountId(named) === normalizeAccountId(bot.account.accountId)
      ) {
        return bot.recall.manage(rightsOf(asker, "manage"), args, optionsFor(signal));
      }
      const error = bot.say({
        zh: `聊天中只能使用当前账号，不能指定 ${quote(named)}；请省略 accountId`,
        en: `A chat uses its own account, not ${quote(named)}. Leave accountId out.`,
      });
      return { ok: false, code: "invalid_argument", error };
    });
    return toolResult(result, result.ok ? result.data : { error: result.error, code: result.code });
  }

  const tool = (
    spec: Pick<AnyAgentTool, "name" | "label" | "description" | "parameters">,
    run: typeof read,
  ): AnyAgentTool => ({
    ...spec,
    // Behind the host's Tool Search a model would see neither the arguments' descriptions nor a plain result.
    catalogMode: "direct-only",
    execute: (_id, args, signal) => run(isRecord(args) ? args : {}, signal),
  });
  return [tool(READ_TOOL, read), tool(SEARCH_TOOL, search), tool(MANAGEMENT_TOOL, management)];
}
