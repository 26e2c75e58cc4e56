import { MAX_TEXT_LENGTH } from "../../history/quote.ts";
import { clip } from "../../util/text.ts";

/** How much of an excerpt comes before the match. */
const LEAD = 60;

const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

/** Where an excerpt starts that is to show this place. */
export function startBefore(text: string, place: number): number {
  const wanted = Math.max(0, place - LEAD);
  const from = Math.max(0, wanted - LEAD);
  return from + (graphemes.segment(text.slice(from, wanted + LEAD)).containing(wanted - from)?.index ?? 0);
}

/** A text, or the part of a long one that starts just before the place that `locate` gives. */
export function excerptAround(text: string, locate: () => number, length: number = MAX_TEXT_LENGTH): string {
  if (text.length <= length) return text;
  const start = startBefore(text, locate());
  return (start > 0 ? "…" : "") + clip(text.slice(start), length);
}
