import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import type { OpenClawPluginToolContext, PluginCommandContext } from "openclaw/plugin-sdk/core";
import { isAcpSessionKey, isSubagentSessionKey } from "openclaw/plugin-sdk/routing";
import { isMarkedAsAnothers } from "../client/authorship.ts";
import type { Message } from "../client/message.ts";
import type { Press } from "../client/server-event.ts";
import { type Channel, ChannelType, dmChannel, groupChannel, groupOf, isId, readTarget } from "../client/target.ts";
import { type Asker, isOwnerAtHome, OPERATOR } from "../recall/internal.ts";
import { resolveAccount } from "./config/accounts.ts";
import { CHANNEL } from "./ids.ts";
import { readAddress } from "./outbound/address.ts";
import { digest, ownerOf } from "./state.ts";

// Every way into the plugin gets its asker here. Nothing else may read a sender's uid, or the host's flags, for rights.

/** Someone who wrote to the bot on DMWork. A webhook counts too: it is a member of nothing, so it reaches no further. */
export interface Person {
  kind: "person";
  uid: string;
  /** Where they asked, as a target. */
  origin: string | undefined;
}

/** Whoever the host says is behind a call. `rightsOf` turns that into the asker whom recall knows. */
export type Caller =
  | Person
  /** OpenClaw's owner, outside a DMWork chat. `isTyped`: at the command line, with no model in between. */
  | { kind: "operator"; isTyped: boolean; origin: string | undefined }
  /** A run that the host starts for the operator or the bot's owner, such as a scheduled job. */
  | { kind: "job"; origin: string | undefined }
  | { kind: "unknown"; origin: string | undefined };

/** What the host says of a run, in one shape for all the places where it says it. */
export interface Run {
  channel?: string | undefined;
  accountId?: string | undefined;
  senderId?: string | undefined;
  senderIsOwner?: boolean | undefined;
  sessionKey?: string | undefined;
  /** The DMWork conversation that the run answers in. */
  origin?: string | undefined;
}

const CONVERSATION_SESSION = new RegExp(`^agent:[^:]+:${CHANNEL}:(?:group:([^:]+)|([^:]+):direct:(.+))`);

const JOB_SUFFIX = /:sched-[\w-]+$/;
const SERVER_SUFFIX = /:server:[0-9a-f]{16}(?=:|$)/;

/** A conversation's session on a server that does not hold the plain keys. */
export function serverSessionKey(sessionKey: string, server: string): string {
  return `${sessionKey}:server:${digest(server).slice(0, 16)}`;
}

/** Takes the server out of a session key, or out of the part of it that the host takes for a group's id. */
export function withoutServer(key: string): string {
  return key.replace(SERVER_SUFFIX, "");
}

/** Each run of a person's schedule has a session of its own, so nothing that an earlier run could read is in its prompt. */
export function jobSessionKey(sessionKey: string, runId: string): string {
  return `${sessionKey}:${runId}`;
}

export function isJobSession(sessionKey = ""): boolean {
  return CONVERSATION_SESSION.test(sessionKey) && JOB_SUFFIX.test(sessionKey);
}

/** The DMWork conversation that a session belongs to. The key has its ids in lower case, and only a DM's names the account. */
export function conversationOfSession(
  sessionKey = "",
): { channel: Channel; accountId: string | undefined } | undefined {
  const plainKey = withoutServer(sessionKey).replace(JOB_SUFFIX, "");
  const [isOurs, groupId, accountId, peer = ""] = CONVERSATION_SESSION.exec(plainKey) ?? [];
  if (isOurs === undefined) return undefined;
  const channel =
    groupId === undefined ? dmChannel(readAddress(peer).spelling?.id ?? "") : readTarget(`group:${groupId}`);
  return { channel: channel ?? groupChannel(groupId ?? ""), accountId };
}

/** A run with no sender in someone's conversation, or in a sub-agent that they started, may be doing their bidding. */
function isOnBehalfOfSender(cfg: OpenClawConfig, { sessionKey, accountId, origin }: Run): boolean {
  if (isJobSession(sessionKey)) return true;
  const session = conversationOfSession(sessionKey);
  const isSpawned = isSubagentSessionKey(sessionKey) || isAcpSessionKey(sessionKey);
  if (!session && (!isSpawned || origin === undefined)) return false;
  const channel = session?.channel ?? readTarget(origin ?? "");
  const ownerUid = ownerOf(resolveAccount(cfg, session?.accountId ?? accountId));
  return channel?.channel_type !== ChannelType.DM || channel.channel_id !== ownerUid;
}

