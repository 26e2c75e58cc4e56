import type { ShownMessage } from "../access/call.ts";
import { labelled } from "../client/payloads/payload-text.ts";
import { PayloadType } from "../client/payloads/payload.ts";
import { type Channel, groupOf, parseTarget } from "../client/target.ts";
import { contextAfter, placesIn } from "../files/marks.ts";
import {
  MAX_TEXT_IN_ALL,
  MAX_TEXT_LENGTH,
  type QuotedMessage,
  quoteMessage,
  type Shown,
  shownIn,
} from "../history/quote.ts";
import { refOf } from "../history/refs.ts";
import { parentsOf } from "../history/replies.ts";
import type { Sources } from "../history/sources.ts";
import { nameOf } from "../history/targets.ts";
import { clip } from "../util/text.ts";
import type { CheckedPage } from "./checked-page.ts";
import type { Findings, Found } from "./findings.ts";
import type { Selection } from "./selection.ts";
import { type Document, messageOf, type Passage } from "./text/document.ts";
import { startBefore } from "./text/excerpt.ts";
import { searchable } from "./text/file-passages.ts";

const CONTEXT_LENGTH = 200;
/** How much of its line may come before the match in a passage. */
const MAX_LINE_LEAD = 150;

/** A message that matches. Its `content` is the text around the match. */
export interface SearchHit extends QuotedMessage {
  /** Read around the hit with this and its `seq`. */
  target: string;
  /** The conversation's short name, by which a model cites the hit as `[<ref>#<seq>]`. */
  ref?: string;
  /** The group's name, with the thread's after a slash; or the name of the person in a DM. */
  conversation: string;
  /** `timestamp` as a clock in the search's time zone showed it, such as `2026-01-31T14:30:00+08:00`. */
  time: string;
  /** With `question`: the message has little of it, and may be about something else. */
  weak?: true;
  /** For a match inside the file `fileName`: pass it with `seq` to read on from the passage that `content` has. */
  offset?: number;
  /**
   * With `question`: up to two earlier messages that say what this one is about, unless they are hits too. With
   * `unanswered`: the line that a bare mention points at.
   */
  context?: { seq: number; from: string; content: string }[];
}

/** Where the match is in a passage, and where a hit's excerpt of that starts. */
function placeInFile(
  { fileName, context, text }: Passage,
  { placeIn }: Findings,
): { label: string; match: number; start: number } {
  const label = labelled(PayloadType.FILE, fileName.replaceAll("\n", " "));
  const match = placeIn?.(searchable(text)) ?? 0;
  if (label.length + context.length + text.length < MAX_TEXT_LENGTH) return { label, match, start: 0 };
  // From the start of its line, if that is near, a table's values are in their columns.
  const lineStart = text.lastIndexOf("\n", match) + 1;
  return { label, match, start: match - lineStart <= MAX_LINE_LEAD ? lineStart : startBefore(text, match) };
}

/** A hit inside a file shows that file's name and passage, also where its message is a forward or has several files. */
function shownInFile(passage: Passage, findings: Findings): Shown {
  const { fileName, url, context, text } = passage;
  const { label, start } = placeInFile(passage, findings);
  const lead = contextAfter(context + text.slice(0, start)) + (start === 0 || text[start - 1] === "\n" ? "" : "…");
  return {
    content: clip(`${label} ${lead}${text.slice(start).trimEnd()}`, MAX_TEXT_LENGTH - 1),
    isCut: true,
    url,
    fileName,
  };
}

function shownOf({ type, text, url, details, passage }: Found, findings: Findings): Shown {
  if (passage) return shownInFile(passage, findings);
  const content = details?.forward ?? labelled(type, text, findings.excerptOf);
  const isCut = type === PayloadType.FORWARD ? details?.forward === undefined : content !== labelled(type, text);
  return { content, isCut, url, fileName: details?.fileName };
}

