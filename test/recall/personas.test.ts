import { expect, test } from "vitest";
import { codeOf, live, open, sample, textsOf } from "./harness.ts";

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

test("a copied command revokes nothing in the grantor's DM", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const { message_id } = fake.post("olga", "user:bot_a", "mine");
  recall.observe(live("olga", "user:olga", { type: 99, cmd: "messageRevoke", param: { message_id }, ...MARKS[0] }));
  expect(textsOf(await recall.read({ requester: "olga", origin: "user:olga", target: "user:olga" }))).toEqual(["mine"]);
});
