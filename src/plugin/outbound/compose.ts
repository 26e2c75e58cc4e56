import { endsName } from "../../client/mentions.ts";
import {
  type ImagePayload,
  type Mention,
  type MentionEntity,
  PayloadType,
  type RichTextPayload,
  type TextPayload,
} from "../../client/payload.ts";
import { isId } from "../../client/target.ts";
import { splitMarkdown } from "./tables.ts";

export interface Person {
  uid: string;
  name: string;
}

/** A mention in the text. Without a uid it is for everyone. */
interface Found {
  label: string;
  uid: string | undefined;
}

/** Stands for a mention while the text is split, so that no split can fall inside one. */
const PLACEHOLDER = "\ufffc";
const MAX_MENTIONS = 200;
const CODE_OR_AT = /(`{3,}|~{3,})[\s\S]*?(?:\1|$)|`[^`\n]+`|(?<![\w./+-])[@＠]|[@＠](?=\[)/g;
const TOKEN = /^\[([^:\]\s]{1,128}):([^\]\n]{0,128})\]/;
const EVERYONE = /^(?:all|所有人)/i;
const DECORATION = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}]|\u200d|\ufe0f/gu;

/** Names in lower case, each also without its emoji. A name that two people share mentions neither. */
function indexNames(people: readonly Person[]): Map<string, string | undefined> {
  const index = (nameOf: (person: Person) => string): Map<string, string | undefined> => {
    const names = new Map<string, string | undefined>();
    for (const person of people) {
      const name = nameOf(person).trim().toLowerCase();
      if (name !== "") names.set(name, names.has(name) ? undefined : person.uid);
    }
    return names;
  };
  return new Map([...index(({ name }) => name.replace(DECORATION, "")), ...index(({ name }) => name)]);
}

/** Reads what follows an `@`, and says how much of it is a mention. */
function mentionAt(
  rest: string,
  names: ReadonlyMap<string, string | undefined>,
): (Found & { length: number }) | undefined {
  const [token, uid = "", name] = TOKEN.exec(rest) ?? [];
  if (token !== undefined && isId(uid)) return { label: `@${name?.trim() || uid}`, uid, length: token.length };
  const everyone = EVERYONE.exec(rest)?.[0] ?? "";
  for (let length = Math.min(rest.length, 128); length > 0; length--) {
    const written = rest.slice(0, length);
    // Chinese has no spaces, so there a name may run straight into the next word.
    const isWhole = (): boolean => endsName(rest, length) || /\p{Script=Han}$/u.test(written);
    if (length === everyone.length && isWhole()) return { label: `@${written}`, uid: undefined, length };
    if (!names.has(written.toLowerCase()) || !isWhole()) continue;
    const member = names.get(written.toLowerCase());
    return member === undefined ? undefined : { label: `@${written}`, uid: member, length };
  }
  return undefined;
}

function extractMentions(text: string, people: readonly Person[]): { skeleton: string; found: Found[] } {
  const names = indexNames(people);
  const found: Found[] = [];
  let skeleton = "";
  let from = 0;
  for (const { index, 0: match } of text.matchAll(CODE_OR_AT)) {
    if (match.length > 1 || index < from) continue;
    const mention = found.length < MAX_MENTIONS ? mentionAt(text.slice(index + 1, index + 300), names) : undefined;
    if (!mention) continue;
    skeleton += text.slice(from, index) + PLACEHOLDER;
    from = index + 1 + mention.length;
    found.push(mention);
  }
  return { skeleton: skeleton + text.slice(from), found };
}

function mentionOf(entities: MentionEntity[], extraUids: readonly string[], all: boolean): Mention {
  const uids = [...new Set([...entities.map(({ uid }) => uid), ...extraUids])];
  // Only `humans` makes the apps remind people. `all` is what older apps know.
  return {
    ...(uids.length > 0 && { uids }),
    ...(entities.length > 0 && { entities }),
    ...(all && { all: 1, humans: 1 }),
  };
}

export interface Composition {
  limit: number;
  /** The members, who alone can be mentioned. Undefined in a DM, which has no mentions. */
  people: readonly Person[] | undefined;
  /** Mentioned by the first message, whether or not the text names them. */
  extraUids?: readonly string[] | undefined;
}

/** Splits a reply at Markdown boundaries, and gives each part its own mentions at the right offsets. */
export function compose(text: string, { limit, people, extraUids = [] }: Composition): TextPayload[] {
  const { skeleton, found } = extractMentions(text.replaceAll(PLACEHOLDER, ""), people ?? []);
  const isMember = (uid: string): boolean => people?.some((person) => person.uid === uid) === true;
  const chunks = splitMarkdown(skeleton, limit, (heading) => heading.replaceAll(PLACEHOLDER, ""));
  return chunks.map((chunk, part) => {
    const [first = "", ...pieces] = chunk.trimEnd().split(PLACEHOLDER);
    const entities: MentionEntity[] = [];
    let content = first;
    let all = false;
    for (const piece of pieces) {
      const { label, uid } = found.shift() ?? { label: "", uid: undefined };
      if (uid === undefined) all ||= label !== "";
      else if (isMember(uid)) entities.push({ uid, offset: content.length, length: label.length });
      content += label + piece;
    }
    const mention = people ? mentionOf(entities, part === 0 ? extraUids.filter(isMember) : [], all) : {};
    return { type: PayloadType.TEXT, content, mention };
  });
}

/** The text comes first, so its mentions keep their offsets. */
export function withImages(text: TextPayload, images: readonly ImagePayload[]): TextPayload | RichTextPayload {
  if (images.length === 0) return text;
  const parts = images.map(({ url, width, height }) => ({ type: "image", url, width, height }));
  const plain = text.content + "[图片]".repeat(images.length);
  return { ...text, type: PayloadType.RICH_TEXT, content: [{ type: "text", text: text.content }, ...parts], plain };
}

/** A block that shows the text as it is, so that no Markdown in it can hide a part of it. */
export function asCodeBlock(text: string): string {
  const fenceOf = (mark: string, runs: RegExp): string =>
    mark.repeat(Math.max(2, ...(text.match(runs) ?? []).map(({ length }) => length)) + 1);
  const [ticks, tildes] = [fenceOf("`", /`+/g), fenceOf("~", /~+/g)];
  const fence = ticks.length > Math.max(tildes.length, 8) ? tildes : ticks;
  return [fence, text, fence].join("\n");
}
