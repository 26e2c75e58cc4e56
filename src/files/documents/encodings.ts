import { isUtf8 } from "node:buffer";
import { isChineseByAccident } from "./accidental-utf8.ts";
import { type Extracted, Unreadable } from "./outcome.ts";

// A text file seldom says which encoding it has, and most byte sequences are valid in several. So each candidate must
// also look like ordinary writing in its language. If none does, saying so is better than showing wrong characters.

const SAMPLE_BYTES = 256 * 1024;
/** Controls that text seldom has. Escape, which colours a log, and Windows' end-of-file mark are allowed. */
// oxlint-disable-next-line no-control-regex
const CONTROLS = /\0+|[\x01-\x06\x0e-\x19\x1c-\x1f]/g;
/** Binary files that may hold little but text and zeros: tar, SQLite and programs. */
const KNOWN_BINARY = /^(?:.{257}ustar|SQLite format 3|.ELF|!<arch>\n)/s;
const HAD_CONTROLS = {
  zh: "其中的空字节或控制字符已略去。",
  en: "Its NUL bytes or other control characters were left out.",
};

type Pair = readonly [lead: number, trail: number];

/** Gives nothing if the encoding is not known, or the bytes are not valid in it. */
export function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Except as a stream, some versions of Node read Windows-1252 as Latin-1, which has no € or curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** By its byte order mark, or else by the zero byte in each ASCII character. */
function utf16Of(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zerosAt = (parity: number): number => bytes.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < bytes.length / 8) return undefined;
  return odd > 4 * even ? "utf-16le" : even > 4 * odd ? "utf-16be" : undefined;
}

/** Two accented letters inside a word, as in "ação", which could also be read as one Chinese character. */
const IN_LATIN_WORD = /^(?:[A-Za-z][\xdf-\xff]{2}[a-z]|[A-Z][\xc0-\xde]{2}[A-Z])$/;

/** The characters outside ASCII, if each took two bytes. One that looks like part of a Latin word is given as zeros. */
function pairsIn(bytes: Uint8Array): Pair[] {
  const pairs: Pair[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes[at] ?? 0;
    if (lead < 0x80) continue;
    const context = String.fromCharCode(...bytes.subarray(Math.max(0, at - 1), at + 3));
    pairs.push(IN_LATIN_WORD.test(context) ? [0, 0] : [lead, bytes[at + 1] ?? 0]);
    at++;
  }
  return pairs;
}

/** The legacy encodings that the bytes look like, the likeliest first. */
function candidatesFor(bytes: Uint8Array): string[] {
  const pairs = pairsIn(bytes);
  const share = (first: number, last: number, leastTrail = 0): number =>
    pairs.filter(([lead, trail]) => lead >= first && lead <= last && trail >= leastTrail).length / pairs.length;
  const signs = share(0xa1, 0xa1, 0xa1) + share(0xa3, 0xa3, 0xa1);
  const latin = Buffer.from(bytes).toString("latin1");
  const tests = {
    // Hangul fills rows B0 to C8. Chinese of any length would also use the rows after them.
    "euc-kr": pairs.length >= 30 && share(0xb0, 0xc8, 0xa1) + signs >= 0.98 && new Set(pairs.map(String)).size >= 20,
    // Rows B0 to D7 hold the 3,755 commonest characters.
    gb18030: share(0xb0, 0xd7, 0xa1) + signs >= 0.5,
    // Kana.
    shift_jis: share(0x82, 0x83) >= 0.25,
    // Rows A1 to C6 hold signs and the common characters.
    big5: share(0xa1, 0xc6) >= 0.9 && share(0xa1, 0xc6, 0xa1) >= 0.25,
    // Western languages have accented letters here and there, never four in a row.
    "windows-1252": !/[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/.test(latin),
  };
  return Object.entries(tests).flatMap(([encoding, fits]) => (fits ? encoding : []));
}

function guessed(encoding: string, bytes: Uint8Array): Extracted | undefined {
  const text = strictly(encoding, bytes);
  const caveat = { zh: `编码按 ${encoding} 推测。`, en: `Its encoding was guessed to be ${encoding}.` };
  return text === undefined ? undefined : { text, caveats: [caveat] };
}

function decode(bytes: Uint8Array): Extracted {
  const text = new TextDecoder().decode(bytes);
  if (isUtf8(bytes)) return (isChineseByAccident(bytes, text) && guessed("gb18030", bytes)) || { text };
  // A file that was cut in the middle of a character, or has a stray byte, is still UTF-8.
  const start = text.slice(0, SAMPLE_BYTES);
  const [broken = 0, foreign = 0] = [/[^\ufffd]+/g, /[\0-\x7f]+/g].map((rest) => start.replace(rest, "").length);
  if (foreign > 0 && broken * 10 <= foreign) return { text };
  // A long file may be ASCII for megabytes, so look at it from the first line that is not.
  const first = Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - 1);
  for (const encoding of candidatesFor(bytes.subarray(first, first + SAMPLE_BYTES))) {
    const decoded = guessed(encoding, bytes);
    if (decoded) return decoded;
  }
  throw new Unreadable("unknown_encoding");
}

/**
 * A crash leaves a stretch of zeros in a log, and a terminal leaves a control here and there. A binary file has them
 * all through. Gives nothing if there are none.
 */
function withoutControls(text: string): string | undefined {
  let [count, rest] = [0, text.length];
  for (const [run] of text.matchAll(CONTROLS)) {
    rest -= run.length;
    if (++count > Math.max(10, rest / 50)) throw new Unreadable("unsupported");
  }
  if (count === 0) return undefined;
  if (count > rest / 10 || KNOWN_BINARY.test(text)) throw new Unreadable("unsupported");
  // The words on either side are kept apart.
  return text.replace(CONTROLS, (run, at: number) =>
    /^\S{2}$/.test(`${text[at - 1] ?? ""}${text[at + run.length] ?? ""}`) ? " " : "",
  );
}

/** Reads text as editors and spreadsheets save it, with or without a byte order mark, and with any line endings. */
export function readText(bytes: Uint8Array): Extracted {
  const utf16 = utf16Of(bytes.subarray(0, SAMPLE_BYTES));
  // In every other encoding, a control's byte is never part of a longer character.
  const units = utf16
    ? new TextDecoder(utf16).decode(bytes)
    : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  const cleaned = withoutControls(units);
  const { text, caveats = [] }: Extracted = utf16
    ? { text: cleaned ?? units }
    : decode(cleaned === undefined ? bytes : Buffer.from(cleaned, "latin1"));
  if (cleaned !== undefined) caveats.push(HAD_CONTROLS);
  return { text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"), ...(caveats.length > 0 && { caveats }) };
}
