import { renderMessagePresentationFallbackText } from "openclaw/plugin-sdk/interactive-runtime";
import { describe, expect, onTestFinished, test } from "vitest";
import { eventually } from "../../harness/loopback.ts";
import { channel } from "../../src/plugin/channel.ts";
import { resolveAccount } from "../../src/plugin/config/accounts.ts";
import { checkZones } from "../../src/plugin/doctor/settings.ts";
import { PNG } from "../support/png.ts";
import { nextQuestion, startWithModel, turn, type } from "./consent/turns.ts";
import {
  aborted,
  act,
  cfg,
  fake,
  freshForEachTest,
  mention,
  restartAs,
  said,
  sendAs,
  start,
  turnAbout,
  turns,
  WAIT,
} from "./running.ts";

freshForEachTest();

// What people see of the plugin's own messages. test/chat has the rules that it shares with the runner.

const G = "group:g2";
const seen = (where = G) => fake.seenBy("ann", where).filter(({ from_uid }) => from_uid === "bot_a");
const folded = () => seen().flatMap((it) => it.folded.map(({ text }) => text));
const runsIn = (node) =>
  node?.type === "TextRun"
    ? [node]
    : Object.values(node ?? {})
        .filter((it) => it instanceof Object)
        .flatMap(runsIn);

describe.each([true, false])("with cards on: %s", (cards) => {
  const begin = async (settings) => {
    fake.setFeatures({ cards });
    await startWithModel(settings);
  };

  test.each(["", "Please choose."])("a presentation after the message %j is posted once", async (message) => {
    await begin();
    const presentation = { title: "Lunch", blocks: [{ type: "buttons", buttons: [{ label: "Noodles", value: "n" }] }] };
    // As the host hands it over.
    const whole = [message, renderMessagePresentationFallbackText({ presentation })].filter(Boolean).join("\n\n");
    await sendAs("ann", G, { to: G, message: whole, presentation });
    const all = seen()
      .map(({ text }) => text)
      .join("\n");
    expect([all.match(/Lunch/g).length, all.includes(message), folded()]).toEqual([1, true, []]);
    expect(fake.sent.map(({ payload }) => payload.type)).toEqual(cards ? [...(message ? [1] : []), 17] : [1]);
  });

  test("the prompt is told whether there are buttons", async () => {
    await begin();
    const told = await turn("ann", "dm", async () => channel.agentPrompt.messageToolCapabilities({ cfg }));
    expect(told).toEqual(cards ? ["inlineButtons"] : []);
  });

  test("a long question for a yes, the answer after it and the one before all stay in sight", async () => {
    await begin();
    const outcome = turn("ann", G, async ({ manage, answer }) => {
      await answer("First I say this.");
      const result = await manage({ action: "create-group", name: "New", members: ["bob"] });
      await answer("Done.");
      return result;
    });
    type("ann", await nextQuestion(), "yes");
    expect([(await outcome).ok, folded(), seen().at(-1).text]).toEqual([true, [], "Done."]);
  });

  test("only a turn's own finished progress line is folded", async () => {
    await begin({ progressAfterMs: 1 });
    const slow =
      (text) =>
      async ({ answer }) => {
        await fake.waitForSent(({ payload }) => payload.bot_progress, WAIT);
        await answer(text);
      };
    await Promise.all([turn("ann", G, slow("for Ann")), turn("bob", G, slow("for Bob"))]);
    await eventually("the end", () => fake.edits.filter((it) => /Finished/.test(JSON.stringify(it))).length === 2);
    expect(seen().map(({ text }) => text)).toEqual(expect.arrayContaining(["for Ann", "for Bob"]));
    expect(folded()).toEqual(cards ? [] : Array(2).fill(expect.stringMatching(/^Finished/)));
  });
});

test("cards that go off and come back are used again at once", async () => {
  await start({});
  for (const cards of [true, false, false, true]) {
    fake.setFeatures({ cards });
    await act("send", { to: "user:ann", presentation: { title: "Lunch", blocks: [] } });
  }
  expect([fake.sent.map(({ payload }) => payload.type), fake.requestsTo("sendMessage").length]).toEqual([
    [17, 1, 1, 17],
    5,
  ]);
});

