import { randomUUID } from "node:crypto";
import { z } from "zod";
import { PayloadType } from "../../client/payloads/payload.ts";
import { refuse } from "../refusals.ts";
import { fileHit, groupHit, mediaHit, messageHit, mixedHit } from "../search/hits.ts";
import { readRequest, rejectField } from "../search/request.ts";
import { allChannels, type Choice, type Match, namedChannel, pageOf, scan, type Search } from "../search/scan.ts";
import { isApp } from "../world.ts";
import { actorOf } from "./access.ts";
import { type Call, type Routes, text } from "./route.ts";

const personaRequest = z.object({ on_behalf_of: text });

const MAX_GROUPS = 200;
const TEXTS: number[] = [PayloadType.TEXT, PayloadType.FORWARD, PayloadType.RICH_TEXT];

const texts: Choice = (document) => (TEXTS.includes(document.type) ? [document] : []);
const files: Choice = (document) => (document.file ? [document] : []);
const media: Choice = (document) => (document.media ? [document] : (document.pictures ?? []));
const everything: Choice = (document) => [document];

/** Pictures and videos are listed only without a keyword, so a picture's caption is never found. */
function mixed({ request }: Search): Choice {
  return (document) =>
    TEXTS.includes(document.type) || document.file || (document.media && request.keyword.isEmpty) ? [document] : [];
}

function begin(call: Call): Search {
  if (isApp(call.bot)) refuse("bot_unavailable", 403);
  const viewer = actorOf(call, personaRequest.safeParse(call.json).data?.on_behalf_of ?? "", 403);
  call.limiter.take("search", call.bot.uid);
  if (call.world.features.search === "disabled") refuse("messages_search.disabled");
  return { ...call, viewer, request: readRequest(call.json) };
}

function beginNarrowed(call: Call): Search {
  const search = begin(call);
  const { keyword, filters } = search.request;
  if (keyword.isEmpty && filters.sender_ids.length === 0 && !filters.sent_at_from && !filters.sent_at_to) {
    rejectField("keyword", "keyword or at least one filter is required");
  }
  return search;
}

export const searchRoutes = {
  searchMessages(call) {
    const search = beginNarrowed(call);
    return pageOf(search, scan(search, namedChannel(search), texts), messageHit);
  },

  searchAll(call) {
    const search = beginNarrowed(call);
    return pageOf(search, scan(search, namedChannel(search), mixed(search)), mixedHit);
  },

  searchFiles(call) {
    const search = begin(call);
    return pageOf(search, scan(search, namedChannel(search), files), fileHit);
  },

  searchMedia(call) {
    const search = begin(call);
    if (!search.request.keyword.isEmpty) rejectField("keyword", "_search_media does not accept a keyword");
    return pageOf(search, scan(search, namedChannel(search), media), mediaHit);
  },

  searchAround(call) {
    const search = begin(call);
    const { anchor_message_id, page_size } = search.request;
    if (!/^\d+$/.test(anchor_message_id)) rejectField("anchor_message_id", "required");
    const matches = scan(search, namedChannel(search), everything).reverse();
    const at = matches.findIndex(({ entry }) => entry.message_id === anchor_message_id);
    const anchor = matches[at] ?? refuse("messages_search.not_found", 400, { resource: "channel" });
    return {
      before: matches.slice(Math.max(0, at - page_size), at).map((match) => messageHit(search, match)),
      anchor: messageHit(search, anchor),
      after: matches.slice(at + 1, at + 1 + page_size).map((match) => messageHit(search, match)),
      has_more_before: at > page_size,
      has_more_after: at + 1 + page_size < matches.length,
    };
  },

  searchGlobalMessages(call) {
    const search = begin(call);
    return pageOf(search, scan(search, allChannels(search), mixed(search)), mixedHit);
  },

  searchGlobalFiles(call) {
    const search = begin(call);
    const { file_exts, file_size_min, file_size_max } = search.request.filters;
    const matches = scan(search, allChannels(search), files).filter((match) => {
      const { extension, size = 0 } = match.document.file ?? {};
      // Only the filter is put in lower case, and the file's name is not looked at.
      const isOfKind = file_exts.length === 0 || file_exts.some((it) => it.toLowerCase() === extension);
      return isOfKind && size >= file_size_min && size <= (file_size_max || Infinity);
    });
    return pageOf(search, matches, fileHit);
  },

  searchGlobalGroups(call) {
    const search = begin(call);
    const { keyword, sequence, filters } = search.request;
    if (keyword.isEmpty && filters.sender_ids.length + filters.member_uids.length + filters.channel_ids.length === 0) {
      rejectField("keyword", "at least one of keyword, sender_ids, member_uids, or channel_ids is required");
    }
    const byChannel = new Map<Match["channel"], [Match, ...Match[]]>();
    for (const match of scan(search, allChannels(search), mixed(search))) {
      if (!byChannel.get(match.channel)?.push(match)) byChannel.set(match.channel, [match]);
    }
    const listed = [...byChannel.values()].slice(0, MAX_GROUPS);
    const groups = listed.map((matches) => groupHit(search, matches, listed));
    return {
      data: { sequence, query_id: randomUUID(), total_groups: byChannel.size, total_groups_approx: true, groups },
      pagination: { has_more: byChannel.size > MAX_GROUPS, next_cursor: "" },
    };
  },
} satisfies Partial<Routes>;
