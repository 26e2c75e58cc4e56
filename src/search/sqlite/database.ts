import { randomUUID } from "node:crypto";
import { mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { DatabaseSync, SQLInputValue, StatementSync } from "node:sqlite";
import { ADD_FILES } from "./file-schema.ts";
import { UPGRADE_FROM_1 } from "./format-1.ts";
import { ADD_SCREENING, DROP_TABLES, FORMAT_VERSION, HAS_SCREENING, TABLES } from "./schema.ts";

const BUSY_TIMEOUT_MS = 10_000;
const SQLITE = { BUSY: 5, CORRUPT: 11, NOT_A_DATABASE: 26 } as const;

/** Whose index it is. The bot is unknown to a process that has not registered. */
export interface Owner {
  server: string;
  bot: string | undefined;
}

export interface Meta {
  /** Changes whenever the index is emptied. */
  generation: string;
  server: string;
  bot: string | null;
  retention_days: number | null;
  /** 1 when the full-text table still holds the words of messages that were deleted in bulk, and 2 while they are merged away. */
  unmerged: number;
  /** The rows of `messages` with a higher id are in the derived tables too. It is 0 unless an upgrade is under way. */
  derivedAbove: number;
  /** The embedding model that the vectors are from, and their length. */
  model: string | null;
  dimensions: number;
}

export class NewerFormatError extends Error {}

function resultCode(error: unknown): number | undefined {
  return error instanceof Error && "errcode" in error ? Number(error.errcode) & 0xff : undefined;
}

export function isDamage(error: unknown): boolean {
  const code = resultCode(error);
  if (code === SQLITE.CORRUPT || code === SQLITE.NOT_A_DATABASE || error instanceof SyntaxError) return true;
  return error instanceof Error && /no such (?:table|column)|vtable constructor|file format/.test(error.message);
}

function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    // Create the file only if it is missing. Opening and closing an existing one would drop the locks of this process's
    // other connections to it.
    writeFileSync(path, "", { flag: "wx", mode: 0o600 });
  } catch (error) {
    if (!statSync(path, { throwIfNoEntry: false })) throw error;
  }
}

/** The main file goes last, so that a new database never meets the old one's log. */
const SUFFIXES = ["-wal", "-shm", ""];

export function removeFiles(path: string): void {
  for (const suffix of SUFFIXES) rmSync(path + suffix, { force: true });
}

export function sizeOfFiles(path: string): number {
  return SUFFIXES.reduce((sum, suffix) => sum + (statSync(path + suffix, { throwIfNoEntry: false })?.size ?? 0), 0);
}

/** One connection to the index file, which other processes may have open too. */
export class Database {
  /** Set when text was deleted, and copies of it may still be in the write-ahead log or the main file. */
  hasRemnants = false;
  /** What `is_wanted` accepts in SQL. Passing thousands of values as a list would cost more than most searches. */
  wanted: ReadonlySet<unknown> = new Set();
  readonly #path: string;
  readonly #inode: bigint;
  readonly #sqlite: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();
  #isPrepared = false;

  constructor(path: string) {
    createPrivately(path);
    this.#path = path;
    this.#inode = statSync(path, { bigint: true }).ino;
    // Not imported, so that a Node without it can still load this file.
    this.#sqlite = new (process.getBuiltinModule("node:sqlite").DatabaseSync)(path);
    this.#sqlite.function("is_wanted", (value) => Number(this.wanted.has(value)));
  }

