import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { buildAgentSessionKey, resolveAgentRoute, type ResolvedAgentRoute } from "openclaw/plugin-sdk/routing";
import type { Message } from "../../client/message.ts";
import { type Channel, ChannelType, groupOf } from "../../client/target.ts";
import { serverSessionKey } from "../asker.ts";
import { resolveAccount } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { holdsPlainKeys, serverOf } from "./session-servers.ts";

/** The host's default puts every DM in one session, where each sender's prompt holds the others' words. */
export const SESSION_SCOPES = { dmScope: "per-account-channel-peer", groupScope: "per-group" } as const;

export interface Peer {
  kind: "direct" | "group";
  id: string;
}

export interface Route extends ResolvedAgentRoute {
  peer: Peer;
  label: string;
}

export function peerOf(channel: Channel, qualified?: Message["qualified"]): Peer {
  if (channel.channel_type !== ChannelType.DM) return { kind: "group", id: channel.channel_id };
  return { kind: "direct", id: qualified ? `${qualified.space}:${qualified.from_uid}` : channel.channel_id };
}

/** Built here, and not taken from the host's route, because a binding could give that a wider scope. */
export function sessionKeyOf(cfg: OpenClawConfig, agentId: string, accountId: string, peer: Peer): string {
  const { identityLinks } = cfg.session ?? {};
  const key = buildAgentSessionKey({ ...SESSION_SCOPES, agentId, channel: CHANNEL, accountId, peer, identityLinks });
  const account = resolveAccount(cfg, accountId);
  return holdsPlainKeys(cfg, account, peer.kind) ? key : serverSessionKey(key, serverOf(account));
}

/** The host's choice of an agent. A thread without a binding of its own follows its group's. */
export function agentRouteOf(
  cfg: OpenClawConfig,
  accountId: string,
  channel: Channel,
  peer: Peer = peerOf(channel),
): ResolvedAgentRoute {
  const parentPeer: Peer | undefined =
    channel.channel_type === ChannelType.THREAD ? { kind: "group", id: groupOf(channel) ?? "" } : undefined;
  return resolveAgentRoute({ cfg, channel: CHANNEL, accountId, peer, parentPeer, ...SESSION_SCOPES });
}

/** The agent and session of a conversation. */
export function routeOf(
  cfg: OpenClawConfig,
  accountId: string,
  channel: Channel,
  qualified?: Message["qualified"],
): Route {
  const peer = peerOf(channel, qualified);
  const route = agentRouteOf(cfg, accountId, channel, peer);
  const dmLabel = qualified ? `space:${qualified.space}:user:${qualified.from_uid}` : `user:${peer.id}`;
  return {
    ...route,
    sessionKey: sessionKeyOf(cfg, route.agentId, accountId, peer),
    peer,
    label: peer.kind === "group" ? `group:${peer.id}` : dmLabel,
  };
}
