import { describe, expect, test } from "vitest";
import { ANN, BOB, codeOf, dataOf, open, textsOf } from "../../recall/harness.ts";
import { allPages, BACKENDS, DAY, now, postMany, start, world } from "../harness.ts";

const QUESTION = "Which venue did we book for the offsite?";
const ANSWER = "Lakeside Lodge, 40 rooms.";

/** An hour apart from the sample's talk, with chatter before it and after. */
function withOffsite(options) {
  const fake = world(options);
  const say = (from, content, secondsAgo, to = "group:g1") =>
    fake.post(from, to, content, { timestamp: now() - secondsAgo });
  for (let at = 0; at < 30; at++) say("olga", `Lunch order number ${at} is in`, 20_000 - at);
  const asked = say("ann", "Has anyone booked a venue for the offsite?", 9000);
  say("olga", ANSWER, 8990);
  for (let at = 0; at < 30; at++) say("ann", `Build number ${at} is green`, 3000 - at);
  return { fake, say, asked };
}

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test("the answer is found though it has no word of the question, with what it refers to", async () => {
    const { fake, asked } = withOffsite();
    const { recall, records } = await start(backend, fake);
    const data = dataOf(await recall.search({ ...ANN, question: QUESTION }));
    expect(data.messages.slice(0, 2).map(({ content }) => content)).toContain(ANSWER);
    expect(data.messages[0].weak).toBeUndefined();
    const [hit] = dataOf(await recall.search({ ...ANN, question: QUESTION, from: "olga", limit: 1 })).messages;
    expect(hit).toMatchObject({
      content: ANSWER,
      target: "group:g1",
      context: [{ seq: asked.message_seq, content: expect.stringContaining("booked a venue") }],
    });
    expect(JSON.stringify(records)).not.toContain("offsite");
  });

  test("a Chinese question finds its answer", async () => {
    const { fake, say } = withOffsite();
    say("ann", "年会的场地订好了吗？", 600, "group:g2");
    say("bob", "湖畔酒店，三楼。", 590, "group:g2");
    const { recall } = await start(backend, fake);
    expect(textsOf(await recall.search({ ...ANN, question: "我們年會在哪個場地？", limit: 2 }))).toContain(
      "湖畔酒店，三楼。",
    );
  });

  test("target and dates narrow it, and a stranger to the group gets nothing of it", async () => {
    const { fake } = withOffsite();
    const { recall } = await start(backend, fake);
    for (const request of [BOB, { ...ANN, target: "General" }, { ...ANN, since: now() - 4000 }])
      expect(textsOf(await recall.search({ question: QUESTION, ...request }))).not.toContain(ANSWER);
    expect(textsOf(await recall.search({ ...ANN, question: QUESTION, until: now() - 4000 }))).toContain(ANSWER);
    expect(codeOf(await recall.search({ ...BOB, question: QUESTION, target: "group:g1" }))).toBe("not_member");
  });

  test("a question about something else gives weak hits, and says so", async () => {
    const { recall } = await start(backend, withOffsite().fake);
    const data = dataOf(
      await recall.search({ ...ANN, question: "What colour is the green parrot of the zoo keeper?" }),
    );
    expect([data.count > 0, data.messages.every(({ weak }) => weak)]).toEqual([true, true]);
    expect(data.note).toContain("No message matches the question closely");
  });

  test("pages give each hit once and in order, while new messages come in", async () => {
    const { fake } = withOffsite();
    const { recall } = await start(backend, fake);
    const request = { ...ANN, question: "Is the lunch order in?" };
    const whole = textsOf(await recall.search({ ...request, limit: 50 }));
    const first = dataOf(await recall.search({ ...request, limit: 7 }));
    fake.post("ann", "group:g1", "Is the lunch order in?", { timestamp: now() + 5 });
    const second = textsOf(await recall.search({ ...request, limit: 7, cursor: first.cursor }));
    expect([...first.messages.map(({ content }) => content), ...second]).toEqual(whole.slice(0, 14));
    for (const misuse of [BOB, { question: "Is the build green?" }])
      expect(codeOf(await recall.search({ ...request, cursor: first.cursor, ...misuse }))).toBe("invalid_argument");
  });

  test("a group that cannot be checked is never taken for one with no answer", async () => {
    const { fake } = withOffsite();
    const { recall } = await start(backend, fake);
    fake.fault("listGroupMembers", { kind: "reset" });
    expect(codeOf(await recall.search({ ...ANN, question: QUESTION }))).toBe("unavailable");
  });
});

test("paging ends", async () => {
  const fake = world();
  postMany(fake, "group:g1", 300, (at) => `okapi ${at}`);
  const { recall } = await start("local", fake);
  const hits = (await allPages(recall, { ...ANN, question: "okapi", limit: 50 })).flatMap((page) => page.messages);
  expect([hits.length, new Set(hits.map(({ seq }) => seq)).size]).toEqual([200, 200]);
});

test("a quote joins an answer to its question across other talk", async () => {
  const { fake, say, asked } = withOffsite();
  const reply = { message_id: asked.message_id, message_seq: asked.message_seq, from_uid: "ann", payload: {} };
  say("olga", { type: 1, content: "Changed to Hilltop.", reply }, 10);
  const { recall } = await start("local", fake);
  expect(textsOf(await recall.search({ ...ANN, question: QUESTION, limit: 3 }))).toContain("Changed to Hilltop.");
});

test("of a long message, the part with the question's words is shown", async () => {
  const fake = world();
  fake.post(
    "ann",
    "group:g1",
    `${"Nothing to see. ".repeat(200)}The offsite venue is Lakeside. ${"More. ".repeat(200)}`,
  );
  const [hit] = dataOf(await (await start("local", fake)).recall.search({ ...ANN, question: QUESTION })).messages;
  expect(hit).toMatchObject({ content: expect.stringContaining("venue is Lakeside"), truncated: true });
});

test("a scan that runs out of time says how far it got", async () => {
  const fake = world();
  fake.post("ann", "group:g1", "The offsite venue is Hilltop", { timestamp: now() - DAY });
  postMany(fake, "group:g1", 500, (at) => (at === 499 ? "The offsite venue is Lakeside" : "chatter"));
  fake.fault("syncMessages", { kind: "hang" }, { when: ({ body }) => body.start_message_seq > 0 });
  const { recall } = await start("scan", fake, { timeoutMs: 8000 });
  const data = dataOf(await recall.search({ ...ANN, question: QUESTION, target: "group:g1" }));
  expect(data).toMatchObject({ partial: true, uncovered: [{ target: "group:g1", before: expect.any(String) }] });
  expect(data.messages[0].content).toContain("Lakeside");
});

test.each([
  [{ question: "Where?", query: "a" }, "not both"],
  [{ question: "？！" }, "Write a sentence"],
  [{ question: ["where"] }, "Write a sentence"],
  [{ question: "x".repeat(1_000_000) }, "300 characters"],
])("bad arguments %# get an error that says what to write, before any request", async (request, advice) => {
  const fake = world();
  const result = await open(fake).recall.search({ ...ANN, ...request });
  expect(result).toMatchObject({ code: "invalid_argument", error: expect.stringContaining(advice) });
  expect(fake.requests).toEqual([]);
});
