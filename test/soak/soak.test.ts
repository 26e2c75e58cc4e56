import { expect, test } from "vitest";
import { soak } from "./soak.ts";

test("through every kind of fault and a kill, nothing is lost, doubled, wrongly allowed or left open", async () => {
  const report = await soak({ seed: 1, questions: 400, kills: 1, rests: 2, faultEvery: 15 });
  expect(report.failures).toEqual([]);
  expect(report).toMatchObject({ questions: 400, lost: 0, doubled: 0, wronglyAllowed: 0 });
  expect(report).toMatchObject({ reminders: 40, remindersLost: 0, remindersDoubled: 0 });
  expect(report.remindersRetried).toBeGreaterThan(10);
  expect(report.sentAgain).toBeGreaterThan(0);
  // Refusing everything would pass those too.
  for (const code of ["ok", "not_member", "foreign_dm"]) expect(report.reads[code], code).toBeGreaterThan(10);
}, 600_000);
