import { describe, expect, test } from "vitest";
import { OPERATIONS } from "../../generated/operations.ts";
import { DmworkApiError, DmworkUnsupportedError } from "../../src/index.ts";
import { parseJson } from "../../src/util/json.ts";
import { recorded } from "../spec/recordings.ts";
import { collect, failureOf, replay, scripted } from "./servers.ts";

const NOTHING = () => undefined;
const LIST = (body) => body.list;
const EMPTY = () => [];

// Each row: a recording, the call that makes its request, and what the call gives if that is not the whole answer.
// `at` has the recording's group, thread, webhook and conversation; `body` and `query` are its request's.
const CALLS = [
  ["register: register", (c, { body }) => c.register(body)],
  ["register: set commands", (c, { body }) => c.setCommands(body.commands), NOTHING],
  ["send: typing", (c, { body }) => c.typing(body), NOTHING],
  ["send: card", (c, { body }) => c.send(`group:${body.channel_id}`, body.payload)],
  ["send: read receipt", (c, { body }) => c.markRead(body, body.message_ids), NOTHING],
  ["send: edit", (c, { body }) => c.edit(body, body.message_id, "edited"), NOTHING],
  ["groups: list", (c) => c.groups.list()],
  ["groups: list by space", (c, { query }) => c.groups.list({ spaceId: query.space_id }), EMPTY],
  ["groups: info", (c, { group }) => c.groups.get(group)],
  ["groups: mention_pref on", (c, { group }) => c.groups.mentionPreference(group)],
  ["groups: resolve truncated", (c) => c.groups.resolve("o", { kind: "group", limit: 1 })],
  ["groups: create", (c, { body }) => c.groups.create(body)],
  ["groups: update", (c, { group, body }) => c.groups.update(group, body), NOTHING],
  ["members: list", (c, { group }) => c.groups.members(group)],
  ["members: add", (c, { group }) => c.groups.addMembers(group, ["zed", "bot_c"])],
  ["members: remove", (c, { group }) => c.groups.removeMembers(group, ["zed"])],
  ["md: read", (c, { group }) => c.groups.readMd(group)],
  ["md: write", (c, { group, body }) => c.groups.writeMd(group, body.content)],
  ["threads: create", (c, { group }) => c.threads.create(group, "Plans")],
  ["threads: get", (c, { group, thread }) => c.threads.get(group, thread)],
  ["threads: members", (c, { group, thread }) => c.threads.members(group, thread)],
  ["threads: join", (c, { group, thread }) => c.threads.join(group, thread), NOTHING],
  ["threads: leave", (c, { group, thread }) => c.threads.leave(group, thread), NOTHING],
  ["threads: delete", (c, { group, thread }) => c.threads.delete(group, thread), NOTHING],
  ["threads: md read", (c, { group, thread }) => c.threads.readMd(group, thread)],
  ["threads: md write", (c, { group, thread }) => c.threads.writeMd(group, thread, "# Plans")],
  ["events: empty", (c) => c.events.list({ limit: 20 }), EMPTY],
  ["events: bot added to a group", (c) => c.events.list({ after: 1000003 }), (body) => body.results],
  ["events: ack", (c) => c.events.ack(1000029), NOTHING],
  ["users: user", (c) => c.users.get("ann")],
  ["users: space members", (c) => c.users.search()],
  ["users: space members by keyword", (c, { query }) => c.users.search("an", { spaceId: query.space_id, limit: 10 })],
  ["users: space members without a match", (c) => c.users.search("zzz"), EMPTY],
  ["files: presigned", (c) => c.files.presign("会议 notes.txt", 5)],
  ["voice: read", (c) => c.voice.readContext()],
  ["voice: write", (c) => c.voice.writeContext("Pip, Acme"), NOTHING],
  ["voice: delete", (c) => c.voice.deleteContext(), NOTHING],
  ["search: next page", (c, { channel, rest }) => c.search.messages(channel, rest)],
  ["search: _search_all", (c, { channel, rest }) => c.search.all(channel, rest)],
  ["search: _search_files", (c, { channel, rest }) => c.search.files(channel, rest)],
  ["search: _search_media", (c, { channel }) => c.search.media(channel)],
  ["search: _search_global_messages", (c, { body }) => c.search.globalMessages(body)],
  ["search: _search_global_files", (c, { body }) => c.search.globalFiles(body)],
  ["search: _search_global_groups", (c, { body }) => c.search.globalGroups(body)],
  ["extras: card profile, cards on", (c) => c.cards.profile()],
  ["extras: clear card revisions", (c, { body }) => c.cards.clearRevisions(body, body.message_id)],
  ["extras: obo grant", (c) => c.personas.grant()],
  ["extras: obo grant, none", (c) => c.personas.grant(), NOTHING],
  ["extras: secret", (c) => c.secrets.resolve("demo")],
  ["webhooks: list", (c, { target }) => c.webhooks.list(target), LIST],
  ["webhooks: list in a thread", (c, { target }) => c.webhooks.list(target), LIST],
  ["webhooks: create", (c, { target }) => c.webhooks.create(target, { name: "CI" })],
  ["webhooks: create in a thread", (c, { target }) => c.webhooks.create(target, { name: "CI" })],
  ["webhooks: update", (c, { target, webhook }) => c.webhooks.update(target, webhook, { name: "Builds" })],
  ["webhooks: deliveries", (c, { target, webhook }) => c.webhooks.deliveries(target, webhook), LIST],
  ["webhooks: regenerate", (c, { target, webhook }) => c.webhooks.regenerate(target, webhook)],
  ["webhooks: test", (c, { target, webhook }) => c.webhooks.test(target, webhook)],
  ["webhooks: delete", (c, { target, webhook }) => c.webhooks.delete(target, webhook), NOTHING],
];

