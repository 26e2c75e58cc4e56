import { describe, expect, test } from "vitest";
import { DmworkUnsupportedError } from "../../src/index.ts";
import { clientOf, sample } from "../recall/harness.ts";

function later(options = {}) {
  const fake = sample({ generation: "later", ...options });
  return { fake, client: clientOf(fake) };
}

describe.each(["current", "older"])("the %s generation", (generation) => {
  test.each([
    (client) => client.message("group:g1", "1"),
    (client) => client.message("group:g1____t7", "1"),
    (client) => client.message("user:ann", "1"),
    (client) => client.threads.archive("g1", "t7"),
    (client) => client.users.getMany(["ann"]),
    (client) => client.users.inSpace("ann", "s"),
    (client) => client.personas.ownerGrant("s"),
  ])("lacks later route %#", async (call) => {
    await expect(call(clientOf(sample({ generation })))).rejects.toBeInstanceOf(DmworkUnsupportedError);
  });
});

test("one message is as history has it, until it is hidden in any way", async () => {
  const { fake, client } = later();
  const { message_id } = fake.post("ann", "group:g1____t7", "hello");
  const [stored] = (await client.historyPage("group:g1____t7", { limit: 1 })).messages;
  expect(stored).toMatchObject(await client.message("group:g1____t7", message_id));
  const [revoked, deleted, ...hidden] = [
    fake.post("ann", "group:g1", "oops"),
    fake.post("ann", "group:g1", "oops"),
    fake.post("ann", "group:g1", { type: 1, content: "psst", visibles: ["olga"] }),
    fake.post("ann", "group:g1", "brief", { timestamp: 1000, expire: 1 }),
  ];
  fake.recall(revoked);
  fake.deleteMessage(deleted);
  for (const it of [revoked, deleted, ...hidden, stored])
    expect(await client.message("group:g1", it.message_id)).toBeUndefined();
});

test("any number of users are fetched in batches, each once", async () => {
  const { fake, client } = later();
  const unknown = Array.from({ length: 250 }, (_, at) => `nobody${at}`);
  expect(await client.users.getMany(["ann", ...unknown, " ann"])).toMatchObject({
    users: [{ name: "Ann" }],
    missing_uids: unknown,
  });
  expect(await client.users.getMany([])).toEqual({ users: [], missing_uids: [] });
  expect(fake.requests).toHaveLength(2);
});

test.each([
  ["current", 199, 199, false],
  ["current", 450, 200, true],
  ["later", 400, 400, false],
  ["later", 2001, 2000, true],
])("on a %s server, of %i namesakes %i are listed", async (generation, count, length, isCut) => {
  const { fake, client } = later({ generation });
  for (let at = 0; at < count; at++) fake.addPerson(`lisa${at}`);
  const found = await client.users.searchAll("Lisa");
  expect([found.members.length, found.isCut]).toEqual([length, isCut]);
});

test("another's thread is archived only by a manager", async () => {
  const { fake, client } = later();
  await expect(client.threads.archive("g1", "t7")).rejects.toMatchObject({ code: "store_failed", transient: false });
  fake.setRole("g1", "bot_a", "manager");
  await client.threads.archive("g1", "t7");
  expect((await client.threads.get("g1", "t7")).status).toBe(2);
});

test("only a grant from the bot's owner is listed", async () => {
  const { fake, client } = later();
  fake.grantPersona("ann");
  expect(await client.personas.ownerGrant(fake.spaceId)).toBeUndefined();
  fake.grantPersona("olga");
  expect(await client.personas.ownerGrant(fake.spaceId)).toMatchObject({ grant_state: "ACTIVE" });
});

test("a bot's own switches can forbid buttons", async () => {
  const { client } = later({ features: { cards: true, cardsAllowed: "display" } });
  expect((await client.cards.profile()).config).toMatchObject({ display_enabled: true, interaction_enabled: false });
  await client.cards.send("group:g1", { body: [{ type: "TextBlock", text: "hi" }] });
  const withButton = client.cards.send("group:g1", { actions: [{ type: "Action.Submit", id: "go" }] });
  await expect(withButton).rejects.toMatchObject({ code: "card_invalid" });
});

test("a bot's overall limit, met by a search, holds back its other requests too", async () => {
  const { fake, client } = later({ features: { search: "on" } });
  fake.setRateLimits({ botOverall: { perSecond: 0.001, burst: 1 } });
  await client.groups.list();
  await expect(client.search.messages("group:g1", { keyword: "x" })).rejects.toMatchObject({ status: 429 });
  await expect(client.groups.list()).rejects.toMatchObject({ code: "rate_limited" });
  expect(fake.requests).toHaveLength(2);
});
