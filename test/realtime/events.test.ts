import { describe, expect, test } from "vitest";
import { listen } from "../../src/index.ts";
import { clientOf, startFake, tempDir, until, watchConnected, watchInbox } from "./harness.ts";

const QUESTION = {
  body: [{ type: "Input.Text", id: "note" }],
  actions: [{ type: "Action.Submit", id: "go", data: { ref: "r1" } }],
};
/** Both readers of the queue run all the time, so each event is read many times over. */
const BUSY = { openPollMs: 5, idlePollMs: 5, eventsIntervalMs: 10 };

async function start(target = "group:g2") {
  const fake = await startFake({ features: { cards: true } });
  const client = clientOf(fake);
  const card = await client.cards.send(target, QUESTION);
  const events = [];
  const queued = async () => (await client.events.list()).filter(({ message }) => !message);
  return {
    fake,
    client,
    card,
    events,
    onEvent: (event) => void events.push(event),
    pressers: () => events.map(({ operator_uid }) => operator_uid),
    queued,
    cleared: () => until(async () => expect(await queued()).toEqual([])),
    moreReads: async () => {
      const count = fake.requestsTo("listEvents").length;
      await until(() => expect(fake.requestsTo("listEvents").length).toBeGreaterThan(count + 10));
    },
  };
}

test("a press comes once, typed, and is acknowledged only after onEvent returns", async () => {
  const { fake, client, card, events, queued, cleared, moreReads } = await start("group:g1____t7");
  const gate = Promise.withResolvers();
  await watchConnected(fake, { timing: BUSY, onEvent: (event) => (events.push(event), gate.promise) }, client);
  fake.press("olga", card, "go", { note: "now" });
  await moreReads();
  expect(await queued()).toHaveLength(1);
  gate.resolve();
  await cleared();
  await moreReads();
  expect(events).toEqual([
    {
      type: "press",
      event_id: expect.any(Number),
      message_id: card.message_id,
      action_id: "go",
      operator_uid: "olga",
      inputs: { note: "now" },
      data: { ref: "r1" },
      channel_id: "g1____t7",
      channel_type: 5,
      target: "group:g1____t7",
      space_id: fake.spaceId,
      acted_at: expect.any(Number),
    },
  ]);
});

test("a press in a DM is answered to the person, in the card's space", async () => {
  const { fake, client } = await start();
  fake.addSpace("side", ["ann", "bot_a"]);
  const onEvent = async (press) => {
    await client.cards.replace(press, press.message_id, { body: [] });
    await client.sendText(press, "Done");
  };
  await watchConnected(fake, { onEvent }, client);
  fake.press("ann", await client.cards.send("user:ann", QUESTION, { spaceId: "side" }), "go");
  expect(await fake.waitForSent({ text: "Done" })).toMatchObject({ target: "user:ann", payload: { space_id: "side" } });
  expect(fake.edits).toMatchObject([{ target: "user:ann", isLive: true }]);
});

test("other events come as they are, and so does a press that cannot be read", async () => {
  const { fake, events, onEvent, cleared } = await start();
  fake.post("ann", "user:ann", "a message is no event");
  fake.queueEvent("bot_task", { data: "text", operator: { uid: "ann" } });
  fake.queueEvent("card_action", { action_id: 7 });
  const bare = { message_id: "1", channel_id: "g1", channel_type: 2, action_id: "a", operator_uid: "ann", acted_at: 1 };
  fake.queueEvent("card_action", { ...bare, inputs: null });
  await watchConnected(fake, { onEvent });
  await cleared();
  expect(events).toMatchObject([
    { type: "other", event_type: "bot_task", event_data: { data: "text", operator: { uid: "ann" } } },
    { type: "other", event_type: "card_action", event_data: { action_id: 7 } },
    { type: "press", inputs: {}, data: {} },
  ]);
});

test("without onEvent, an open card causes no read, and a press is dropped", async () => {
  const { fake, client, card, cleared } = await start();
  const first = await watchConnected(fake, { timing: { openPollMs: 1, idlePollMs: 1 } }, client);
  fake.post("ann", "user:ann", "hello");
  await first.gets("hello");
  await first.stop();
  expect(fake.requestsTo("listEvents").filter(({ body }) => "wait" in body)).toEqual([]);
  fake.press("ann", card, "go");
  await watchConnected(fake, { timing: BUSY }, client);
  await cleared();
});

