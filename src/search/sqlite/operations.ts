import { holdings, survey } from "./coverage.ts";
import type { Database, Owner } from "./database.ts";
import { clearStep, eraseClearedStep, forget, lookUp, pruneStep, settleRevocations } from "./delete.ts";
import { addFiles, fileCounts, takeCarrier, useFiles } from "./file-queue.ts";
import { addLive, addPages, applyRetention } from "./insert.ts";
import { rank } from "./rank.ts";
import { screen, unscreened, unscreenedCount } from "./screening.ts";
import { findInFiles, findUnread } from "./select-files.ts";
import { find } from "./select.ts";
import { rowsToUpgrade, upgradeStep } from "./upgrade.ts";
import { addVectors, newestRowId, unembedded, useModel, vectorCounts } from "./vectors.ts";

function retain(database: Database, days: number | undefined): void {
  database.write(() => applyRetention(database, days));
}

function purge(database: Database, owner: Owner): void {
  database.empty(owner);
  database.scrub();
  if (database.hasRemnants) throw new Error("It is emptied, but another process is still reading it. Purge it again.");
}

/** What the worker can be asked to do. */
export const OPERATIONS = {
  addFiles,
  addLive,
  addPages,
  addVectors,
  clearStep,
  eraseClearedStep,
  fileCounts,
  find,
  findInFiles,
  findUnread,
  forget,
  holdings,
  lookUp,
  newestRowId,
  pruneStep,
  purge,
  rank,
  retain,
  rowsToUpgrade,
  screen,
  settleRevocations,
  survey,
  takeCarrier,
  unembedded,
  unscreened,
  unscreenedCount,
  upgradeStep,
  useFiles,
  useModel,
  vectorCounts,
};

export type Operation = keyof typeof OPERATIONS;
export type ArgumentsOf<Name extends Operation> =
  Parameters<(typeof OPERATIONS)[Name]> extends [Database, ...infer Rest] ? Rest : never;
export type AnswerOf<Name extends Operation> = ReturnType<(typeof OPERATIONS)[Name]>;

export type Request = { operation: Operation; owner: Owner; values: unknown[] } | "close";

export type FailureCode = "index_damaged" | "index_too_new" | "index_failed";

/** Replies come in the order of the requests. */
export type Reply = { answer: unknown } | { code: FailureCode; reason: string };
