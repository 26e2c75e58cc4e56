import { LEFT_OUT, ownFile } from "../../util/own-files.ts";
import { workerUrl } from "./worker-client.ts";

/** What this Node or this copy of the package lacks for the search index, in words that can follow "because". Nothing if it has all. */
export function whyNoIndex(): string | undefined {
  const fix = "Use Node 24 or later";
  const sqlite = process.getBuiltinModule("node:sqlite") as typeof import("node:sqlite") | undefined;
  if (!sqlite) return `Node ${process.versions.node} has no node:sqlite. ${fix}`;
  if (!ownFile(workerUrl)) return LEFT_OUT.en;
  const database = new sqlite.DatabaseSync(":memory:");
  try {
    database.exec("CREATE VIRTUAL TABLE trial USING fts5 (text)");
    return undefined;
  } catch {
    return `the SQLite of Node ${process.versions.node} was built without FTS5. ${fix}`;
  } finally {
    database.close();
  }
}
