import { labelled } from "../client/payload-text.ts";
import { PayloadType } from "../client/payload.ts";
import { type Channel, groupOf, parseTarget } from "../client/target.ts";
import { type CompactMessage, Compactor } from "../history/compact.ts";
import { MAX_TEXT_LENGTH, type QuotedMessage, quoteMessage } from "../history/quote.ts";
import { parentsOf } from "../history/replies.ts";
import type { Sources } from "../history/sources.ts";
import { nameOf } from "../history/targets.ts";
import { clip } from "../util/text.ts";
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
  if (matcher.terms.length === 0) return clip(text, MAX_TEXT_LENGTH);
  if (text.length <= SNIPPET_LENGTH) return text;
  const wanted = Math.max(0, matcher.locate(text) - LEAD);
  const from = Math.max(0, wanted - LEAD);
  const start = from + (graphemes.segment(text.slice(from, wanted + LEAD)).containing(wanted - from)?.index ?? 0);
  return (start > 0 ? "…" : "") + clip(text.slice(start), SNIPPET_LENGTH);
}

/** Quotes the hits of one conversation, whose check has passed. */
async function quoteIn(
  sources: Sources,
  search: Search,
  channel: Channel,
  matches: Match[],
): Promise<[Match, SearchHit][]> {
  const { directory } = sources;
  const grant = search.scope.grantOf(channel);
  if (!grant) return [];
  const found = matches.map((match) => ({ match, message: messageOf(match, channel) }));
  const [conversation, names, parents] = await Promise.all([
    nameOf(directory, channel, search.threads.nameOf(channel)),
    directory.names.of(
      matches.map(({ from_uid }) => from_uid),
      grant.facts.roster ?? directory.members.cached(groupOf(channel) ?? ""),
    ),
    parentsOf(
      sources,
      search.call,
      { channel, grant },
      found.map(({ message }) => message),
    ),
  ]);
  return found.map(({ match, message }) => {
    const { target, type, text, url, details } = match;
    const content = details?.forward ?? labelled(type, text, (words) => snippetOf(words, search.matcher));
    const isCut = type === PayloadType.FORWARD ? details?.forward === undefined : content !== labelled(type, text);
    const shown = { content, isCut, url, fileName: details?.fileName };
    return [match, { target, conversation, ...quoteMessage(sources, message, names, parents.get(message), shown) }];
  });
}

export async function quoteHits(sources: Sources, search: Search, matches: Match[]): Promise<SearchHit[]> {
  const targets = [...new Set(matches.map(({ target }) => target))];
  const quoted = await Promise.all(
    targets.map((target) =>
      quoteIn(
        sources,
        search,
        parseTarget(target),
        matches.filter((match) => match.target === target),
      ),
    ),
  );
  const hits = new Map(quoted.flat());
  return matches.flatMap((match) => hits.get(match) ?? []);
}

/** One conversation's part of a compact result. */
export interface CompactConversation {
  target: string;
  conversation: string;
  /** Oldest first. */
  messages: CompactMessage[];
}

export function byConversation(hits: SearchHit[], compactor: Compactor): CompactConversation[] {
  return [...new Map(hits.map(({ target, conversation }) => [target, conversation]))].map(([target, conversation]) => {
    const own = hits.filter((hit) => hit.target === target).sort((a, b) => a.seq - b.seq);
    return { target, conversation, messages: own.map((hit) => compactor.compact(hit)) };
  });
}