function argumentsOf({ path, body, query }) {
  const [, group, thread, webhook] =
    /groups\/(\w+)(?:\/threads\/(\w+))?(?:\/incoming-webhooks\/(\w+))?/.exec(path) ?? [];
  const { channel_id, channel_type, ...rest } = body ?? {};
  const target = `group:${group}${thread ? `____${thread}` : ""}`;
  return { group, thread, webhook, target, body, query, rest, channel: { channel_id, channel_type } };
}

test.each(CALLS)("makes the request of %s, and gives its answer", async (name, call, pick = (body) => body) => {
  const recording = recorded(name);
  const { method, path, query = {}, body = {} } = recording.request;
  const { client, requests } = scripted(() => replay(recording));
  expect(await call(client, argumentsOf(recording.request))).toEqual(pick(parseJson(recording.response.body)));
  expect(
    requests.map(({ method, url, text }) => [
      method,
      url.pathname,
      Object.fromEntries(url.searchParams),
      JSON.parse(text || "{}"),
    ]),
  ).toEqual([[method, path, query, body]]);
});

describe("on the older generation", () => {
  const currentOnly = Object.values(OPERATIONS)
    .filter((operation) => operation.currentOnly)
    .map(({ path }) => new RegExp(`^${path.replace(/\{\w+\}/g, "[^/]+")}$`));
  const isCurrentOnly = ([name]) => currentOnly.some((pattern) => pattern.test(recorded(name).request.path));
  const failure = (name, call) =>
    failureOf(
      call(scripted(() => replay(recorded("errors: unknown route"))).client, argumentsOf(recorded(name).request)),
    );

  test.each(CALLS.filter(isCurrentOnly))("%s is unsupported", async (name, call) => {
    expect(await failure(name, call)).toBeInstanceOf(DmworkUnsupportedError);
  });

  test("a missing route that both generations have points at apiUrl instead", async () => {
    const error = await failure(...CALLS[0].slice(0, 2));
    expect(error).toMatchObject({ code: "bad_response", message: expect.stringContaining("apiUrl") });
  });
});

describe("events", () => {
  test("a queued message reads like any other, and a DM gets its sender as the conversation", async () => {
    const { client } = scripted(() => replay(recorded("events: after being offline")));
    const [dm, mention] = await client.events.list();
    expect(dm.message).toMatchObject({
      message_id: "2134465979214630912",
      target: "user:ann",
      channel_id: "ann",
      channel_type: 1,
      payload: { type: 1, content: "DM while offline" },
    });
    expect(mention.message.target).toBe("group:76de18630ca243d495d40c03f0bf04af");
  });

  test("status 0 is a failure, never an empty list", async () => {
    const { client } = scripted(() => ({ status: 0, msg: "redis is down" }));
    for (const call of [() => client.events.list(), () => collect(client.events.all())]) {
      const error = await failureOf(call());
      expect(error).toBeInstanceOf(DmworkApiError);
      expect(error).toMatchObject({ transient: true, message: expect.stringContaining("redis is down") });
    }
  });

  test("a success without its list is a failure too", async () => {
    await expect(scripted(() => ({ status: 1 })).client.events.list()).rejects.toMatchObject({ code: "bad_response" });
  });

  test("`all` pages to the end of the queue", async () => {
    const queue = Array.from({ length: 250 }, (_, index) => ({ event_id: 1000 + index * 2 }));
    const { client } = scripted(({ text }) => {
      const { event_id, limit } = JSON.parse(text);
      return { status: 1, results: queue.filter((event) => event.event_id > event_id).slice(0, limit) };
    });
    expect(await collect(client.events.all({ after: 1000 }))).toEqual(queue.slice(1));
  });
});

