import type { Call } from "../access/call.ts";
import type { DmworkClient } from "../client/client.ts";
import { EVERYONE } from "../client/payloads/mentions.ts";
import { type Channel, parseTarget } from "../client/target.ts";
import type { ThreadDirectory } from "../history/threads.ts";
import { byRecency, type Cursor } from "./cursor.ts";
import type { Scope } from "./scope.ts";
import { type Document, type Match, messageOf } from "./text/document.ts";
import type { Matcher } from "./text/matcher.ts";

/** One search with its arguments read, as every backend is given it. */
export interface Search {
  call: Call;
  client: DmworkClient;
  scope: Scope;
  threads: ThreadDirectory;
  matcher: Matcher;
  /** The matcher's terms in each spelling that the server's search is asked for. */
  spellings: string[][];
  from: string | undefined;
  /** Only messages that mention this uid, or everyone. */
  mentions: string | undefined;
  /** In seconds, both inclusive. `until` includes the cursor's bound. */
  since: number | undefined;
  until: number | undefined;
  cursor: Cursor | undefined;
  /** How many of the newest matches that the asker may see are needed. */
  needed: number;
  /** Whether it looks for what format 1 of the index did not store: mentions, or messages with no words. */
  needsDetails: boolean;
  /** For a failure that the search works around. */
  report: (error: unknown) => void;
}

interface Batch {
  matches: Match[];
  /** Every match from after this second has now been given. */
  reached: number;
}

/** A backend's candidates, newest first. They are not yet checked against the asker's rights. */
export type Source = AsyncGenerator<Batch, void>;

/** The value of `reached` once a backend has no older match. */
export const END = -1;

export function isWanted(
  { call, from, mentions, since = 0, until = Infinity, cursor }: Search,
  document: Document,
): boolean {
  const { message_id, timestamp, from_uid } = document;
  if (call.questionIds.includes(message_id)) return false;
  if (timestamp < since || timestamp > until || (from !== undefined && from_uid !== from)) return false;
  if (mentions !== undefined && !document.details?.mentions?.some((uid) => uid === mentions || uid === EVERYONE))
    return false;
  return !cursor || byRecency(cursor.top, document) <= 0;
}

export function matchOf(search: Search, document: Document | undefined): Match | undefined {
  const score = document && isWanted(search, document) ? search.matcher.score(document.text) : 0;
  return document && score > 0 ? { ...document, score } : undefined;
}

/** Whether the asker may see a document, by the checks made so far. */
export function isShown(
  { scope }: Search,
  document: Document,
  channel: Channel = parseTarget(document.target),
): boolean {
  return scope.grantOf(channel)?.shows(messageOf(document, channel)) ?? false;
}
