import { rmSync, statSync } from "node:fs";

/** The main file goes last, so that a new database never meets the old one's log. */
const SUFFIXES = ["-wal", "-shm", ""];

export function removeFiles(path: string): void {
  for (const suffix of SUFFIXES) rmSync(path + suffix, { force: true });
}

export function sizeOfFiles(path: string): number {
  return SUFFIXES.reduce((sum, suffix) => sum + (statSync(path + suffix, { throwIfNoEntry: false })?.size ?? 0), 0);
}
