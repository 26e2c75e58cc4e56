import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { zCardFrame, zCardPress } from "../../generated/schemas.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { parseJson } from "../../src/util/json.ts";
import { start } from "./support.ts";

const RECORDED = JSON.parse(readFileSync(new URL("../recordings/cards.json", import.meta.url), "utf8"));
const GROUP = "9116d717a7af45afb056ab9893868200";
const SPACE = "7c8e5c9e25654c8e965f863eee44b916";

const cardOf = (...texts) => ({
  type: 17,
  card_version: "1.5",
  profile: "octo/v1",
  card: { body: texts.map((text) => ({ type: "TextBlock", text })) },
});
const textOf = (length) => ({ type: 1, content: "x".repeat(length) });
const named = (name) => RECORDED.find((exchange) => exchange.name === name);
const sending = (payload) => ({ channel_id: GROUP, channel_type: 2, payload });
const editing = (name, content) => ({ ...named(name).request.body, content_edit: JSON.stringify(content) });

/** The recording leaves large bodies out. */
const LARGE = {
  "200 elements": sending(cardOf(...Array(200).fill("x"))),
  "201 elements": sending(cardOf(...Array(201).fill("x"))),
  "too big": sending(cardOf("x".repeat(530_000))),
  "too big once plain is added": sending(cardOf("x".repeat(270_000))),
  "edit of 60 KB": editing("text edit", textOf(60_000)),
  "edit of 70 KB": editing("text edit", textOf(70_000)),
  "frame of 40 KB": editing("last frame", cardOf("x".repeat(40_000))),
};

function recordedWorld() {
  const fake = new FakeDmwork({ features: { cards: true } });
  fake.addSpace(SPACE);
  for (const uid of ["olga", "ann", "bob", "zed"]) fake.addPerson(uid, { spaces: [SPACE] });
  fake.addBot("bot_a", { owner: "olga", token: "bf_TOKEN_A", friends: ["ann"], spaces: [SPACE] });
  fake.addBot("bot_b", { owner: "olga", token: "bf_TOKEN_B", spaces: [SPACE] });
  fake.addGroup(GROUP, { members: ["olga", "ann", "bob", "bot_a", "bot_b"] });
  fake.addThread(named("interactive card in a thread").request.body.channel_id, { by: "ann" });
  fake.grantPersona("olga");
  return fake;
}

function pressAs(fake, { token }, { message_id, action_id, inputs }) {
  try {
    return { accepted: true, ...fake.press(token.split("_").at(-1).toLowerCase(), message_id, action_id, inputs) };
  } catch (error) {
    return error.code ?? error;
  }
}