test("a press that the poller missed is found by the read from the start", async () => {
  const { fake, card, onEvent, pressers, cleared } = await start();
  fake.fault(
    "listEvents",
    { kind: "status", status: 200, body: '{"status":1,"results":[]}' },
    { when: ({ body }) => "wait" in body },
  );
  await watchConnected(fake, { onEvent, timing: BUSY });
  fake.press("ann", card, "go");
  await cleared();
  expect(pressers()).toEqual(["ann"]);
});

test("a proxy that cuts waiting reads off is reported, and presses still come", async () => {
  const { fake, card, onEvent, pressers } = await start();
  fake.fault("listEvents", { kind: "status", status: 504 }, { when: ({ body }) => "wait" in body });
  fake.press("ann", card, "go");
  const watcher = await watchConnected(fake, { onEvent });
  await until(() => expect(pressers()).toEqual(["ann"]));
  expect(watcher.codes()).toContain("server_error");
});

describe("a handler", () => {
  test("that throws is reported and called again, while other presses go on", async () => {
    const { fake, card, onEvent, pressers, queued, cleared } = await start();
    let isBroken = true;
    const fussy = (press) => {
      if (isBroken && press.operator_uid === "ann") throw new Error("no database");
      onEvent(press);
    };
    for (const who of ["ann", "bob"]) fake.press(who, card, "go");
    const watcher = await watchConnected(fake, { onEvent: fussy, timing: BUSY });
    await watcher.sees("error", 2);
    expect(watcher.of("error")[0].error).toMatchObject({
      code: "event_failed",
      message: expect.stringMatching(/"ann".*"go".*no database/),
    });
    await until(async () => expect(await queued()).toMatchObject([{ event_data: { operator_uid: "ann" } }]));
    isBroken = false;
    await cleared();
    expect(pressers()).toEqual(["bob", "ann"]);
  });

  test("that is slow holds up its own card's presses, but no other card and no message", async () => {
    const { fake, client, card, events, pressers, cleared } = await start();
    const gate = Promise.withResolvers();
    const onEvent = (press) => (events.push(press), press.operator_uid === "ann" && gate.promise);
    const watcher = await watchConnected(fake, { onEvent, timing: BUSY });
    for (const who of ["ann", "bob"]) fake.press(who, card, "go");
    fake.press("olga", await client.cards.send("group:g1", QUESTION), "go");
    fake.post("ann", "user:ann", "hello");
    await watcher.gets("hello");
    await until(() => expect(pressers()).toEqual(["ann", "olga"]));
    gate.resolve();
    await cleared();
    expect(pressers()).toEqual(["ann", "olga", "bob"]);
  });

  test("that hangs is reported and passed over, and its press comes again after a restart", async () => {
    const { fake, card, events, onEvent, pressers, cleared, moreReads } = await start();
    const hanging = (press) => (events.push(press), press.operator_uid === "ann" && new Promise(() => undefined));
    for (const who of ["ann", "bob"]) fake.press(who, card, "go");
    const first = await watchConnected(fake, { onEvent: hanging, timing: { ...BUSY, eventTimeoutMs: 20 } });
    await until(() => expect(pressers()).toEqual(["ann", "bob"]));
    await moreReads();
    expect(first.codes()).toEqual(["event_stuck"]);
    await first.stop();
    await watchConnected(fake, { onEvent });
    await cleared();
    expect(pressers()).toEqual(["ann", "bob", "ann"]);
  });

  test("that is under way at a stop is acknowledged before the loop ends", async () => {
    const { fake, client, card, queued } = await start();
    const controller = new AbortController();
    const onEvent = async (press) => {
      controller.abort();
      await client.sendText(press, "Goodbye");
    };
    fake.press("ann", card, "go");
    for await (const message of listen(client, { onEvent, signal: controller.signal })) expect(message).toBeDefined();
    expect(await queued()).toEqual([]);
  });
});

test("across restarts an inbox hands each press out once, even one whose acknowledgement failed", async () => {
  const { fake, card, onEvent, pressers, cleared, moreReads } = await start();
  const options = { stateDir: await tempDir(), onEvent, timing: BUSY };
  const outage = fake.fault("ackEvent", { kind: "status", status: 502 });
  const first = await watchInbox(clientOf(fake), options);
  fake.press("ann", card, "go");
  await first.sees("error");
  await moreReads();
  await first.close();
  outage.clear();
  fake.press("bob", card, "go");
  await watchInbox(clientOf(fake), options);
  await cleared();
  expect(pressers()).toEqual(["ann", "bob"]);
});
