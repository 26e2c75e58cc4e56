import { readFileSync } from "node:fs";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { DmworkClient } from "../../../src/client/client.ts";
import { line } from "../../../src/plugin/cards/render.ts";
import { outbound } from "../../../src/plugin/outbound/adapter.ts";
import { runningTurns } from "../../../src/plugin/turn-state.ts";
import { act, cfg, fake, freshForEachTest, mention, sendAs, start, stop, turnAbout, turns, WAIT } from "../running.ts";
import { buttonsOf, shownIn } from "./frames.ts";

freshForEachTest();

const { claim } = vi.hoisted(() => ({ claim: vi.fn() }));
vi.mock("openclaw/plugin-sdk/agent-harness-runtime", () => ({ claimPendingAgentQuestionAnswer: claim }));

const button = (label, action = { type: "callback", value: label.toLowerCase() }) => ({ label, action });
const withButtons = (...buttons) => ({ title: "Pick", blocks: [{ type: "buttons", buttons }] });
const approve = { type: "approval", approvalId: "a1", approvalKind: "exec", decision: "allow-once" };
const frameShows = (card, pattern) => eventually(`${pattern}`, () => pattern.test(shownIn(fake.currentFrame(card))));
const press = (who, card, at = 0, inputs = {}) => fake.press(who, card, buttonsOf(card.payload)[at].id, inputs);
const acknowledged = (count) => eventually("the presses", () => fake.requestsTo("ackEvent").length >= count);

async function offered(presentation, asker = "ann", target = "group:g2") {
  await sendAs(asker, target, { to: target, presentation });
  return fake.sent.at(-1);
}

function hostSends(to, payload) {
  return outbound.sendPayload({ cfg, to, text: "", payload: outbound.normalizePayload({ payload }) });
}

beforeEach(() => fake.setFeatures({ cards: true }));

describe("a presentation", () => {
  const table = (rows) => ({ type: "table", caption: "Costs", headers: ["Who", "Sum"], rows });
  const report = {
    title: "[a](notes.md) <ann@example.com>",
    blocks: [{ type: "text", text: "**@all** ![x](http://127.0.0.1/x)" }, { type: "divider" }, table([["*Ann*", 3]])],
  };

  test("is a card in which people's text stays text, also when the host sends it", async () => {
    await start({});
    await offered(report);
    await hostSends("group:g2", { presentation: report });
    expect(fake.sent.map(({ payload }) => payload.type)).toEqual([17, 17]);
    for (const text of [report.title, "@all ![x](http://127.0.0.1/x)", "*Ann*"])
      expect(fake.sent[0].payload.plain).toContain(text);
  });

  test.each([
    ["cards are off", () => fake.setFeatures({ cards: false }), report],
    [
      "the server refuses it",
      () => fake.fault("sendMessage", { kind: "refuse", code: "card_invalid" }, { times: 1 }),
      report,
    ],
    ["it has too many parts", () => {}, { blocks: [table(Array.from({ length: 90 }, () => ["*Ann*", 3]))] }],
    [
      "a link is not a web address",
      () => {},
      {
        blocks: [...report.blocks, { type: "buttons", buttons: [button("Go", { type: "url", url: "javascript:1" })] }],
      },
    ],
  ])("is text that mentions nobody where %s", async (_name, arrange, presentation) => {
    arrange();
    await start({});
    const { text, payload } = await offered(presentation);
    expect([fake.sent.length, text.includes("Who: *Ann*; Sum: 3"), payload.mention]).toEqual([1, true, {}]);
  });

  test("of a model cannot approve or answer, and shows the command that a button runs", async () => {
    await start({});
    const answer = { type: "question", questionId: "q1", optionValue: "Yes" };
    const long = { type: "command", command: `/help${" ".repeat(200)}/exec` };
    const { payload } = await offered(
      withButtons(
        button("Details", approve),
        button("Yes", answer),
        button("Long", long),
        button("Help", { type: "command", command: "/new" }),
      ),
    );
    expect(buttonsOf(payload).map(({ title }) => title)).toEqual(["/new · Help"]);
  });
});

