import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { ChannelType, formatTarget } from "../../client/target.ts";
import { isHostOwner, withoutServer } from "../asker.ts";
import { runningBots, withBot } from "../bot.ts";
import { resolveAccount } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { peerOf, sessionKeyOf } from "../inbound/route.ts";
import { currentConfig, tryGetRuntime } from "../runtime.ts";
import { readAddress } from "./address.ts";
import { everyName, resolveDestination, withThread } from "./destination.ts";

type Messaging = NonNullable<ChannelPlugin["messaging"]>;

/** Only the session of a sent message is chosen here; whether it may be sent is decided later. */
const resolveOutboundSessionRoute: Messaging["resolveOutboundSessionRoute"] = async ({
  cfg,
  agentId,
  accountId,
  target,
  threadId,
}) => {
  const destination = await withBot(cfg, accountId, async (bot) =>
    withThread(bot, await resolveDestination(bot, target, threadId, everyName(bot)), undefined),
  ).catch(() => undefined);
  if (!destination) return null;
  const peer = peerOf(destination.channel);
  const sessionKey = sessionKeyOf(cfg, agentId, resolveAccount(cfg, accountId).accountId, peer);
  const to = formatTarget(destination.channel);
  return {
    sessionKey,
    baseSessionKey: sessionKey,
    recipientSessionExact: true,
    peer,
    chatType: peer.kind,
    from: `${CHANNEL}:${peer.id}`,
    to,
  };
};

function isKnownOwner(uid: string): boolean {
  const ownsBot = [...runningBots().values()].some(({ identity }) => identity?.ownerUid === uid);
  const runtime = tryGetRuntime();
  return ownsBot || (!!runtime && isHostOwner(currentConfig(runtime), { kind: "person", uid, origin: undefined }));
}

export const messaging: Messaging = {
  targetPrefixes: [CHANNEL, "octo"],
  directTargetStyle: "user-prefixed",
  targetIdComparison: "case-sensitive",
  normalizeTarget(raw) {
    const { spelling, spaceId, mentions } = readAddress(raw);
    if (spelling?.type === undefined || spaceId !== undefined || mentions.length > 0) return raw.trim() || undefined;
    return formatTarget({ channel_id: spelling.id, channel_type: spelling.type });
  },
  inferTargetChatType({ to }) {
    const { spelling } = readAddress(to);
    if (spelling?.type !== undefined) return spelling.type === ChannelType.DM ? "direct" : "group";
    // The host sends a heartbeat's alert only to an owner that is known to be a person, and `dmwork:<uid>` does not say.
    return spelling && isKnownOwner(spelling.id) ? "direct" : undefined;
  },
  resolveSessionTarget: ({ id }) => `group:${withoutServer(id)}`,
  resolveSessionConversation({ rawId }) {
    const groupId = withoutServer(rawId);
    // The host applies a group's settings by these ids. From `id` it builds a session key, so that keeps its server.
    return groupId === rawId
      ? null
      : { id: rawId, baseConversationId: groupId, parentConversationCandidates: [groupId] };
  },
  targetResolver: {
    // The host would look a name up among all the bot's groups before it is known who asks, and its errors would then
    // tell an outsider which names exist. So everything passes as an id, and `resolveDestination` looks names up.
    looksLikeId: () => true,
    hint: "group:<group id>, group:<group id>____<thread id>, user:<uid>, or a name",
  },
  resolveOutboundSessionRoute,
};
