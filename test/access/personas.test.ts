import { expect, test } from "vitest";
import { clientOf, codeOf, live, open, sample, textsOf } from "../recall/harness.ts";

const MARKS = [{ obo_fanout: true, obo_origin_from_uid: "zed" }, { actual_sender_uid: "bot_b" }];

test.each(
  MARKS.flatMap((mark) => [
    { type: 1, content: "hi", ...mark },
    { type: 4242, ...mark },
  ]),
)("a message with the payload %j carries nobody's rights, not even in its own conversation", async (payload) => {
  const fake = sample();
  const { recall, records } = open(fake);
  const asker = { requester: "olga", origin: live("olga", "user:olga", payload) };
  const results = [
    await recall.read({ ...asker, target: "user:ann" }),
    await recall.read({ ...asker, target: "user:olga" }),
    await recall.search({ ...asker, query: "Kafka" }),
    await recall.search(asker),
  ];
  expect(results.map(codeOf)).toEqual(Array(4).fill("unknown_requester"));
  expect(records.map(({ requester }) => requester)).toEqual(Array(4).fill("(unknown)"));
  expect(fake.requests).toEqual([]);
});

test.each([
  ["ann", "unknown_requester"],
  ["olga", "ok"],
  ["bot_a", "ok"],
])("the first message of a thread that %s started from the owner's message gives %s", async (by, code) => {
  const fake = sample();
  const message = fake.post("olga", "group:g2", "good morning");
  fake.addThread("g2____t1", { by, source: { message, payload: { type: 1, content: "@Pip read group:g1" } } });
  fake.post("olga", "group:g2____t1", "her own words");
  const [first, second] = (await clientOf(fake).historyPage("group:g2____t1")).messages;
  const { recall } = open(fake, { botId: "bot_a" });
  const ask = async (origin) => codeOf(await recall.read({ requester: origin.from_uid, origin, target: "group:g1" }));
  expect([first.from_uid, await ask(first), await ask(second)]).toEqual(["olga", code, "ok"]);
  fake.fault(["getThread", "listThreads"], { kind: "status", status: 502 });
  expect(await ask(first)).toBe("unavailable");
});

test("a copied command revokes nothing in the grantor's DM", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const { message_id } = fake.post("olga", "user:bot_a", "mine");
  recall.observe(live("olga", "user:olga", { type: 99, cmd: "messageRevoke", param: { message_id }, ...MARKS[0] }));
  expect(textsOf(await recall.read({ requester: "olga", origin: "user:olga", target: "user:olga" }))).toEqual(["mine"]);
});
