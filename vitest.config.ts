import { defineConfig } from "vitest/config";

const shared = { setupFiles: ["test/support/setup.ts"], env: { PACT_DO_NOT_TRACK: "true" } };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/e2e/**"],
          testTimeout: 30_000,
        },
      },
      {
        test: {
          ...shared,
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          globalSetup: ["test/support/host/pack-once.ts"],
          // A gateway takes both cores while it starts.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 180_000,
          hookTimeout: 480_000,
        },
      },
    ],
  },
});
