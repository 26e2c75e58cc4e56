import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { onTestFinished, vi } from "vitest";

/**
 * Makes writes fail as they do on a full disk, where the first gets half of its text out, or on a read-only one.
 * Permissions would not do, since root ignores them. Gives the function that mends the disk.
 */
export function breakDisk(code: "ENOSPC" | "EROFS") {
  const { openSync, writeFileSync } = fs;
  const refusal = () => Object.assign(new Error(`${code}: the disk refuses, write`), { code });
  let hasRoom = code === "ENOSPC";
  const spies = [
    vi.spyOn(fs, "writeFileSync").mockImplementation((file, text) => {
      if (hasRoom && typeof text === "string") writeFileSync(file, text.slice(0, text.length / 2));
      hasRoom = false;
      throw refusal();
    }),
    vi.spyOn(fs, "openSync").mockImplementation((path, flags, mode) => {
      if (code === "EROFS" && /[aw+]/.test(String(flags))) throw refusal();
      return openSync(path, flags, mode);
    }),
  ];
  syncBuiltinESMExports();
  const mend = () => {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  };
  onTestFinished(mend);
  return mend;
}

export const DISK_FAULTS = [
  ["ENOSPC", "The disk is full"],
  ["EROFS", "read-only"],
] as const;