/** Other channels and the host's own command line have senders too, so a person needs this channel and an account. */
export function askerOfRun(cfg: OpenClawConfig, run: Run): Caller {
  const { channel, accountId, senderId, senderIsOwner } = run;
  const origin = channel === CHANNEL && accountId ? run.origin : undefined;
  if (channel === CHANNEL && senderId)
    return accountId ? { kind: "person", uid: senderId, origin } : { kind: "unknown", origin };
  if (senderIsOwner === true) return { kind: "operator", isTyped: false, origin };
  return { kind: senderId || isOnBehalfOfSender(cfg, run) ? "unknown" : "job", origin };
}

/** The sender, as far as the message itself tells. A thread's first message also needs `isOwnWords`. */
export function askerOfMessage(message: Message): Person | undefined {
  const { from_uid: uid, channel_id, channel_type, target } = message;
  const isOwn = isId(uid) && !isMarkedAsAnothers(message) && (channel_type !== ChannelType.DM || channel_id === uid);
  return isOwn ? { kind: "person", uid, origin: target } : undefined;
}

/** The server vouches for who pressed. */
export function askerOfPress({ operator_uid: uid, target }: Press): Person | undefined {
  return isId(uid) ? { kind: "person", uid, origin: target } : undefined;
}

/** A person's schedule has their rights as they are when it runs. */
export function askerOfSchedule({ maker, target }: { maker: string; target: string }): Person {
  return { kind: "person", uid: maker, origin: target };
}

export function askerOfTool(cfg: OpenClawConfig, context: OpenClawPluginToolContext): Caller {
  const { messageChannel: channel, agentAccountId: accountId, requesterSenderId: senderId, deliveryContext } = context;
  const origin = (deliveryContext?.channel ?? CHANNEL) === CHANNEL ? deliveryContext?.to : undefined;
  const { senderIsOwner, sessionKey } = context;
  return askerOfRun(cfg, { channel, accountId, senderId, senderIsOwner, sessionKey, origin });
}

/** `accountId` is the account that will act. A sender of another account is nobody on this one. */
export function askerOfAction(context: ChannelMessageActionContext, accountId: string): Caller {
  const { cfg, conversationReadOrigin, requesterSenderId, requesterAccountId, senderIsOwner, toolContext } = context;
  if (conversationReadOrigin === "direct-operator") return { kind: "operator", isTyped: true, origin: undefined };
  const isThisAccount =
    !!requesterAccountId && normalizeAccountId(requesterAccountId) === normalizeAccountId(accountId);
  const channel = toolContext?.currentChannelProvider;
  return askerOfRun(cfg, {
    channel,
    accountId: isThisAccount || !requesterSenderId ? accountId : undefined,
    senderId: requesterSenderId ?? undefined,
    senderIsOwner,
    sessionKey: context.sessionKey ?? undefined,
    origin: channel === CHANNEL ? toolContext?.currentChannelId : undefined,
  });
}

/** For the plugin's own chat commands, which only a person can type. */
export function askerOfCommand(
  context: Pick<PluginCommandContext, "channel" | "accountId" | "senderId" | "to">,
): Person | undefined {
  const { channel, accountId, senderId, to } = context;
  return channel === CHANNEL && accountId && senderId ? { kind: "person", uid: senderId, origin: to } : undefined;
}

/**
 * The asker as recall's rules know them. A model that runs for the operator may manage and send, and a job may send.
 * Neither reads beyond its own conversation, because its answer may be posted where others see it.
 */
export function rightsOf(asker: Caller, use: "read" | "manage" | "send"): Asker {
  const { origin } = asker;
  if (asker.kind === "person") return { requester: asker.uid, origin };
  const isOperator =
    asker.kind === "operator" ? asker.isTyped || use !== "read" : asker.kind === "job" && use === "send";
  // Management would otherwise default to the conversation that an operator's run happens to answer in.
  return isOperator ? { requester: OPERATOR, origin: use === "manage" ? undefined : origin } : { origin };
}

export function isInGroup({ origin = "" }: Person): boolean {
  return groupOf(readTarget(origin)) !== undefined;
}

/** Whether the operator has made this person an owner of OpenClaw, who has all its commands. */
export function isHostOwner(cfg: OpenClawConfig, { uid }: Person): boolean {
  return cfg.commands?.ownerAllowFrom?.includes(`${CHANNEL}:${uid}`) === true;
}

/** Whether this is the bot's owner in their own DM, the one place where they have more rights than others. */
export function isOwnerInOwnDm(asker: Caller | undefined, ownerUid: string | undefined): boolean {
  return (
    asker?.kind === "person" &&
    isOwnerAtHome({ requester: asker.uid, origin: readTarget(asker.origin ?? ""), ownerUid })
  );
}
