import { flagOf } from "../access/arguments.ts";
import { toTheMinute } from "../util/dates/zone.ts";
import { clip, unquoted } from "../util/text.ts";
import { fitting, sizeOf } from "../util/result-size.ts";
import type { QuotedMessage } from "./quote.ts";

export const MAX_COMPACT = 300;
/** A name stands in every message, so a long one is cut. */
const MAX_KEY_LENGTH = 16;

/** How a result writes its messages. */
export type Form = "full" | "compact" | "lines";

export function formOf(compact: unknown): Form {
  if (typeof compact === "string" && compact.length < 20 && /^lines?$/i.test(unquoted(compact))) return "lines";
  return flagOf("compact", compact, { zh: 'true、false 或 "lines"', en: 'true, false or "lines"' })
    ? "compact"
    : "full";
}

/** Gives a function that counts a value's size only the first time, for what a result writes once for many messages. */
export function sizeOnce(): (value: unknown) => number {
  const written = new Set<string>();
  return (value) => {
    const before = written.size;
    return written.add(JSON.stringify(value)).size > before ? sizeOf(value) : 0;
  };
}

/** A message in few characters. `time` is such as `2026-01-31 14:30`, and `from` is a key of the result's `people`. */
export type CompactMessage = Pick<
  QuotedMessage,
  "seq" | "time" | "from" | "content" | "truncated" | "replyTo" | "restricted"
> & {
  /** In a search by question: the message has little of it. */
  weak?: true;
  /** In a search: where to read from, for a match inside a file. */
  offset?: number;
  /** With `unanswered`: the line that a bare mention points at. */
  context?: ContextLine[];
};

/** An earlier message that tells what another is about. */
export interface ContextLine {
  seq: number;
  from: string;
  content: string;
}

/** Writes messages compactly, and gives each sender one name that no other sender has. */
export class Compactor {
  readonly #names = new Map<string, string>();

  /** Each name's uid, for the senders of these messages. */
  peopleOf(messages: readonly QuotedMessage[]): Record<string, string> {
    return Object.fromEntries(messages.map((message) => [this.#nameOf(message), message.from_uid]));
  }

  compact(message: QuotedMessage & Pick<CompactMessage, "weak" | "offset" | "context">): CompactMessage {
    const { seq, time, content, truncated, replyTo, restricted, weak, offset, context } = message;
    const marks = {
      ...(truncated && { truncated }),
      ...(replyTo && { replyTo }),
      ...(restricted && { restricted }),
      ...(weak && { weak }),
      ...(offset !== undefined && { offset }),
      ...(context && { context }),
    };
    return { seq, time: toTheMinute(time), from: this.#nameOf(message), content, ...marks };
  }

  /** The first messages that fit. `headingOf` gives what is written once for all the messages that share it. */
  fitting<Quoted extends QuotedMessage>(
    messages: readonly Quoted[],
    resultSize: number,
    headingOf?: (message: Quoted) => object,
  ): Quoted[] {
    const once = sizeOnce();
    return fitting(
      messages,
      resultSize,
      (it) => sizeOf(this.compact(it)) + once(this.peopleOf([it])) + once(headingOf?.(it) ?? {}),
    );
  }

  #nameOf({ from, from_uid }: QuotedMessage): string {
    const known = this.#names.get(from_uid);
    if (known !== undefined) return known;
    const taken = new Set(this.#names.values());
    let name = clip(from, MAX_KEY_LENGTH);
    for (let count = 2; taken.has(name); count++) name = `${clip(from, MAX_KEY_LENGTH)} (${count})`;
    this.#names.set(from_uid, name);
    return name;
  }
}
