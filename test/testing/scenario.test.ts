import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FakeDmwork } from "../../src/testing/index.ts";
import { start } from "./support.ts";

describe("the scenario", () => {
  test("the sample has its people, groups and thread", async () => {
    const { fake, client } = await start();
    expect(await client.register()).toMatchObject({ robot_id: "bot_a", name: "Pip", owner_uid: "olga" });
    expect([fake.membersOf("g1"), fake.membersOf("g2")]).toEqual([
      ["olga", "ann", "bot_a"],
      ["olga", "ann", "bob", "bot_a"],
    ]);
    expect((await client.historyPage("group:g1____t7")).messages).toHaveLength(2);
    await expect(client.historyPage("user:zed")).rejects.toMatchObject({ code: "not_friend" });
  });

  test("every time that it makes up follows `Date.now`, so a test can hold its clock still", async () => {
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.parse("2030-03-10T04:00Z"));
    onTestFinished(() => clock.mockRestore());
    const { fake, client } = await start();
    fake.post("ann", "group:g2", "hi");
    const { messages } = await client.historyPage("group:g2");
    const hoursAgo = messages.map(({ timestamp }) => (Date.now() / 1000 - timestamp) / 3600);
    expect([Math.min(...hoursAgo), Math.max(...hoursAgo) < 24 * 60]).toEqual([0, true]);
  });

  test("a post keeps its time, expiry and mention, under an id that a double cannot hold", async () => {
    const { fake, client } = await start();
    const posted = fake.post("ann", "group:g1", "hi", {
      timestamp: "2026-01-01T00:00:00Z",
      expire: 5,
      mention: ["bot_a"],
    });
    const { value } = await client.history("group:g1").next();
    expect(value).toMatchObject({
      ...posted,
      timestamp: 1767225600,
      expire: 5,
      payload: { mention: { uids: ["bot_a"] } },
    });
    expect(BigInt(Number(posted.message_id))).not.toBe(BigInt(posted.message_id));
  });

  test("members show their role and latest join", async () => {
    const { fake, call } = await start();
    fake.removeMember("g1", "ann");
    fake.addMember("g1", "ann", { role: "manager", joinedAt: new Date("2026-03-01T08:00:00Z") });
    const { json } = await call("listGroupMembers", { params: { group_no: "g1" } });
    expect(json.at(-1)).toMatchObject({ uid: "ann", role: 2, created_at: "2026-03-01T08:00:00Z" });
  });

  test("each bot has its own DMs, and a replaced token is refused", async () => {
    const { fake, call } = await start();
    const token = fake.addBot("bot_b", { owner: "bob" });
    const body = { channel_id: "ann", channel_type: 1 };
    expect((await call("syncMessages", { token, body })).code).toBe("not_friend");
    fake.addFriend("ann", "bot_b");
    expect((await call("syncMessages", { token, body })).json.messages).toEqual([]);
    fake.setToken("bf_new", "bot_b");
    expect((await call("heartbeat", { token })).status).toBe(401);
    expect(fake.requests.map(({ bot }) => bot)).toEqual(["bot_b", "bot_b", undefined]);
  });

  test("an app has DMs only, and only those that a person started", async () => {
    const { fake, call } = await start();
    const token = fake.addBot("helpdesk", { owner: "olga", token: "app_1", friends: ["ann"] });
    const send = async (channel_id, channel_type) =>
      (await call("sendMessage", { token, body: { channel_id, channel_type, payload: { type: 1 } } })).code;
    expect(await send("ann", 1)).toBeUndefined();
    expect(await send("bob", 1)).toBe("conversation_not_started");
    expect(await send("g1", 2)).toBe("app_bot_dm_only");
    expect((await call("createGroup", { token, body: { members: ["ann"] } })).code).toBe("app_bot_unsupported");
  });

  test("a persona posts in its grantor's name", async () => {
    const { fake, client } = await start();
    fake.grantPersona("olga");
    await client.sendText("group:g1", "as Olga", { onBehalfOf: "olga" });
    expect((await client.history("group:g1").next()).value.from_uid).toBe("olga");
  });

  test("a near name for a secret gives the candidates, not a value", async () => {
    const { fake, call } = await start();
    const secret_id = fake.addSecret("olga", "Deploy key", "one");
    fake.addSecret("ann", "deploy", "not the owner's");
    const { status, json } = await call("resolveSecret", { body: { query: "deploy" } });
    expect([status, json.error.details.candidates]).toEqual([422, [{ secret_id, display_name: "Deploy key" }]]);
  });

  test.each([
    [(fake) => fake.addPerson("ann"), 'already has a user "ann"'],
    [(fake) => fake.addPerson("a b"), "cannot be a user's id"],
    [(fake) => fake.addGroup("G1", { members: ["ann"] }), "already has a group"],
    [(fake) => fake.addGroup("g3", { members: ["ann", "carol"] }), 'no user "carol". Make it with addPerson()'],
    [(fake) => fake.addThread("g1"), "Write <group>____<thread>"],
    [(fake) => fake.post("bob", "group:g1", "hi"), "addMember()"],
    [(fake) => fake.post("ann", "g1", "hi"), "is not a target"],
    [(fake) => fake.post("ann", "group:g1", "hi", { timestamp: Date.now() }), "seconds since 1970"],
    [(fake) => fake.recall("42"), 'no message "42"'],
    [() => new FakeDmwork().botToken, "addBot()"],
  ])("a mistake says what to do: %#", (act, advice) => {
    expect(() => act(FakeDmwork.sample())).toThrow(advice);
  });

  test("it holds 2,000 groups and 100,000 messages", async () => {
    const { fake, client, call } = await start({ features: { search: "on" } });
    for (let group = 0; group < 2000; group++) {
      fake.addGroup(`big${group}`, { members: ["ann", "bot_a"] });
      for (let count = 0; count < 50; count++) fake.post("ann", `group:big${group}`, `note n${group}x${count}`);
    }
    expect(await client.groups.list()).toHaveLength(2002);
    const { json } = await call("searchGlobalMessages", { body: { keyword: "n1999x49" } });
    expect(json.data).toMatchObject([{ message: { channel_id: "big1999", message_seq: 51 } }]);
  });
});

