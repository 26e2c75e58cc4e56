import { posix } from "node:path";
import type { Schemas } from "../../client/operation.ts";
import { type Payload, PayloadType } from "../../client/payload.ts";
import { ChannelType, splitThread } from "../../client/target.ts";
import { isoTime } from "../world.ts";
import type { Match, Search } from "./scan.ts";

const PREVIEW_HITS = 3;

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

function kindOf(payload: Payload): Partial<Schemas["MessageHit"]> & { message_kind: string } {
  switch (payload.type) {
    case PayloadType.IMAGE:
      return { message_kind: "image", thumb_url: payload.url, width: payload.width, height: payload.height };
    case PayloadType.VIDEO:
      return { message_kind: "video", video_url: payload.url };
    case PayloadType.FORWARD:
      return { message_kind: "forward", outer_preview: { child_count: payload.msgs.length } };
    case PayloadType.RICH_TEXT:
      return { message_kind: "text", rich_text: { content: payload.content, plain: payload.plain } };
    default:
      return { message_kind: "text" };
  }
}

export function messageHit(search: Search, match: Match): Schemas["MessageHit"] {
  const snippet = search.request.keyword.snippet(match.text) || undefined;
  return { ...originOf(search, match), ...kindOf(match.payload), snippet, ...placeOf(match) };
}

export function fileFacts({ payload, text }: Match): { extension: string; size: number; url: string } {
  const { size = 0, url = "" } = payload.type === PayloadType.FILE ? payload : {};
  return { extension: posix.extname(text).slice(1).toLowerCase(), size, url };
}

export function fileHit(search: Search, match: Match): Schemas["FileHit"] {
  const { extension, size, url } = fileFacts(match);
  const file = { file_name: match.text, file_size_bytes: size, file_ext: extension, download_url: url };
  return { ...originOf(search, match), ...file, preview_url: null, ...placeOf(match) };
}

export function mixedHit(search: Search, match: Match): Schemas["MixedHit"] {
  const sorted_at = isoTime(match.entry.timestamp);
  return match.payload.type === PayloadType.FILE
    ? { result_type: "file", sorted_at, file: fileHit(search, match) }
    : { result_type: "message", sorted_at, message: messageHit(search, match) };
}

export function mediaHit(search: Search, match: Match): Schemas["MediaHit"] {
  const origin = originOf(search, match);
  const { message_kind, ...media } = kindOf(match.payload);
  return { ...media, ...origin, media_kind: message_kind, month_bucket: origin.sent_at.slice(0, 7) };
}

/** One conversation's matches, newest first. */
export function groupHit(search: Search, matches: [Match, ...Match[]]): Schemas["GroupHit"] {
  const { world } = search;
  const [{ channel, entry }] = matches;
  const { channel_id, channel_type } = channel;
  const { groupNo, shortId } = splitThread(channel_id);
  const isDm = channel_type === ChannelType.DM;
  return {
    ...channel,
    ...(isDm
      ? { group_name: world.nameOf(channel_id) }
      : { parent_group_no: groupNo, group_name: world.group(groupNo).name }),
    ...(shortId !== undefined && { thread_id: channel_id, thread_name: world.thread(channel_id).name }),
    match_count: matches.length,
    match_count_approx: true,
    latest_at: isoTime(entry.timestamp),
    preview: matches.slice(0, PREVIEW_HITS).map((match) => messageHit(search, match)),
  };
}