test("the fake answers the recorded sends, edits, presses and reads as the real server did", async () => {
  const fake = recordedWorld();
  const ids = new Map();
  const translate = (value) => parseJson(JSON.stringify(value).replace(/\d{19}/g, (id) => ids.get(id) ?? id));
  const post = async (path, body, headers = named("display card").request.headers) => {
    const method = body ? "POST" : path.endsWith("/ack") ? "POST" : "GET";
    const answer = await fake.fetch(fake.apiUrl + path, { method, headers, body: body && JSON.stringify(body) });
    return { status: answer.status, body: parseJson(await answer.text()) };
  };
  const decoded = ({ payload }) => JSON.parse(Buffer.from(payload, "base64").toString());
  const lasting = ({ event_type, event_data }) => [
    event_type,
    { ...zCardPress.parse(event_data), acted_at: 0, client_token: "" },
  ];
  let framesSeen = 0;

  for (const { name, request, response } of RECORDED) {
    if (name === "press of a recalled card") {
      const sent = await post("/v1/bot/sendMessage", named("card for one member").request.body);
      ids.set(request.body.message_id, sent.body.message_id);
      fake.recall(sent.body, { by: "olga" });
    }
    const real = translate(parseJson(response.body));
    const body = translate(LARGE[name] ?? request.body ?? null);
    if (name === "frame addressed to the bot's own uid") {
      const sent = await post("/v1/bot/sendMessage", named("interactive card in a DM").request.body);
      ids.set(body.message_id, (body.message_id = sent.body.message_id));
    }
    if (request.path === "/v1/message/card/action") {
      expect(pressAs(fake, request.headers, body), name).toEqual(real.error?.code.split(".").at(-1) ?? real);
    } else if (request.path === "/v1/message/channel/sync") {
      for (const { message_idstr, payload, message_extra } of real.messages) {
        expect(fake.currentFrame(message_idstr), name).toEqual(message_extra?.content_edit ?? payload);
        framesSeen++;
      }
    } else if (request.path.startsWith("/v1/bot/")) {
      const isSync = request.path.endsWith("/sync");
      const ours = await post(
        request.path,
        isSync ? { ...body, start_message_seq: 0, end_message_seq: 0, limit: 200 } : body,
        request.headers,
      );
      expect(ours.status, name).toBe(response.status);
      if (real.message_id) {
        ids.set(real.message_id, ours.body.message_id);
        if (body.payload.type === 17) zCardFrame.parse(body.payload);
      } else if (real.messages) {
        for (const message of real.messages) {
          const own = ours.body.messages.find(({ message_id }) => message_id === message.message_id);
          expect(decoded(own), name).toEqual(decoded(message));
        }
      } else if (real.results) {
        expect(ours.body.results.map(lasting), name).toEqual(real.results.map(lasting));
        // Every read but the first two was followed by its acknowledgements.
        const isKept = ["event of a press", "event stays until acknowledged"].includes(name);
        for (const { event_id } of isKept ? [] : ours.body.results) await post(`/v1/bot/events/${event_id}/ack`);
      } else {
        expect(ours.body, name).toEqual(real);
      }
    }
  }
  expect(framesSeen).toBeGreaterThan(3);
  expect(fake.edits.filter(({ isLive }) => !isLive).map(({ target }) => target)).toEqual(["user:ann", "user:ann"]);
});

describe("a press", () => {
  const FORM = {
    body: ["Text", "Toggle", "Number", "Date", "Time"].map((kind) => ({ type: `Input.${kind}`, id: kind })),
    selectAction: { type: "Action.Submit", id: "go" },
  };

  test.each([
    [{ Text: "字".repeat(1366) }, "at most 4096 bytes"],
    [{ Toggle: "" }, "true or false"],
    [{ Number: "0x1" }, "a number"],
    [{ Date: "2026-02-30" }, "a date"],
    [{ Time: "9:30" }, "a time"],
  ])("with a value that does not fit is refused, and can be made again: %#", async (inputs, reason) => {
    const { fake, client } = await start({ features: { cards: true } });
    const card = await client.cards.send("group:g1", FORM);
    expect(() => fake.press("ann", card, "go", inputs)).toThrow(reason);
    expect(fake.press("ann", card, "go", { Number: "", Date: "2028-02-29" })).toEqual({ replay: false });
  });

  test.each([
    ["group:g1", (fake) => fake.blacklist("g1", "ann"), "not an active member"],
    ["group:g1", (fake) => fake.clearHistory("g1"), "cleared"],
    ["group:g1", (fake) => fake.setFeatures({ cards: false }), "cards are off"],
    ["group:g1____t7", (fake) => fake.deleteThread("g1____t7"), "thread does not exist"],
    ["user:bob", () => undefined, "not in ann's DM"],
  ])("in %s is refused with a reason: %#", async (target, change, reason) => {
    const { fake, client } = await start({ features: { cards: true } });
    const card = await client.cards.send(target, FORM);
    change(fake);
    expect(() => fake.press("ann", card, "go")).toThrow(reason);
    expect(await client.events.list()).toEqual([]);
  });
});

describe("`wait` on the event queue", () => {
  test("is ignored by default", async () => {
    const { client } = await start();
    expect(await client.events.list({ wait: 30, timeoutMs: 25_000 })).toEqual([]);
  });

  test("holds a later server's answer until an event comes for that bot, or the time is up", async () => {
    const { fake, client } = await start({ features: { eventWait: true } });
    fake.addBot("bot_b", { owner: "olga" });
    const waiting = client.events.list({ wait: 30 });
    expect(await client.events.list({ wait: 1 })).toEqual([]);
    fake.queueEvent("bot_task", { id: 1 }, "bot_b");
    fake.queueEvent("bot_task", { id: 2 });
    expect(await waiting).toMatchObject([{ event_type: "bot_task", event_data: { id: 2 } }]);
  });
});