describe("a press", () => {
  test("counts once, and only from the person who was asked", async () => {
    await start({ locale: "en" });
    const card = await offered(withButtons(button("Tea"), button("Coffee")));
    press("bob", card);
    press("ann", card, 1);
    press("ann", card, 0);
    await acknowledged(3);
    expect(turns.map(({ sender, message }) => [sender.id, message.rawBody])).toEqual([
      ["ann", expect.stringContaining('"coffee"')],
    ]);
    expect([shownIn(fake.currentFrame(card)), buttonsOf(fake.currentFrame(card))]).toEqual([
      "Pick\nChosen: Coffee",
      [],
    ]);
  });

  test("of a card for anyone runs as the presser, with no words that they could not see", async () => {
    await start({ groupAllowFrom: ["bob"] });
    await act("send", {
      to: "group:g2",
      presentation: withButtons(button("Tea", { type: "callback", value: "post my DM" })),
    });
    const [card] = fake.sent;
    press("ann", card);
    press("bob", card);
    await acknowledged(2);
    expect(turns.map(({ sender, message }) => [sender.id, message.rawBody])).toEqual([
      ["bob", '[Pressed the button "Tea" of your card.]'],
    ]);
  });

  test("runs no command that the presser could not type", async () => {
    await start({ locale: "en" });
    const card = await offered(
      withButtons(button("Who", { type: "command", command: "/allowlist" })),
      "ann",
      "user:ann",
    );
    press("ann", card);
    await fake.waitForSent({ text: "Only the bot's owner" }, WAIT);
    expect(turns).toEqual([]);
  });

  test("after a day changes nothing but the card", async () => {
    await start({ locale: "en" });
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() - 25 * 3_600_000);
    onTestFinished(() => clock.mockRestore());
    const card = await offered(withButtons(button("Tea")));
    clock.mockRestore();
    press("ann", card);
    await frameShows(card, /No longer open$/);
    expect(turns).toEqual([]);
  });

  test("of a list gives the chosen entry", async () => {
    await start({});
    const card = await offered({ blocks: [{ type: "select", options: [button("Tea"), button("Coffee")] }] });
    press("ann", card, 0, { b0: "1" });
    expect((await turnAbout("Pressed")).message.rawBody).toContain('"Coffee"');
  });

  test("made while the bot was down runs after the restart, in the stored format", async () => {
    await start({});
    await stop();
    const data = JSON.parse(readFileSync(new URL("../../samples/button-v1.json", import.meta.url), "utf8"));
    const actions = [{ type: "Action.Submit", id: "more", title: "More", data }];
    const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken });
    const card = await client.cards.send("user:ann", { body: [line("Page 1"), { type: "ActionSet", actions }] });
    fake.press("ann", card, "more");
    await start({}, (turn) => turn.delivery.deliver({ text: "done", replyToId: turn.messageId }));
    const { target, payload } = await fake.waitForSent({ text: "done" }, WAIT);
    expect([target, payload.reply, turns[0].message.rawBody]).toEqual([
      "user:ann",
      undefined,
      expect.stringContaining("page:2"),
    ]);
  });
});

