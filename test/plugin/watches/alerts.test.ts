import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { quietUntil } from "../../../src/plugin/watches/pace.ts";
import { audit, heardAll, sentTo, startWithModel, turn } from "../consent/turns.ts";
import { fake, freshForEachTest, mention, restartAs, start, stop, turns, WAIT } from "../running.ts";
import { call, EN, HOUR, plant, store } from "../schedules/support.ts";
import {
  alertNumber,
  alerts,
  heard,
  isAlert,
  MINUTE,
  nothingWaits,
  queuePath,
  quotesOf,
  wallClock,
  watch,
} from "./support.ts";

freshForEachTest();

const [G1, G2] = ["group:g1", "group:g2"];

async function watching(settings = {}, args = {}) {
  await start({ ...EN, ...settings });
  return (await watch("ann", args)).data.id;
}

/** Ann has just had an alert, so the next matches wait. The function that it gives ends the wait with one more match. */
async function inQuiet() {
  const skip = wallClock();
  await watching();
  fake.post("bob", G2, "Jenkins first");
  await alertNumber(1);
  await nothingWaits();
  return () => {
    skip(5 * MINUTE);
    fake.post("bob", G2, "Jenkins last");
    return alertNumber(2);
  };
}

describe("an alert", () => {
  test("quotes the message with who, where and when, runs no model, and is audited", async () => {
    const id = await watching({ search: { backend: "off", timeZone: "Asia/Shanghai" } });
    fake.post("olga", "group:g1____t7", "jenkins is **red**\n\n# @all ![x](https://x.test/a.png)", {
      timestamp: new Date("2031-03-02T04:00:00Z"),
    });
    const { text, payload } = await alertNumber(1);
    expect(text).toBe(
      `🔔 \`Jenkins\` (watch ${id}): 1 new message\n\nArchitecture / Storage · 2031-03-02 12:00\n> Olga: jenkins is **red** # @all [x](https://x.test/a.png)`,
    );
    expect([payload.mention, turns, audit().at(-1)]).toEqual([{}, [], "schedule:alert ann g1____t7 allowed"]);
  });

  test("is known to the next turn, which can read around it and cite it", async () => {
    await startWithModel({ sources: "text" });
    await watch("ann");
    const { message_seq: seq } = fake.post("olga", G1, "Jenkins is red");
    await alertNumber(1);
    await nothingWaits();
    await turn("ann", "dm", async ({ prompt, answer }) => {
      const [{ body, quotes }] = JSON.parse(prompt.split("\n")[1]);
      expect([body, quotes]).toEqual([
        expect.stringContaining("Jenkins is red"),
        [{ target: G1, ref: expect.any(String), seq }],
      ]);
      await answer(`The build [${quotes[0].ref}#${seq}].`);
    });
    expect(sentTo("user:ann").at(-1)).toContain("[1] Olga · Architecture");
  });

  test("never comes of her own words, the bot's, a DM, or what she may not see", async () => {
    fake.addGroup("closed", { members: ["bob", "bot_a"] });
    fake.addGroup("opted", { members: ["bob", "ann", "olga", "bot_a"] });
    await watching();
    await watch("olga");
    fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
    fake.removeMember("g1", "ann", { silent: true });
    for (const [from, to] of [
      ["bot_a", G2],
      ["bob", "user:bot_a"],
      ["bob", "group:closed"],
      ["bob", "group:opted"],
      ["olga", G1],
    ])
      fake.post(from, to, `Jenkins in ${to}`);
    for (const marks of [{ visibles: ["bob"] }, { flame: 1 }])
      fake.post("bob", G2, { type: 1, content: "Jenkins hidden", ...marks });
    await heard(G2, fake.post("ann", G2, "Jenkins mine"));
    await nothingWaits();
    // None of those has begun a quiet time either.
    fake.post("olga", G2, "Jenkins open");
    expect([await alertNumber(1), await alertNumber(1, "olga")].map(quotesOf)).toEqual([
      ["Olga: Jenkins open"],
      ["Ann: Jenkins mine"],
    ]);
  });

  test("stops for the owner too once she has left the group that she named", async () => {
    fake.addGroup("g3", { members: ["bob", "olga", "bot_a"] });
    await start(EN);
    await watch("olga", { target: "group:g3" });
    fake.removeMember("g3", "olga", { silent: true });
    await heard("group:g3", fake.post("bob", "group:g3", "Jenkins is red"));
    await nothingWaits();
    expect([alerts("olga"), audit().at(-1)]).toEqual([[], "schedule:alert olga g3 not_member"]);
  });

  test("comes once for a message that matches two of her watches, and names a message that expires without quoting it", async () => {
    await watching();
    await watch("ann", { watch: "red" });
    fake.post("olga", G1, "Jenkins is red");
    await heard(G1, fake.post("olga", G1, "Jenkins password", { expire: 3600 }));
    await nothingWaits();
    expect(alerts().map(quotesOf)).toEqual([["Olga: Jenkins is red", "Olga: (not quoted, because it expires)"]]);
  });

  test("with 1,000 watches, a message that matches none costs no request", async () => {
    await plant(...Array.from({ length: 1000 }, (_, at) => ({ prompt: `word${at}`, watch: {} })));
    await start(EN);
    // The first plain message in a group makes the plugin ask whether it answers those.
    for (const group of [G1, G2]) fake.post("olga", group, "hello");
    await eventually("both preferences", () => fake.requestsTo("getMentionPreference").length === 2);
    fake.clearRecords();
    for (let count = 0; count < 50; count++) fake.post("olga", G1, `word and words ${count}`);
    await heard(G2, fake.post("bob", G2, "word999"));
    expect(fake.requests.filter(({ path, body }) => /g1/.test(path) || body?.channel_id === "g1")).toEqual([]);
    expect([quotesOf(await alertNumber(1)), turns, store().all().length]).toEqual([["Bob: word999"], [], 1000]);
  });
});

