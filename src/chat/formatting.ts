import { applyEdits, type Edit, type Span } from "./edits.ts";
import { coverOf, type Token, tokensOf } from "./markdown.ts";
import { mend } from "./mend.ts";

// Cards and rich text show no Markdown. This takes its marks out and says what they meant, and it leaves every word in.

export interface Run {
  text: string;
  isBold: boolean;
  isItalic: boolean;
  isStruck: boolean;
  isCode: boolean;
}

/** Lines of runs, or a table's rows of cells. */
export type Formatted = { runs: Run[] } | { rows: Run[][][] };

const MARKS = new Set("strongSequence emphasisSequence strikethroughSequence codeTextSequence escapeMarker".split(" "));
const LINK = /^\[([^[\]]*)\]\((https?:\/\/[^\s<>]+)\)$/i;

/** What takes the place of a token's marks. A link keeps its address in sight, as `words (address)`. */
function editsOf(text: string, { type, start, end }: Token): Edit[] {
  const source = (): string => text.slice(start, end);
  if (MARKS.has(type)) return [{ start, end, text: "" }];
  if (type === "codeFencedFence" || type === "setextHeadingLine")
    return [{ start, end: end + (text[end] === "\n" ? 1 : 0), text: "" }];
  if (type === "atxHeading") return [{ start, end: start + (/^#+ */.exec(source())?.[0].length ?? 0), text: "" }];
  if (type === "autolink" && /^<http/i.test(source())) return [{ start, end, text: source().slice(1, -1) }];
  if (type === "listItemMarker" && source() === "*") return [{ start, end, text: "•" }];
  const [, label, address = ""] = (type === "link" && LINK.exec(source())) || [];
  if (label === undefined) return [];
  const labelEnd = end - address.length - 3;
  return [
    { start, end: labelEnd - label.length, text: "" },
    { start: labelEnd, end: labelEnd + 2, text: " (" },
  ];
}

export function formatted(markdown: string): Formatted[] {
  const source = mend(markdown).text.replace(/\r\n?/g, "\n");
  const tokens = tokensOf(source);
  const edits = tokens.flatMap((token) => editsOf(source, token)).sort((a, b) => a.start - b.start);
  const { text: bare, moved } = applyEdits(source, edits);
  // The app would drop plain spaces at the start of a line.
  const text = bare.replace(/^ +/gm, (indent) => "\u00a0".repeat(indent.length));
  const placed = (types: string[]): Token[] =>
    tokens
      .filter(({ type }) => types.includes(type))
      .map(({ type, start, end }) => ({ type, start: moved(start), end: moved(end) }));
  const within = (...types: string[]): ((at: number) => boolean) => coverOf(text, placed(types), new Set(types));
  const isBold = within("strong", "atxHeading", "setextHeading");
  const isItalic = within("emphasis");
  const isStruck = within("strikethrough");
  const isCode = within("codeText", "codeFenced", "codeIndented");

  function runsOf({ start, end }: Span): Run[] {
    const runs: Run[] = [];
    let lastStyle = "";
    for (let at = start; at < end; at++) {
      const style = {
        isBold: isBold(at),
        isItalic: isItalic(at),
        isStruck: isStruck(at),
        isCode: isCode(at),
      };
      const [last, key] = [runs.at(-1), Object.values(style).join()];
      if (last && key === lastStyle) last.text += text.charAt(at);
      else runs.push({ text: text.charAt(at), ...style });
      lastStyle = key;
    }
    return runs;
  }

  const linesOf = (start: number, end: number): Formatted[] => {
    const between = text.slice(start, end);
    const first = between.lastIndexOf("\n", between.search(/\S/)) + 1;
    return between.trim() === ""
      ? []
      : [{ runs: runsOf({ start: start + first, end: start + between.trimEnd().length }) }];
  };
  const inside = (outer: Span, spans: Span[]): Span[] =>
    spans.filter(({ start, end }) => start >= outer.start && end <= outer.end);
  const [rows, cells, contents] = [
    placed(["tableRow"]),
    placed(["tableHeader", "tableData"]),
    placed(["tableContent"]),
  ];
  const tables = placed(["table"]);
  const upToLastTable = tables.flatMap((table, at) => [
    ...linesOf(tables[at - 1]?.end ?? 0, table.start),
    {
      rows: inside(table, rows).map((row) => inside(row, cells).map((cell) => inside(cell, contents).flatMap(runsOf))),
    },
  ]);
  return [...upToLastTable, ...linesOf(tables.at(-1)?.end ?? 0, text.length)];
}

/** Whether a text would show stray marks where Markdown is not read. */
export function hasFormatting(text: string): boolean {
  return tokensOf(text).some((token) => token.type === "table" || editsOf(text, token).length > 0);
}
