import type { Message } from "../../client/message.ts";
import { wordsOf } from "../../client/payloads/payload-text.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { tidy } from "../../util/text.ts";

const MAX_TYPED_LENGTH = 20_000;
/** Code blocks and lines behind `>` are pasted, and may be anyone's words. */
const PASTED = /(```|~~~)[\s\S]*?(?:\1|$(?![\s\S]))|^[ \t]*[>＞].*$/gm;

const QUOTE_PAIRS = ['""', "''", "“”", "‘’", "「」", "『』", "《》", "«»"];
/** These stand beside "group" in any sentence, whatever a group is called. */
const NO_NAMES =
  /^(?:the|this|that|a|my|our|your|any|each|chat|本|该|这个?|那个?|我们?的?|你们?的?|大?家|里|聊|组|主)?$/u;

/** The asker's own words in these messages. A quote, a forward, a file and its caption are left out. */
export function typedIn(messages: readonly Message[]): string {
  return messages
    .filter(({ payload }) => payload.type === PayloadType.TEXT || payload.type === PayloadType.RICH_TEXT)
    .map(({ payload }) => wordsOf(payload).slice(0, MAX_TYPED_LENGTH).replace(PASTED, ""))
    .join("\n");
}

const plain = (text: string): string =>
  tidy(text)
    .toLowerCase()
    .replace(/[^\S\n]+/g, " ");

/** Where the text has the whole name. Chinese has no spaces, so there it may run into the next word. */
function placesOf(name: string, text: string): { start: number; end: number }[] {
  const joins = (pair: string): boolean => /^[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{N}_-]{2}$/u.test(pair);
  const places = [];
  for (let start = text.indexOf(name); name !== "" && start !== -1; start = text.indexOf(name, start + 1)) {
    const end = start + name.length;
    if (!joins(text.slice(start - 1, start + 1)) && !joins(text.slice(end - 1, end + 1))) places.push({ start, end });
  }
  return places;
}

/**
 * Whether she typed a group's full name, in quotes or beside 群 or "group". It does not count where the name of one of
 * her `otherNames` fits as well, as "Product Design" does for "Design".
 */
export function namesGroup(typed: string, groupName: string, otherNames: readonly string[]): boolean {
  const [text, name] = [plain(typed), plain(groupName)];
  const rivals = otherNames.map(plain).flatMap((other) => (other.includes(name) ? placesOf(other, text) : []));
  const withoutKind = name.replace(/ ?群[聊组]?$|(?:^| )group$/, "");
  return placesOf(name, text).some(({ start, end }) => {
    if (rivals.some((rival) => rival.start <= start && rival.end >= end)) return false;
    const [before, after] = [text.slice(Math.max(0, start - 8), start), text.slice(end, end + 8)];
    if (QUOTE_PAIRS.includes(before.slice(-1) + after.slice(0, 1))) return true;
    const isBeside =
      withoutKind !== name || /(?:群[聊组]?:? ?|\bgroup:? )$/.test(before) || /^(?: ?群| group\b)/.test(after);
    return isBeside && !NO_NAMES.test(withoutKind);
  });
}
