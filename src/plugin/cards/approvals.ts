import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { normalizeMessagePresentation } from "openclaw/plugin-sdk/interactive-runtime";
import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import { z } from "zod";
import { type Channel, dmChannel, formatTarget, groupOf, isId } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { toolsFor } from "../agent/tool-policy.ts";
import { conversationOfSession, isHostOwner, type Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { CHANNEL } from "../ids.ts";
import type { Destination } from "../outbound/destination.ts";
import { post, type Posted } from "../outbound/post.ts";
import { offerOf } from "./offer.ts";
import { TOO_LATE } from "./questions.ts";

const EXPIRED = /^⏱️ \w+ approval expired\. ID: (\S+)$/u;
const OWNER_ASKED: Phrase = {
  zh: "这一步需要批准，已私信请 Bot 的主人确认。",
  en: "This step needs approval, so I have asked the bot's owner in private.",
};
const NOBODY_TO_ASK: Phrase = {
  zh: "这一步需要批准，但这个 Bot 没有主人可以确认。请管理员在 commands.ownerAllowFrom 中指定一位。",
  en: "This step needs approval, but this bot has no owner to ask. The operator can name one in commands.ownerAllowFrom.",
};
const DECIDED: Phrase = { zh: "已处理", en: "Decided" };

const approvalSchema = z.object({
  approvalId: z.string(),
  state: z.string().default("pending"),
  sessionKey: z.string().optional(),
});

function firstHostOwner({ commands }: OpenClawConfig): string | undefined {
  const prefix = `${CHANNEL}:`;
  const entries = commands?.ownerAllowFrom?.map(String).filter((entry) => entry.startsWith(prefix));
  return entries?.map((entry) => entry.slice(prefix.length)).find((uid) => isId(uid));
}

/**
 * A request shows a command, which a group must not see, and most people cannot approve it. So one that would go back to
 * where its turn runs goes to the bot's owner or, for a bot that has none, to OpenClaw's. A place that the operator has
 * named for approvals stays as it is.
 */
function approverFor(
  bot: Bot,
  cfg: OpenClawConfig,
  channel: Channel,
  sessionKey: string | undefined,
): Channel | undefined {
  const ownerUid = bot.identity?.ownerUid;
  const askedIn = sessionKey === undefined ? channel : conversationOfSession(sessionKey)?.channel;
  if (askedIn?.channel_id.toLowerCase() !== channel.channel_id.toLowerCase()) return channel;
  const peer: Person = { kind: "person", uid: channel.channel_id, origin: formatTarget(channel) };
  const mayApprove = toolsFor(bot.settings, peer, ownerUid) === "all" || isHostOwner(cfg, peer);
  if (groupOf(channel) === undefined && mayApprove) return channel;
  const approver = ownerUid || firstHostOwner(cfg);
  return approver === undefined ? undefined : dmChannel(approver);
}

/** Posts the host's request for an approval. For any other payload it gives nothing, and settles a card that it ends. */
export async function postApproval(
  bot: Bot,
  cfg: OpenClawConfig,
  destination: Destination,
  { text = "", presentation, channelData }: ReplyPayload,
  signal: AbortSignal | undefined,
): Promise<Posted | undefined> {
  const approval = approvalSchema.safeParse(channelData?.["execApproval"]).data;
  const asked = bot.cards.approval(approval?.approvalId ?? EXPIRED.exec(text)?.[1] ?? "");
  if (approval?.state !== "pending") {
    if (asked?.cardId)
      await bot.cards.settle(asked.channel, asked.cardId, bot.say(approval ? DECIDED : TOO_LATE)).catch(bot.report);
    return undefined;
  }
  const channel = approverFor(bot, cfg, destination.channel, approval.sessionKey);
  if (!channel) return post(bot, destination, { text: bot.say(NOBODY_TO_ASK), plain: true, signal });
  const isElsewhere = channel !== destination.channel;
  const blocks = [{ type: "text", text }, ...(normalizeMessagePresentation(presentation)?.blocks ?? [])];
  const offer = offerOf(bot, { tone: "warning", blocks }, { channel, asker: undefined, isHosts: true, asText: text });
  const posted = await post(bot, isElsewhere ? { channel } : destination, {
    offer,
    plain: true,
    patient: true,
    signal,
  });
  bot.cards.noteApproval(approval.approvalId, channel, posted.cardId);
  return isElsewhere ? post(bot, destination, { text: bot.say(OWNER_ASKED), plain: true, signal }) : posted;
}
