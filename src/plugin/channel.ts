import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { splitThread } from "../client/target.ts";
import { actions } from "./agent/actions.ts";
import { MESSAGE_TOOL_HINTS } from "./agent/descriptions.ts";
import { runningBots, withBot } from "./bot.ts";
import { type Account, resolveAccount } from "./config/accounts.ts";
import { settingsForGroup } from "./config/groups.ts";
import { CHANNEL } from "./ids.ts";
import { dmAllowList } from "./inbound/allow-lists.ts";
import { SESSION_SCOPES } from "./inbound/route.ts";

import { outbound } from "./outbound/adapter.ts";
import { normalizeSender } from "./outbound/address.ts";
import { directory, resolver } from "./outbound/directory.ts";
import { messaging } from "./outbound/messaging.ts";
import { getRuntime } from "./runtime.ts";
import { setupChannel } from "./setup-channel.ts";
import { stateDirOf } from "./state.ts";

export const channel: ChannelPlugin<Account> = {
  ...setupChannel,
  // Commands load this file too, and have no use for the inbound half of the plugin.
  gateway: { startAccount: async (context) => (await import("./monitor.ts")).runAccount(context, getRuntime()) },
  outbound,
  messaging,
  directory,
  resolver,
  actions,
  agentPrompt: {
    messageToolHints: () => [...MESSAGE_TOOL_HINTS],
    messageToolCapabilities({ cfg, accountId }) {
      const bot = runningBots().get(stateDirOf(resolveAccount(cfg, accountId).accountId));
      return bot?.cards.hasButtons ? ["inlineButtons"] : [];
    },
  },
  threading: { resolveReplyToMode: ({ cfg, accountId }) => resolveAccount(cfg, accountId).settings.replyToMode },
  groups: {
    resolveRequireMention({ cfg, accountId, groupId }) {
      const { settings } = resolveAccount(cfg, accountId);
      return settingsForGroup(settings, splitThread(groupId ?? "").groupNo).requireMention ?? settings.requireMention;
    },
  },
  security: {
    ...setupChannel.security,
    resolveDmPolicy: ({ account: { settings, path } }) => ({
      policy: settings.dmPolicy,
      allowFrom: dmAllowList(settings),
      policyPath: `${path}.dmPolicy`,
      allowFromPath: `${path}.`,
      approveHint: `Approve with: openclaw pairing approve ${CHANNEL} <code>`,
      normalizeEntry: normalizeSender,
    }),
    dmRouting: { resolveDmScope: () => SESSION_SCOPES.dmScope, resolveDmRoute: () => ({ kind: "core" }) },
  },
  pairing: {
    idLabel: "dmworkUid",
    normalizeAllowEntry: normalizeSender,
    notifyApproval: ({ cfg, accountId, id }) =>
      withBot(cfg, accountId, async (bot) => {
        await bot.outlet.send(
          `user:${id}`,
          bot.say({ zh: "已通过配对，现在可以和我对话了。", en: "You are approved, and can talk to me now." }),
        );
      }),
  },
};
