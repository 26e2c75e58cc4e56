import { chunkMarkdownTextWithMode } from "openclaw/plugin-sdk/reply-chunking";

/** The line under a table's heading, such as `| --- | :-: |`. */
function isRule(line: string | undefined): boolean {
  return line !== undefined && /^[\s|:-]+$/.test(line) && line.includes("|") && line.includes("-");
}

const isRow = (line: string | undefined): boolean => line?.includes("|") === true;

/** The heading and the rule of the table that these lines end in. */
function openHeading(lines: string[]): string[] {
  const rows = lines.slice(lines.findLastIndex((line) => !isRow(line)) + 1);
  const rule = rows.findIndex(isRule);
  return rule > 0 ? rows.slice(rule - 1, rule + 1) : [];
}

/** Splits at Markdown boundaries. A table that is split gets its heading again, as `asCopy` gives it, in each part. */
export function splitMarkdown(text: string, limit: number, asCopy: (heading: string) => string): string[] {
  const sizeOf = (heading: string[]): number => heading.join("\n").length + 1;
  const headings = text.split("\n").flatMap((line, at, all) => (isRule(line) ? sizeOf([all[at - 1] ?? "", line]) : []));
  // A heading that would fill half of each part is not repeated.
  const room =
    text.length <= limit ? 0 : headings.reduce((most, size) => (size <= limit / 2 ? Math.max(most, size) : most), 0);
  const parts = chunkMarkdownTextWithMode(text, limit - room, "length").map((part) => part.trimEnd().split("\n"));
  for (const [at, lines] of parts.entries()) {
    const before = parts[at - 1];
    if (!before || !isRow(before.at(-1)) || !isRow(lines[0]) || isRule(lines[1])) continue;
    const heading = isRule(lines[0]) ? before.slice(-1) : openHeading(before);
    if (heading.length === 0 || sizeOf(heading) > room) continue;
    // A heading with no row under it moves to the next part.
    if (isRule(lines[0]) || isRule(before.at(-1))) lines.unshift(...before.splice(-heading.length));
    else lines.unshift(...heading.map(asCopy));
  }
  return parts.map((lines) => lines.join("\n")).filter((part) => part.trim() !== "");
}
