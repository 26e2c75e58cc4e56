import type { MediaBase } from "../client/media-url.ts";
import { labelled } from "../client/payload-text.ts";
import { type Channel, formatTarget, groupOf, parseTarget } from "../client/target.ts";
import { Directory } from "../directory/directory.ts";
import { type QuotedMessage, quoteMessage } from "../history/quote.ts";
import { Zone } from "../util/dates/zone.ts";
import { clip, clipName } from "../util/text.ts";
import { ThreadDirectory } from "./fetch/threads.ts";
import type { Search } from "./request.ts";
import { type Match, messageOf } from "./text/document.ts";
import type { Matcher } from "./text/matcher.ts";

const SNIPPET_LENGTH = 240;
/** How much comes before the match. */
const LEAD = 60;

/** A message that matches. Its `content` is the text around the match. */
export interface SearchHit extends QuotedMessage {
  /** Read around the hit with this and its `seq`. */
  target: string;
  /** The group's name, with the thread's after a slash; or the name of the person in a DM. */
  conversation: string;
  /** `timestamp` as a clock in the search's time zone showed it, such as `2026-01-31T14:30:00+08:00`. */
  time: string;
}

const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

function snippetOf(text: string, matcher: Matcher): string {
  if (text.length <= SNIPPET_LENGTH) return text;
  const wanted = Math.max(0, matcher.locate(text) - LEAD);
  const from = Math.max(0, wanted - LEAD);
  const start = from + (graphemes.segment(text.slice(from, wanted + LEAD)).containing(wanted - from)?.index ?? 0);
  return (start > 0 ? "…" : "") + clip(text.slice(start), SNIPPET_LENGTH);
}

/** By target. */
export async function nameConversations(
  { names, groups }: Directory,
  threads: ThreadDirectory,
  channels: Channel[],
): Promise<Map<string, string>> {
  const people = await names.of(channels.flatMap((it) => (groupOf(it) === undefined ? it.channel_id : [])));
  const nameOf = (channel: Channel): string => {
    const groupNo = groupOf(channel);
    if (groupNo === undefined) return people.get(channel.channel_id) ?? channel.channel_id;
    const parts = [groups.known(groupNo)?.name || groupNo, threads.nameOf(channel)];
    return parts.flatMap((part) => (part ? clipName(part) : [])).join(" / ");
  };
  return new Map(channels.map((channel) => [formatTarget(channel), nameOf(channel)]));
}

export async function quoteHits(
  { directory, mediaBase, zone }: { directory: Directory; mediaBase: MediaBase; zone: Zone },
  search: Search,
  matches: Match[],
): Promise<SearchHit[]> {
  const { names, members: membership } = directory;
  const conversations = nameConversations(
    directory,
    search.threads,
    [...new Set(matches.map(({ target }) => target))].map(parseTarget),
  );
  const quote = async (match: Match): Promise<SearchHit> => {
    const { target, type, text, timestamp, from_uid } = match;
    const channel = parseTarget(target);
    const roster = search.scope.grantOf(channel)?.facts.roster ?? membership.cached(groupOf(channel) ?? "");
    const message = messageOf({ ...match, text: labelled(type, snippetOf(text, search.matcher)) }, channel);
    const quoted = quoteMessage(message, await names.of([from_uid], roster), mediaBase);
    return {
      target,
      conversation: (await conversations).get(target) ?? target,
      ...quoted,
      time: zone.format(timestamp),
    };
  };
  return Promise.all(matches.map(quote));
}
