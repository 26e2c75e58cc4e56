import { tify } from "chinese-conv";
import pLimit from "p-limit";
import { Refusal } from "../../access/result.ts";
import { DmworkError, hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import { type Channel, ChannelType, formatTarget, parseTarget, readTarget } from "../../client/target.ts";
import { withDeadline } from "../../util/deadline.ts";
import type { Selection } from "../selection.ts";
import { type Document, documentOf, type Match } from "../text/document.ts";
import { fold, isInsideWord, isLoneCharacter } from "../text/tokens.ts";
import { type Candidates, END, matchOf, newestVisible, type WordQuery } from "./newest-matches.ts";
import type { ServerHealth } from "./server-health.ts";

/** The server's caps. */
const MAX_KEYWORD_LENGTH = 64;
const PAGE_SIZE = 100;
/** Half of the burst that the server allows a bot. */
const MAX_PAGES = 10;
/** The share of a call's time that the server's search may take, which leaves time to fall back. */
const SERVER_SHARE = 0.25;
/** Hits this close together are fetched from history in one request. */
const NEARBY = 50;
const FETCH_CONCURRENCY = 16;

/** The runs that the server's index keeps whole, wherever they stand. It has no other scripts. */
const INDEXED = /[a-z]+|\d+(?:[.,]\d+)*|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]+/gu;
const NOT_INDEXED = new Set(
  "a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with".split(
    " ",
  ),
);

interface Stream {
  keyword: string;
  /** One conversation, or else `groups` with their threads. */
  channel: Channel | undefined;
  groups: Channel[];
  cursor: string | undefined;
  reached: number;
}

interface Hit {
  seq: number;
  message_id: string;
}

/**
 * The part of a query that the server's index can be trusted to find: it drops signs, and does not find one character
 * inside a word. Fewer terms only bring more candidates, and the whole query is applied to those.
 */
export function keywordFor(terms: readonly string[]): string | undefined {
  const pieces = terms.flatMap((term) => term.match(INDEXED) ?? []).filter((piece) => !NOT_INDEXED.has(piece));
  let keyword = "";
  for (const piece of pieces.filter((it) => !isLoneCharacter(it)).sort((a, b) => b.length - a.length)) {
    const cut = Array.from(piece).slice(0, MAX_KEYWORD_LENGTH).join("");
    const longer = `${keyword} ${cut}`.trim();
    if (!isInsideWord(piece, cut.length) && Array.from(longer).length <= MAX_KEYWORD_LENGTH) keyword = longer;
  }
  return keyword || undefined;
}

/** The server's index takes spellings as they are, so it is asked for the typed, the plain and the traditional one. */
export function spellingsOf(typed: string[]): string[][] {
  const plain = typed.map(fold);
  return [typed, plain, plain.map((term) => term.replace(/\p{sc=Han}+/gu, tify))];
}

function streamsOf({ scope: { open } }: Selection, keyword: string): Stream[] {
  const groups = open.filter((place) => place.channel_type === ChannelType.GROUP);
  // The search of all conversations knows only the DMs of the bot's friends, and its owner need not be one.
  const singles = open.filter((place) => place.channel_type !== ChannelType.GROUP);
  const start = { keyword, cursor: undefined, reached: Infinity };
  return [
    ...(groups.length > 0 ? [{ ...start, channel: undefined, groups }] : []),
    ...singles.map((channel) => ({ ...start, channel, groups: [] })),
  ];
}

function fetchPage(
  selection: Selection,
  stream: Stream,
  needed: number,
  signal: AbortSignal,
): Promise<Schemas["MixedHitPage"]> {
  const { scope, filter } = selection;
  const { from, since, until } = filter;
  const server = selection.client.search;
  const timeOf = (seconds: number | undefined): string | undefined =>
    seconds ? new Date(seconds * 1000).toISOString().replace(".000", "") : undefined;
  const filters = {
    sender_ids: from === undefined ? undefined : [from],
    sent_at_from: timeOf(since),
    sent_at_to: timeOf(until),
  };
  // Each hit is fetched from history, so few more are asked for than are needed.
  const page_size = Math.min(PAGE_SIZE, 2 * needed);
  const query = { keyword: stream.keyword, sort: "time_desc", page_size, cursor: stream.cursor } as const;
  if (stream.channel) return server.all(stream.channel, { ...query, filters }, { signal });
  // The server takes an empty list of groups to mean all of them, so never send one.
  const open = stream.groups.filter((group) => scope.includes(group));
  return server.globalMessages(
    { ...query, filters: { ...filters, channel_ids: open.length > 0 ? open : stream.groups } },
    { signal },
  );
}

