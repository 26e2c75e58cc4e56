import { setImmediate as tick } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FairShares } from "../../src/util/fair-shares.ts";

test("people who wait take turns, whoever came first with the most", async () => {
  const [shares, order] = [new FairShares({ total: 1, each: 1 }), []];
  await Promise.all(Array.from("aaaabbc", (person) => shares.run(person, async () => order.push(person))));
  expect(order.join("")).toBe("abcabaa");
});

test("all work runs within both limits, also after some has failed", async () => {
  const limit = fc.integer({ min: 1, max: 4 });
  const works = fc.array(fc.tuple(fc.constantFrom("a", "b", "c"), fc.nat(3)), { maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(limit, limit, works, async (total, each, all) => {
      const [shares, running, tooMany] = [new FairShares({ total, each }), [], []];
      const run = ([person, ticks]) =>
        shares.run(person, async () => {
          running.push(person);
          if (running.length > total || running.filter((it) => it === person).length > each) tooMany.push(person);
          for (let left = ticks; left > 0; left--) await tick();
          running.splice(running.indexOf(person), 1);
          if (ticks === 1) throw new Error("failed");
        });
      const results = await Promise.allSettled(all.map(run));
      expect([tooMany, results.map(({ status }) => status === "rejected")]).toEqual([
        [],
        all.map(([, it]) => it === 1),
      ]);
    }),
  );
});
