import type { Schemas } from "../../client/transport/operation.ts";
import { decodePayload, type Payload } from "../../client/payloads/payload.ts";
import { ChannelType, dmChannel, groupChannel, splitThread } from "../../client/target.ts";
import type { Address, Entry } from "../backend.ts";
import { refuse } from "../refusals.ts";
import type { Call } from "../routes/route.ts";
import { isPeer } from "../world.ts";
import { type Document, documentOf } from "./document.ts";
import { checkChannel, encodeCursor, type Rank, type SearchRequest } from "./request.ts";

export interface Search extends Call {
  request: SearchRequest;
  /** The bot, or the person on whose behalf it searches. */
  viewer: string;
}

export interface Match {
  channel: Address;
  entry: Entry;
  payload: Payload;
  document: Document;
  rank: Rank;
}

function takesPart({ world, viewer }: Search, { channel_id, channel_type }: Address, uid: string): boolean {
  if (channel_type === ChannelType.DM) return uid === channel_id || uid === viewer;
  const { groupNo, shortId } = splitThread(channel_id);
  const isGroupId = (shortId === undefined) === (channel_type === ChannelType.GROUP);
  return isGroupId && world.findGroup(groupNo)?.members.has(uid) === true;
}

function isMissingThread({ world, request }: Search): boolean {
  const { groupNo, shortId } = splitThread(request.channel_id);
  if (request.channel_type !== ChannelType.THREAD || shortId === undefined) return false;
  const thread = world.findGroup(groupNo)?.threads.get(shortId);
  return !thread || thread.state === "deleted";
}

/** The one conversation that the request names. */
export function namedChannel(search: Search): Address[] {
  const { world, request, bot, viewer } = search;
  checkChannel(request);
  // The server takes a missing group for a failed query, but not a missing thread.
  if (request.channel_type === ChannelType.GROUP && !world.findGroup(request.channel_id))
    refuse("messages_search.internal");
  const isStranger = request.channel_type === ChannelType.DM && viewer === bot.uid && !isPeer(bot, request.channel_id);
  if (isStranger || !takesPart(search, request, viewer) || isMissingThread(search))
    refuse("messages_search.not_found", 400, { resource: "channel" });
  return [{ channel_id: request.channel_id, channel_type: request.channel_type }];
}

/** Every conversation of the viewer that the request's filters leave. Naming a group names its threads too. */
export function allChannels(search: Search): Address[] {
  const { world, bot, viewer } = search;
  const { channel_ids, channel_types, member_uids } = search.request.filters;
  const named = new Set(channel_ids.map(({ channel_id }) => channel_id));
  const peers = [...world.users.keys()].filter((uid) => viewer !== bot.uid || isPeer(bot, uid));
  const groups = world.groupsOf(viewer).flatMap(({ groupNo, threads }) => {
    const living = [...threads.values()].filter(({ state }) => state !== "deleted");
    return [groupChannel(groupNo), ...living.map(({ shortId }) => groupChannel(groupNo, shortId))];
  });
  return [...groups, ...peers.map(dmChannel)].filter(
    (channel) =>
      (named.size === 0 || named.has(channel.channel_id) || named.has(splitThread(channel.channel_id).groupNo)) &&
      (channel_types.length === 0 || channel_types.includes(channel.channel_type)) &&
      member_uids.every((uid) => takesPart(search, channel, uid)),
  );
}

// Ids all have the same length, so they compare as text.
function compare(a: Rank, b: Rank): number {
  return a[0] - b[0] || a[1] - b[1] || Number(a[2] > b[2]) - Number(a[2] < b[2]) || a[3] - b[3];
}

function direction({ sort }: SearchRequest): number {
  return sort === "time_asc" ? 1 : -1;
}

/** The indexer leaves out a message whose `visibles` is empty or malformed, so nobody finds it. */
function isShown(payload: Payload, viewer: string): boolean {
  return !("visibles" in payload) || payload.visibles?.includes(viewer) === true;
}

/** Which of a message's documents a route lists. */
export type Choice = (document: Document) => Document[];

/** The chosen documents that fit, in the order asked for. Revoked and restricted messages are left out. */
export function scan(search: Search, channels: Address[], choose: Choice): Match[] {
  const { backend, world, viewer, request } = search;
  if (world.features.search === "down") refuse("messages_search.upstream_unavailable");
  const { sender_ids, content_types } = request.filters;
  const { searchLagSeconds } = world.features;
  const indexedTo = searchLagSeconds ? Date.now() / 1000 - searchLagSeconds : Infinity;
  const matches: Match[] = [];
  for (const channel of channels) {
    for (const entry of backend.log(viewer, channel)) {
      const { timestamp, from_uid, message_id } = entry;
      if (entry.withdrawn || timestamp < request.from || timestamp > Math.min(request.to, indexedTo)) continue;
      if (sender_ids.length > 0 && !sender_ids.includes(from_uid)) continue;
      const payload = (entry.decoded ??= decodePayload(entry.body));
      const whole = documentOf(payload);
      if (!whole || !isShown(payload, viewer)) continue;
      for (const [part, document] of choose(whole).entries()) {
        if (content_types.length > 0 && !content_types.includes(document.type)) continue;
        const score = request.keyword.score(document.texts.join("\n"));
        if (score === 0) continue;
        const rank: Rank = [timestamp, request.sort === "relevance" ? score : 0, message_id, part];
        matches.push({ channel, entry, payload, document, rank });
      }
    }
  }
  return matches.sort((a, b) => direction(request) * compare(a.rank, b.rank));
}

export function pageOf<Hit>(
  search: Search,
  matches: Match[],
  describe: (search: Search, match: Match) => Hit,
): { data: Hit[]; pagination: Schemas["Pagination"] } {
  const { request } = search;
  const { cursor, page_size } = request;
  const rest = cursor ? matches.filter(({ rank }) => direction(request) * compare(rank, cursor) > 0) : matches;
  const last = rest.length > page_size ? rest[page_size - 1] : undefined;
  return {
    data: rest.slice(0, page_size).map((match) => describe(search, match)),
    pagination: { has_more: last !== undefined, next_cursor: last ? encodeCursor(last.rank) : "" },
  };
}
