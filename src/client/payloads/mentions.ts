import type { Mention, MentionEntity } from "./payload.ts";
import { isId } from "../target.ts";

const WORD = /[\p{L}\p{N}_]/u;
const HAN = /\p{Script=Han}/u;

/** Whether a name that ends at `end` is whole: "@Pip你好" names Pip, and "@Pipeline" does not. */
export function endsName(text: string, end: number): boolean {
  const [next = ""] = text.slice(end, end + 2);
  const last = text.charAt(end - 1);
  return !WORD.test(next) || !WORD.test(last) || HAN.test(next) !== HAN.test(last);
}

/** The entities that point at an `@` inside the text and do not overlap, in order. */
export function usableEntities(text: string, mention: Mention | undefined): MentionEntity[] {
  let free = 0;
  return (mention?.entities ?? [])
    .toSorted((a, b) => a.offset - b.offset)
    .filter(({ uid, offset, length }) => {
      if (!isId(uid) || offset < free || offset + length > text.length || !/[@＠]/.test(text.charAt(offset)))
        return false;
      free = offset + length;
      return true;
    });
}

/** Stands for everyone in what `mentionedIn` gives. No uid has this form. */
export const EVERYONE = "*";

/** The uids that a message mentions. With `ais` alone, the apps mean the group's bots and not its people. */
export function mentionedIn(mention: Mention | undefined): string[] {
  const { uids = [], entities = [], all, humans } = mention ?? {};
  const named = [...uids, ...entities.map(({ uid }) => uid)].filter(isId);
  return all || humans ? [EVERYONE] : [...new Set(named)];
}

function mentionToken(uid: string, name: string): string {
  return `@[${uid}:${name.replace(/[[\]\p{Cc}]/gu, " ")}]`;
}

/** Writes a message's mentions as `@[uid:name]`, the form in which a model can mention those people back. */
export function withMentionTokens(text: string, mention: Mention | undefined): string {
  let entities = usableEntities(text, mention);
  if (entities.length === 0 && mention?.uids?.length) {
    // Older apps send uids alone, in the order of the text. They can be placed only if the counts agree.
    const { uids } = mention;
    const words = [...text.matchAll(/(?<!\S)@(?!all\b|所有人)\S+/giu)];
    const guessed = words.map(({ index, 0: word }, at) => ({
      uid: uids[at] ?? "",
      offset: index,
      length: word.length,
    }));
    if (words.length === uids.length) entities = usableEntities(text, { entities: guessed });
  }
  let result = "";
  let from = 0;
  for (const { uid, offset, length } of entities) {
    result += text.slice(from, offset) + mentionToken(uid, text.slice(offset + 1, offset + length));
    from = offset + length;
  }
  return result + text.slice(from);
}
