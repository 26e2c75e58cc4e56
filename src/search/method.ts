import { MAX_TEXT_LENGTH } from "../history/quote.ts";
import { clip } from "../util/text.ts";
import type { Coverage } from "./caveats.ts";
import type { Search } from "./request.ts";
import type { Document } from "./text/document.ts";

/** How much of an excerpt comes before the match. */
const LEAD = 60;

/** A message that is to be shown. Only a ranked search judges its strength, and gives it context. */
export interface Found extends Document {
  isWeak?: boolean;
  context?: Document[];
}

export interface Page {
  search: Search;
  coverage: Coverage;
  /** What is left to give, best first. All of it has passed the asker's checks. */
  matches: Found[];
  /** The cursor for going on once this many of them are given, if there is more. */
  cursorAfter: (count: number) => string | undefined;
  excerptOf: (text: string) => string;
  /** Whether a match is still one after an edit. If not, showing it would tell what its old text had. */
  survivesEdit: (texts: { before: string; after: string }) => boolean;
}

/** The part in which a literal search and a ranked one differ. They share the scope, the filters and the result's form. */
export interface Method {
  /** When the first page was asked for, in seconds. Later pages read `yesterday` from the same moment. */
  askedAt: number;
  find: (
    setting: Omit<Search, "matcher" | "spellings" | "cursor" | "needed" | "needsDetails">,
    limit: number,
  ) => Promise<Page>;
}

const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

/** A text, or the part of a long one that starts just before the place that `locate` gives. */
export function excerptAround(text: string, locate: () => number, length: number = MAX_TEXT_LENGTH): string {
  if (text.length <= length) return text;
  const wanted = Math.max(0, locate() - LEAD);
  const from = Math.max(0, wanted - LEAD);
  const start = from + (graphemes.segment(text.slice(from, wanted + LEAD)).containing(wanted - from)?.index ?? 0);
  return (start > 0 ? "…" : "") + clip(text.slice(start), length);
}