describe("the records", () => {
  test("waits in a row get messages in a row, sent before or after", async () => {
    const { fake, client } = await start();
    await client.sendText("user:ann", "one");
    await client.sendText("user:bob", "aside");
    const waits = Promise.all([1, 2].map(() => fake.waitForSent({ target: "user:ann" })));
    await client.sendText("user:ann", "two");
    expect((await waits).map(({ text }) => text)).toEqual(["one", "two"]);
    expect(await fake.waitForSent({ text: /side/ })).toMatchObject({
      bot: "bot_a",
      payload: { space_id: fake.spaceId },
    });
    await expect(fake.waitForSent({}, { timeoutMs: 5 })).rejects.toThrow("Waited 5 ms for a sent message");
  });

  test("a refused send is a request, but not a sent message", async () => {
    const { fake, client } = await start();
    await client.sendText("user:zed", "hi").catch(() => {});
    expect(fake.requestsTo("sendMessage")).toMatchObject([{ status: 400, body: { channel_id: "zed" } }]);
    expect(fake.sent).toEqual([]);
    fake.clearRecords();
    expect(fake.requests).toEqual([]);
  });
});

describe("the older generation", () => {
  test("its refusals have a text and no code", async () => {
    const { call } = await start({ generation: "older" });
    const params = { group_no: "nowhere" };
    const msg = "bot is not a member of this group";
    expect((await call("listGroupMembers", { params })).json).toEqual({ msg, status: 400 });
    expect(await call("getGroupMd", { params })).toMatchObject({ status: 403, json: { msg } });
    expect((await call("getUser", { query: { uid: "nobody" } })).status).toBe(404);
  });

  test("it lacks the newer routes, but keeps voice context by itself", async () => {
    const { call } = await start({ generation: "older", features: { search: "on" } });
    expect(await call("searchGlobalMessages", { body: {} })).toMatchObject({ status: 404, json: undefined });
    expect((await call("updateVoiceContext", { body: { context: "Pip" } })).status).toBe(200);
  });

  test("it does not protect managers, and disbanding deletes the history", async () => {
    const { fake, client, call } = await start({ generation: "older" });
    fake.setRole("g1", "ann", "manager");
    await call("removeGroupMembers", { params: { group_no: "g1" }, body: { members: ["ann"] } });
    expect(fake.membersOf("g1")).not.toContain("ann");
    fake.disband("g1");
    expect((await client.historyPage("group:g1")).messages).toEqual([]);
  });
});