/** A hit has neither its whole text nor the fields that say who may see it, so each is read from history. */
async function fetchHits(selection: Selection, hits: Map<string, Hit[]>, signal: AbortSignal): Promise<Document[]> {
  const { scope } = selection;
  const limit = pLimit(FETCH_CONCURRENCY);
  const fetchRun = async (channel: Channel, run: Hit[]): Promise<Message[]> => {
    const [first, last] = [run[0]?.seq ?? 0, run.at(-1)?.seq ?? 0];
    const window = { after: Math.max(0, first - 1), limit: last - first + 1, signal };
    if (!(await scope.confirm(channel))) return [];
    const { messages } = await selection.client.historyPage(channel, window);
    return run.map(({ message_id }) => {
      const message = messages.find((it) => it.message_id === message_id);
      if (message) return message;
      throw new DmworkError("search_mismatch", "The server's search names a message that its history lacks.");
    });
  };
  const fetched = [...hits].flatMap(([target, own]) => {
    const channel = parseTarget(target);
    const runs: Hit[][] = [];
    for (const hit of own.sort((a, b) => a.seq - b.seq)) {
      const run = runs.at(-1);
      if (run?.[0] && hit.seq - run[0].seq < NEARBY) run.push(hit);
      else runs.push([hit]);
    }
    return runs.map((run) =>
      limit(fetchRun, channel, run).catch((error: unknown) => {
        if (!isOutOfReach(error)) throw error;
        scope.refuse(channel, error);
        return [];
      }),
    );
  });
  return (await Promise.all(fetched)).flat().flatMap((message) => documentOf(message) ?? []);
}

async function advance(selection: Selection, query: WordQuery, stream: Stream, signal: AbortSignal): Promise<Match[]> {
  const { data, pagination } = await fetchPage(selection, stream, query.needed, signal);
  const hits = new Map<string, Hit[]>();
  for (const { message, file } of data) {
    const hit = message ?? file;
    const named = hit && readTarget({ channel_id: hit.channel_id ?? "", channel_type: hit.channel_type ?? 0 });
    const channel = stream.channel ?? named;
    if (!hit || !channel) throw new DmworkError("search_mismatch", "The server's search gave a hit with no place.");
    // The server's search covers all that the bot can see, and may return hits from outside the scope. Drop those.
    if (!selection.scope.includes(channel)) continue;
    const target = formatTarget(channel);
    hits.set(target, [...(hits.get(target) ?? []), { seq: hit.message_seq, message_id: hit.message_id }]);
  }
  const oldest = Math.floor(Date.parse(data.at(-1)?.sorted_at ?? "") / 1000);
  stream.cursor = pagination.next_cursor;
  stream.reached = pagination.has_more ? oldest || stream.reached : END;
  return (await fetchHits(selection, hits, signal)).flatMap((document) => matchOf(query.matcher, document) ?? []);
}

async function* fromServer(selection: Selection, query: WordQuery, keywords: string[]): Candidates {
  const streams = keywords.flatMap((keyword) => streamsOf(selection, keyword));
  let leftMs = selection.call.timeoutMs * SERVER_SHARE;
  const reached = (): number => Math.max(END, ...streams.map((stream) => stream.reached));
  for (let pages = 0; reached() !== END;) {
    const behind = streams.filter((stream) => stream.reached === reached());
    pages += behind.length;
    if (pages > MAX_PAGES) throw new DmworkError("search_too_loose", "The server's search gave too many near misses.");
    const startedAt = performance.now();
    const found = await withDeadline(Math.max(1, Math.round(leftMs)), [selection.call.signal], (signal) =>
      Promise.all(behind.map((stream) => advance(selection, query, stream, signal))),
    );
    leftMs -= performance.now() - startedAt;
    yield { matches: found.flat(), reached: reached() };
  }
}

/** Searches with the server's own index. Gives nothing where that cannot answer, and another backend must. */
export async function searchServer(
  selection: Selection,
  query: WordQuery,
  health: ServerHealth,
): Promise<Match[] | undefined> {
  const keywords = [...new Set(query.spellings.flatMap((terms) => keywordFor(terms) ?? []))];
  if (keywords.length === 0 || !health.isWorthAsking) return undefined;
  await selection.scope.settle();
  try {
    const matches = await newestVisible(selection, query, fromServer(selection, query, keywords));
    health.answered();
    return matches;
  } catch (error) {
    if (selection.call.signal.aborted || error instanceof Refusal) throw error;
    // These errors concern only this query, so they must not make us avoid the server's search for other people.
    if (!hasErrorCode(error, "not_found", "validation_failed", "search_too_loose")) health.failed(error);
    return undefined;
  }
}
