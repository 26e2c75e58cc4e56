import { MAX_TEXT_LENGTH } from "../../history/quote.ts";
import { clip } from "../../util/text.ts";

/** How much of an excerpt comes before the match. */
const LEAD = 60;

const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

/** A text, or the part of a long one that starts just before the place that `locate` gives. */
export function excerptAround(text: string, locate: () => number, length: number = MAX_TEXT_LENGTH): string {
  if (text.length <= length) return text;
  const wanted = Math.max(0, locate() - LEAD);
  const from = Math.max(0, wanted - LEAD);
  const start = from + (graphemes.segment(text.slice(from, wanted + LEAD)).containing(wanted - from)?.index ?? 0);
  return (start > 0 ? "…" : "") + clip(text.slice(start), length);
}
