import { closeSync, fstatSync, mkdirSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { z } from "zod";
import { describeError, DmworkError } from "../client/errors.ts";
import { parseJson } from "../client/json.ts";

const NEWLINE = 0x0a;

/** Appends one JSON line to a private file. One write, in append mode, keeps the lines of several processes whole. */
export function appendLine(path: string, record: object): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const file = openSync(path, "a+", 0o600);
  try {
    const { size } = fstatSync(file);
    const last = Buffer.from([NEWLINE]);
    if (size > 0) readSync(file, last, 0, 1, size - 1);
    // A crash or a full disk can leave half a line, which must not swallow this one.
    writeFileSync(file, `${last[0] === NEWLINE ? "" : "\n"}${JSON.stringify(record)}\n`);
  } finally {
    closeSync(file);
  }
}

export interface JournalOptions<Entry> {
  /** Without a path, entries live in memory alone. */
  path: string | undefined;
  schema: z.ZodType<Entry>;
  /** Called for each entry in order, and possibly more than once for the same one. */
  apply: (entry: Entry) => void;
  onError: (error: unknown) => void;
}

/** An append-only file of facts, which other processes of the same account may be adding to. */
export class Journal<Entry extends object> {
  readonly #options: JournalOptions<Entry>;
  readonly #unsaved: Entry[] = [];
  #offset = 0;

  constructor(options: JournalOptions<Entry>) {
    this.#options = options;
  }

  /** The entry holds at once. If it cannot be saved, that is reported and tried again later. */
  add(entry: Entry): void {
    this.#options.apply(entry);
    if (this.#options.path !== undefined) this.#unsaved.push(entry);
    this.flush();
  }

  flush(): void {
    const { path = "", onError } = this.#options;
    try {
      for (let entry = this.#unsaved[0]; entry; entry = this.#unsaved[0]) {
        appendLine(path, entry);
        this.#unsaved.shift();
      }
    } catch (cause) {
      const message = `Cannot write ${path} (${describeError(cause)}). Free some space or mend its permissions before a restart loses the entry.`;
      onError(new DmworkError("state_unwritable", message, { cause }));
    }
  }

  /** Takes in what has been added to the file. It throws if the file cannot be read: its entries restrict access. */
  catchUp(): void {
    const { path, schema, apply, onError } = this.#options;
    if (path === undefined) return;
    this.flush();
    let damaged = 0;
    for (const line of this.#newLines(path)) {
      const entry = schema.safeParse(parseJson(line.trim())).data;
      if (entry) apply(entry);
      else if (line.trim() !== "") damaged++;
    }
    for (const entry of this.#unsaved) apply(entry);
    if (damaged > 0) onError(new DmworkError("state_damaged", `Skipped ${damaged} unreadable line(s) in ${path}.`));
  }

  #newLines(path: string): string[] {
    try {
      const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      if (size < this.#offset) this.#offset = 0;
      if (size === this.#offset) return [];
      const bytes = Buffer.alloc(size - this.#offset);
      const file = openSync(path, "r");
      try {
        readSync(file, bytes, 0, bytes.length, this.#offset);
      } finally {
        closeSync(file);
      }
      const end = bytes.lastIndexOf(NEWLINE) + 1;
      this.#offset += end;
      // A last line without its newline is still being written, unless it is already whole.
      const tail = bytes.toString("utf8", end);
      return [...bytes.toString("utf8", 0, end).split("\n"), parseJson(tail) === undefined ? "" : tail];
    } catch (cause) {
      const message = `Cannot read ${path} (${describeError(cause)}). Mend its permissions, or move it away.`;
      throw new DmworkError("state_unreadable", message, { cause });
    }
  }
}
