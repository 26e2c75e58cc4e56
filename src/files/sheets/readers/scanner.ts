import { StringDecoder } from "node:string_decoder";
import { type Budget, Stopped, STOPS } from "../limits.ts";
import { unescaped } from "./entities.ts";

// A sheet's XML can be hundreds of megabytes, so this takes it in pieces, and makes no object for a tag.

/** The longest that one tag or one text may be. A cell holds at most 32,767 characters. */
const MAX_TOKEN_LENGTH = 4_000_000;
const MAX_ATTRIBUTES = 64;
const [SPACE, BANG, QUOTE, AMPERSAND, APOSTROPHE, SLASH] = [32, 33, 34, 38, 39, 47];
const [COLON, LESS, EQUALS, GREATER, QUESTION] = [58, 60, 61, 62, 63];

/** A copy of a text to keep. A long slice would keep the whole piece that it was cut from in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

export interface Attributes {
  /** By its name without a namespace prefix. */
  get(name: string): string | undefined;
}

/** Names come without their namespace prefix, and an empty element is both opened and closed. */
export interface Handler {
  open(name: string, attributes: Attributes): void;
  close(name: string): void;
  text(text: string): void;
}

export const isTrue = (value: string | undefined): boolean => value === "1" || value === "true";

/** It also takes HTML's attributes without quotes. Entities that a file declares are never expanded. */
class Scanner implements Attributes {
  readonly #handler: Handler;
  /** For each attribute, where its name and its value start and end. */
  readonly #bounds = new Int32Array(4 * MAX_ATTRIBUTES);
  #used = 0;
  #bytes: Buffer = Buffer.alloc(0);
  /** The same bytes, one character for each. Cutting ASCII from it is much quicker than decoding. */
  #ascii = "";

  constructor(handler: Handler) {
    this.#handler = handler;
  }

  get(name: string): string | undefined {
    const bounds = this.#bounds;
    for (let at = 0; at < this.#used; at += 4) {
      const start = bounds[at] ?? 0;
      if ((bounds[at + 1] ?? 0) - start !== name.length || this.#bytes[start] !== name.charCodeAt(0)) continue;
      if (name.length === 1 || this.#ascii.startsWith(name, start))
        return this.#text(bounds[at + 2] ?? 0, bounds[at + 3] ?? 0);
    }
    return undefined;
  }

  /** Takes UTF-8, and gives back the end that it could not finish. */
  write(bytes: Buffer): Buffer {
    this.#bytes = bytes;
    this.#ascii = bytes.toString("latin1");
    const { length } = bytes;
    for (let at = 0; ;) {
      let start = at;
      while (start < length && bytes[start] !== LESS) start++;
      if (start + 1 >= length) return bytes.subarray(at);
      if (start > at) this.#handler.text(this.#text(at, start));
      const first = bytes[start + 1] ?? 0;
      at = first === BANG || first === QUESTION ? this.#special(start) : this.#tag(start, first);
      if (at === -1) return bytes.subarray(start);
    }
  }

  #text(start: number, end: number): string {
    const bytes = this.#bytes;
    let hasEntity = false;
    for (let at = start; at < end; at++) {
      const code = bytes[at] ?? 0;
      if (code > 127) return unescaped(bytes.toString("utf8", start, end));
      if (code === AMPERSAND) hasEntity = true;
    }
    return hasEntity ? unescaped(this.#ascii.slice(start, end)) : this.#ascii.slice(start, end);
  }

  #special(start: number): number {
    const ascii = this.#ascii;
    const ending = ascii.startsWith("<![CDATA[", start) ? "]]>" : ascii.startsWith("<!--", start) ? "-->" : ">";
    const end = ascii.indexOf(ending, start);
    if (end !== -1 && ending === "]]>")
      this.#handler.text(this.#bytes.toString("utf8", start + "<![CDATA[".length, end));
    return end === -1 ? -1 : end + ending.length;
  }

  /** Gives the place after the tag, or -1 if it does not end in this piece. */
  #tag(start: number, first: number): number {
    const bytes = this.#bytes;
    const isClosing = first === SLASH;
    let at = start + (isClosing ? 2 : 1);
    // HTML may hold a bare sign, as in "a < b".
    if (!isClosing && (first < 65 || first > 127)) {
      this.#handler.text("<");
      return at;
    }
    let nameStart = at;
    let code = 0;
    for (; at < bytes.length; at++) {
      code = bytes[at] ?? 0;
      if (code <= SPACE || code === GREATER || code === SLASH) break;
      if (code === COLON) nameStart = at + 1;
    }
    this.#used = 0;
    const end = code === GREATER ? at : this.#attributes(at);
    if (end === -1) return -1;
    const name = at - nameStart === 1 ? String.fromCharCode(bytes[nameStart] ?? 0) : this.#ascii.slice(nameStart, at);
    if (!isClosing) this.#handler.open(name, this);
    if (isClosing || bytes[end - 1] === SLASH) this.#handler.close(name);
    return end + 1;
  }

  #attributes(from: number): number {
    const bytes = this.#bytes;
    const { length } = bytes;
    let nameStart = from;
    let nameEnd = from;
    for (let at = from; at < length; at++) {
      const code = bytes[at] ?? 0;
      if (code === GREATER) return at;
      if (code !== EQUALS) {
        if (code <= SPACE || code === COLON) continue;
        if (nameEnd !== at) nameStart = at;
        nameEnd = at + 1;
        continue;
      }
      do at++;
      while (at < length && (bytes[at] ?? 0) <= SPACE);
      const quote = at < length ? bytes[at] : 0;
      const isQuoted = quote === QUOTE || quote === APOSTROPHE;
      const valueStart = isQuoted ? ++at : at;
      if (isQuoted) while (at < length && bytes[at] !== quote) at++;
      else while (at < length && (bytes[at] ?? 0) > SPACE && bytes[at] !== GREATER) at++;
      if (this.#used < this.#bounds.length) {
        this.#bounds[this.#used++] = nameStart;
        this.#bounds[this.#used++] = nameEnd;
        this.#bounds[this.#used++] = valueStart;
        this.#bounds[this.#used++] = at;
      }
      if (!isQuoted) at--;
    }
    return -1;
  }
}

/** Gives back whatever follows the last whole tag. */
export function scanText(xml: string, handler: Handler): string {
  return new Scanner(handler).write(Buffer.from(xml)).toString();
}

export async function scanPieces(pieces: AsyncIterable<Buffer>, budget: Budget, handler: Handler): Promise<void> {
  const scanner = new Scanner(handler);
  let utf16: StringDecoder | false | undefined;
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of pieces) {
    budget.spendBytes(piece.length);
    utf16 ??= piece[0] === 0xff && new StringDecoder("utf16le");
    rest = scanner.write(Buffer.concat([rest, utf16 ? Buffer.from(utf16.write(piece)) : piece]));
    if (rest.length > MAX_TOKEN_LENGTH) throw new Stopped(STOPS.damage);
  }
}
