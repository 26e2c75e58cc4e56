import { usableEntities } from "../client/payloads/mentions.ts";
import { forwardedBytes } from "../client/sending/outgoing.ts";
import { type Mention, PayloadType, type TextPayload } from "../client/payloads/payload.ts";
import { clipName } from "../util/text.ts";
import { leavesBlockOpen } from "./markdown.ts";
import { mend } from "./mend.ts";
import { findMentions, type Member, type Ping } from "./mentioning.ts";
import { splitText, textOfPart } from "./split.ts";

/** People's history cuts a text at this many characters, once its payload has more than `CUT_BYTES`. */
export const UNCUT_LENGTH = 4000;
const CUT_BYTES = 10 * 1024;
/** For what the client and the server add to a payload. */
const ADDED_BYTES = 512;
/** A text that begins like this would lose its form with a name before it. */
const OPENS_BLOCK = /^(?:\s|[#>|]|```|~~~|[-*+] |\d+[.)] |.*\n[ |:=-]+(?:\r?\n|$))/;

export interface Composition {
  /** The length of a part. A part that the server would cut is shorter. */
  limit: number;
  /** The members, who alone can be mentioned. Undefined in a DM, which has no mentions. */
  people: readonly Member[] | undefined;
  /** Mentioned by the first part, whether or not the text names them. */
  extraUids?: readonly string[] | undefined;
  /** The text begins with a mention of each of these members whom it does not mention already. */
  addressees?: readonly string[] | undefined;
  /** If given, the text mentions nobody else, and not everyone. */
  only?: readonly string[] | undefined;
  /** The author's own mentions, with offsets in the whole text. With them, none is looked for in the text. */
  mention?: Mention | undefined;
  /** What else a part may carry, such as a quote. It counts towards the size at which the server cuts. */
  beside?: unknown;
}

interface Marked {
  text: string;
  pings: Ping[];
}

function marked(source: string, { people, mention, only }: Composition): Marked {
  const { text, moved } = mend(source);
  if (!mention) {
    const found = findMentions(text, people ?? []);
    const isMeant = ({ uid }: Ping): boolean => people !== undefined && (only?.some((it) => it === uid) ?? true);
    return { text: found.text, pings: found.pings.filter(isMeant) };
  }
  const pings = usableEntities(source, mention).map(({ uid, offset, length }) => ({
    uid,
    start: moved(offset),
    end: moved(offset + length - 1) + 1,
  }));
  return { text, pings };
}

function addressed({ text, pings }: Marked, { people, addressees = [] }: Composition): Marked {
  const missing = [...new Set(addressees)].filter((addressee) => !pings.some(({ uid }) => uid === addressee));
  const named = missing.flatMap((addressee) => people?.find(({ uid }) => uid === addressee) ?? []);
  if (named.length === 0 || text.trim() === "") return { text, pings };
  let lead = "";
  const leading = named.map(({ uid, name }): Ping => {
    const start = lead.length;
    // A name must not be able to begin a link, code or a formula that takes in the words after it.
    lead += `@${clipName(name.replace(/[\s\p{Cc}[\]`<>*~$\\|]+/gu, " ").trim() || uid)} `;
    return { uid, start, end: lead.length - 1 };
  });
  if (OPENS_BLOCK.test(text)) lead = `${lead.slice(0, -1)}\n\n`;
  const later = pings.map(({ uid, start, end }) => ({ uid, start: start + lead.length, end: end + lead.length }));
  return { text: lead + text, pings: [...leading, ...later] };
}

function partsOf({ text, pings }: Marked, composition: Composition): TextPayload[] {
  const {
    limit,
    people,
    extraUids = [],
    mention: { uids: given = [], entities: _placed, ...flags } = {},
  } = composition;
  const unplaced = [
    ...extraUids.filter((uid) => people?.some((person) => person.uid === uid)),
    ...given.filter((uid) => !pings.some((ping) => ping.uid === uid)),
  ];
  const parts = splitText(text, limit, pings).filter((part) => textOfPart(text, part).trim() !== "");
  return parts.map((part, at) => {
    const own = pings.filter(({ start, end }) => start >= part.start && end <= part.end);
    const entities = own.flatMap(({ uid, start, end }) =>
      uid === undefined ? [] : { uid, offset: part.before.length + start - part.start, length: end - start },
    );
    const uids = [...new Set([...entities.map(({ uid }) => uid), ...(at === 0 ? unplaced : [])])];
    const mention = {
      ...(uids.length > 0 && { uids }),
      ...(entities.length > 0 && { entities }),
      // Only `humans` makes the apps remind people. `all` is what older apps know.
      ...(own.length > entities.length && { all: 1, humans: 1 }),
      ...(at === 0 && flags),
    };
    return { type: PayloadType.TEXT, content: textOfPart(text, part), mention };
  });
}

/** Whether a payload would have more than `CUT_BYTES` by the time that it is stored. */
export function isLargePayload(payload: unknown): boolean {
  return forwardedBytes(JSON.stringify(payload)) + ADDED_BYTES > CUT_BYTES;
}

function wouldBeCut(payload: TextPayload, { beside }: Pick<Composition, "beside">): boolean {
  return payload.content.length > UNCUT_LENGTH && isLargePayload([payload, beside]);
}

/**
 * Makes a reply into the texts that are sent: mended for the app, split at Markdown boundaries, and each with its own
 * mentions. A blank reply gives none.
 */
export function compose(text: string, composition: Composition): TextPayload[] {
  const whole = addressed(marked(text, composition), composition);
  const parts = partsOf(whole, composition);
  const isCut = parts.some((part) => wouldBeCut(part, composition));
  return isCut ? partsOf(whole, { ...composition, limit: UNCUT_LENGTH }) : parts;
}

/** Adds a text that mentions nobody: to the last part if it fits there and would be seen, else as parts of its own. */
export function withPostscript(
  parts: readonly TextPayload[],
  text: string,
  { limit, beside }: Pick<Composition, "limit" | "beside">,
): TextPayload[] {
  const own = compose(text, { limit, beside, people: undefined });
  const [last, first] = [parts.at(-1), own[0]];
  if (!last || !first) return [...parts, ...own];
  const joined = { ...last, content: `${last.content.trimEnd()}\n\n${first.content}` };
  const fits = joined.content.length <= limit && !wouldBeCut(joined, { beside }) && !leavesBlockOpen(last.content);
  return fits ? [...parts.slice(0, -1), joined, ...own.slice(1)] : [...parts, ...own];
}
