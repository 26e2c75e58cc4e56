import type { TimeRange } from "../access/time-range.ts";
import { EVERYONE } from "../client/payloads/mentions.ts";
import { byRecency, type Position } from "./cursor.ts";
import { type Content, hasAny } from "./text/contents.ts";
import type { Document } from "./text/document.ts";

/** Which messages a search is about, apart from their words. It says nothing of who may see them. */
export interface MessageFilter extends TimeRange {
  /** The sender's uid. */
  from?: string | undefined;
  /** Only messages that mention this uid, or everyone. */
  mentions?: string | undefined;
  /** Only messages with one of these. */
  has?: readonly Content[] | undefined;
  /** The messages that ask the question, which would always be found. */
  questionIds: readonly unknown[];
  /** On a later page, the newest message that is still to come. */
  newest?: Position | undefined;
}

export function passes(filter: MessageFilter, document: Document): boolean {
  const { from, mentions, has, since = 0, until = Infinity, questionIds, newest } = filter;
  const { message_id, timestamp, from_uid } = document;
  if (questionIds.includes(message_id)) return false;
  if (timestamp < since || timestamp > until || (from !== undefined && from_uid !== from)) return false;
  if (mentions !== undefined && !document.details?.mentions?.some((uid) => uid === mentions || uid === EVERYONE))
    return false;
  if (has && !hasAny(document, has)) return false;
  return !newest || byRecency(newest, document) <= 0;
}
