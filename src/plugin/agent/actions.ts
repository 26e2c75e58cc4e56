import { optionalStringEnum } from "openclaw/plugin-sdk/channel-actions";
import type { ChannelMessageActionAdapter, ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import { readTarget } from "../../client/target.ts";
import { OPERATOR, type Result } from "../../recall/internal.ts";
import { askerOfAction, rightsOf } from "../asker.ts";
import { type Bot, withBot } from "../bot.ts";
import { readArguments, searchArguments } from "./arguments.ts";
import { resultSizeFor } from "./result-size.ts";
import { accountFailure, isCommonKnowledge, PERSONAL, toolResult } from "./results.ts";
import { sendAction } from "./send-action.ts";

const ADVERTISED = ["send", "read", "search"] as const;

/** The host's Tool Search escapes the result and puts it in an envelope, all of which must fit. */
const ENVELOPE_SHARE = 0.75;

/** Actions that are not advertised, but that the operator's command line and old prompts can still ask for. */
const AS_MANAGEMENT = new Map([
  ["member-info", "group-members"],
  ["channel-list", "list-groups"],
  ["channel-info", "group-info"],
  ["group-md-read", "group-md-read"],
  ["group-md-update", "group-md-update"],
]);

/** The command line's repeatable flags. Several values are passed on, to be refused instead of half obeyed. */
function onlyOne(values: unknown): unknown {
  return Array.isArray(values) && values.length <= 1 ? values[0] : values;
}

async function run(
  bot: Bot,
  context: ChannelMessageActionContext,
): Promise<[Result<unknown, string>, personal: boolean]> {
  const { action, params, cfg } = context;
  const who = askerOfAction(context, bot.account.accountId);
  if (action === "send") return [await sendAction(bot, who, context), false];
  const asker = rightsOf(who, "read");
  const options = { maxResultSize: asker.requester === OPERATOR ? Infinity : resultSizeFor(cfg) * ENVELOPE_SHARE };
  const target = params["to"] ?? params["target"] ?? params["channelId"];
  if (action === "read") {
    const result = await bot.recall.read(
      { ...readArguments({ ...params, target: target ?? asker.origin }), ...asker },
      options,
    );
    return [result, result.ok && !isCommonKnowledge(bot, readTarget(asker.origin ?? ""), result.data)];
  }
  if (action === "search") {
    const from = params["from"] ?? params["authorId"] ?? onlyOne(params["authorIds"]);
    const place = target ?? onlyOne(params["channelIds"]) ?? params["guildId"];
    return [
      await bot.recall.search({ ...searchArguments({ ...params, from, target: place }), ...asker }, options),
      true,
    ];
  }
  const content = params["content"] ?? params["message"] ?? params["topic"] ?? params["desc"];
  const groupId = params["groupId"] ?? target ?? params["guildId"] ?? asker.origin;
  const result = await bot.recall.manage(
    rightsOf(who, "manage"),
    { action: AS_MANAGEMENT.get(action) ?? action, groupId, content },
    options,
  );
  const list = result.ok ? (result.data["members"] ?? result.data["groups"]) : undefined;
  return [result.ok && Array.isArray(list) ? { ok: true, data: { ...result.data, count: list.length } } : result, true];
}

export const actions: ChannelMessageActionAdapter = {
  describeMessageTool: () => ({
    actions: ADVERTISED,
    schema: {
      actions: ["send"],
      properties: {
        scope: optionalStringEnum(["parent"], {
          description: "In a DMWork thread, send to the thread's group instead.",
        }),
      },
    },
  }),
  supportsAction: ({ action }) => ADVERTISED.some((name) => name === action) || AS_MANAGEMENT.has(action),
  // Without this, a send with a `presentation` would go straight to `outbound`, where the requester is unknown.
  prepareSendPayload: () => null,
  async handleAction(context) {
    const [result, personal] = await withBot(context.cfg, context.accountId, (bot) => run(bot, context)).catch(
      (error: unknown) => [accountFailure(error), false] as const,
    );
    // The command line prints `details`, and the host reads a send's outcome there. A model would get the data twice.
    const isWhole = context.conversationReadOrigin === "direct-operator" || context.action === "send" || !result.ok;
    return toolResult(result, isWhole ? { ...result } : { ok: true, [PERSONAL]: personal });
  },
};
