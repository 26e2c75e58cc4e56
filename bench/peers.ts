import type { DatabaseSync } from "node:sqlite";
import { parseQuestion } from "../src/search/question/parse.ts";
import { stemmed } from "../src/search/text/stems.ts";
import { fold, indexTokens } from "../src/search/text/tokens.ts";

// The peers get the product's own stems, pairs and stop words. Their own tokenizers would find no Chinese at all.

const tokensOf = (text: string): string => stemmed(indexTokens(fold(text)));
const termsOf = (question: string): string[] => parseQuestion(question).terms.map(({ text }) => text);

export const miniSearchOptions = {
  fields: ["text"],
  tokenize: (text: string): string[] => tokensOf(text).match(/[\p{L}\p{N}]+/gu) ?? [],
  searchOptions: { tokenize: termsOf },
};

/** A plain FTS5 table, ranked by its own `bm25()`. */
export class Bm25 {
  readonly #database: DatabaseSync;

  constructor(database: DatabaseSync) {
    this.#database = database;
    database.exec(`CREATE VIRTUAL TABLE peer USING fts5 (tokens, content='', tokenize=ascii);
      CREATE TABLE places (id INTEGER PRIMARY KEY, target TEXT, key TEXT)`);
  }

  add(messages: Iterable<{ target: string; key: string; text: string }>): void {
    const place = this.#database.prepare("INSERT INTO places (target, key) VALUES (?, ?)");
    const words = this.#database.prepare("INSERT INTO peer (rowid, tokens) VALUES (?, ?)");
    this.#database.exec("BEGIN");
    for (const { target, key, text } of messages) words.run(place.run(target, key).lastInsertRowid, tokensOf(text));
    this.#database.exec("COMMIT");
  }

  /** The keys of the best messages in these conversations. */
  best(question: string, targets: string[], count: number): string[] {
    const sql = `SELECT key FROM peer CROSS JOIN places ON id = peer.rowid
      WHERE peer MATCH ? AND target IN (SELECT value FROM json_each(?)) ORDER BY bm25(peer) LIMIT ?`;
    const match = termsOf(question)
      .map((term) => `"${term}"`)
      .join(" OR ");
    return this.#database
      .prepare(sql)
      .all(match, JSON.stringify(targets), count)
      .map(({ key }) => String(key));
  }
}
