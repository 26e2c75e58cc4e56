import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dataOfPart, MANUAL, rowsOfPart } from "../bench/manual.ts";
import { manualTable } from "../bench/table.ts";

const row = (work, met = true) => ({ work, measured: "3", baseline: "1, bare", ratio: "3×", target: "≤ 2×", met });

test("the performance page has exactly the rows that --manual prints, and none that failed", () => {
  const lines = readFileSync("docs/performance.md", "utf8").match(/^\|.*/gm);
  expect(lines.slice(0, 2).join("\n")).toBe(manualTable([]));
  expect(lines.slice(2).map((line) => line.split("|")[1].trim())).toEqual(
    MANUAL.flatMap(({ rows }) => Object.keys(rows)),
  );
  expect(lines.join()).not.toContain("failed to run");
});

test("its table shows a target only where it is missed", () => {
  expect(
    manualTable([row("a"), row("b", false)])
      .split("\n")
      .slice(2),
  ).toEqual(["| a | 3 | 1, bare | 3× |", "| b | 3 | 1, bare | 3× (misses ≤ 2×) |"]);
});

test("a row that is missing or unclear is not guessed, and missing data is named", () => {
  const part = { name: "read", data: ["locomo"], rows: { One: /^a /, None: /^x/, Both: /bare/ } };
  expect(rowsOfPart(part, [row("a"), row("b")]).map(([, found]) => found?.work)).toEqual(["a", undefined, undefined]);
  expect(() => dataOfPart(part, ["docs"])).toThrow("locomo.json");
});