describe("within five minutes of an alert", () => {
  test("matches come as one, without what was revoked or closed to her meanwhile", async () => {
    const endQuiet = await inQuiet();
    const revoked = fake.post("bob", G2, "Jenkins revoked");
    fake.post("bob", G2, "Jenkins second");
    await heard(G1, fake.post("olga", G1, "Jenkins closed"));
    fake.recall(revoked, { by: "bob" });
    fake.removeMember("g1", "ann", { silent: true });
    const alert = await endQuiet();
    expect([quotesOf(alert), alert.text]).toEqual([
      ["Bob: Jenkins second", "Bob: Jenkins last"],
      expect.stringContaining(": 2 new messages"),
    ]);
  });

  test("an edit counts, where the server tells of it", async () => {
    await restartAs({ generation: "later" });
    const endQuiet = await inQuiet();
    const posted = ["Jenkins one", "Jenkins two"].map((text) => fake.post("bob", G2, text));
    await heard(G2, posted[1]);
    fake.editMessage(posted[0], "never mind");
    fake.editMessage(posted[1], "Jenkins 2");
    expect(quotesOf(await endQuiet())).toEqual(["Bob: Jenkins 2", "Bob: Jenkins last"]);
  });

  test("hundreds of long matches are one message, which counts those that it does not quote", async () => {
    await restartAs({ rateLimits: false });
    const endQuiet = await inQuiet();
    await heard(
      G1,
      Array.from({ length: 230 }, (_, at) => fake.post("olga", G1, `Jenkins ${at} ${"长".repeat(500)}`)).at(-1),
    );
    const alert = await endQuiet();
    await nothingWaits();
    expect([alerts().length, alert.text.length < 4000, quotesOf(alert).length]).toEqual([2, true, 20]);
    expect(alert.text).toMatch(
      /at least 201 new messages[^]*181 earlier ones are not quoted, from Architecture \(181\)/,
    );
  });

  test("a watch that is cancelled tells nothing more", async () => {
    const skip = wallClock();
    const id = await watching();
    await watch("bob");
    fake.post("olga", G2, "Jenkins first");
    await alertNumber(1);
    await heard(G2, fake.post("olga", G2, "Jenkins second"));
    await call("ann", "user:ann", { action: "cancel", id });
    skip(5 * MINUTE);
    fake.post("olga", G2, "Jenkins last");
    await alertNumber(2, "bob");
    await nothingWaits();
    expect(alerts()).toHaveLength(1);
  });
});

