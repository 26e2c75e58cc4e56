import { setImmediate as tick } from "node:timers/promises";
import { expect, test } from "vitest";
import { TurnQueue } from "../../../src/plugin/inbound/turn-queue.ts";

const job = (sender, run) => ({ sender, run });
const never = new AbortController().signal;

test("one session's turns run one at a time and in order, also after one fails; another session does not wait", async () => {
  const queue = new TurnQueue();
  const events = [];
  const turn = (session, name) =>
    queue.enqueue(
      session,
      job(name, async () => {
        events.push(`${name} starts`);
        await tick();
        events.push(`${name} ends`);
        if (name === "ann") throw new Error("failed");
      }),
      never,
    );
  const results = await Promise.allSettled([turn("g1", "ann"), turn("g1", "bob"), turn("g2", "zed")]);
  expect(results.map(({ status }) => status)).toEqual(["rejected", "fulfilled", "fulfilled"]);
  expect(events.filter((event) => !event.startsWith("zed"))).toEqual([
    "ann starts",
    "ann ends",
    "bob starts",
    "bob ends",
  ]);
  expect(events.indexOf("zed starts")).toBeLessThan(events.indexOf("ann ends"));
});

test("one sender's flood does not starve the others, and stays in order", async () => {
  const queue = new TurnQueue();
  const order = [];
  const turn = (sender, name) =>
    queue.enqueue(
      "g1",
      job(sender, async () => void order.push(name)),
      never,
    );
  const flood = Array.from({ length: 100 }, (_, index) => index);
  await Promise.all([...flood.map((index) => turn("bob", index)), turn("ann", "ann")]);
  expect(order.indexOf("ann")).toBe(5);
  expect(order.filter((name) => name !== "ann")).toEqual(flood);
});

test("an account that stops takes its waiting turns out, and leaves the running one and the others'", async () => {
  const queue = new TurnQueue();
  const stopping = new AbortController();
  const ran = [];
  const turn = (name, signal) =>
    queue.enqueue(
      "g1",
      job(name, () => tick().then(() => void ran.push(name))),
      signal,
    );
  const turns = [turn("running", stopping.signal), turn("waiting", stopping.signal), turn("other account", never)];
  stopping.abort();
  await Promise.all(turns);
  expect(ran).toEqual(["running", "other account"]);
});
