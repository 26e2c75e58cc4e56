import { copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { DmworkClient } from "../../../src/client/client.ts";
import { line } from "../../../src/plugin/cards/render.ts";
import { shownIn } from "../cards/frames.ts";
import {
  aborted,
  act,
  fake,
  freshForEachTest,
  mention,
  start,
  stateDir,
  stop,
  turnAbout,
  WAIT,
  withSecondBot,
} from "../running.ts";

freshForEachTest();

const QUICK = { progressAfterMs: 20, locale: "en" };
const progress = () => eventually("progress", () => fake.sent.find(({ payload }) => payload.bot_progress));
const frameShows = (message, pattern) =>
  eventually(`${pattern}`, () => pattern.test(shownIn(fake.currentFrame(message))));
const folder = () => join(stateDir, "dmwork/default/progress");

describe.each([true, false])("with cards %s", (cards) => {
  beforeEach(() => fake.setFeatures({ cards }));

  test("progress is one message with fixed labels, and the answer is a message of its own", async () => {
    await start(QUICK, async (turn) => {
      turn.replyOptions.onToolStart({ name: "dmwork_search", args: { query: "layoffs" } });
      await frameShows(await progress(), /^Searching messages… · \d+ s$/);
      await turn.delivery.deliver({ text: "done" }, { kind: "final" });
    });
    mention("ann", "group:g2", "go");
    const message = await progress();
    await frameShows(message, /^Finished · \d+ s$/);
    expect(fake.sent.map(({ payload }) => [payload.type, shownIn(payload)])).toEqual([
      [cards ? 17 : 1, "Working…"],
      [1, "done"],
    ]);
    expect(JSON.stringify(fake.edits)).not.toContain("layoffs");
    await eventually("its record to go", () => readdirSync(folder()).length === 0);
  });

  test.each([
    ["an error", {}, () => Promise.reject(new Error("broken")), () => {}],
    ["silence", {}, () => {}, () => {}],
    ["/stop", {}, aborted, () => fake.post("ann", "user:bot_a", "/stop")],
    ["a time-out", { dispatchTimeoutMs: 1000 }, aborted, () => {}],
    ["a revoked question", {}, aborted, (question) => fake.recall(question)],
  ])("it ends after %s", async (_name, settings, ending, interrupt) => {
    await start({ ...QUICK, ...settings }, async (turn) => {
      if (turn.ctxPayload.message.rawBody === "go")
        await Promise.all([ending === aborted && ending(turn), progress().then(() => ending === aborted || ending())]);
    });
    const question = fake.post("ann", "user:bot_a", "go");
    const message = await progress();
    interrupt(question);
    await frameShows(message, /^Finished/);
    expect(fake.editsOf(message).every(({ isLive }) => isLive)).toBe(true);
  });

  test("one that a kill left behind is ended at the next start, even if its id was never stored", async () => {
    const sample = new URL("../../samples/progress-v1.json", import.meta.url);
    const { id } = JSON.parse(readFileSync(sample, "utf8"));
    const [client, options] = [
      new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken }),
      { fields: { bot_progress: id } },
    ];
    const left = await (cards
      ? client.cards.send("user:ann", { body: [line("Working…")] }, options)
      : client.sendText("user:ann", "Working…", options));
    mkdirSync(folder(), { recursive: true });
    copyFileSync(sample, join(folder(), `${id}.json`));
    await start(QUICK);
    await frameShows(left, /^Finished$/);
    expect(fake.sent).toHaveLength(1);
  });

  test("recall and another bot's turn leave it out, but not a member's words under the same mark", async () => {
    await start({ ...QUICK, ...withSecondBot() }, async (turn) => {
      if (turn.accountId === "default") await progress();
    });
    mention("ann", "group:g2", "go");
    await frameShows(await progress(), /^Finished/);
    fake.post("bob", "group:g2", { type: 1, content: "not so hidden", bot_progress: "x" });
    mention("ann", "group:g2", "and you", "bot_b");
    const shown = [
      (await turnAbout("and you")).message.bodyForAgent,
      JSON.stringify(await act("read", { to: "group:g2" })),
    ];
    for (const text of shown) expect([text.includes("Working"), text.includes("not so hidden")]).toEqual([false, true]);
  });
});

test("an ending that the server refused is made after a restart", async () => {
  await start(QUICK, async () => {
    await frameShows(await progress(), /^Working… ·/);
    fake.fault("editMessage", { kind: "refuse", code: "store_failed" });
  });
  fake.post("ann", "user:bot_a", "go");
  await eventually("the ending to be tried", () => JSON.stringify(fake.requestsTo("editMessage")).includes("Finished"));
  await stop();
  fake.clearFaults();
  await start(QUICK);
  await frameShows(await progress(), /^Finished/);
  expect(fake.sent).toHaveLength(1);
});

test.each([0, 20_000])("a quick turn shows none with progressAfterMs %i", async (progressAfterMs) => {
  await start({ progressAfterMs });
  fake.post("ann", "user:bot_a", "go");
  await fake.waitForSent({ text: "done" }, WAIT);
  await stop();
  expect(fake.sent).toHaveLength(1);
});

test("no progress appears under an answer while its turn is still ending", async () => {
  await start({ ...QUICK, progressAfterMs: 1000 }, async ({ ctxPayload, delivery }) => {
    const isFirst = ctxPayload.sender.id === "ann";
    if (isFirst) await delivery.deliver({ text: "done" }, { kind: "final" });
    if (isFirst) fake.post("bob", "user:bot_a", "go");
    // Bob's turn began later, so by the time of its progress Ann's was due too.
    await eventually("Bob's progress", () => fake.sent.find(({ target }) => target === "user:bob"));
  });
  fake.post("ann", "user:bot_a", "go");
  await frameShows(await fake.waitForSent({ target: "user:bob" }, WAIT), /^Finished/);
  const inDm = fake.sent.filter(({ target, payload }) => target === "user:ann" && !payload.bot_caption);
  expect(inDm.at(-1).text).toBe("done");
});