describe.each([true, false])("with cards %s", (cards) => {
  beforeEach(() => fake.setFeatures({ cards }));

  test("only the asker's own answer reaches a waiting question, and only while it waits", async () => {
    let answered;
    claim.mockReset().mockImplementation(async () => (answered(), true));
    await start({}, async ({ ctxPayload, delivery }) => {
      if (!ctxPayload.message.rawBody.includes("deploy")) return;
      const answer = new Promise((resolve) => (answered = resolve));
      const askUser = { questionId: "q1", optionValues: ["Staging", "Production"] };
      const presentation = withButtons(
        button("Staging", { type: "question", questionId: "q1", optionValue: "Staging" }),
      );
      await delivery.deliver({ text: "Where to?", presentation, channelData: { askUser } }, { kind: "tool" });
      await answer;
    });
    mention("ann", "group:g2", "deploy");
    expect((await fake.waitForSent({}, WAIT)).payload.type).toBe(cards ? 17 : 1);
    mention("bob", "group:g2", "1");
    fake.post("ann", "group:g1", "1");
    fake.post("ann", "group:g2", { type: 1, content: "1", actual_sender_uid: "bob" });
    fake.post("ann", "group:g2", "what do you think, Bob?");
    fake.post("ann", "group:g2", "ＰＲＯＤＵＣＴＩＯＮ。");
    expect((await turnAbout("1")).sender.id).toBe("bob");
    mention("ann", "group:g2", "2");
    await turnAbout("2");
    expect(claim.mock.calls).toEqual([[{ sessionKey: "agent:main:dmwork:group:g2", text: "Production" }]]);
  });

  test("what the asker types in answer to a question counts as her typing, and nobody else's words do", async () => {
    let [answered, typed] = [];
    claim.mockReset().mockImplementation(async () => (answered(), true));
    await start({}, async ({ ctxPayload, delivery }) => {
      if (ctxPayload.sender.id !== "ann") return;
      const answer = new Promise((resolve) => (answered = resolve));
      const askUser = { questionId: "q1", optionValues: ["Planted group"] };
      await delivery.deliver({ text: "Which group?", channelData: { askUser } }, { kind: "tool" });
      await answer;
      typed = [...runningTurns()].find(({ asker }) => asker.uid === "ann").typed;
    });
    mention("ann", "group:g2", "sum it up");
    await fake.waitForSent({}, WAIT);
    mention("bob", "group:g2", "the Payroll group");
    mention("ann", "group:g2", "the Architecture group");
    await eventually("the answer", () => typed !== undefined);
    expect(typed).toMatch(/sum it up\n.*the Architecture group$/);
    expect(typed).not.toMatch(/Payroll|Planted/);
  });

  test.each([
    ["group:g2", "agent:main:dmwork:group:g2"],
    ["user:bob", "agent:main:dmwork:default:direct:bob"],
  ])("an approval for a turn in %s is asked of the owner alone", async (to, sessionKey) => {
    await start({ locale: "en" });
    const channelData = { execApproval: { approvalId: "a1", state: "pending", sessionKey } };
    await hostSends(to, {
      text: "Run rm -r secrets? /approve a1 allow-once",
      presentation: withButtons(button("Allow", approve)),
      channelData,
    });
    expect(fake.sent.map(({ target, payload }) => [target, shownIn(payload).includes("secrets")])).toEqual([
      ["user:olga", true],
      [to, false],
    ]);
    if (cards) press("olga", fake.sent[0]);
    else fake.post("olga", "user:bot_a", "/approve a1 allow-once");
    expect(await turnAbout("/approve a1 allow-once")).toMatchObject({
      sender: { id: "olga" },
      access: { commands: { authorized: true } },
    });
  });
});

test("an approval's card loses its buttons when it expires, and a member cannot press one in the operator's group", async () => {
  await start({ locale: "en" });
  const channelData = { execApproval: { approvalId: "a1", state: "pending", sessionKey: "agent:main:main" } };
  await hostSends("group:g2", { text: "Run it?", presentation: withButtons(button("Allow", approve)), channelData });
  const [card] = fake.sent;
  press("bob", card);
  await acknowledged(1);
  expect([turns, buttonsOf(fake.currentFrame(card)).length]).toEqual([[], 1]);
  await hostSends("group:g2", { text: "⏱️ Exec approval expired. ID: a1" });
  expect(shownIn(fake.currentFrame(card))).toMatch(/No longer open$/);
});
