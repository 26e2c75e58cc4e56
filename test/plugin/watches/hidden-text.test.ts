import { expect, test } from "vitest";
import { refOf } from "../../../src/history/refs.ts";
import { startWithModel, turn } from "../consent/turns.ts";
import { fake, freshForEachTest } from "../running.ts";
import { alertNumber, heard, MINUTE, nothingWaits, quotesOf, wallClock, watch } from "./support.ts";

freshForEachTest();

const [GROUP, THREAD] = ["group:g1", "group:g1____t7"];
const SECRET = "Jenkins zqsecret";
const burnt = (flame = 1) => ({ type: 1, content: SECRET, flame });
const forward = (...payloads) => ({ type: 11, msgs: payloads.map((payload) => ({ from_uid: "olga", payload })) });
const OPEN = { type: 1, content: "Jenkins open" };
const cite = (target, { message_seq }) => `[${refOf(target)}#${message_seq}]`;

test.each([
  ["is marked with true", burnt(true)],
  ["is marked with a text", burnt("1")],
  ["is a file's name", { type: 8, name: `${SECRET}.txt`, url: "chat/1/a.txt", size: 3, flame: 1 }],
  ["is in a forward inside a forward", forward(OPEN, forward(burnt()))],
  ["is quoted by a reply", { ...OPEN, reply: { message_id: "1", message_seq: 1, from_uid: "olga", payload: burnt() } }],
])("what is burnt after reading and %s is in no alert and no source", async (_, payload) => {
  await startWithModel();
  await watch("ann");
  const posted = [fake.post("olga", GROUP, payload), fake.post("olga", GROUP, "Jenkins last")];
  await alertNumber(1);
  await nothingWaits();
  await turn("ann", "dm", async ({ read, answer }) => {
    await read({ target: GROUP });
    await answer(`See ${posted.map((it) => cite(GROUP, it)).join("")}.`);
  });
  const sent = fake.sent.map((it) => it.payload);
  expect(sent.at(-1).msgs.at(-1).payload.content).toBe("Jenkins last");
  expect(JSON.stringify(sent)).not.toContain("zqsecret");
});

test.each([
  ["all her groups", undefined],
  ["the thread's group", GROUP],
  ["the thread and another group", [THREAD, "group:g2"]],
])("a watch on %s tells and cites nothing of a thread that was deleted meanwhile", async (_, target) => {
  const skip = wallClock();
  await startWithModel();
  await watch("ann", { target });
  const told = fake.post("olga", THREAD, "Jenkins first");
  await alertNumber(1);
  await nothingWaits();
  await heard(THREAD, fake.post("olga", THREAD, SECRET));
  fake.deleteThread("g1____t7");
  skip(5 * MINUTE);
  fake.post("olga", target === GROUP ? GROUP : "group:g2", "Jenkins last");
  expect(quotesOf(await alertNumber(2))).toEqual(["Olga: Jenkins last"]);
  await nothingWaits();
  await turn("ann", "dm", ({ answer }) => answer(`See ${cite(THREAD, told)}.`));
  expect(fake.sent.at(-1).text).toBe("See.");
});
