// The server reads a card's texts with a full CommonMark parser. This reads only what is certain and passes over the
// rest, because a link or a byte that it counted wrongly would refuse a card that the server takes.

export interface MarkdownReading {
  /** Addresses that the server surely takes for links. */
  links: string[];
  /** Text that surely remains once the marks are gone. */
  shown: string;
}

const BLOCK_MARKS = /^(?:[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)])(?![^ \t])))*[ \t]*/;
const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const DEFINITION = /^\[([\w -]{0,99}\w)\]: +([^\s<>()\\]+)(?: +"[^"\\]*")? *$/;
const AUTOLINK = String.raw`<(?<auto>[a-zA-Z][a-zA-Z\d+.-]{1,30}:[!-;=?-~]*|[\w.+-]+@[a-zA-Z\d]{1,60}(?:[.-][a-zA-Z\d]{1,60}){0,4})>`;
const HTML_START = new RegExp(`^(?!${AUTOLINK})<[a-zA-Z/!?]`);
const LABEL = "(?:[^\\[\\]<`\\\\]|`[^\\[\\]<`\\\\]+`(?!`))*";
const ADDRESS = String.raw`(?:[^\s()<>\\]|\([^\s()<>\\]*\))*`;
const INLINE = new RegExp(
  [
    String.raw`\\[!-/:-@[-\x60{-~]?`,
    "(?<ticks>`+)(?!`)(?<code>.*?[^`])\\k<ticks>(?!`)",
    AUTOLINK,
    "</?[a-zA-Z]+ ?/?>",
    String.raw`!?\[(?<label>${LABEL})\]\((?<address>${ADDRESS})(?:(?<!\() "[^"\\]*")?\)`,
    String.raw`!?\[(?<name>${LABEL})\](?:\[(?<reference>[\w -]*)\])?(?![([:])`,
    String.raw`(?<unclear>\x60|<[^\s\d=]|\][([:])`,
    String.raw`(?<bracket>!?\[)`,
    String.raw`(?<words>[^\\\x60<![\]]+|.)`,
  ].join("|"),
  "gs",
);

interface Line {
  text: string;
  /** Nothing before it can still be open, such as a code span. */
  startsParagraph: boolean;
  mayBeCode: boolean;
}

/** The lines outside code fences, without their list and quote marks, up to the first block whose end is unclear. */
function* proseLines(markdown: string): Generator<Line, void> {
  let fence: string | undefined;
  let startsParagraph = true;
  for (const line of markdown.split(/\r?\n/)) {
    if (line.includes("\r")) return;
    if (fence !== undefined) {
      if (/^ {0,3}(`+|~+)[ \t]*$/.exec(line)?.[1]?.startsWith(fence)) fence = undefined;
      continue;
    }
    const marks = BLOCK_MARKS.exec(line)?.[0] ?? "";
    const text = line.slice(marks.length);
    fence = FENCE.exec(text)?.[0];
    if (HTML_START.test(text) || (fence !== undefined && marks !== "")) return;
    const isBreak = fence !== undefined || /^[ \t]*$/.test(line);
    if (!isBreak) yield { text, startsParagraph, mayBeCode: /\t| {4}/.test(marks) };
    startsParagraph = isBreak;
  }
}

function referenceKey(label: string): string {
  return label.trim().replace(/ +/g, " ").toLowerCase();
}

function readLine(text: string, mayDefine: boolean): MarkdownReading & { references: string[]; isClear: boolean } {
  const line = { links: [] as string[], references: [] as string[], shown: "", isClear: true };
  for (const { groups = {} } of text.matchAll(INLINE)) {
    const { code, auto, label, address, name, reference, unclear, bracket, words } = groups;
    if (unclear !== undefined || (bracket !== undefined && mayDefine)) return { ...line, isClear: false };
    const link = auto ?? address;
    if (link) line.links.push(link);
    if (name !== undefined) line.references.push(referenceKey(reference || name));
    line.shown +=
      code?.trim() ?? auto ?? (label ?? name)?.replace(/[*_`\s]/g, "") ?? words?.replace(/[*_#]/g, "") ?? "";
  }
  return line;
}

export function readMarkdown(markdown: string): MarkdownReading {
  const colons = markdown.split("]:").length - 1;
  const definitions = new Map<string, string>();
  const lines: ReturnType<typeof readLine>[] = [];
  let state: "start" | "definitions" | "prose" | "unclear" = "start";
  for (const { text, startsParagraph, mayBeCode } of proseLines(markdown)) {
    if (startsParagraph) state = "start";
    const [, label, address] =
      state === "prose" || state === "unclear" || mayBeCode ? [] : (DEFINITION.exec(text) ?? []);
    if (label !== undefined && address !== undefined) {
      definitions.set(referenceKey(label), address);
      state = "definitions";
    } else if (state === "definitions" || state === "unclear") {
      // The line after a definition may be its title.
      state = "unclear";
    } else {
      const line = readLine(text, colons > 0);
      if (!mayBeCode && /[^-=*_\s]/.test(text)) lines.push(line);
      state = line.isClear ? "prose" : "unclear";
    }
  }
  // Of two definitions with one name the first counts, so they help only if all were read and none is repeated.
  const resolve = (key: string): string[] | string => (definitions.size === colons && definitions.get(key)) || [];
  return {
    links: lines.flatMap(({ links, references }) => [...links, ...references.flatMap(resolve)]),
    shown: lines.map(({ shown }) => shown.trim()).join(""),
  };
}
