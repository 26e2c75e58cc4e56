import fc from "fast-check";
import { afterAll, vi } from "vitest";

if (Number(process.versions.node.split(".")[0]) < 24) {
  throw new Error("The tests need Node 24. Run them with `npm test`, which uses the one that `npm ci` installed.");
}

fc.configureGlobal({ seed: 20_260_721 });

// Most test files share a process with those that follow.
afterAll(() => {
  vi.unstubAllEnvs().unstubAllGlobals().restoreAllMocks().useRealTimers();
});