describe("threads", () => {
  const thread = JSON.parse(recorded("threads: get").response.body);

  test.each([0, 100, 230])("lists all of %i, past the server's 100", async (count) => {
    const threads = Array.from({ length: count }, (_, index) => ({ ...thread, short_id: String(index) }));
    const { client } = scripted(({ url }) => {
      const size = Math.min(100, Number(url.searchParams.get("page_size")));
      const start = (Number(url.searchParams.get("page_index")) - 1) * size;
      return { count, list: threads.slice(start, start + size) };
    });
    expect(await client.threads.list("g1")).toEqual(threads);
  });

  test("sends the source message's id as an exact bare number, and nothing else in its place", async () => {
    const { client, requests } = scripted(() => thread);
    await client.threads.create("g1", "0}", { sourceMessageId: "2031000000000000777" });
    await expect(client.threads.create("g1", "x", { sourceMessageId: '1,"name":"y"' })).rejects.toMatchObject({
      code: "invalid_argument",
    });
    expect(requests.map(({ text }) => text)).toEqual(['{"name":"0}","source_message_id":2031000000000000777}']);
  });
});

test("a null list is an empty one", async () => {
  const { client } = scripted(() => null);
  const lists = [
    client.groups.list(),
    client.groups.members("g1"),
    client.threads.list("g1"),
    client.threads.members("g1", "t7"),
  ];
  expect(await Promise.all(lists)).toEqual([[], [], [], []]);
  const anchor = JSON.parse(recorded("search: hits").response.body).data[0];
  const window = { before: null, anchor, after: null, has_more_before: false, has_more_after: false };
  const around = await scripted(() => window).client.search.around("group:g1", { anchor_message_id: "1" });
  expect(around).toEqual({ ...window, before: [], after: [] });
});

test("keeps the fields that a newer server adds", async () => {
  const user = { uid: "ann", name: "Ann", pronouns: "she" };
  expect(await scripted(() => user).client.users.get("ann")).toEqual(user);
});

test("marks any number of messages as read, 100 at a time", async () => {
  const ids = Array.from({ length: 201 }, (_, index) => String(index));
  const { client, requests } = scripted(() => ({ status: 200 }));
  await client.markRead("group:g1", ids);
  const batches = requests.map(({ text }) => JSON.parse(text).message_ids);
  expect(batches).toEqual([ids.slice(0, 100), ids.slice(100, 200), ["200"]]);
});

test("a thread's webhook is managed under the thread's path", async () => {
  const { client, requests } = scripted(() => ({ status: 200 }));
  await client.webhooks.delete("group:g1____t7", "iwh_1");
  expect(requests[0].url.pathname).toBe("/v1/bot/groups/g1/threads/t7/incoming-webhooks/iwh_1");
});

test.each([
  ["an id that climbs out of its route", (c) => c.groups.members("..")],
  ["an id with a slash", (c) => c.threads.get("g1", "t7/members")],
  ["an empty id", (c) => c.groups.get("")],
  ["a missing id", (c) => c.threads.delete("g1")],
  ["half a character", (c) => c.groups.resolve("\ud83d")],
  ["missing text, which would clear GROUP.md", (c) => c.groups.writeMd("g1")],
  ["a DM's webhooks", (c) => c.webhooks.list("user:ann")],
  ["a malformed target", (c) => c.search.messages("g1 g2", { keyword: "x" })],
  ["a time-out that is not a number", (c) => c.heartbeat({ timeoutMs: NaN })],
  ["an unknown priority", (c) => c.heartbeat({ priority: "urgent" })],
])("refuses %s before sending", async (_what, call) => {
  const { client, requests } = scripted(() => ({ status: 200 }));
  await expect(call(client)).rejects.toMatchObject({ name: "DmworkInputError" });
  expect(requests).toEqual([]);
});

test("a person's text stays text in a query and a path", async () => {
  const { client, requests } = scripted(() => null);
  await client.users.search("a&limit=1#周 +%");
  await client.groups.members("g?x=1#");
  expect([...requests[0].url.searchParams]).toEqual([["keyword", "a&limit=1#周 +%"]]);
  expect(requests[1].url.pathname).toBe("/v1/bot/groups/g%3Fx%3D1%23/members");
});
