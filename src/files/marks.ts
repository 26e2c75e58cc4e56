// What those who cut up a document's text must know of its marks. A part that begins inside struck or hidden text would
// otherwise pass that off as plain text. The search index stores what comes of this, so a change needs a new format.

const HEADING =
  /^\[(?:page \d{1,6}|(?:hidden )?slide (?:\d{1,6}|master)|(?:(?:hidden )?sheet|attachment): [^\n]{1,64})\](?=\n)/gm;
const MARK = /~~|\[(?:(?:hidden|deleted|inserted): |comment by [^:\n\]]{0,40}: )?|\]/g;
const MAX_OPEN = 4;
/** The words that the readers put in, which are none of the document's own. */
const LABEL =
  /(?<=\[)(?:(?:hidden )?(?:page|slide) \d{1,6}(?=\])|(?:(?:hidden )?sheet|hidden|inserted|deleted|(?:foot|end)note \w{1,8}|text box|picture|chart|attachment|not calculated)(?=[:\]])|comment by(?= ))/g;
/** An insertion, with the few characters that it replaces, which are often part of a word. */
const CHANGE = /(\[deleted: [^[\]\n]{1,4}\])?(\[inserted: )([^[\]\n]{1,400})\]/g;

/** Takes up the place of a text, and is passed over when words are compared. */
export const unseen = (text: string): string => "\u200b".repeat(text.length);

/** The text at its own length, but with no labels, and with each word whole that a tracked change has split. */
export function withoutLabels(text: string): string {
  if (!text.includes("[")) return text;
  return text
    .replace(
      CHANGE,
      (_, old: string | undefined, opening: string, words: string) =>
        unseen((old ?? "") + opening) + words + unseen("]"),
    )
    .replace(LABEL, (label) => " ".repeat(label.length));
}

/** The marks that are still open at a text's end. None runs past the end of its line. */
export function openMarksOf(text: string): string {
  const line = text.slice(text.lastIndexOf("\n") + 1);
  const brackets: string[] = [];
  let isStruck = false;
  for (const [mark] of line.matchAll(MARK)) {
    if (mark === "~~") isStruck = !isStruck;
    else if (mark === "]") brackets.pop();
    // A plain bracket matters only inside a mark, which its end would otherwise close.
    else if (brackets.length < MAX_OPEN && (mark !== "[" || brackets.length > 0)) brackets.push(mark);
  }
  return brackets.join("") + (isStruck ? "~~" : "");
}

/**
 * All that matters of a text to what follows it: its last heading, on a line of its own, and then its open marks. The
 * answer can stand in for the text in a later call.
 */
export function contextAfter(text: string): string {
  const heading = text.match(HEADING)?.at(-1);
  return (heading === undefined ? "" : `${heading}\n`) + openMarksOf(text);
}

/** The pages, slides or sheets that a stretch of a text lies in, such as `page 3`. */
export function placesIn(text: string, start: number, end: number): string[] {
  const headings = [...text.matchAll(HEADING)];
  const first = headings.findLastIndex(({ index }) => index <= start);
  return headings
    .filter(({ index }, at) => at >= first && index < end)
    .map(([heading]) => heading.slice(1, -1).replace(/^hidden /, ""));
}

/** Whether a heading begins at or before this place in a text. */
export function isUnderHeading(text: string, at: number): boolean {
  const first = text.search(HEADING);
  return first !== -1 && first <= at;
}