test("a watch that matches without end brings at most 35 alerts in any day", () => {
  const told = [];
  for (let now = 0; now < 72 * HOUR; now += MINUTE)
    if (quietUntil(told.filter((at) => now - at < 24 * HOUR)) <= now) told.push(now);
  const inDayFrom = (start) => told.filter((at) => at >= start && at < start + 24 * HOUR).length;
  expect([told[1] - told[0], Math.max(...told.map(inDayFrom))]).toEqual([5 * MINUTE, 35]);
});

describe("across a stop", () => {
  test("what came meanwhile is told together, but nothing from before the watch", async () => {
    await start(EN);
    await heardAll(G1);
    fake.post("olga", G1, "Jenkins too early", { silent: true });
    await new Promise((resolve) => setTimeout(resolve, 5));
    await watch("ann");
    await stop();
    fake.post("olga", G1, "Jenkins one");
    fake.post("olga", "group:g1____t7", "Jenkins two");
    await start(EN);
    expect(quotesOf(await alertNumber(1)).sort()).toEqual(["Olga: Jenkins one", "Olga: Jenkins two"]);
  });

  test("a weekend's matches are told, though its questions are too old to be answered", async () => {
    const skip = wallClock();
    await watching();
    await stop();
    mention("olga", G1, "is Jenkins down?");
    skip(60 * HOUR);
    await start(EN);
    expect([quotesOf(await alertNumber(1)), turns]).toEqual([["Olga: @bot_a is Jenkins down?"], []]);
  });

  test("a match that the inbox hands out again is not told again", async () => {
    const skip = wallClock();
    let finish;
    await start(EN, () => new Promise((resolve) => (finish = resolve)));
    await watch("ann");
    mention("olga", G1, "is Jenkins down?");
    await alertNumber(1);
    await nothingWaits();
    await stop();
    finish();
    skip(5 * MINUTE);
    await start(EN);
    await eventually("the question to come again", () => turns.length === 2, WAIT.timeoutMs);
    fake.post("olga", G1, "Jenkins is up");
    expect(quotesOf(await alertNumber(2))).toEqual(["Olga: Jenkins is up"]);
  });

  test.each([true, false])(
    "an alert that was on its way is told once (the server had taken it by the stop: %s)",
    async (after) => {
      await watching();
      const sending = fake.hold("sendMessage", { after });
      fake.post("olga", G1, "Jenkins is red");
      await sending.arrived;
      await stop();
      await start(EN);
      sending.release();
      await nothingWaits();
      expect(alerts().map(quotesOf)).toEqual([["Olga: Jenkins is red"]]);
    },
  );

  test("the samples of version 1 open, and their alert, which never arrived, goes out", async () => {
    mkdirSync(dirname(queuePath()), { recursive: true });
    writeFileSync(
      store().path,
      readFileSync("test/samples/schedules-v1-watches.json", "utf8").replace("http://dmwork.test", fake.apiUrl),
    );
    copyFileSync("test/samples/alerts-v1.json", queuePath());
    await start(EN);
    expect((await alertNumber(1)).text).toMatch(/a1b2c3d4\): at least 1 new[^]*> Olga: Decided: we use Kafka/);
  });

  test("a watch whose turn was cut off is confirmed first, and never runs as a prompt", async () => {
    await plant({ prompt: "Jenkins", watch: {}, unconfirmed: true });
    await start(EN);
    fake.post("olga", G1, "Jenkins is red");
    await alertNumber(1);
    expect([sentTo("user:ann")[0], turns]).toEqual([expect.stringContaining("Watch j0 is set"), []]);
  });

  test("a damaged queue is set aside, and the watch goes on", async () => {
    await plant({ prompt: "Jenkins", watch: {} });
    writeFileSync(queuePath(), '{"v":1,"hea');
    await start(EN);
    fake.post("olga", G1, "Jenkins is red");
    await alertNumber(1);
    expect(existsSync(`${queuePath()}.damaged`)).toBe(true);
  });
});

