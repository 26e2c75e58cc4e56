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

/** Characters that reorder the text around them, so that a program can pass for a document. */
const DIRECTION_CONTROLS = /\p{Bidi_Control}/gu;

export function withoutDirectionControls(text: string): string {
  return text.replace(DIRECTION_CONTROLS, "");
}

export const MAX_NAME_LENGTH = 64;

/** A name that someone chose, cut to `max` characters and unable to reorder the text around it. */
export function clipName(name: string, max: number = MAX_NAME_LENGTH): string {
  return clip(withoutDirectionControls(name), max);
}

const MARK_RUN =
  /([\p{M}\p{Grapheme_Extend}\p{Default_Ignorable_Code_Point}]{30})[\p{M}\p{Grapheme_Extend}\p{Default_Ignorable_Code_Point}]+/gu;

/**
 * Cuts each run of combining marks to 30, which no language exceeds. Normalizing sorts such a run in quadratic time,
 * so call this before `normalize` on anything that a user wrote.
 */
export function withShortMarkRuns(text: string): string {
  return text.length <= 30 ? text : text.replace(MARK_RUN, "$1");
}

/** Outside text made fit for one line of an error or a log. */
export function quote(value: unknown, max = 80): string {
  const text = typeof value === "object" && value !== null ? `(${typeof value})` : String(value);
  // JSON leaves these controls, line breaks and changes of direction as they are.
  return JSON.stringify(clip(text, max)).replace(
    /[\u007f-\u009f\u2028\u2029\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const QUOTED = /^["'`‘’‚“”„«»「」『』《》〈〉<](.*)["'`‘’“”«»「」『』《》〈〉>][,;。]?$/su;

/** `tidy`, and without the quotes that came along when a token or an address was copied. */
export function unquoted(text: string): string {
  let rest = tidy(text);
  // A shell or a config file may have put a second pair around the first.
  for (let pairs = 0; pairs < 3; pairs++) rest = QUOTED.exec(rest)?.[1]?.trim() ?? rest;
  return rest;
}

/** Undoes what keyboards and editors add to an id or a number: full-width forms, a BOM, invisible marks, padding. */
export function tidy(text: string): string {
  return withShortMarkRuns(text.replace(/[\u200b-\u200f\u2060\ufeff\p{Bidi_Control}]/gu, ""))
    .normalize("NFKC")
    .trim();
}
