import { isAscii } from "node:buffer";
import { strictly } from "../encodings.ts";

export type Token =
  | { kind: "open" | "close" }
  | { kind: "word"; word: string; value: number | undefined }
  | { kind: "bytes"; bytes: string };

/** Text is given one byte to a character, since only the reader knows its font's code page. */
export function* tokensIn(source: string): Generator<Token, void> {
  const pattern = /\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([\da-fA-F]{2})|\\([^])|([{}])|([^\\{}\r\n\0]+)/g;
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    const [, word, digits, hex, symbol, brace, plain] = match;
    if (word === "bin") pattern.lastIndex += Math.max(0, Number(digits ?? 0));
    else if (word) yield { kind: "word", word, value: digits === undefined ? undefined : Number(digits) };
    else if (brace) yield { kind: brace === "{" ? "open" : "close" };
    else if (symbol && !"\\{}".includes(symbol))
      yield { kind: "word", word: /[\r\n]/.test(symbol) ? "par" : symbol, value: undefined };
    else yield { kind: "bytes", bytes: hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (symbol ?? plain ?? "") };
  }
}

/** Windows' numbers for character sets, and their code pages. */
export const CODE_PAGES: Record<number, number> = {
  77: 10000,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
};
const LABELS: Record<number, string> = {
  866: "ibm866",
  932: "shift_jis",
  936: "gb18030",
  949: "euc-kr",
  950: "big5",
  10000: "macintosh",
  54936: "gb18030",
  65001: "utf-8",
};

/** Gives nothing if the code page is not known, or the bytes are not valid in it. */
export function inCodePage(bytes: string, codePage: number): string | undefined {
  const buffer = Buffer.from(bytes, "latin1");
  return isAscii(buffer) ? bytes : strictly(LABELS[codePage] ?? `windows-${codePage}`, buffer);
}

export const CHARACTERS = new Map(
  Object.entries({
    tab: "\t",
    line: "\n",
    emdash: "—",
    endash: "–",
    bullet: "•",
    lquote: "‘",
    rquote: "’",
    ldblquote: "“",
    rdblquote: "”",
    emspace: " ",
    enspace: " ",
    qmspace: " ",
    "~": " ",
    _: "-",
  }),
);

/** Groups that hold no text for a reader, though they are not marked as such. */
export const SKIPPED = new Set(
  "colortbl stylesheet info listtable listoverridetable revtbl nonshppict shprslt nonesttables xe tc pntxta pntxtb ftnsep ftnsepc aftnsep aftnsepc".split(
    " ",
  ),
);
/** Groups that are marked as safe to skip, and do hold some. */
export const ENTERED = new Set("shpinst shppict nesttableprops formfield do ud".split(" "));