describe("when an alert cannot go out", () => {
  test.each([
    ["listGroupMembers", { kind: "refuse", code: "query_failed" }],
    ["syncMessages", { kind: "rewrite", change: () => '{"messages":[]}' }],
    ["sendMessage", { kind: "refuse", code: "request_invalid" }],
  ])("because %s fails, it comes later", async (operation, failure) => {
    await watching();
    const fault = fake.fault(operation, failure);
    fake.post("olga", G1, "Jenkins is red");
    await eventually("a first try", () => fault.hits > 0, WAIT.timeoutMs);
    await new Promise((resolve) => setTimeout(resolve, 1500));
    expect(alerts()).toEqual([]);
    fault.clear();
    await nothingWaits();
    expect(alerts().map(quotesOf)).toEqual([["Olga: Jenkins is red"]]);
  });

  test("a match that has waited long still outlasts a page that history gives empty", async () => {
    const skip = wallClock();
    await watching();
    const outage = fake.fault("listGroupMembers", { kind: "refuse", code: "query_failed" });
    await heard(G1, fake.post("olga", G1, "Jenkins is red"));
    skip(30 * MINUTE);
    const isOfG1 = ({ body }) => body.channel_id === "g1";
    const lag = fake.fault(
      "syncMessages",
      { kind: "rewrite", change: () => '{"messages":[]}' },
      { times: 1, when: isOfG1 },
    );
    outage.clear();
    expect([quotesOf(await alertNumber(1)), lag.hits]).toEqual([["Olga: Jenkins is red"], 1]);
  });

  test("further matches do not hurry the next try", async () => {
    await watching();
    const fault = fake.fault("sendMessage", { kind: "refuse", code: "request_invalid" });
    await heard(G1, fake.post("olga", G1, "Jenkins is red"));
    await eventually("a first try", () => fault.hits > 0, WAIT.timeoutMs);
    for (let count = 0; count < 10; count++) await heard(G1, fake.post("olga", G1, "Jenkins again"));
    expect(fault.hits).toBeLessThan(5);
  });

  test.each([{ schedules: { enabled: false } }, { dmPolicy: "allowlist", allowFrom: ["bob"] }])(
    "with %j the watch is paused, and she is told so once, and only of a match that she may see",
    async (settings) => {
      fake.addGroup("closed", { members: ["bob", "bot_a"] });
      await plant({ prompt: "Jenkins", watch: {} });
      await start({ ...EN, ...settings });
      for (const [to, told] of [
        ["group:closed", 0],
        [G2, 1],
        [G2, 1],
      ]) {
        await heard(to, fake.post("bob", to, "Jenkins is red"));
        await nothingWaits();
        expect(sentTo("user:ann")).toEqual(Array(told).fill(expect.stringContaining("is paused")));
      }
      await stop();
      await start(EN);
      fake.post("bob", G2, "Jenkins is green");
      expect(quotesOf(await fake.waitForSent(isAlert, WAIT))).toEqual(["Bob: Jenkins is green"]);
      await eventually("the pause to end", () => !store().all()[0].paused);
    },
  );
});
