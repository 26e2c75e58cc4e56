import { DatabaseSync } from "node:sqlite";
import { onTestFinished, vi } from "vitest";

/** On this thread, SQLite refuses as that of Node 22.14 does. */
export function withoutFts5() {
  const spy = vi.spyOn(DatabaseSync.prototype, "exec").mockImplementation((sql) => {
    throw new Error(/fts5/.test(sql) ? "no such module: fts5" : `Unexpected SQL: ${sql}`);
  });
  onTestFinished(() => spy.mockRestore());
}
