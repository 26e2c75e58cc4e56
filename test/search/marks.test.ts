import { expect, onTestFinished, test, vi } from "vitest";
import { saysOptOut } from "../../src/access/opt-outs.ts";
import { addressingOf } from "../../src/chat/addressing.ts";
import { commandIn } from "../../src/plugin/inbound/addressing.ts";
import { ANN, codeOf, textsOf } from "../recall/harness.ts";
import { BACKENDS, post, start, world } from "./harness.ts";

// Sorting a run of marks takes quadratic time, so the length of the longest run that is normalized stands for the cost.
const MARKS = "\u0301\u200d".repeat(10_000) + "\u0316".repeat(15_000);

function watchLongestRun() {
  const normalize = vi.spyOn(String.prototype, "normalize");
  onTestFinished(() => normalize.mockRestore());
  return () =>
    Math.max(
      0,
      ...normalize.mock.contexts.flatMap((text) => String(text).match(/\p{M}+/gu) ?? []).map((run) => run.length),
    );
}

test.each(BACKENDS)("with the %s backend, a flood of combining marks is never normalized whole", async (backend) => {
  const fake = world();
  fake.addPerson("mal", { name: `Mal${MARKS}` });
  fake.addMember("g1", "mal");
  const { recall } = await start(backend, fake);
  // The fake's own search runs in this process too, and normalizes nothing.
  const longestRun = watchLongestRun();
  recall.observe(await post(fake, "mal", "group:g1", `a${MARKS} zebra`));
  expect(textsOf(await recall.search({ ...ANN, query: "zebra", from: "Mal" }))).toEqual([
    expect.stringContaining("zebra"),
  ]);
  for (const name of ["query", "target", "from", "since", "limit", "cursor"]) {
    expect(codeOf(await recall.search({ ...ANN, query: "zebra", [name]: `a${MARKS}` }))).toMatch(/^invalid_/);
  }
  expect(longestRun()).toBeGreaterThan(0);
  expect(longestRun()).toBeLessThanOrEqual(30);
});

test("nor is it in a command, a mention or GROUP.md", () => {
  const longestRun = watchLongestRun();
  const { rest } = addressingOf({ type: 1, content: `@Pip /new${MARKS}` }, { botId: "bot_a", botName: "Pip" });
  expect([commandIn(rest), saysOptOut(`a${MARKS}\ncrossChannelQueryable: no`)]).toEqual([undefined, true]);
  expect(longestRun()).toBeLessThanOrEqual(30);
});
