import type { DatabaseSync, StatementSync } from "node:sqlite";
import type { SqlValue } from "../tables/columns.ts";
import type { Table } from "../tables/table.ts";
import { quoted } from "../wording.ts";

export type Sqlite = typeof import("node:sqlite");

/** SQLite's codes for what a statement does. */
const [READ, SELECT, FUNCTION, RECURSIVE] = [20, 21, 31, 33];
const [ALLOW, DENY] = [0, 1];
const FORBIDDEN_FUNCTION = /^(?:load_extension|fts3_tokenizer)\b/i;
/** Many rows go into one INSERT, since the call costs more than the row. */
const VALUES_PER_INSERT = 500;

/** One table of the database: a sheet's data, or the rows that were set aside from it. */
export interface Stored {
  table: Table;
  isAside: boolean;
  name: string;
}

/** A table that a query reads, with the places of the columns that it reads. */
export interface Use extends Stored {
  columns: Set<number>;
}

export class NotReadOnly extends Error {}

/** It needs Node 22.16, which can give a row as a list. */
export function loadSqlite(): Sqlite | undefined {
  const sqlite = process.getBuiltinModule("node:sqlite") as Sqlite | undefined;
  return sqlite && "setReturnArrays" in sqlite.StatementSync.prototype ? sqlite : undefined;
}

export function storedOf(tables: readonly Table[]): Stored[] {
  return tables.flatMap((table) => [
    { table, isAside: false, name: table.name },
    ...(table.asideName === undefined || table.stop ? [] : [{ table, isAside: true, name: table.asideName }]),
  ]);
}

/** A database in memory. Its tables start empty, and only those that a query reads are filled. */
export class SheetDatabase {
  readonly #sqlite: DatabaseSync;
  readonly #byRootPage = new Map<unknown, Stored>();

  constructor({ DatabaseSync }: Sqlite, tables: readonly Table[]) {
    this.#sqlite = new DatabaseSync(":memory:", { allowExtension: false, enableDoubleQuotedStringLiterals: false });
    // Sorting a large table would otherwise write its rows to temporary files.
    this.#sqlite.exec("PRAGMA temp_store = MEMORY; PRAGMA journal_mode = OFF");
    const all = new Map(storedOf(tables).map((it) => [it.name, it]));
    for (const { table, name } of all.values()) {
      const columns = table
        .sqlColumns()
        .slice(0, 2000)
        .map((it) => `${quoted(it.name)} ${it.type === "REAL" || it.type === "INTEGER" ? it.type : "TEXT"}`);
      this.#sqlite.exec(`CREATE TABLE ${quoted(name)} (${columns.join(", ") || "A"})`);
    }
    for (const { name, rootpage } of this.#sqlite.prepare("SELECT name, rootpage FROM sqlite_master").all()) {
      const stored = all.get(String(name));
      if (stored) this.#byRootPage.set(rootpage, stored);
    }
  }

  /** Reads the program that SQLite would run, which also shows any write on a Node that has no authorizer. */
  usesOf(sql: string): Use[] {
    const [uses, byCursor] = [new Map<Stored, Use>(), new Map<unknown, Use[]>()];
    const program = this.#sqlite.prepare(`EXPLAIN ${sql}`).all();
    for (const { opcode, p1, p2, p4 } of program) {
      const isWrite = opcode === "OpenWrite" || (opcode === "Transaction" && p2 !== 0);
      if (isWrite || (opcode === "Function" && FORBIDDEN_FUNCTION.test(String(p4)))) throw new NotReadOnly();
      const stored = opcode === "OpenRead" ? this.#byRootPage.get(p2) : undefined;
      if (!stored) continue;
      const use = uses.get(stored) ?? { ...stored, columns: new Set() };
      uses.set(stored, use);
      byCursor.set(p1, [...(byCursor.get(p1) ?? []), use]);
    }
    for (const { opcode, p1, p2 } of program)
      if (opcode === "Column") for (const use of byCursor.get(p1) ?? []) use.columns.add(Number(p2));
    return [...uses.values()];
  }

  /** Only the columns that the query reads are filled. */
  fill({ table, isAside, name, columns }: Use): void {
    const all = table.sqlColumns();
    const places = columns.size > 0 ? [...columns] : [0];
    const names = places.map((at) => quoted(all[at]?.name ?? "A")).join();
    const insertOf = (rows: number): StatementSync => {
      const tuples = Array.from({ length: rows }, () => `(${places.map(() => "?").join()})`);
      return this.#sqlite.prepare(`INSERT INTO ${quoted(name)} (${names}) VALUES ${tuples.join()}`);
    };
    const rowsPerInsert = Math.ceil(VALUES_PER_INSERT / places.length);
    const insert = insertOf(rowsPerInsert);
    let values: SqlValue[] = [];
    this.#sqlite.exec("BEGIN");
    for (const record of table.records(isAside, columns)) {
      for (const at of places) values.push(record[at] ?? null);
      if (values.length < rowsPerInsert * places.length) continue;
      insert.run(...values);
      values = [];
    }
    if (values.length > 0) insertOf(values.length / places.length).run(...values);
    this.#sqlite.exec("COMMIT");
  }

  /** Nothing can be changed after this. */
  prepareQuery(sql: string): StatementSync {
    this.#sqlite.exec("PRAGMA query_only = ON");
    if ("setAuthorizer" in this.#sqlite)
      this.#sqlite.setAuthorizer((action, _table, name) => {
        if (action === FUNCTION) return FORBIDDEN_FUNCTION.test(name ?? "") ? DENY : ALLOW;
        return action === READ || action === SELECT || action === RECURSIVE ? ALLOW : DENY;
      });
    const statement = this.#sqlite.prepare(sql);
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    return statement;
  }

  close(): void {
    this.#sqlite.close();
  }
}
