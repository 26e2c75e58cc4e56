import { z } from "zod";
import { ChannelType } from "../../client/target.ts";
import { refuse } from "../refusals.ts";
import { address, integer, orZero, text, texts } from "../routes/route.ts";
import { Keyword } from "./keyword.ts";

const MAX_KEYWORD_CHARACTERS = 64;
const MAX_PAGE = 100;
const MAX_SENDERS = 50;
const DEFAULT_PAGE = 20;

/** A hit's place in the order. Time comes first even in a sort by relevance, where the score only breaks ties. */
export type Rank = [timestamp: number, score: number, messageId: string, part: number];

const rank = z.tuple([z.number(), z.number(), z.string(), z.number()]);
const integers = orZero(z.array(z.int()), []);
const filters = z.object({
  sender_ids: texts,
  sent_at_from: text,
  sent_at_to: text,
  member_uids: texts,
  channel_ids: orZero(z.array(address), []),
  channel_types: integers,
  content_types: integers,
  file_exts: texts,
  file_size_min: integer,
  file_size_max: integer,
});
const body = address.extend({
  keyword: text,
  filters: z.preprocess((value) => value ?? {}, filters),
  sort: text,
  page_size: integer,
  cursor: text,
  anchor_message_id: text,
  sequence: integer,
});

export interface SearchRequest extends Omit<z.infer<typeof body>, "keyword" | "cursor"> {
  keyword: Keyword;
  cursor: Rank | undefined;
  from: number;
  to: number;
}

export function rejectField(field: string, reason: string, max_length?: number): never {
  refuse("messages_search.validation_failed", 400, { field, reason, max_length });
}

export function encodeCursor(last: Rank): string {
  return Buffer.from(JSON.stringify(last)).toString("base64url");
}

function decodeCursor(cursor: string): Rank {
  try {
    return rank.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    return rejectField("cursor", "malformed cursor");
  }
}

/** A bare date is a day in China. */
function timeOf(field: string, value: string, timeOfDay: string): number | undefined {
  if (value === "") return undefined;
  const full = z.iso.date().safeParse(value).success ? `${value}T${timeOfDay}+08:00` : value;
  if (!z.iso.datetime({ offset: true }).safeParse(full).success) rejectField(field, "invalid time format");
  return Date.parse(full) / 1000;
}

export function checkChannel({ channel_id, channel_type }: SearchRequest): void {
  if (!Object.values<number>(ChannelType).includes(channel_type)) rejectField("channel_type", "must be 1, 2, or 5");
  if (channel_id === "") rejectField("channel_id", "required");
  if (channel_type === ChannelType.THREAD && !channel_id.includes("____")) {
    rejectField("channel_id", "thread channel_id must contain '____'");
  }
}

export function readRequest(json: unknown): SearchRequest {
  const request = body.safeParse(json).data ?? rejectField("body", "invalid JSON");
  const { sort, page_size, cursor } = request;
  const { sender_ids, sent_at_from, sent_at_to } = request.filters;
  const keyword = request.keyword.trim();
  const from = timeOf("filters.sent_at_from", sent_at_from, "00:00:00") ?? 0;
  const to = timeOf("filters.sent_at_to", sent_at_to, "23:59:59") ?? Infinity;
  if (Array.from(keyword).length > MAX_KEYWORD_CHARACTERS) rejectField("keyword", "too long", MAX_KEYWORD_CHARACTERS);
  if (sender_ids.length > MAX_SENDERS) rejectField("filters.sender_ids", "too many", MAX_SENDERS);
  if (from > to) rejectField("filters", "sent_at_from must be <= sent_at_to");
  if (!["", "time_desc", "time_asc", "relevance"].includes(sort)) {
    rejectField("sort", "must be time_desc, time_asc, or relevance");
  }
  if (sort === "relevance" && keyword === "") rejectField("sort", "relevance is not supported on this endpoint");
  if (page_size < 0 || page_size > MAX_PAGE) rejectField("page_size", "out of range", MAX_PAGE);
  return {
    ...request,
    keyword: new Keyword(keyword),
    cursor: cursor === "" ? undefined : decodeCursor(cursor),
    page_size: page_size || DEFAULT_PAGE,
    from,
    to,
  };
}
