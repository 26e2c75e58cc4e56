import { expect, onTestFinished, test, vi } from "vitest";
import { createContext } from "../../src/realtime/context.ts";
import { EventPoller } from "../../src/realtime/event-poller.ts";
import { listenOptionsSchema } from "../../src/realtime/options.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { clientOf } from "./harness.ts";

const QUESTION = { actions: [{ type: "Action.Submit", id: "go" }] };

/** A poller with the default times, on a clock that the test moves. */
async function start(features) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date", "performance"] });
  const fake = FakeDmwork.sample({ rateLimits: false, features: { cards: true, ...features } });
  const client = clientOf(fake, { fetch: fake.fetch });
  const [offered, statuses] = [[], []];
  const context = createContext(client, listenOptionsSchema.parse({ onStatus: (status) => statuses.push(status) }));
  const running = new EventPoller(context, { offer: (event) => offered.push(event) }).run();
  onTestFinished(async () => {
    context.stop();
    await running;
    vi.useRealTimers();
    expect(statuses).toEqual([]);
  });
  const readsIn = async (seconds) => {
    fake.clearRecords();
    await vi.advanceTimersByTimeAsync(seconds * 1000);
    return fake.requestsTo("listEvents").length;
  };
  await readsIn(0.5);
  return { fake, client, offered, readsIn };
}

test("it reads three times a minute, and every second only while a card is open", async () => {
  const { fake, client, offered, readsIn } = await start();
  expect(await readsIn(60)).toBe(3);
  const card = await client.cards.send("group:g1", QUESTION);
  expect(await readsIn(60)).toBe(60);
  fake.press("ann", card, "go");
  await readsIn(1);
  expect(offered).toHaveLength(1);
  await client.cards.replace("group:g1", card.message_id, { body: [] });
  await readsIn(2);
  expect(await readsIn(60)).toBe(3);
});

test("a card that is added by hand counts for its time, and a forgotten one stops counting", async () => {
  const { client, readsIn } = await start();
  client.cards.open.add("1", 10_000);
  expect(await readsIn(10)).toBe(10);
  await client.cards.send("group:g1", QUESTION);
  await readsIn(15 * 60 + 1);
  expect(await readsIn(60)).toBe(3);
});

test("where the server waits, a press comes at once with three reads a minute, open card or not", async () => {
  const { fake, client, offered, readsIn } = await start({ eventWait: true });
  const card = await client.cards.send("group:g1", QUESTION);
  expect(await readsIn(60)).toBe(3);
  client.cards.open.delete(card.message_id);
  fake.post("ann", "user:ann", "a message ends the wait too");
  await readsIn(2);
  fake.press("ann", card, "go");
  await readsIn(0);
  expect(offered).toMatchObject([{ event_type: "card_action" }]);
});

test("a long queue of messages does not delay the press behind it", async () => {
  const { fake, client, offered, readsIn } = await start();
  for (let count = 0; count < 250; count++) fake.post("ann", "user:ann", "hello");
  fake.press("ann", await client.cards.send("group:g1", QUESTION), "go");
  expect(await readsIn(1)).toBe(3);
  expect(offered).toHaveLength(1);
});