  /** Whether another process has put a new file in this one's place. */
  get isReplaced(): boolean {
    return statSync(this.#path, { bigint: true, throwIfNoEntry: false })?.ino !== this.#inode;
  }

  get meta(): Meta {
    const [meta] = this.all<Meta>(
      "SELECT generation, server, bot, retention_days, unmerged, unconverted AS derivedAbove, model, dimensions FROM meta",
    );
    if (!meta) throw new SyntaxError("The index does not say whose it is.");
    return meta;
  }

  /** Records whose index this is. If it was another server's or another bot's, it is emptied first. */
  claim(owner: Owner): void {
    if (!this.#isPrepared) this.#prepare(owner);
    const { server, bot } = this.meta;
    const lacksScreening = (): boolean => this.all(HAS_SCREENING).length === 0;
    if (lacksScreening()) this.write(() => lacksScreening() && this.#sqlite.exec(ADD_SCREENING));
    if (server !== owner.server || (owner.bot !== undefined && bot !== null && bot !== owner.bot)) this.empty(owner);
    else if (bot === null && owner.bot !== undefined) this.run("UPDATE meta SET bot = ? WHERE bot IS NULL", owner.bot);
  }

  /** Empties the file in place, so that other connections stay valid. */
  empty(owner: Owner): void {
    // VACUUM removes the freed pages from the file, so they need no overwriting, which would take as much disk space
    // again.
    this.#sqlite.exec("PRAGMA secure_delete = OFF");
    try {
      this.write(() => {
        this.#sqlite.exec(DROP_TABLES);
        this.#create(owner);
      });
      this.#sqlite.exec("VACUUM");
    } finally {
      this.#sqlite.exec("PRAGMA secure_delete = ON");
    }
    this.hasRemnants = true;
  }

  /**
   * Moves the write-ahead log into the main file and empties it, so that deleted text leaves the disk. If a reader
   * blocks that, `hasRemnants` stays set.
   */
  scrub(): void {
    if (!this.hasRemnants) return;
    this.hasRemnants = this.all<{ busy: number }>("PRAGMA wal_checkpoint(TRUNCATE)")[0]?.busy !== 0;
  }

  statement(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    // The rows are this program's own, in the shape that the statement names.
    return this.statement(sql).all(...values) as Row[];
  }

  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.statement(sql).run(...values).lastInsertRowid);
  }

  exec(sql: string): void {
    this.#sqlite.exec(sql);
  }

  read<Value>(work: () => Value): Value {
    return this.#transaction("BEGIN", work);
  }

  write<Value>(work: () => Value): Value {
    return this.#transaction("BEGIN IMMEDIATE", work);
  }

  close(): void {
    this.#sqlite.close();
  }

  #transaction<Value>(begin: string, work: () => Value): Value {
    this.#sqlite.exec(begin);
    try {
      const value = work();
      this.#sqlite.exec("COMMIT");
      return value;
    } finally {
      if (this.#sqlite.isTransaction) this.#sqlite.exec("ROLLBACK");
    }
  }

  #prepare(owner: Owner): void {
    this.#sqlite.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    const version = (): number => this.all<{ user_version: number }>("PRAGMA user_version")[0]?.user_version ?? 0;
    if (version() > FORMAT_VERSION) throw new NewerFormatError("A newer release wrote it.");
    if (version() === 0) this.#startLog();
    this.#sqlite.exec(`
      PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY;
      PRAGMA cache_size = -16000; PRAGMA wal_autocheckpoint = 2000; PRAGMA journal_size_limit = 33554432`);
    if (version() === 0) this.write(() => version() === 0 && this.#create(owner));
    if (version() === 1) this.write(() => version() === 1 && this.#sqlite.exec(UPGRADE_FROM_1));
    if (version() === 2) this.write(() => version() === 2 && this.#sqlite.exec(ADD_FILES));
    this.#isPrepared = true;
  }

  /** SQLite does not wait when two processes make this switch at once. */
  #startLog(): void {
    for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ;) {
      try {
        return this.#sqlite.exec(
          "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL",
        );
      } catch (error) {
        if (resultCode(error) !== SQLITE.BUSY || Date.now() > deadline) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      }
    }
  }

  #create({ server, bot }: Owner): void {
    this.#sqlite.exec(TABLES + ADD_SCREENING + ADD_FILES);
    this.run("INSERT INTO meta (generation, server, bot) VALUES (?, ?, ?)", randomUUID(), server, bot ?? null);
  }
}
