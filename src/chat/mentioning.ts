import { endsName } from "../client/payloads/mentions.ts";
import { isId } from "../client/target.ts";
import { applyEdits, type Edit, type Span } from "./edits.ts";
import { coverOf, LITERAL, type Token, tokensOf } from "./markdown.ts";

export interface Member {
  uid: string;
  name: string;
}

/** A mention that is meant. Without a uid it is for everyone. */
export interface Ping extends Span {
  uid: string | undefined;
}

type Names = ReadonlyMap<string, string | undefined>;

export const MAX_MENTIONS = 200;
const MAX_NAME_LENGTH = 128;
const AT = /(?<![\w./+-])[@＠]|[@＠](?=\[)/g;
const TOKEN = /^\[([^:\]\s]{1,128}):([^\]\n]{0,128})\]/;
const EVERYONE = /^(?:all|所有人)/i;
/** After a name in Latin letters, this goes on as a package or a domain, such as `@all-contributors/cli`. */
const GOES_ON = /^\w[-/.]\w/;
const DECORATION = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}]|\u200d|\ufe0f/gu;

/** Words between quotation marks of any kind. One that is never closed runs to the end of its line. */
const QUOTATIONS = [
  ...["„“", "“”", "「」", "『』", "《》", "«»", "‘’", "＂＂"].map(
    ([open, close]) => `${open}(?:[^${open}${close}]{0,4000}${close}|[^\n]*)`,
  ),
  String.raw`(?<!\w)"[^"\n]*"?`,
  String.raw`(?<!\w)'(?:[^'\n]|(?<=\w)'(?=\w)){0,500}'(?!\w)`,
  String.raw`<code>[^\n]{0,500}?</code>|^＞.*`,
  String.raw`(?:\b(?:said|says|wrote|writes|posted)|说|说道|写道|表示|原文|原话)[*_]{0,3} ?[:：].*`,
];
const QUOTATION = new RegExp(QUOTATIONS.join("|"), "gm");

/** Uids and names in lower case, each name also without its emoji. A name that two people share mentions neither. */
function indexNames(people: readonly Member[]): Names {
  const index = (nameOf: (person: Member) => string): Names => {
    const names = new Map<string, string | undefined>();
    for (const person of people) {
      const name = nameOf(person).trim().toLowerCase();
      if (name !== "") names.set(name, names.has(name) ? undefined : person.uid);
    }
    return names;
  };
  return new Map([
    ...index(({ uid }) => uid),
    ...index(({ name }) => name.replace(DECORATION, "")),
    ...index(({ name }) => name),
  ]);
}

/** Reads what follows an `@`, and says how much of it is a mention. */
function mentionAt(rest: string, names: Names): { label: string; uid: string | undefined; length: number } | undefined {
  const [token, uid = "", name] = TOKEN.exec(rest) ?? [];
  if (token !== undefined && isId(uid)) return { label: `@${name?.trim() || uid}`, uid, length: token.length };
  const everyone = EVERYONE.exec(rest)?.[0] ?? "";
  for (let length = Math.min(rest.length, MAX_NAME_LENGTH); length > 0; length--) {
    const written = rest.slice(0, length);
    // Chinese has no spaces, so there a name may run straight into the next word.
    const isWhole = (): boolean =>
      (endsName(rest, length) && !GOES_ON.test(rest.slice(length - 1))) || /\p{Script=Han}$/u.test(written);
    if (length === everyone.length && isWhole()) return { label: `@${written}`, uid: undefined, length };
    if (!names.has(written.toLowerCase()) || !isWhole()) continue;
    const member = names.get(written.toLowerCase());
    return member === undefined ? undefined : { label: `@${written}`, uid: member, length };
  }
  return undefined;
}

/** Whether the line begins like a digest's: a member's name or the mark of a list's item, and then a colon. */
function isAfterSpeaker(text: string, at: number, names: Names): boolean {
  const line =
    text
      .slice(Math.max(0, at - 200), at)
      .split("\n")
      .at(-1) ?? "";
  const lead = line.slice(0, line.search(/[:：][^:：]*$/) + 1).toLowerCase();
  if (/^\s*(?:[-*+•]|\d+[.)、]) ?[^*]/.test(lead.replaceAll("**", ""))) return true;
  return [...names.keys()].some((name) => {
    const found = lead.indexOf(name);
    return found !== -1 && !/[a-z\d@]/.test(lead.charAt(found - 1)) && !/^[a-z]/.test(lead.slice(found + name.length));
  });
}

function quotationsIn(text: string, isLiteral: (at: number) => boolean): Token[] {
  // A quotation mark inside code opens nothing.
  const prose = text.replace(/["'„“”「」『』《》«»‘’＂]/g, (mark, at: number) => (isLiteral(at) ? " " : mark));
  return [...prose.matchAll(QUOTATION)].map(({ index, 0: found }) => ({
    type: "quotation",
    start: index,
    end: index + found.length,
  }));
}

/**
 * Finds the mentions that a text means, and writes each `@[uid:name]` as `@name`. Code, addresses and quoted words
 * mention nobody, and neither does a name that is no member's.
 */
export function findMentions(source: string, people: readonly Member[]): { text: string; pings: Ping[] } {
  const signs = [...source.matchAll(AT)];
  if (signs.length === 0) return { text: source, pings: [] };
  const [names, tokens] = [indexNames(people), tokensOf(source)];
  const isLiteral = coverOf(source, tokens, LITERAL);
  const quoting = new Set(["blockQuote", "quotation", "label", "strikethrough"]);
  const isQuoted = coverOf(source, [...tokens, ...quotationsIn(source, isLiteral)], quoting);
  const isInTable = coverOf(source, tokens, new Set(["table"]));
  const edits: Edit[] = [];
  const pings: Ping[] = [];
  let growth = 0;
  for (const { index } of signs.filter((sign) => !isLiteral(sign.index)).slice(0, 10 * MAX_MENTIONS)) {
    if (index < (edits.at(-1)?.end ?? 0)) continue;
    const found = mentionAt(source.slice(index + 1, index + 300), names);
    if (!found) continue;
    const { label, uid, length } = found;
    // A ping of everyone is the costly mistake, so it is also held back where a digest may be reporting one.
    const isMeant =
      uid === undefined
        ? !isInTable(index) && !isAfterSpeaker(source, index, names)
        : people.some((person) => person.uid === uid);
    const isPing = isMeant && !isQuoted(index) && pings.length < MAX_MENTIONS;
    if (isPing) pings.push({ uid, start: index + growth, end: index + growth + label.length });
    else if (source[index + 1] !== "[") continue;
    edits.push({ start: index, end: index + 1 + length, text: label });
    growth += label.length - 1 - length;
  }
  return { text: applyEdits(source, edits).text, pings };
}
