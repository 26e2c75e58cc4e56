import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

// With a compile cache, the programs that tests start do not each strip and compile the source again.
const env = { PACT_DO_NOT_TRACK: "true", NODE_COMPILE_CACHE: resolve("node_modules/.cache/node") };
const shared = { setupFiles: ["test/support/setup.ts"], env };
// Each worker loads the source once and not once for each file, so a test must close whatever it starts.
const unit = {
  ...shared,
  isolate: false,
  testTimeout: 60_000,
  // Node runs the source as it is, which is quicker than through Vite, and shares the compile cache.
  experimental: { viteModuleRunner: false, nodeLoader: false },
};

/** These replace modules, which needs Vite. A module would stay replaced for the next file, so each gets a process. */
const MOCKING = [
  "test/faults/plugin-files.test.ts",
  "test/plugin/cards/presses.test.ts",
  "test/realtime/state/file-store.test.ts",
  "test/util/same-class.test.ts",
];

/** Unit tests that start other programs, load the host or take long. `npm run test:quick` leaves them out. */
const SLOW = [
  "test/{cli,contracts,faults,files,plugin,soak}/**/*.test.ts",
  "test/search/{files,indexer}/*.test.ts",
  "test/search/**/{no-leak,requests,vectors,failures,many-threads}.test.ts",
  "test/runner/examples.test.ts",
  "test/chat/plugin-and-runner.test.ts",
  "test/generated.test.ts",
];

export default defineConfig({
  test: {
    // Gateways and many unit tests spend much of their time waiting, so it takes more workers than cores to keep those busy.
    maxWorkers: Math.min(availableParallelism() + 2, 6),
    projects: [
      {
        test: {
          ...shared,
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          globalSetup: ["harness/pack-once.ts"],
          // Each concurrent test is a host process, and more of them would starve the other files' gateways.
          maxConcurrency: 2,
          testTimeout: 240_000,
          hookTimeout: 480_000,
        },
      },
      { test: { ...unit, name: "unit-heavy", include: SLOW, exclude: MOCKING } },
      { test: { ...shared, name: "unit-mocking", include: MOCKING, testTimeout: unit.testTimeout } },
      {
        test: {
          ...unit,
          name: "unit-quick",
          include: ["test/**/*.test.ts"],
          exclude: ["test/e2e/**", ...SLOW, ...MOCKING],
        },
      },
    ],
  },
});