test("buttons are not promised where the bot's owner allows only cards that display", async () => {
  await restartAs({ generation: "later", features: { cards: true, cardsAllowed: "display" } });
  await startWithModel();
  expect(await turn("ann", "dm", async () => channel.agentPrompt.messageToolCapabilities({ cfg }))).toEqual([]);
});

test("a caption is left out of reads, searches and later turns, and a person's imitation with other words is not", async () => {
  fake.setFeatures({ search: "on" });
  await startWithModel({ search: { backend: "server" } });
  await turn("ann", G, async ({ answer }) => [await answer("one"), await answer("two")]);
  const { payload } = fake.sent[1];
  fake.post("bob", G, { ...payload, content: [{ type: "text", text: "Reply of my own" }], plain: undefined });
  const results = await turn("ann", G, async ({ prompt, read, search }) => [
    prompt,
    await read({ target: G }),
    await search({ query: "Reply" }),
  ]);
  expect(payload.plain).toBe("↳ Reply to Ann");
  for (const result of results) expect(JSON.stringify(result).match(/Reply (?:to|of)/g)).toEqual(["Reply of"]);
});

test("two accounts that answer at the same moment do not fold each other", async () => {
  const botToken = fake.addBot("helper", { owner: "olga" });
  fake.addMember("g2", "helper");
  await start({ accounts: { default: {}, b: { botToken } } });
  await Promise.all(
    ["default", "b"].map((accountId) =>
      channel.outbound.sendText({ cfg, accountId, to: G, text: `from ${accountId}` }),
    ),
  );
  expect([said().length, fake.seenBy("ann", G).flatMap((it) => it.folded)]).toEqual([2, []]);
});

test("a text is sent even if history cannot be read and its caption is refused", async () => {
  await start({});
  fake.fault("syncMessages", { kind: "refuse", code: "request_invalid" });
  fake.fault("sendMessage", { kind: "refuse", code: "request_invalid" }, { times: 1 });
  await act("send", { to: G, message: "still here" });
  expect(seen().at(-1).text).toBe("still here");
});

test.each([
  ["字".repeat(5499), 2],
  ["😀字".repeat(2300), 2],
  ["<>".repeat(2500), 2],
  ["word ".repeat(1500).trim(), 1],
])("with a high textChunkLimit, text %# is split only where the server would cut it", async (message, count) => {
  await start({ textChunkLimit: 8000 });
  await act("send", { to: "user:bob", message });
  const parts = fake.seenBy("bob", "user:bot_a").slice(-count);
  expect([fake.sent.length, parts.map(({ text }) => text).join("")]).toEqual([count, message]);
});

test("a quote counts towards the size at which the server cuts", async () => {
  await start({ textChunkLimit: 8000 });
  const { message_id } = fake.post("ann", G, "长".repeat(2500), { silent: true });
  await act("send", { to: G, message: "word ".repeat(1500), replyTo: message_id });
  expect([said().length, seen().filter(({ isCut }) => isCut)]).toEqual([2, []]);
});

test("a card shows Markdown as styles and a table, with none of its marks", async () => {
  fake.setFeatures({ cards: true });
  await start({});
  const text =
    "## 计划\n**结论：**用 `a_b*c`，见[文档](https://a.example)\n\n| 人 | 事 |\n|---|---|\n| **Ann** | |\n\n```sh\nls *.md\n```";
  await act("send", { to: G, presentation: { title: "**周报**", blocks: [{ type: "text", text }] } });
  const [{ payload }] = fake.sent;
  const marked = runsIn(payload.card).map((run) =>
    run.weight ? `<${run.text}>` : run.fontType ? `{${run.text}}` : run.text,
  );
  expect(marked.join("")).toBe("<周报><计划>\n<结论>：用 {a_b*c}，见文档 (https://a.example)人事<Ann> {ls *.md}");
  expect(payload.card.body.filter((it) => it.type === "Table")).toHaveLength(1);
});

