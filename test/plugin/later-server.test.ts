import { expect, test } from "vitest";
import { eventually } from "../../harness/loopback.ts";
import {
  act,
  callAs,
  fake,
  freshForEachTest,
  mention,
  restartAs,
  start,
  stop,
  turnAbout,
  turns,
  WAIT,
} from "./running.ts";

freshForEachTest();

const resultOf = async (...call) => JSON.parse((await callAs(...call)).content[0].text);

test("a question that was revoked while the bot was offline starts no turn, and is not quoted or shown as talk", async () => {
  await restartAs({ generation: "later" });
  await start({});
  mention("ann", "group:g1", "first");
  await fake.waitForSent({ text: "done" }, WAIT);
  await stop();
  const secret = mention("ann", "group:g1", "the secret");
  fake.recall(secret);
  const reply = { message_id: secret.message_id, message_seq: secret.message_seq };
  fake.post("olga", "group:g1", { type: 1, content: "second", reply }, { mention: ["bot_a"] });
  await start({});
  await turnAbout("second");
  expect(turns).toHaveLength(2);
  expect(JSON.stringify(turns)).not.toContain("secret");
});

test("in a group that the server leaves out of its list, the bot answers and reads, for members only", async () => {
  await restartAs({ generation: "later" });
  fake.addGroup("box", { members: ["ann", "bot_a"], unlisted: true, silent: true });
  fake.addThread("box____t1", { silent: true });
  fake.post("ann", "group:box____t1", "an okapi", { silent: true });
  await start({});
  mention("ann", "group:box____t1", "hello");
  expect((await fake.waitForSent({ text: "done" }, WAIT)).target).toBe("group:box____t1");
  for (const [uid, origin, target] of [
    ["ann", "group:box____t1", undefined],
    ["ann", "user:ann", "group:BOX____t1"],
    ["bob", "user:bob", "group:box____t1"],
    ["bob", "user:bob", undefined],
  ]) {
    const read = await resultOf(uid, origin, "dmwork_read", { target: target ?? origin });
    const found = await resultOf(uid, origin, "dmwork_search", { target, query: "okapi" });
    expect([read, found].map((it) => JSON.stringify(it).includes("an okapi"))).toEqual([uid === "ann", uid === "ann"]);
  }
});

test("events of the new kinds are cleared from the queue, and start no turn", async () => {
  await restartAs({ generation: "later" });
  fake.queueEvent("doc_comment_mention", { doc_id: "d1", comment_id: "c1", from_uid: "ann", text: "Look" });
  fake.queueEvent("bot_task", { source: "ci", task_type: "review", prompt: "Look" });
  await start({});
  await eventually("both acknowledgements", () => fake.requestsTo("ackEvent").length === 2, WAIT.timeoutMs);
  expect(turns).toEqual([]);
});

test.each([
  ["later", ["user:lee"]],
  ["current", []],
])("on a %s server, a send to Li among 200 people named Lisa reaches %j", async (generation, targets) => {
  await restartAs({ generation });
  for (let at = 0; at < 200; at++) fake.addPerson(`lisa${at}`);
  fake.addPerson("lee", { name: "Li" });
  fake.addFriend("lee");
  await start({ locale: "en" });
  const result = await act("send", { to: "Li", message: "hi" }).catch(String);
  expect(fake.sent.map(({ target }) => target)).toEqual(targets);
  expect(JSON.stringify(result).includes("than the server lists")).toBe(generation === "current");
});
