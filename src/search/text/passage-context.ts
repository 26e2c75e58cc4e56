// A passage that begins inside struck or hidden text would pass that off as plain text. So it carries along the marks that
// are still open there, and the page, slide or sheet that it is on.

const HEADING =
  /^\[(?:page \d{1,6}|(?:hidden )?slide (?:\d{1,6}|master)|(?:(?:hidden )?sheet|attachment): [^\n]{1,64})\](?=\n)/gm;
const MARK = /~~|\[(?:(?:hidden|deleted|inserted): |comment by [^:\n\]]{0,40}: )?|\]/g;
const MAX_OPEN = 4;

/** A mark never runs past the end of its line. */
function openMarksIn(line: string): string {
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
  return (heading === undefined ? "" : `${heading}\n`) + openMarksIn(text.slice(text.lastIndexOf("\n") + 1));
}
