import { StringDecoder } from "node:string_decoder";
import { type Budget, Stopped, STOPS } from "../limits.ts";

// A sheet's XML can be hundreds of megabytes, so this takes it in pieces, and makes no object for a tag.

/** The longest that one tag or one text may be. A cell holds at most 32,767 characters. */
const MAX_TOKEN_LENGTH = 4_000_000;
const MAX_ATTRIBUTES = 64;
const [SPACE, BANG, QUOTE, APOSTROPHE, SLASH, COLON, EQUALS, GREATER, QUESTION] = [32, 33, 34, 39, 47, 58, 61, 62, 63];

/** XML's own, and those that tables in HTML often have. */
const ENTITIES = new Map(
  "amp nbsp ensp emsp lt gt quot apos minus yen euro pound cent times deg plusmn middot hellip ndash mdash lsquo rsquo ldquo rdquo copy reg sup2"
    .split(" ")
    .map((name, at) => [name, `&   <>"'−¥€£¢×°±·…–—‘’“”©®²`.charAt(at)]),
);

function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(
    /&(?:#x([\da-f]{1,6})|#(\d{1,7})|(\w{2,6}));/gi,
    (entity, hex?: string, decimal?: string, name = "") => {
      const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
      return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(String(name)) ?? entity);
    },
  );
}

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
  #xml = "";

  constructor(handler: Handler) {
    this.#handler = handler;
  }

  get(name: string): string | undefined {
    const bounds = this.#bounds;
    for (let at = 0; at < this.#used; at += 4) {
      const start = bounds[at] ?? 0;
      if ((bounds[at + 1] ?? 0) - start === name.length && this.#xml.startsWith(name, start))
        return unescaped(this.#xml.slice(bounds[at + 2], bounds[at + 3]));
    }
    return undefined;
  }

  /** Gives back the end that it could not finish. */
  write(xml: string): string {
    this.#xml = xml;
    for (let at = 0; ;) {
      const start = xml.charCodeAt(at) === 60 ? at : xml.indexOf("<", at);
      if (start === -1) return xml.slice(at);
      if (start > at) this.#handler.text(unescaped(xml.slice(at, start)));
      const first = xml.charCodeAt(start + 1);
      at = first === BANG || first === QUESTION ? this.#special(start) : this.#tag(start, first === SLASH);
      if (at === -1) return xml.slice(start);
    }
  }

  #special(start: number): number {
    const xml = this.#xml;
    const ending = xml.startsWith("<![CDATA[", start) ? "]]>" : xml.startsWith("<!--", start) ? "-->" : ">";
    const end = xml.indexOf(ending, start);
    if (end !== -1 && ending === "]]>") this.#handler.text(xml.slice(start + "<![CDATA[".length, end));
    return end === -1 ? -1 : end + ending.length;
  }

  /** Gives the place after the tag, or -1 if it does not end in this piece. */
  #tag(start: number, isClosing: boolean): number {
    const xml = this.#xml;
    let at = start + (isClosing ? 2 : 1);
    let nameStart = at;
    let code = xml.charCodeAt(at);
    // HTML may hold a bare sign, as in "a < b".
    if (!isClosing && code < 65) return (this.#handler.text("<"), at);
    for (; code > SPACE && code !== GREATER && code !== SLASH; code = xml.charCodeAt(++at))
      if (code === COLON) nameStart = at + 1;
    const name = xml.slice(nameStart, at);
    const end = code === GREATER ? ((this.#used = 0), at) : this.#attributes(at);
    if (end === -1) return -1;
    if (!isClosing) this.#handler.open(name, this);
    if (isClosing || xml.charCodeAt(end - 1) === SLASH) this.#handler.close(name);
    return end + 1;
  }

  #attributes(from: number): number {
    const xml = this.#xml;
    let [nameStart, nameEnd] = [from, from];
    this.#used = 0;
    for (let at = from; at < xml.length; at++) {
      const code = xml.charCodeAt(at);
      if (code === GREATER) return at;
      if (code !== EQUALS) {
        if (code <= SPACE || code === COLON) continue;
        if (nameEnd !== at) nameStart = at;
        nameEnd = at + 1;
        continue;
      }
      let quote = xml.charCodeAt(++at);
      while (quote <= SPACE) quote = xml.charCodeAt(++at);
      const isQuoted = quote === QUOTE || quote === APOSTROPHE;
      const valueStart = isQuoted ? ++at : at;
      if (isQuoted) while (at < xml.length && xml.charCodeAt(at) !== quote) at++;
      else while (xml.charCodeAt(at) > SPACE && xml.charCodeAt(at) !== GREATER) at++;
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
  return new Scanner(handler).write(xml);
}

export async function scanPieces(pieces: AsyncIterable<Buffer>, budget: Budget, handler: Handler): Promise<void> {
  const scanner = new Scanner(handler);
  let decoder: StringDecoder | undefined;
  let rest = "";
  for await (const piece of pieces) {
    budget.spendBytes(piece.length);
    decoder ??= new StringDecoder(piece[0] === 0xff ? "utf16le" : "utf8");
    // Joining makes one flat string, which is quicker to go through than two that were added.
    rest = scanner.write([rest, decoder.write(piece)].join(""));
    if (rest.length > MAX_TOKEN_LENGTH) throw new Stopped(STOPS.damage);
  }
}
