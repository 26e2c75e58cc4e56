import type { Span } from "./edits.ts";

const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

/** Where a part may end, best first: after a paragraph, a line, a sentence or a word. */
const BREAKS = [/\n\r?\n/g, /\n/g, /[.!?] |[。！？；]/g, /[ \t，、]/g];
/** A fence may also follow the mark of a list's item. */
const FENCE = /^([ \t]*(?:(?:[-*+]|\d{1,9}[.)]) +)?)(`{3,}(?!.*`)|~{3,})/s;

/** A fenced block of code or a table. A part that begins inside it repeats its `heading`. */
interface Block extends Span {
  heading: string;
  /** Where its last line of code ends. A table has none. */
  codeEnd?: number;
  fence?: string;
}

/** One part: a span of the text, with what it needs before and after it to stand alone. */
export interface Part extends Span {
  before: string;
  after: string;
}

/** The line under a table's heading, such as `| --- | :-: |`. */
const isRule = (line: string): boolean => /^[\s|:-]+$/.test(line) && line.includes("|") && line.includes("-");

function blocksIn(text: string, limit: number): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  let previous = "";
  for (const { index, 0: line } of text.matchAll(/[^\n]*\n|[^\n]+/g)) {
    const [, indent = "", marks] = (line.length <= limit / 5 && FENCE.exec(line)) || [];
    const [last, end] = [blocks.at(-1), index + line.length];
    if (open) {
      if (marks !== undefined && line.trim() === marks && marks.startsWith(open.fence?.trim() ?? "")) {
        Object.assign(open, { codeEnd: index, end });
        open = undefined;
      }
    } else if (marks !== undefined) {
      const blank = indent.replace(/\S/g, " ");
      const heading = blank + line.slice(indent.length);
      open = { start: index, codeEnd: text.length, end: text.length, heading, fence: blank + marks };
      blocks.push(open);
    } else if (last?.end === index && last.fence === undefined && line.includes("|")) {
      last.end = end;
    } else if (isRule(line) && previous.includes("|") && previous.length + line.length <= limit / 2) {
      // A longer heading would fill half of each part, so it is not repeated.
      blocks.push({ start: index - previous.length, end, heading: previous + line });
    }
    previous = line;
  }
  return blocks;
}

/** The best place from `earliest` to `latest` to end a part that starts at `from`. */
function cutBetween(text: string, from: number, earliest: number, latest: number): number {
  const window = text.slice(earliest - 1, latest);
  const last = BREAKS.map((pattern) => [...window.matchAll(pattern)].at(-1)).find(Boolean);
  const wanted = last ? earliest - 1 + last.index + last[0].length : latest;
  const whole = graphemes.segment(text.slice(from, wanted + 2)).containing(wanted - from)?.index;
  if (whole) return from + whole;
  // One grapheme fills the whole part, so only its code points can be kept whole.
  return (text.codePointAt(wanted - 1) ?? 0) > 0xffff ? wanted - 1 : wanted;
}

const around = <Found extends Span>(spans: readonly Found[], at: number): Found | undefined =>
  spans.find(({ start, end }) => start < at && at < end);

export const textOfPart = (text: string, { before, start, end, after }: Part): string =>
  before + text.slice(start, end) + after;

/**
 * Splits text into parts of at most `limit` UTF-16 units, and never inside a span of `whole` that fits in one. A block
 * of code that fits in a part stays whole, and a longer one is closed and opened again. A table gets its heading again.
 */
export function splitText(text: string, limit: number, whole: readonly Span[] = []): Part[] {
  const blocks = blocksIn(text, limit);

  function cutOf(from: number, latest: number): number {
    const middle = Math.ceil((from + latest) / 2);
    const block = around(blocks, latest);
    if (!block) {
      const afterBlock = blocks.findLast(({ end }) => end <= latest)?.end ?? 0;
      return cutBetween(text, from, Math.max(middle, afterBlock), latest);
    }
    const { start, heading, fence = "", codeEnd } = block;
    const rowEnd = text.lastIndexOf("\n", latest - 1) + 1;
    if (codeEnd === undefined && rowEnd > Math.max(from, start + heading.length)) return rowEnd;
    if (start > from) return start;
    if (codeEnd === undefined) return cutBetween(text, from, middle + 1, latest);
    return cutBetween(text, from, middle, Math.min(latest - fence.length, codeEnd) - 1);
  }

  const parts: Part[] = [];
  for (let start = 0; start < text.length;) {
    const before = around(blocks, start)?.heading ?? "";
    const latest = start + limit - before.length;
    const cut = latest >= text.length ? text.length : cutOf(start, latest);
    const kept = around(whole, cut)?.start ?? start;
    const end = kept > start ? kept : cut;
    const fence = around(blocks, end)?.fence;
    parts.push({ before, start, end, after: fence === undefined ? "" : text[end - 1] === "\n" ? fence : `\n${fence}` });
    start = end;
  }
  return parts;
}