/** Quotes the hits of one conversation, which have been through the last check. */
async function quoteIn(
  sources: Sources,
  { scope, threads, call }: Selection,
  { findings, checks }: CheckedPage,
  channel: Channel,
  matches: Found[],
): Promise<SearchHit[]> {
  const { directory } = sources;
  const grant = scope.grantOf(channel);
  if (!grant) return [];
  const check = checks.of(channel);
  const [conversation, names, parents] = await Promise.all([
    nameOf(directory, channel, threads.nameOf(channel)),
    directory.names.of(
      matches.flatMap(({ context = [], ...match }) => [match, ...context]).map(({ from_uid }) => from_uid),
      grant.facts.roster ?? directory.members.cached(groupOf(channel) ?? ""),
    ),
    parentsOf(
      sources,
      call,
      { channel, grant, check },
      checks.current(findings, matches).map((match) => messageOf(match, channel)),
    ),
  ]);
  const briefly = ({ seq, from_uid, type, text }: Document): NonNullable<SearchHit["context"]>[number] => ({
    seq,
    from: names.get(from_uid) ?? "",
    content: labelled(type, text, (words) => clip(words, CONTEXT_LENGTH)),
  });
  const shown = checks.current(findings, matches);
  checks.noteDoubts(channel, matches);
  return shown.map((match) => {
    const { target, isWeak, passage } = match;
    const parent = parents.get(match.message_id);
    const quoted = quoteMessage(sources, messageOf(match, channel), names, parent, shownOf(match, findings));
    const isShownAnyway = ({ seq }: Document): boolean =>
      shown.some((it) => it.seq === seq) || (quoted.replyTo?.unavailable === undefined && quoted.replyTo?.seq === seq);
    const context = (match.context ?? []).filter((it) => !isShownAnyway(it)).map(briefly);
    return {
      target,
      ref: refOf(target),
      conversation,
      ...quoted,
      ...(passage && { offset: passage.offset }),
      ...(isWeak && { weak: true }),
      ...(context.length > 0 && { context }),
    };
  });
}

/** A match that did not pass the last check is left out. */
export async function quoteHits(sources: Sources, selection: Selection, page: CheckedPage): Promise<SearchHit[]> {
  const { matches } = page;
  const quoteAllIn = (target: string): Promise<SearchHit[]> => {
    const own = matches.filter((match) => match.target === target);
    return quoteIn(sources, selection, page, parseTarget(target), own);
  };
  const quoted = await Promise.all([...new Set(matches.map(({ target }) => target))].map(quoteAllIn));
  const byPlace = new Map(quoted.flat().map((hit) => [`${hit.target} ${hit.message_id}`, hit]));
  const hits = matches.flatMap(({ target, message_id }) => byPlace.get(`${target} ${message_id}`) ?? []);
  const lengthOf = (texts: { content: string }[]): number =>
    texts.reduce((sum, { content }) => sum + content.length, 0);
  // Context counts towards the characters that one list of messages may have.
  let room = MAX_TEXT_IN_ALL - lengthOf(hits);
  return hits.map(({ context, ...hit }) => (context && (room -= lengthOf(context)) >= 0 ? { ...hit, context } : hit));
}

/** The messages that a hit shows. One inside a file also names the page or sheet of its match. */
export function shownByHit(hit: SearchHit, { matches, findings }: CheckedPage): ShownMessage[] {
  const { target, seq, offset } = hit;
  const passage = matches.find((it) => it.target === target && it.seq === seq)?.passage;
  if (!passage || offset === undefined) return shownIn(target, hit);
  const { fileName: name, context, text } = passage;
  const { match, start } = placeInFile(passage, findings);
  const placesFrom = (from: number, length: number): string[] =>
    placesIn(context + text, context.length + from, context.length + from + length);
  const file = { name, places: placesFrom(match, 1), nearby: placesFrom(start, hit.content.length) };
  return [...shownIn(target, hit), { target, seq, files: [file] }];
}
