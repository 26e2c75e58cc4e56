import { optionalStringEnum } from "openclaw/plugin-sdk/channel-actions";
import type { ChannelMessageActionAdapter, ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import { OPERATOR } from "../../recall/internal.ts";
import { askerOfAction, rightsOf } from "../asker.ts";
import { type Bot, withBot } from "../bot.ts";
import { forTerminal } from "../commands/message-output.ts";
import { lines } from "../commands/terminal.ts";
import { callOptionsOf } from "../consent/consent.ts";
import { turnOf } from "../turn-state.ts";
import type { Arguments } from "../../tools/arguments.ts";
import { FILE_TEXT_PROPERTY, READ_PROPERTIES } from "./descriptions.ts";
import { read, search } from "./recalling.ts";
import { resultSizeFor } from "./result-size.ts";
import { accountFailure, type Answer, toolResult } from "./results.ts";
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

/** The command line's repeatable flags. Several values are passed on, to be taken or refused as a whole. */
function onlyOne(values: unknown): unknown {
  return Array.isArray(values) && values.length <= 1 ? values[0] : values;
}

/** The host adds arguments of its own, and other spellings of ours. They need no note. */
const HOSTS_OWN = new Set(
  "action channel provider accountId to channelId channelIds guildId authorId authorIds json dryRun verbose idempotencyKey timeoutMs".split(
    " ",
  ),
);

function ownArguments(params: Arguments): Arguments {
  const isOwn = ([name, value]: [string, unknown]): boolean =>
    !HOSTS_OWN.has(name) && !name.startsWith("_") && value !== false && !(Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(params).filter(isOwn));
}

async function run(bot: Bot, context: ChannelMessageActionContext): Promise<Answer> {
  const { action, params, cfg } = context;
  const who = askerOfAction(context, bot.account.accountId);
  const turn = turnOf(bot, who, context.sessionKey ?? undefined);
  if (action === "send") return { result: await sendAction(bot, who, turn, context), isPersonal: false };
  const asker = rightsOf(who, "read");
  const options = {
    ...callOptionsOf(bot, cfg, turn),
    turn,
    maxResultSize: asker.requester === OPERATOR ? Infinity : resultSizeFor(cfg) * ENVELOPE_SHARE,
  };
  const target = params["to"] ?? params["target"] ?? params["channelId"];
  if (action === "read") {
    // Through the host's Tool Search, an image would reach the model as pages of base64.
    return read(
      bot,
      { ...ownArguments(params), target: target ?? asker.origin },
      { ...options, cfg, asker, showsImages: false },
    );
  }
  if (action === "search") {
    const from = params["from"] ?? params["authorId"] ?? onlyOne(params["authorIds"]);
    const place = target ?? onlyOne(params["channelIds"]) ?? params["guildId"];
    return search(bot, { ...ownArguments(params), from, target: place }, { ...options, cfg, asker });
  }
  const content = params["content"] ?? params["message"] ?? params["topic"] ?? params["desc"];
  const groupId = params["groupId"] ?? target ?? params["guildId"] ?? asker.origin;
  const result = await bot.recall.manage(
    rightsOf(who, "manage"),
    { action: AS_MANAGEMENT.get(action) ?? action, groupId, content },
    options,
  );
  const list = result.ok ? (result.data["members"] ?? result.data["groups"]) : undefined;
  const counted =
    result.ok && Array.isArray(list) ? { ...result, data: { ...result.data, count: list.length } } : result;
  return { result: counted, isPersonal: result.ok };
}

export const actions: ChannelMessageActionAdapter = {
  describeMessageTool: () => ({
    actions: ADVERTISED,
    capabilities: ["presentation"],
    schema: [
      {
        actions: ["send"],
        properties: {
          fileText: FILE_TEXT_PROPERTY,
          scope: optionalStringEnum(["parent"], {
            description: "In a DMWork thread, send to the thread's group instead.",
          }),
        },
      },
      { actions: ["read"], properties: READ_PROPERTIES },
    ],
  }),
  supportsAction: ({ action }) => ADVERTISED.some((name) => name === action) || AS_MANAGEMENT.has(action),
  // Without this, a send with a `presentation` would go straight to `outbound`, where the requester is unknown.
  prepareSendPayload: () => null,
  async handleAction(context) {
    const answer = await withBot(context.cfg, context.accountId, (bot) => run(bot, context)).catch(accountFailure);
    const isOperator = context.conversationReadOrigin === "direct-operator";
    // Only the command line without --json says `false` here.
    if (isOperator && context.params["json"] === false && context.action !== "send") {
      const { payload, notes } = forTerminal(context.action, answer.result);
      if (notes.length > 0) process.stderr.write(lines(...notes));
      return toolResult(answer, payload);
    }
    // The command line prints `details`, and the host reads a send's outcome there.
    const isWhole = isOperator || context.action === "send" || (!answer.result.ok && !answer.isPersonal);
    return toolResult(answer, isWhole ? { ...answer.result } : undefined);
  },
};
