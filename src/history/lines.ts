import { DAY_MS } from "../util/dates/zone.ts";
import { fitting, sizeOf } from "../util/result-size.ts";
import { clip, withoutDirectionControls } from "../util/text.ts";
import { type CompactMessage, Compactor, type Form, sizeOnce } from "./compact.ts";
import { MAX_TEXT_IN_ALL, type QuotedMessage } from "./quote.ts";

/** What the lines may take for each message beyond its words, in characters. Names are cut until they fit. */
const MAX_OVERHEAD = 25;
const RECENT_DAYS = 330;
const NAME_LENGTHS = [11, 9, 7, 5, 3, 1];
/** Whatever a reader could take for the end of a line. */
const LINE_BREAK = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/g;

type Listed = QuotedMessage & Pick<CompactMessage, "weak" | "offset" | "context">;

/** What goes with a result's lines. */
export interface LineKey {
  /** How a line is written. */
  format: string;
  /** The whole name of each sender whose name is cut in the lines, with the uid where two have the same. */
  names?: Record<string, string>;
  /** Some of the messages are addressed to some members only. */
  restricted?: true;
}

const FORMAT = "seq [date] time sender[>quoted seq]: text";

function oneLine(text: string): string {
  return withoutDirectionControls(text)
    .replace(LINE_BREAK, "⏎")
    .replace(/\p{Cc}/gu, " ");
}

/** A name has none of the signs that end it in a line, so it cannot add a sender or a text of its own. */
function safeName(name: string): string {
  return (
    oneLine(name)
      .replace(/[:：>＞]/g, " ")
      .trim() || "?"
  );
}

/** A bare mention is followed by the line that it points at, and a file's passage by where to read from. */
function wordsOf({ content, offset, context = [] }: Listed): string {
  const place = offset === undefined ? [] : [`(offset ${offset})`];
  return oneLine(
    [content, ...place, ...context.map((it) => `(${it.seq} ${safeName(it.from)}: ${it.content})`)].join(" "),
  );
}

/** Writes messages a line each, such as `1204 01-31 14:30 Ann>1201: Friday`. The date is given where it changes, with its year if it is an old one. */
export class LineWriter {
  /** From this day on, a date needs no year. */
  readonly #recentFrom: string;

  constructor(nowMs: number) {
    this.#recentFrom = new Date(nowMs - RECENT_DAYS * DAY_MS).toISOString().slice(0, 10);
  }

  /** The first messages that fit. `headingOf` gives what is written once for all the messages that share it. */
  fitting<Quoted extends QuotedMessage>(
    messages: readonly Quoted[],
    resultSize: number,
    headingOf?: (message: Quoted) => object,
  ): Quoted[] {
    const once = sizeOnce();
    let room = MAX_TEXT_IN_ALL;
    const end = messages.findIndex((it) => (room -= wordsOf(it).length) < 0);
    return fitting(messages.slice(0, end === -1 ? undefined : Math.max(1, end)), resultSize, (it) => {
      const line = `${it.seq} ${it.time.slice(0, 16)} ${clip(it.from, NAME_LENGTHS[0] ?? 0)}>${it.seq}: ${wordsOf(it)}`;
      return sizeOf(line) + 2 * once([it.from, it.from_uid]) + once(headingOf?.(it) ?? {});
    });
  }

  /** One text for each list of messages, which are of one conversation and oldest first. */
  write(lists: readonly (readonly Listed[])[]): { texts: string[]; key: LineKey } {
    const all = lists.flat();
    const room = all.reduce((sum, it) => sum + wordsOf(it).length + MAX_OVERHEAD, 0);
    let texts: string[] = [];
    let shorts = new Map<string, string>();
    for (const length of NAME_LENGTHS) {
      shorts = shortNames(all, length);
      texts = lists.map((list) => list.map((message, at) => this.#lineOf(message, list[at - 1], shorts)).join("\n"));
      if (texts.join("\n").length <= room) break;
    }
    const isShared = (name: string): boolean =>
      new Set(all.flatMap((it) => (it.from === name ? it.from_uid : []))).size > 1;
    const names = [...new Map(all.map((it) => [it.from_uid, it.from]))].flatMap(([uid, name]) => {
      const short = shorts.get(uid) ?? name;
      return short === name && !isShared(name) ? [] : [[short, isShared(name) ? `${name} (${uid})` : name] as const];
    });
    const isRestricted = all.some(({ restricted, replyTo }) => restricted ?? replyTo?.restricted);
    const format = all.some(({ weak }) => weak) ? `${FORMAT}; ~ marks a weak match` : FORMAT;
    return {
      texts,
      key: {
        format,
        ...(names.length > 0 && { names: Object.fromEntries(names) }),
        ...(isRestricted && { restricted: true }),
      },
    };
  }

  #lineOf(message: Listed, previous: Listed | undefined, names: Map<string, string>): string {
    const { seq, time, from_uid, replyTo, weak } = message;
    const start = previous?.time.slice(0, 10) === time.slice(0, 10) ? 11 : time >= this.#recentFrom ? 5 : 0;
    const quoted = replyTo && !replyTo.unavailable ? `>${replyTo.seq}` : "";
    return `${seq}${weak ? "~" : ""} ${time.slice(start, 16).replace("T", " ")} ${names.get(from_uid)}${quoted}: ${wordsOf(message)}`;
  }
}

/** By uid, a name that no other sender has. */
function shortNames(messages: readonly Listed[], length: number): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const { from, from_uid } of messages) {
    if (names.has(from_uid)) continue;
    const whole = safeName(from);
    const short = whole.length <= length + 1 ? whole : clip(whole, length);
    let name = short;
    for (let count = 2; taken.has(name); count++) name = `${short}${count}`;
    names.set(from_uid, name);
    taken.add(name);
  }
  return names;
}

/** Nothing for the full form, which is the quoted messages as they are. */
export function writerFor(form: Form): Compactor | LineWriter | undefined {
  if (form === "full") return undefined;
  return form === "compact" ? new Compactor() : new LineWriter(Date.now());
}
