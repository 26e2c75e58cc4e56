import { describe, expect, test } from "vitest";
import { DmworkClient } from "../../src/index.ts";
import { start } from "./support.ts";

describe.each(["a port", "fake.fetch"])("faults through %s", (way) => {
  async function setUp() {
    const { fake } = await start();
    const { apiUrl, botToken } = fake;
    const fetch = way === "a port" ? undefined : fake.fetch;
    return { fake, client: new DmworkClient({ apiUrl, botToken, retries: 0, fetch }) };
  }

  test.each([
    [
      { kind: "refuse", code: "send_failed" },
      { code: "send_failed", status: 400, httpStatus: 500 },
    ],
    [
      { kind: "refuse", code: "auth_failed" },
      { code: "auth_failed", status: 401 },
    ],
    [
      { kind: "status", status: 503 },
      { code: "server_error", status: 503 },
    ],
    [
      { kind: "rateLimit", retryAfter: 2 },
      { code: "rate_limited", retryAfterMs: 2000 },
    ],
    [{ kind: "html" }, { code: "bad_response" }],
    [{ kind: "reset" }, { code: "connection_lost" }],
    [{ kind: "cutBody" }, { code: "connection_lost" }],
    [{ kind: "rewrite", change: (body) => body.replaceAll("group_no", "id") }, { code: "bad_response" }],
  ])("%j fails one request, and the next succeeds", async (fault, error) => {
    const { fake, client } = await setUp();
    fake.fault("listGroups", fault, { times: 1 });
    await expect(client.groups.list()).rejects.toMatchObject(error);

    expect(await client.groups.list()).toHaveLength(2);
  });

  test.each([{ kind: "hang" }, { kind: "delay", ms: 600_000 }, { kind: "slowBody", ms: 600_000 }])(
    "%j outlasts the caller's patience",
    async (fault) => {
      const { fake, client } = await setUp();
      fake.fault("*", fault);
      await expect(client.groups.list({ timeoutMs: 50 })).rejects.toMatchObject({ code: "timeout" });
    },
  );

  test.each(["delay", "slowBody"])("a short %s still gives the whole answer", async (kind) => {
    const { fake, client } = await setUp();
    fake.fault("*", { kind, ms: 5 });
    expect(await client.groups.list()).toHaveLength(2);
  });
});

test("a fault lasts until it is cleared, and hits only what it names", async () => {
  const { fake, call } = await start();
  const when = ({ params }) => params.group_no === "g1";
  const fault = fake.fault(["getGroup", "getGroupMd"], { kind: "status", status: 502 }, { when });
  const status = async (id, group_no) => (await call(id, { params: { group_no } })).status;
  expect([await status("getGroup", "g1"), await status("getGroupMd", "g1")]).toEqual([502, 502]);
  expect([await status("getGroup", "g2"), await status("listGroupMembers", "g1")]).toEqual([200, 200]);
  fault.clear();
  expect([await status("getGroup", "g1"), fault.hits]).toEqual([200, 2]);
});

test("counted faults take their turns", async () => {
  const { fake, call } = await start();
  fake.fault("heartbeat", { kind: "status", status: 500 }, { times: 2 });
  fake.fault("heartbeat", { kind: "rateLimit" }, { times: 1 });
  for (let round = 0; round < 4; round++) await call("heartbeat");
  expect(fake.requests.map(({ status }) => status)).toEqual([500, 500, 429, 200]);
});

test("a send that fails afterwards is posted, and one that fails before is not", async () => {
  const { fake, client } = await start();
  for (const after of [false, true]) {
    fake.fault("sendMessage", { kind: "reset" }, { times: 1, after });
    await expect(client.sendText("user:ann", `after: ${after}`)).rejects.toMatchObject({ outcomeUnknown: true });
  }
  expect(fake.sent.map(({ text }) => text)).toEqual(["after: true"]);
});

test.each([
  [false, ["olga", "bot_a"]],
  [true, ["olga", "ann", "bot_a"]],
])("a hold with after: %s answers with the state of its time", async (after, uids) => {
  const { fake, call } = await start();
  const hold = fake.hold("listGroupMembers", { after });
  const answer = call("listGroupMembers", { params: { group_no: "g1" } });
  expect(await hold.arrived).toMatchObject({ bot: "bot_a", params: { group_no: "g1" }, status: undefined });
  fake.removeMember("g1", "ann");
  hold.release();
  expect((await answer).json.map(({ uid }) => uid)).toEqual(uids);
});

test("a hold takes one request, and clearing the faults releases it", async () => {
  const { fake, call } = await start();
  const hold = fake.hold("heartbeat");
  const held = call("heartbeat");
  await hold.arrived;
  expect((await call("heartbeat")).status).toBe(200);
  fake.clearFaults();
  expect((await held).status).toBe(200);
});

test("closing ends a hung request and a wait", async () => {
  const { fake, client } = await start();
  fake.fault("heartbeat", { kind: "hang" });
  const outcomes = Promise.allSettled([client.heartbeat(), fake.waitForSent()]);
  await fake.waitForRequest("heartbeat");
  await fake.close();
  expect(await outcomes).toMatchObject([
    { reason: { code: "connection_lost" } },
    { reason: { message: expect.stringContaining("closed") } },
  ]);
});

test("the rate limit counts down in its headers, then refuses", async () => {
  const { call } = await start({ rateLimits: { address: { burst: 2, perSecond: 0.001 } } });
  const seen = [];
  for (let round = 0; round < 3; round++) {
    const { status, headers } = await call("heartbeat");
    seen.push([status, headers.get("x-ratelimit-remaining"), headers.has("retry-after")]);
  }
  expect(seen).toEqual([
    [200, "1", false],
    [200, "0", false],
    [429, "0", true],
  ]);
});

test("a payload over 1 MiB is accepted, and takes the message backend down", async () => {
  const { fake, call } = await start();
  const to = { channel_id: "g1", channel_type: 2 };
  expect((await call("sendMessage", { body: { ...to, payload: { content: "x".repeat(1_100_000) } } })).status).toBe(
    200,
  );
  expect((await call("syncMessages", { body: to })).code).toBe("send_failed");
  fake.setBackendDown(false);
  expect((await call("syncMessages", { body: to })).status).toBe(200);
});

test("a misspelled operation, kind or code is refused at once, with the choices", async () => {
  const { fake } = await start();
  expect(() => fake.fault("sync", { kind: "hang" })).toThrow("syncMessages");
  expect(() => fake.fault("*", { kind: "slow" })).toThrow("slowBody");
  expect(() => fake.fault("*", { kind: "refuse", code: "not_member" })).toThrow("not_group_member");
});
