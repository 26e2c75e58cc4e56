import fc from "fast-check";
import { expect, test } from "vitest";
import { checkApprovals } from "../../../src/plugin/doctor/approvals.ts";
import { outbound } from "../../../src/plugin/outbound/adapter.ts";
import { compose } from "../../../src/chat/compose.ts";
import { cfg, fake, freshForEachTest, mention, sendAs, start, stop, turnAbout, turns, WAIT } from "../running.ts";

freshForEachTest();

test("a turn claims a mention only where there was one", async () => {
  await start({ requireMention: false });
  fake.post("ann", "group:g2", "plain talk");
  mention("bob", "group:g2", "a question");
  await turnAbout("a question");
  expect(turns.map(({ access }) => access.mentions.wasMentioned)).toEqual([false, true]);
});

test("a mention of all bots, as the apps send it, is not a mention by name", async () => {
  await start({ ignoreMentionAll: true });
  const all = { ais: 1, uids: ["bot_a"] };
  fake.post("ann", "group:g2", { type: 1, content: "@所有AI wake up", mention: all });
  fake.post("ann", "group:g2", {
    type: 1,
    content: "@Pip and @所有AI",
    mention: { ...all, entities: [{ uid: "bot_a", offset: 0, length: 4 }] },
  });
  await turnAbout("and");
  expect(turns).toHaveLength(1);
});

test("a mention of everyone reminds people", () => {
  expect(compose("@所有人 开会", { limit: 200, people: [] })[0].mention).toEqual({ all: 1, humans: 1 });
});

test("each part of a split table is a table within the limit, and no row is lost or doubled", () => {
  const property = fc.property(
    fc.nat(400),
    fc.integer({ min: 1, max: 200 }),
    fc.integer({ min: 200, max: 900 }),
    fc.boolean(),
    (lead, count, limit, isCrlf) => {
      const rowsOf = (name) =>
        Array.from({ length: count }, (_, at) => `| ${name} ${at} | @[ann:Ann] (${"字".repeat(at % 9)}) |`);
      const text = [
        "word ".repeat(lead / 5),
        "",
        "| Item | Who |",
        "| --- | :-: |",
        ...rowsOf("a"),
        "",
        "| Other | Who |",
        "|---|---|",
        ...rowsOf("b"),
        "",
        "The end.",
      ];
      const parts = compose(text.join(isCrlf ? "\r\n" : "\n"), { limit, people: [] });
      const found = [];
      for (const { content, mention: { entities = [] } = {} } of parts) {
        expect(content.replaceAll("@Ann", "@").length).toBeLessThanOrEqual(limit);
        for (const { offset, length } of entities) expect(content.slice(offset, offset + length)).toBe("@Ann");
        for (const block of content
          .replaceAll("\r", "")
          .split("\n\n")
          .filter((it) => it.includes("|"))) {
          expect(block.trim()).toMatch(
            /^(?:\| Item \| Who \|\n\| --- \| :-: \|(?:\n\| a .*\|)+|\| Other \| Who \|\n\|---\|---\|(?:\n\| b .*\|)+)$/,
          );
          found.push(...block.match(/(?<=^\| )[ab] \d+/gm));
        }
      }
      expect(found).toEqual(["a", "b"].flatMap((name) => Array.from({ length: count }, (_, at) => `${name} ${at}`)));
    },
  );
  fc.assert(property, { seed: 14, numRuns: 150 });
});

test.each([
  ["zh", { text: "⚠️ API rate limit reached. Please try again later.", isError: true }, /限流/],
  ["zh", { text: "⚠️ Something odd", isError: true }, /^处理这条消息时出错了/],
  [
    "zh",
    { text: "I'm continuing your interrupted request now (the gateway has just restarted).  Wait." },
    /^网关刚刚重启/,
  ],
  ["zh", { text: "The API rate limit is 500." }, /^The API/],
  ["en", { text: "⚠️ Something odd", isError: true }, /Something odd/],
])("under locale %s the host's %j is %s", async (locale, payload, expected) => {
  await start({ locale });
  await outbound.sendPayload({ cfg, to: "user:ann", text: "", payload: outbound.normalizePayload({ payload }) });
  expect(fake.sent[0].text).toMatch(expected);
});

test("a model's text goes out as a file under the last part of its name", async () => {
  await start({});
  await sendAs("ann", "user:ann", { to: "user:ann", filename: "../..\\流程\u202e.mmd", fileText: "A --> B\r\n100%" });
  const [{ payload }] = fake.sent;
  expect([payload.name, await (await fetch(payload.url)).text()]).toEqual(["流程.mmd", "A --> B\r\n100%"]);
});

test("the command menu is replaced only when asked", async () => {
  await start({});
  await stop();
  await start({ setCommands: true });
  const { body } = await fake.waitForRequest("setCommands", WAIT);
  expect([body.commands[0], fake.requestsTo("setCommands").length]).toEqual([
    { command: "/new", description: "开始新对话" },
    1,
  ]);
});

test.each([
  [{}, 0],
  [{ tools: { exec: { mode: "ask" } } }, 1],
  [{ agents: { entries: { main: { tools: { exec: { ask: "always" } } } } } }, 1],
  [{ tools: { exec: { mode: "ask" } }, approvals: { exec: { enabled: true, mode: "targets" } } }, 1],
  [{ tools: { exec: { mode: "ask" } }, approvals: { exec: { enabled: true, mode: "session" } } }, 0],
])("for %j doctor has %i warning that approvals reach no chat", (config, count) => {
  expect(checkApprovals(config, "main")).toHaveLength(count);
});