test.each([
  ["Look, @Ann", [14]],
  ["**Look**, `@all`", [1, 2]],
])("with richText, %j and an image are sent as %j, so that no marks show", async (message, types) => {
  await start({});
  await act("send", { to: G, message, richText: true, media: `data:image/png;base64,${PNG.toString("base64")}` });
  expect(fake.sent.map(({ payload }) => payload.type)).toEqual(types);
});

test.each([
  ["is for some members only", () => fake.post("olga", G, { type: 1, content: "secret", visibles: ["ann"] })],
  ["was revoked", () => ((message) => (fake.recall(message), message))(fake.post("olga", G, "secret"))],
])("the model is told that a quote is withheld if it %s", async (_why, post) => {
  await start({});
  const { message_id, message_seq } = post();
  const reply = { message_id, message_seq, payload: { type: 1, content: "secret" } };
  fake.post("ann", G, { type: 1, content: "@Pip explain this", reply });
  const shown = await turnAbout("explain this");
  expect([shown.message.bodyForAgent, JSON.stringify(shown).includes("secret")]).toEqual([
    expect.stringContaining("withheld"),
    false,
  ]);
});

test.each([
  [undefined, true],
  ["Asia/Katmandu", false],
])("beside the host's zone %s, a turn and doctor name the account's: %s", async (userTimezone, isNamed) => {
  await start({ search: { backend: "off", timeZone: "Asia/Kathmandu" } });
  cfg.agents = { defaults: { userTimezone } };
  fake.post("ann", "user:bot_a", "what day is it?");
  const { message, supplemental } = await turnAbout("what day");
  const [finding] = checkZones(cfg, resolveAccount(cfg, "default"));
  const told = [message.bodyForAgent, supplemental.groupSystemPrompt, finding?.fix.en];
  expect(told.map((text = "") => text.includes("Asia/Kathmandu"))).toEqual(told.map(() => isNamed));
});

describe("one person's share", () => {
  const places = ["group:g1", "group:g1____t7", G];
  const slowTurns = () => turns.filter(({ message }) => message.rawBody.includes("slow"));

  /** Olga gets two slow turns running, and a third that waits in the last of the places. */
  async function useUpShare() {
    const over = Promise.withResolvers();
    onTestFinished(() => over.resolve());
    await start({}, (it) =>
      it.ctxPayload.message.rawBody.includes("slow")
        ? Promise.race([aborted(it), over.promise])
        : it.delivery.deliver({ text: "done" }),
    );
    for (const [at, place] of places.entries()) {
      mention("olga", place, "slow");
      await eventually("her turns", () => slowTurns().length === Math.min(2, at + 1));
    }
  }

  test("holds up nobody in the conversation where her third turn waits", async () => {
    await useUpShare();
    mention("bob", G, "quick");
    await fake.waitForSent({ target: G }, WAIT);
    expect(slowTurns()).toHaveLength(2);
  });

  test("is passed by /stop, which also ends a turn that has not begun", async () => {
    await useUpShare();
    for (const place of places.toReversed()) {
      mention("olga", place, "/stop");
      await fake.waitForSent({ target: place, text: "done" }, WAIT);
    }
    expect(slowTurns()).toHaveLength(2);
  });

  test("of an hour is refused in one sentence, which is not the owner's, and never for /stop", async () => {
    await start({ maxTurnsPerHour: 2, locale: "en" });
    for (const who of ["ann", "olga"])
      for (const text of ["one", "two", "three", "four"]) fake.post(who, "user:bot_a", text);
    await eventually("the owner's turns", () => turns.length === 6);
    fake.post("ann", "user:bot_a", "/stop");
    await turnAbout("/stop");
    await eventually("the answers", () => fake.sent.length === 8);
    expect(fake.sent.filter(({ text }) => text !== "done").map(({ target, text }) => [target, text])).toEqual([
      ["user:ann", "You have reached the limit of 2 requests an hour, so please ask again in 60 min."],
    ]);
  });
});
