import fc from "fast-check";
import { expect, test } from "vitest";
import { hasSeq, joinSpans, newestGap, withoutSpan } from "../../../src/search/fetch/seq-ranges.ts";
import { ANN, codeOf, dataOf, textsOf } from "../../recall/harness.ts";
import { DAY, now, postMany, start, world } from "../harness.ts";

const olderPages = ({ body }) => body.start_message_seq > 0;

test("a scan that runs out of time says how far it got", async () => {
  const fake = world();
  postMany(fake, "group:g1", 300, (at) => (at % 299 === 0 ? `okapi ${at}` : "chatter"));
  fake.fault("syncMessages", { kind: "hang" }, { when: olderPages });
  const { recall } = await start("scan", fake, { timeoutMs: 20_000 });
  const [found, absent] = await Promise.all(["okapi", "absent"].map((query) => recall.search({ ...ANN, query })));
  expect(textsOf(found)).toEqual(["okapi 299"]);
  expect(found.data).toMatchObject({
    partial: true,
    uncovered: [{ target: "group:g1", conversation: "Architecture" }],
  });
  expect(Date.parse(found.data.uncovered[0].before)).toBe(found.data.messages[0].timestamp - 199_000);
  expect(dataOf(absent)).toMatchObject({ count: 0, partial: true, note: expect.stringContaining("Not all history") });
});

test("a scan that reads nothing in its time is a failure", async () => {
  const fake = world();
  fake.fault("syncMessages", { kind: "hang" });
  const { recall } = await start("scan", fake, { timeoutMs: 2000 });
  expect(codeOf(await recall.search({ ...ANN, query: "kafka" }))).toBe("unavailable");
});

test("a group whose threads cannot be listed is not counted as covered", async () => {
  const fake = world();
  fake.fault("listThreads", { kind: "reset" });
  const { recall } = await start("scan", fake);
  const data = dataOf(await recall.search({ ...ANN, query: "kafka", target: "group:g1" }));
  expect(data).toMatchObject({ count: 2, partial: true, uncovered: [{ target: "group:g1" }] });
});

test("a range long ago is found without reading what was said since, or before", async () => {
  const fake = world();
  const first = now() - 6000 * 600;
  fake.addGroup("busy", { members: ["ann", "bot_a"], createdAt: first - DAY });
  for (let at = 0; at < 6000; at++)
    fake.post("ann", "group:busy", `okapi ${at}`, { timestamp: first + at * 600, silent: true });
  const { recall } = await start("scan", fake);
  const range = { since: first + 2000 * 600, until: first + 2002 * 600 };
  const result = await recall.search({ ...ANN, query: "okapi", target: "group:busy", ...range });
  expect(textsOf(result)).toEqual(["okapi 2002", "okapi 2001", "okapi 2000"]);
  expect(result.data.note).toContain("Archived threads");
  expect(fake.requestsTo("syncMessages").length).toBeLessThan(10);
});

test("the newest gap is the highest run that no span holds", () => {
  const span = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.nat(5)).map(([first, more]) => [first, first + more]);
  fc.assert(
    fc.property(fc.array(span), fc.nat(40), fc.nat(40), (given, taken, ceiling) => {
      const lacks = (seq) => seq === taken || !hasSeq(given, seq);
      let last = ceiling;
      while (last > 0 && !lacks(last)) last--;
      let first = last;
      while (first > 1 && lacks(first - 1)) first--;
      expect(newestGap(withoutSpan(joinSpans(given), [taken, taken]), ceiling)).toEqual(
        last > 0 ? [first, last] : undefined,
      );
    }),
  );
});
