import { z } from "zod";
import type { MessagePlace, ShownFile, ShownMessage } from "../../access/call.ts";
import { refOf } from "../../history/refs.ts";
import { groupedBy } from "../../util/lists.ts";

/** More than a model's window can hold. */
const MAX_MESSAGES = 5000;
const MAX_PLACES = 500;

export const keyOf = ({ target, seq }: MessagePlace): string => `${target}#${seq}`;

function merged(files: readonly ShownFile[]): ShownFile[] {
  return [...new Set(files.map(({ name }) => name))].map((name) => {
    const all = (kind: "places" | "nearby"): string[] =>
      [...new Set(files.flatMap((file) => (file.name === name && file[kind]) || []))].slice(-MAX_PLACES);
    return { name, places: all("places"), nearby: all("nearby") };
  });
}

/**
 * Which messages a model has been shown, since it may cite no others. Keep one for as long as the model keeps its tools'
 * results. It holds the last 5,000 places and none of their words, and it grants nothing.
 *
 * @example
 * const shown = new ShownMessages();
 * const tools = recallTools(recall, asker, { shown });
 */
export class ShownMessages {
  /** The least recently shown first. */
  readonly #messages = new Map<string, ShownMessage>();

  /** Starts with what `list` gave earlier, if anything. */
  constructor(earlier: readonly ShownMessage[] = []) {
    this.add(earlier);
  }

  add(messages: readonly ShownMessage[]): void {
    for (const { target, seq, files: added = [] } of messages) {
      const key = keyOf({ target, seq });
      const files = merged([...(this.#messages.get(key)?.files ?? []), ...added]);
      this.#messages.delete(key);
      this.#messages.set(key, { target, seq, ...(files.length > 0 && { files }) });
    }
    for (const oldest of this.#messages.keys()) {
      if (this.#messages.size <= MAX_MESSAGES) break;
      this.#messages.delete(oldest);
    }
  }

  /** Plain JSON, for storing. */
  list(): ShownMessage[] {
    return [...this.#messages.values()];
  }
}

/** It goes by the methods, because a host may load several copies of the class. */
export const shownSchema: z.ZodType = z.custom(
  (value) => value instanceof Object && "add" in value && "list" in value,
  "must be a new ShownMessages()",
);

/** Gives a function that finds the messages of a conversation, by its ref or its target, between two sequences. */
export function finderIn(shown: ShownMessages): (name: string, first: number, last: number) => ShownMessage[] {
  const byTarget = groupedBy(shown.list(), ({ target }) => target);
  const conversations = [...byTarget].map(([target, messages]) => ({
    names: [refOf(target), target.toLowerCase()],
    messages,
  }));
  return (name, first, last) => {
    const found = conversations
      .filter(({ names }) => names.includes(name))
      .map(({ messages }) => messages.filter(({ seq }) => seq >= first && seq <= last))
      .filter((messages) => messages.length > 0);
    // Two conversations can share a ref, and a wrong source is worse than none.
    return found.length === 1 ? found.flat().sort((a, b) => a.seq - b.seq) : [];
  };
}
