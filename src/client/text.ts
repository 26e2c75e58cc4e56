const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

// A grapheme can be made of any number of combining marks, so their count alone bounds nothing.
const MAX_UNITS_PER_CHARACTER = 16;

/** Cuts text to `max` characters as a reader counts them, and marks the cut with `…`. */
export function clip(text: string, max: number): string {
  if (text.length <= max) return text;
  const maxUnits = max * MAX_UNITS_PER_CHARACTER;
  let count = 0;
  for (const { index, segment } of graphemes.segment(text.slice(0, maxUnits + 2))) {
    if (++count > max || index + segment.length > maxUnits) return `${text.slice(0, index)}…`;
  }
  return text;
}

/** Outside text made fit for one line of an error or a log. */
export function quote(value: unknown, max = 80): string {
  const text = typeof value === "object" && value !== null ? `(${typeof value})` : String(value);
  // JSON leaves these controls and line breaks as they are.
  return JSON.stringify(clip(text, max)).replace(
    /[\u007f-\u009f\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Undoes what keyboards and editors add to an id or a number: full-width forms, a BOM, invisible marks, padding. */
export function tidy(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/[\u200b-\u200f\u2060\ufeff]/g, "")
    .trim();
}
