import { describe, expect, test } from "vitest";
import { parseTarget } from "../../src/client/target.ts";
import { ANN, codeOf, dataOf, live, open, sample } from "../recall/harness.ts";
import { BACKENDS, filled, post, start, textOnDisk, world } from "../search/harness.ts";

const target = "group:g1";
const channel = parseTarget(target);
const { signal } = new AbortController();
const BURNT = { type: 1, content: "okapi secret", flame: 1, flame_second: 10 };
const FILE = { type: 8, url: "file/preview/secret.pdf", name: "okapi secret.pdf", flame: 1 };
const OPEN = { type: 1, content: "okapi in the open" };
const forwardOf = (...payloads) => ({ type: 11, msgs: payloads.map((payload) => ({ from_uid: "ann", payload })) });

const KINDS = [
  BURNT,
  FILE,
  ...[true, "1", "true", 2].map((flame) => ({ ...BURNT, flame })),
  { type: 14, content: [{ type: "text", text: "okapi secret" }], flame: 1 },
  { type: 18, title: "okapi secret", flame: 1 },
  { ...forwardOf({ type: 1, content: "okapi secret" }), flame: 1 },
];

describe("a burn-after-reading message", () => {
  test.each(KINDS)("is in no read: %j", async (payload) => {
    const fake = sample();
    const { message_seq } = fake.post("ann", target, payload);
    const read = (args) => open(fake).recall.read({ ...ANN, target, ...args });
    for (const args of [{}, { compact: true }, { around: message_seq }, { origin: target }])
      expect(JSON.stringify(dataOf(await read(args)))).not.toContain("secret");
    expect(await read({ seq: message_seq })).toEqual(await read({ seq: 999 }));
  });

  test.each([0, false, "0", "", null])("is not one whose flag is %j", async (flame) => {
    const fake = sample();
    const { message_seq: seq } = fake.post("ann", target, { ...BURNT, flame });
    expect(codeOf(await open(fake).recall.read({ ...ANN, target, seq }))).toBe("ok");
  });

  test.each(BACKENDS)("is in no hit of the %s backend, and is no hit's context", async (backend) => {
    const fake = world();
    for (const payload of [...KINDS, forwardOf(OPEN, BURNT), "so be it, okapi"]) fake.post("ann", target, payload);
    const { recall } = await start(backend, fake);
    for (const args of [{ query: "okapi" }, { question: "What of the okapi?" }, { since: "1 hour ago" }]) {
      const told = JSON.stringify(dataOf(await recall.search({ ...ANN, ...args })));
      expect(told).toContain("in the open");
      expect(told).not.toContain("secret");
    }
    expect(dataOf(await recall.search({ ...ANN, query: "secret" })).count).toBe(0);
  });

  test("never reaches the index, from history or live", async () => {
    const fake = world();
    for (const payload of [...KINDS, forwardOf(OPEN, BURNT, FILE)]) fake.post("ann", target, payload);
    const opened = await start("local", fake);
    await opened.parts.observe(await post(fake, "ann", target, BURNT));
    await filled(opened);
    await opened.recall.close();
    expect(["in the open", "secret"].map((text) => textOnDisk(opened.stateDir).includes(text))).toEqual([true, false]);
  });

  test("is left out of a forward, with its file, however deep", async () => {
    const fake = sample();
    const { message_seq: seq } = fake.post("ann", target, forwardOf(OPEN, BURNT, FILE, forwardOf(BURNT, FILE)));
    const told = JSON.stringify(dataOf(await open(fake).recall.read({ ...ANN, target, seq })));
    expect(told).toContain("in the open");
    expect(told).not.toContain("secret");
  });

  test("is not quoted, whatever copy the reply carries", async () => {
    const fake = sample();
    const { recall } = open(fake);
    const { message_id, message_seq } = fake.post("ann", target, BURNT);
    const unmarked = { type: 1, content: BURNT.content };
    for (const reply of [
      { message_id, message_seq, payload: unmarked },
      { message_seq, payload: unmarked },
      { message_id: "77", payload: BURNT },
      { message_id: "77", payload: { type: 18, title: "secret", flame: 1 } },
    ]) {
      const quoter = await post(fake, "olga", target, { type: 1, content: "why?", reply });
      expect(await recall.visibleQuote(channel, quoter, signal)).toBeUndefined();
      const { messages } = dataOf(await recall.read({ ...ANN, target, seq: quoter.message_seq }));
      expect(messages[0].replyTo).toEqual({ unavailable: true });
    }
  });

  test("is no part of a turn's context, and starts no turn", async () => {
    const fake = sample();
    const { recall } = open(fake, { botId: "bot_a" });
    const { message_id } = fake.post("ann", target, FILE);
    const talk = await recall.recentMessages(channel, { before: 99, limit: 20, signal });
    expect(JSON.stringify(talk)).toContain("Kafka");
    expect(JSON.stringify(talk)).not.toContain("secret");
    expect(await recall.visibleMessage(channel, message_id, signal)).toBeUndefined();
    for (const where of [target, "user:ann"]) {
      const shows = await recall.visibleTo("bot", parseTarget(where));
      expect([BURNT, OPEN].map((payload) => shows(live("ann", where, payload)))).toEqual([false, true]);
    }
  });
});
