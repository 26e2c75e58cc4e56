import { closeSync, fstatSync, mkdirSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { z } from "zod";
import { DmworkError } from "../client/errors.ts";
import { explainDiskFault } from "../util/disk.ts";
import { parseJson } from "../util/json.ts";

const NEWLINE = 0x0a;
const NOTHING: Buffer = Buffer.alloc(0);
const LANDMARK_BYTES = 512;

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

export interface SharedLogOptions<Entry> {
  /** Without a path, entries live in memory alone. */
  path: string | undefined;
  schema: z.ZodType<Entry>;
  /** Called for each entry in order, and possibly more than once for the same one. */
  apply: (entry: Entry) => void;
  /** The entries that hold now. They are written again if the file loses them. */
  held?: () => Entry[];
  onError: (error: unknown) => void;
}

function readFrom(path: string, start: number): Buffer {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (size <= start) return NOTHING;
  const bytes = Buffer.alloc(size - start);
  const file = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
  } finally {
    closeSync(file);
  }
}

/** An append-only file of facts, which other processes of the same account may be adding to. */
export class SharedLog<Entry extends object> {
  readonly #options: SharedLogOptions<Entry>;
  #unsaved: Entry[] = [];
  #offset = 0;
  /**
   * The last bytes that were read. If the file no longer has them in that place, it was removed, emptied or replaced,
   * and is read again from its start.
   */
  #landmark = NOTHING;
  #isCutShort = false;

  constructor(options: SharedLogOptions<Entry>) {
    this.#options = options;
  }

  /** The entry takes effect in memory at once. If it cannot be saved, that is reported and tried again later. */
  add(entry: Entry): void {
    this.#options.apply(entry);
    if (this.#options.path !== undefined) this.#unsaved.push(entry);
    this.flush();
  }

  /** Writes the entries that could not be saved earlier. It never throws. */
  flush(): void {
    try {
      this.catchUp();
    } catch (error) {
      this.#options.onError(error);
    }
  }

  /** Takes in what has been added to the file. It throws if the file cannot be read: its entries restrict access. */
  catchUp(): void {
    const { path } = this.#options;
    if (path === undefined) return;
    this.#save(path);
    if (this.#read(path) === "lost") {
      this.#save(path);
      this.#read(path);
    }
  }

  #save(path: string): void {
    let saved = 0;
    try {
      for (const entry of this.#unsaved) {
        appendLine(path, entry);
        saved++;
      }
    } catch (cause) {
      const message = `Cannot write ${path} ${explainDiskFault(cause)} Do so before a restart loses the entry.`;
      this.#options.onError(new DmworkError("state_unwritable", message, { cause }));
    }
    this.#unsaved.splice(0, saved);
  }

  #read(path: string): "lost" | "read" {
    const { held, onError } = this.#options;
    let bytes: Buffer;
    try {
      bytes = readFrom(path, this.#offset - this.#landmark.length);
    } catch (cause) {
      throw new DmworkError("state_unreadable", `Cannot read ${path} ${explainDiskFault(cause)}`, { cause });
    }
    if (this.#landmark.equals(bytes.subarray(0, this.#landmark.length))) {
      this.#takeIn(path, bytes);
      return "read";
    }
    this.#offset = 0;
    this.#landmark = NOTHING;
    this.#unsaved = [...(held?.() ?? []), ...this.#unsaved];
    onError(
      new DmworkError("state_replaced", `${path} was removed or replaced while in use, and is being written again.`),
    );
    return "lost";
  }

  /** `bytes` starts with the landmark. */
  #takeIn(path: string, bytes: Buffer): void {
    const { schema, apply, onError } = this.#options;
    const [start, end] = [this.#landmark.length, bytes.lastIndexOf(NEWLINE) + 1];
    this.#offset += end - start;
    this.#landmark = Buffer.from(bytes.subarray(Math.max(0, end - LANDMARK_BYTES), end));
    // A last line without its newline is read again next time, since another process may still be writing it.
    const lines = bytes.toString("utf8", start).split("\n");
    let damaged = 0;
    for (const [index, line] of lines.entries()) {
      const entry = line === "" ? undefined : schema.safeParse(parseJson(line.trim())).data;
      const isDamaged = !entry && line.trim() !== "";
      if (entry) apply(entry);
      if (isDamaged && !(index === 0 && this.#isCutShort)) damaged++;
      if (index === lines.length - 1) this.#isCutShort = isDamaged;
    }
    for (const entry of this.#unsaved) apply(entry);
    if (damaged === 0) return;
    const message = `Skipped ${damaged} unreadable line(s) in ${path}. What they hid may be readable again. Restore them from a backup, or delete them while the bot is stopped.`;
    onError(new DmworkError("state_damaged", message));
  }
}
