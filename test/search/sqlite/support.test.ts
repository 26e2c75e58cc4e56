import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { ANN, dataOf } from "../../recall/harness.ts";
import { withoutFts5 } from "../../support/sqlite.ts";
import { indexing, world } from "../harness.ts";

test.each(["on", "disabled"])("without FTS5 that is said, and search works with the server's %s", async (search) => {
  withoutFts5();
  const errors = [];
  const options = { search: { backend: "auto" }, onError: (error) => errors.push(error.message) };
  const { recall, parts, stateDir } = indexing(world({ features: { search } }), options);
  expect(dataOf(await recall.search({ ...ANN, query: "部署" })).count).toBe(2);
  expect(errors).toEqual([expect.stringMatching(/without FTS5. Use Node 24/)]);
  await expect(parts.search.admin.rebuild()).rejects.toThrow("without FTS5");
  expect(readdirSync(stateDir)).toEqual(["audit.jsonl"]);
});
