const graphemes = new Intl.Segmenter(undefined, { granularity: "grapheme" });

/** Where a part may end, best first: after a paragraph, a line, a sentence or a word. */
const BREAKS = [/\n\r?\n/g, /\n/g, /[.!?] |[。！？；]/g, /[ \t，、]/g];
const OPENING_FENCE = /^([ \t]*(`{3,}(?!.*`)|~{3,}))/s;

/** A fenced block of code. Its lines of code end at `codeEnd`, and its closing line at `end`. */
interface Block {
  start: number;
  codeEnd: number;
  end: number;
  openingLine: string;
  fence: string;
}

function blocksIn(text: string, maxFenceLine: number): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  for (const { index, 0: line } of text.matchAll(/[^\n]*\n|[^\n]+/g)) {
    const fence = line.length <= maxFenceLine ? OPENING_FENCE.exec(line)?.[1] : undefined;
    if (fence === undefined) continue;
    if (!open) {
      open = { start: index, codeEnd: text.length, end: text.length, openingLine: line, fence };
      blocks.push(open);
    } else if (line.trim() === fence.trim() && fence.trim().startsWith(open.fence.trim())) {
      open.codeEnd = index;
      open.end = index + line.length;
      open = undefined;
    }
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

/**
 * Splits text into parts of at most `limit` UTF-16 units. A block of code that fits in a part stays whole, and a longer
 * one is closed and opened again. Nothing is left out but a part that would be blank.
 */
export function splitText(text: string, limit: number): string[] {
  const blocks = blocksIn(text, limit / 5);
  const blockAround = (at: number): Block | undefined => blocks.find(({ start, end }) => start < at && at < end);

  function cutOf(from: number, latest: number): number {
    const middle = Math.ceil((from + latest) / 2);
    const block = blockAround(latest);
    if (!block) {
      const afterCode = blocks.findLast(({ end }) => end <= latest)?.end ?? 0;
      return cutBetween(text, from, Math.max(middle, afterCode), latest);
    }
    if (block.start > from) return block.start;
    return cutBetween(text, from, middle, Math.min(latest - block.fence.length, block.codeEnd) - 1);
  }

  const parts: string[] = [];
  for (let from = 0; from < text.length;) {
    const reopened = blockAround(from)?.openingLine ?? "";
    const latest = from + limit - reopened.length;
    const cut = latest >= text.length ? text.length : cutOf(from, latest);
    const piece = text.slice(from, cut);
    const fence = blockAround(cut)?.fence;
    parts.push(reopened + piece + (fence === undefined ? "" : piece.endsWith("\n") ? fence : `\n${fence}`));
    from = cut;
  }
  return parts.filter((part) => part.trim() !== "");
}
