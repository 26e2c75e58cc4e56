import { posix } from "node:path";
import type { Schemas } from "../../client/transport/operation.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { ChannelType, splitThread } from "../../client/target.ts";
import { isoTime } from "../world.ts";
import type { Document } from "./document.ts";
import type { Match, Search } from "./scan.ts";

/** The most hits that one conversation shows, and that all share. */
const PREVIEW_HITS = 20;
const PREVIEW_BUDGET = 500;

type Origin = Pick<Schemas["MessageHit"], "message_id" | "message_seq" | "sender_id" | "sender_name" | "sent_at">;

function originOf({ world }: Search, { entry }: Match): Origin {
  const { message_id, message_seq, from_uid, timestamp } = entry;
  return {
    message_id,
    message_seq,
    sender_id: from_uid,
    sender_name: world.nameOf(from_uid),
    sent_at: isoTime(timestamp),
  };
}

function placeOf({ channel, entry }: Match): Pick<Schemas["MessageHit"], "sender_avatar_url" | "channel_id"> {
  return { sender_avatar_url: `users/${entry.from_uid}/avatar`, ...channel };
}

function kindOf({ type }: Document): string {
  if (type === PayloadType.IMAGE) return "image";
  if (type === PayloadType.VIDEO) return "video";
  return type === PayloadType.FORWARD ? "forward" : "text";
}

function detailsOf({ world }: Search, { payload, document: { inner, media } }: Match): Partial<Schemas["MessageHit"]> {
  if (payload.type === PayloadType.RICH_TEXT) return { rich_text: { content: payload.content, plain: payload.plain } };
  if (!inner) return { ...media };
  const inner_messages = inner.map((it) => ({ ...it, sender_name: world.users.get(it.sender_id ?? "")?.name }));
  return { outer_preview: { child_count: inner.length }, inner_messages };
}

export function messageHit(search: Search, match: Match): Schemas["MessageHit"] {
  const { document } = match;
  const snippet =
    search.request.keyword.snippet(...(document.file ? [document.file.name] : document.texts)) || undefined;
  const details = { message_kind: kindOf(document), ...detailsOf(search, match), snippet };
  return { ...originOf(search, match), ...details, ...placeOf(match) };
}

export function fileHit(search: Search, match: Match): Schemas["FileHit"] {
  const { name = "", extension = "", size = 0, url = "" } = match.document.file ?? {};
  const file_ext = extension || posix.extname(name).slice(1);
  const file = { file_name: name, file_size_bytes: size, file_ext, download_url: url };
  return { ...originOf(search, match), ...file, preview_url: null, ...placeOf(match) };
}

export function mixedHit(search: Search, match: Match): Schemas["MixedHit"] {
  const sorted_at = isoTime(match.entry.timestamp);
  return match.document.file
    ? { result_type: "file", sorted_at, file: fileHit(search, match) }
    : { result_type: "message", sorted_at, message: messageHit(search, match) };
}

export function mediaHit(search: Search, match: Match): Schemas["MediaHit"] {
  const origin = originOf(search, match);
  const { document } = match;
  return { ...document.media, ...origin, media_kind: kindOf(document), month_bucket: origin.sent_at.slice(0, 7) };
}

/** One conversation's matches, newest first, among those of `all` the conversations that are listed. */
export function groupHit(search: Search, matches: [Match, ...Match[]], all: Match[][]): Schemas["GroupHit"] {
  const { world } = search;
  const [{ channel, entry }] = matches;
  const { channel_id, channel_type } = channel;
  const { groupNo, shortId } = splitThread(channel_id);
  const isDm = channel_type === ChannelType.DM;
  const share = matches.length / all.reduce((sum, { length }) => sum + length, 0);
  const shown = Math.min(PREVIEW_HITS, 1 + Math.floor((PREVIEW_BUDGET - all.length) * share));
  return {
    ...channel,
    ...(isDm
      ? { group_name: world.nameOf(channel_id) }
      : { parent_group_no: groupNo, group_name: world.group(groupNo).name }),
    ...(shortId !== undefined && { thread_id: channel_id, thread_name: world.thread(channel_id).name }),
    match_count: matches.length,
    match_count_approx: true,
    latest_at: isoTime(entry.timestamp),
    preview: matches.slice(0, shown).map((match) => messageHit(search, match)),
  };
}
