import { parse, postprocess, preprocess } from "micromark";
import { gfm } from "micromark-extension-gfm";
import { clipName } from "../util/text.ts";
import type { Span } from "./edits.ts";
import { splitText, textOfPart } from "./split.ts";

// The web app shows a text with this same parser, so what it finds here is what people will see.

// The parser's time can grow with the square of the number of marks. So a long text is read in parts, and only until
// those squares add up to `MAX_WORK`. Real answers stay far below it, and the rest of any other text is left as it is.
const PARSED_AT_ONCE = 8000;
const MAX_WORK = 25_000_000;
const NO_MARK = /[^*_~[\]<>|\n-]/g;
const EXTENSIONS = [gfm({ singleTilde: false })];

/** A piece of Markdown, under the parser's name for it, such as `strong` or `codeText`. */
export interface Token extends Span {
  type: string;
}

/** What is shown exactly as it is written, or is an address. */
export const LITERAL: ReadonlySet<string> = new Set(
  "unread codeFenced codeIndented codeText htmlFlow htmlText autolink literalAutolink resource definition characterEscape".split(
    " ",
  ),
);

/** Every token, each before those that are inside it. */
export function tokensOf(text: string): Token[] {
  let work = 0;
  return splitText(text, PARSED_AT_ONCE).flatMap((part) => {
    work += textOfPart(text, part).replace(NO_MARK, "").length ** 2;
    if (work > MAX_WORK) return [{ type: "unread", start: part.start, end: part.end }];
    // The parser would skip a byte order mark without counting it.
    const chunks = preprocess()(textOfPart(text, part).replace(/^\ufeff/, " "), undefined, true);
    const place = (offset: number): number => Math.min(part.end, part.start + Math.max(0, offset - part.before.length));
    return postprocess(parse({ extensions: EXTENSIONS }).document().write(chunks)).flatMap(
      ([side, { type, start, end }]) =>
        side === "enter" ? [{ type, start: place(start.offset), end: place(end.offset) }] : [],
    );
  });
}

/** Says for any position whether it is inside a token of these types. */
export function coverOf(text: string, tokens: readonly Token[], types: ReadonlySet<string>): (at: number) => boolean {
  const covered = new Uint8Array(text.length);
  for (const { type, start, end } of tokens) if (types.has(type)) covered.fill(1, start, end);
  return (at) => covered[at] === 1;
}

/** Whether a paragraph that is put after the text would be taken into a block that the text leaves open. */
export function leavesBlockOpen(text: string): boolean {
  const longer = `${text}\n\nx`;
  return coverOf(longer, tokensOf(longer), LITERAL)(longer.length - 1);
}

/** A block that shows the text as it is, so that no Markdown in it can hide a part of it. */
export function asCodeBlock(text: string): string {
  const fenceOf = (mark: string, runs: RegExp): string =>
    mark.repeat(Math.max(2, ...(text.match(runs) ?? []).map(({ length }) => length)) + 1);
  const [ticks, tildes] = [fenceOf("`", /`+/g), fenceOf("~", /~+/g)];
  const fence = ticks.length > Math.max(tildes.length, 8) ? tildes : ticks;
  return [fence, text, fence].join("\n");
}

const onOneLine = (name: string): string => clipName(name.replace(/[\s\p{Cc}]+/gu, " "), 140);

/** A name on one line, without the signs that could end its code span or begin a block. */
export function asCode(name: string): string {
  return `\`${onOneLine(name).replace(/[`~$|]/g, "·")}\``;
}

/** What could make a name more than words: Markdown, an address, a mention, or the dot that parts a line's fields. */
const MAY_BE_MARKUP =
  /^[^\p{L}\p{N}\p{So}]|^\d+[.)](?: |$)|[\\`*[\]<>~|$@＠]|&\S+;|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:\/\/|www\.| · /iu;

/** A name as part of a line that the bot writes. It stands as code only if it could otherwise be read as something else. */
export function asPlainName(name: string): string {
  const line = onOneLine(name).trim() || "?";
  return MAY_BE_MARKUP.test(line) ? asCode(line) : line;
}
