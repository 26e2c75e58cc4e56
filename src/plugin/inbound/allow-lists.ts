import { createChannelPairingController } from "openclaw/plugin-sdk/channel-pairing";
import type { ResolvedChannelMessageIngress } from "openclaw/plugin-sdk/channel-ingress-runtime";
import type { Message } from "../../client/message.ts";
import { type Channel, groupOf } from "../../client/target.ts";
import type { Person } from "../asker.ts";
import { REPLY_SETTLE_MS } from "../bot.ts";
import { isGroupExcluded, settingsForGroup } from "../config/groups.ts";
import type { AccountSettings } from "../config/settings.ts";
import { CHANNEL } from "../ids.ts";
import { normalizeSender } from "../outbound/address.ts";
import type { Route } from "./route.ts";
import type { RunningAccount } from "./running-account.ts";

export function dmAllowList({ dmPolicy, allowFrom }: AccountSettings): string[] {
  // The host's "open" admits nobody unless the list holds "*".
  return allowFrom ?? (dmPolicy === "open" ? ["*"] : []);
}

function groupRule(
  settings: AccountSettings,
  groupNo: string,
): { groupPolicy: AccountSettings["groupPolicy"]; groupAllowFrom: string[] } {
  const group = settingsForGroup(settings, groupNo);
  if (isGroupExcluded(settings, groupNo)) return { groupPolicy: "disabled", groupAllowFrom: [] };
  const senders = group.allowFrom ?? settings.groupAllowFrom;
  if (senders) return { groupPolicy: "allowlist", groupAllowFrom: senders };
  if (settings.groupPolicy === "open" || group.listed) return { groupPolicy: "open", groupAllowFrom: [] };
  return { groupPolicy: "allowlist", groupAllowFrom: settings.allowFrom ?? [] };
}

/** The host's verdict on a sender: `dmPolicy`, `groupPolicy`, the allow-lists and pairing. */
export function resolveIngress(
  { bot, runtime, config }: RunningAccount,
  { asker, channel, route, messageId }: { asker: Person; channel: Channel; route: Route; messageId: string },
): Promise<ResolvedChannelMessageIngress> {
  const { settings } = bot;
  const groupNo = groupOf(channel);
  return runtime.channel.inbound.ingress.resolveStable({
    channelId: CHANNEL,
    accountId: route.accountId,
    cfg: config(),
    identity: { key: "dmwork-uid", normalize: normalizeSender },
    useDefaultPairingStore: true,
    subject: { stableId: asker.uid },
    conversation: route.peer,
    contextBinding: {
      agentId: route.agentId,
      sessionKey: route.sessionKey,
      messageId,
      nativeChannelId: channel.channel_id,
      inboundEventKind: "user_request",
    },
    dmPolicy: settings.dmPolicy,
    allowFrom: dmAllowList(settings),
    ...(groupNo === undefined ? { groupPolicy: "disabled" } : groupRule(settings, groupNo)),
    policy: { groupAllowFromFallbackToAllowFrom: false },
  });
}

export async function offerPairing({ bot, runtime, signal }: RunningAccount, message: Message): Promise<void> {
  const { accountId } = bot.account;
  const uid = message.from_uid;
  await createChannelPairingController({ core: runtime, channel: CHANNEL, accountId }).issueChallenge({
    senderId: uid,
    senderIdLine: `DMWork uid: ${uid}`,
    meta: { name: (await bot.recall.directory.names.of([uid])).get(uid) },
    buildReplyText: ({ code }) => {
      const command = `openclaw pairing approve ${CHANNEL} ${code}`;
      return bot.say({
        zh: `你还没有使用权限。配对码：${code}\n请管理员运行：${command}`,
        en: `You do not have access yet. Pairing code: ${code}\nAsk the operator to run: ${command}`,
      });
    },
    sendPairingReply: async (text) => {
      await bot.outlet.send(message, text, { signal, settleMs: REPLY_SETTLE_MS });
    },
    onReplyError: bot.report,
  });
}
