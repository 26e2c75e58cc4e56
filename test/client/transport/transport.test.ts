import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import {
  DmworkApiError,
  DmworkAuthError,
  DmworkClient,
  DmworkInputError,
  DmworkNetworkError,
  DmworkRateLimitError,
  DmworkResponseError,
} from "../../../src/index.ts";
import { recorded, recordings } from "../../spec/recordings.ts";
import { clientOf, failureOf, json, refusal, replay, scripted, serve, TOKEN } from "../servers.ts";

const OK = { status: 200 };
const SENT = { message_id: 1 };
const everything = (value) => inspect(value, { depth: null, showHidden: true, getters: true });

describe("errors", () => {
  const refusals = recordings.filter(({ response }) => response.body.startsWith('{"error"'));

  test.each(refusals)("carries the code of $name", async (recording) => {
    const { code, http_status, details } = JSON.parse(recording.response.body).error;
    const error = await failureOf(scripted(() => replay(recording), { retries: 0 }).client.heartbeat());
    const [kind, short] = { 401: [DmworkAuthError, "auth_failed"], 429: [DmworkRateLimitError, "rate_limited"] }[
      http_status
    ] ?? [DmworkApiError, code.split(".").at(-1)];
    expect(error.constructor).toBe(kind);
    expect(error).toMatchObject({
      code: short,
      serverCode: code,
      status: recording.response.status,
      httpStatus: http_status,
      details: details ?? {},
      operation: "heartbeat",
    });
  });

  test.each([
    [400, "bot is not a member of this group", "not_group_member"],
    [403, "bot is not a member of this group", "not_group_member"],
    [400, "bot is not a friend of this user", "not_friend"],
    [401, "无效的bot token", "auth_failed"],
    [404, "user not found", "not_found"],
    [400, "查询失败", "refused"],
  ])("reads the older generation's %i %s", async (status, msg, code) => {
    const { client, requests } = scripted(() => Response.json({ msg }, { status }));
    await expect(client.groups.members("g1")).rejects.toMatchObject({ code, status, serverCode: undefined });
    expect(requests).toHaveLength(1);
  });

  test("keeps the code when a detail has an unforeseen type", async () => {
    const { client } = scripted(() => Response.json(refusal("not_group_member", 403, { field: 7 }), { status: 400 }));
    await expect(client.groups.members("g1")).rejects.toMatchObject({ code: "not_group_member" });
  });

  test.each([200, 404, 405])("names apiUrl when it serves HTML with status %i", async (status) => {
    const server = await serve((response) =>
      response.writeHead(status, { "content-type": "text/html" }).end("<!doctype html>"),
    );
    const error = await failureOf(clientOf(server).historyPage("group:g1"));
    expect(error).toBeInstanceOf(DmworkResponseError);
    expect(error.message).toMatch(/HTML page.*apiUrl/);
  });

  test.each(["", "{", "{}", '{"messages":{}}', '{"messages":[{"message_id":1}]}'])(
    "never takes %j for an empty history",
    async (text) => {
      await expect(scripted(() => new Response(text)).client.historyPage("group:g1")).rejects.toMatchObject({
        code: "bad_response",
      });
    },
  );

  test("refuses an endless answer at the size limit", async () => {
    const body = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1000)) });
    const { client } = scripted(() => new Response(body), { maxResponseBytes: 10_000 });
    await expect(client.groups.list()).rejects.toMatchObject({ code: "response_too_large" });
  });

  test("says that nothing was sent when the server cannot be reached", async () => {
    const server = await serve(() => {});
    await server.close();
    const error = await failureOf(clientOf(server, { retries: 0 }).sendText("group:g1", "hi"));
    expect(error).toBeInstanceOf(DmworkNetworkError);
    expect(error).toMatchObject({
      code: "unreachable",
      outcomeUnknown: false,
      message: expect.stringContaining("apiUrl"),
    });
  });
});

describe("the token", () => {
  test("goes to apiUrl, whose path is kept, however both were pasted", async () => {
    const server = await serve((response) => json(response, OK));
    await new DmworkClient({ apiUrl: `\ufeff ${server.url}/api/ `, botToken: `Bearer ${TOKEN}\r\n` }).heartbeat();
    expect(server.requests).toMatchObject([
      { url: "/api/v1/bot/heartbeat", headers: { authorization: `Bearer ${TOKEN}` } },
    ]);
  });

  test.each([301, 302, 307, 308])("does not follow a %i", async (status) => {
    const other = await serve((response) => json(response, OK));
    const server = await serve((response) => response.writeHead(status, { location: other.url }).end());
    const client = clientOf(server);
    await expect(client.heartbeat()).rejects.toMatchObject({
      code: "bad_response",
      message: expect.stringContaining("redirect"),
    });
    expect((await client.raw.GET("/v1/bot/groups")).response.status).toBe(status);
    await expect(client.files.uploadMultipart({ name: "a.txt", data: new Uint8Array(1) })).rejects.toThrow(/redirect/);
    expect(other.requests).toEqual([]);
  });

  test("does not go to another baseUrl through the raw client", async () => {
    const { client, requests } = scripted(() => OK);
    await expect(client.raw.GET("/v1/bot/groups", { baseUrl: "http://other.invalid" })).rejects.toThrow(
      DmworkInputError,
    );
    expect(requests).toEqual([]);
  });

  test.each([
    ["a refusal", (response, echo) => json(response, refusal("request_invalid", 400, { field: echo }), 400)],
    ["an older refusal", (response, echo) => json(response, { msg: echo }, 400)],
    ["a proxy's page", (response, echo) => response.writeHead(502).end(`<p>${echo}</p>`)],
    ["a wrong answer", (response, echo) => json(response, { status: echo })],
    ["something that is not HTTP", (response, echo) => response.socket.end(echo)],
  ])("stays out of the error for %s that repeats it", async (_what, answer) => {
    const server = await serve((response, { headers }) => answer(response, headers.authorization));
    expect(everything(await failureOf(clientOf(server, { retries: 0 }).heartbeat()))).not.toContain(TOKEN);
  });

  test("stays out of an inspected or serialised client, also after registering", async () => {
    const registration = { ...JSON.parse(recorded("register: register").response.body), im_token: TOKEN };
    const { client } = scripted(() => registration);
    await client.register();
    expect(client.registration.im_token).toBe(TOKEN);
    expect(everything([client, Object.values(client)]) + JSON.stringify(client)).not.toContain(TOKEN);
  });

  test.each([
    [{ apiUrl: "chat.example.com" }, "apiUrl"],
    [{ apiUrl: `https://u:${TOKEN}@chat.example.com` }, "apiUrl"],
    [{ apiUrl: TOKEN }, "apiUrl"],
    [{ botToken: `${TOKEN} x` }, "botToken"],
    [{ botToken: undefined }, "botToken"],
    [{ timeoutMs: -1 }, "timeoutMs"],
  ])("stays out of the error for the options %j", async (options, name) => {
    const error = await failureOf((async () => clientOf({ url: "http://dmwork.invalid" }, options))());
    expect(error).toBeInstanceOf(DmworkInputError);
    expect(error.message).toContain(name);
    expect(everything(error)).not.toContain(TOKEN);
  });
});

describe("time", () => {
  test.each([
    ["no answer", () => {}],
    ["a body that stalls", (response) => response.writeHead(200).write("{")],
  ])("runs out on %s, and a send's outcome is then unknown", async (_what, answer) => {
    const client = clientOf(await serve(answer), { retries: 0, timeoutMs: 60_000 });
    await expect(client.groups.list({ timeoutMs: 50 })).rejects.toMatchObject({
      code: "timeout",
      outcomeUnknown: false,
    });
    await expect(client.sendText("group:g1", "hi", { timeoutMs: 50 })).rejects.toMatchObject({
      code: "timeout",
      outcomeUnknown: true,
    });
  });

  test("a signal ends a call in flight, with its reason", async () => {
    const controller = new AbortController();
    const server = await serve(() => controller.abort("enough"));
    await expect(clientOf(server).groups.list({ signal: controller.signal })).rejects.toBe("enough");
    expect(server.requests).toHaveLength(1);
  });

  test("a signal that has fired sends nothing", async () => {
    const { client, requests } = scripted(() => SENT);
    await expect(client.sendText("group:g1", "hi", { signal: AbortSignal.abort("late") })).rejects.toBe("late");
    expect(requests).toEqual([]);
  });

  test.each([503, 429])("a signal ends the wait after a %i", async (status) => {
    const controller = new AbortController();
    const { client, requests } = scripted(() => {
      setImmediate(() => controller.abort("enough"));
      return new Response("", { status, headers: { "retry-after": "9" } });
    });
    await expect(client.groups.list({ signal: controller.signal })).rejects.toBe("enough");
    expect(requests).toHaveLength(1);
  });

  test("a finished call leaves no listener on its signal", async () => {
    const { signal } = new AbortController();
    await scripted(() => OK).client.heartbeat({ signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

describe("retries", () => {
  const PASSING = [
    ["a proxy's 502", (response) => response.writeHead(502).end("Bad Gateway")],
    ["a failed backend", (response) => json(response, refusal("send_failed", 500), 400)],
    ["a dropped connection", (response) => response.destroy()],
    [
      "a cut-off body",
      (response) => response.writeHead(200, { "content-length": 99 }).write("{", () => response.destroy()),
    ],
  ];

  test.each(PASSING)("a read is repeated after %s", async (_what, fail) => {
    const server = await serve((response, _request, count) => (count === 1 ? fail(response) : json(response, null)));
    expect(await clientOf(server).groups.list()).toEqual([]);
    expect(server.requests).toHaveLength(2);
  });

  test.each([...PASSING, ["an answer without an id", (response) => json(response, {})]])(
    "a send is not repeated after %s, and its outcome is unknown",
    async (_what, fail) => {
      const server = await serve(fail);
      await expect(clientOf(server).sendText("group:g1", "hi")).rejects.toMatchObject({ outcomeUnknown: true });
      expect(server.requests).toHaveLength(1);
    },
  );

  test.each([
    ["a 429", () => new Response("", { status: 429, headers: { "retry-after": "0" } })],
    [
      "no connection",
      () =>
        Promise.reject(new TypeError("fetch failed", { cause: Object.assign(new Error(), { code: "ECONNREFUSED" }) })),
    ],
  ])("a send is repeated whole after %s", async (_what, fail) => {
    const { client, requests } = scripted((_request, count) => (count === 1 ? fail() : SENT));
    await client.sendText("group:g1", "hi");
    expect(requests.map(({ text }) => JSON.parse(text).payload.content)).toEqual(["hi", "hi"]);
  });

  test.each([
    ["users: unknown user", (client) => client.users.get("nobody")],
    ["threads: get deleted", (client) => client.threads.get("g1", "t7")],
    ["search: _search, search disabled", (client) => client.search.messages("group:g1", { keyword: "x" })],
    ["voice: read, service off", (client) => client.voice.readContext()],
    ["files: credentials without COS", (client) => client.files.credentials("a.txt")],
    ["send: unknown group", (client) => client.sendText("group:g9", "hi")],
    ["errors: wrong token", (client) => client.groups.list()],
  ])("%s is final", async (name, call) => {
    const { client, requests } = scripted(() => replay(recorded(name)));
    await expect(call(client)).rejects.toMatchObject({ transient: false, outcomeUnknown: false });
    expect(requests).toHaveLength(1);
  });

  test("they end at the configured number", async () => {
    const { client, requests } = scripted(() => new Response("", { status: 503 }), { retries: 1 });
    await expect(client.groups.list()).rejects.toMatchObject({ code: "server_error", transient: true });
    expect(requests).toHaveLength(2);
  });
});

describe("the raw client", () => {
  test("has the token and exact ids, and does not throw a refusal", async () => {
    const { client, requests } = scripted((_request, count) =>
      replay(recorded(count === 1 ? "send: card" : "send: stranger")),
    );
    const init = { body: { channel_id: "g1", channel_type: 2, payload: { type: 1 } } };
    expect((await client.raw.POST("/v1/bot/sendMessage", init)).data.message_id).toBe("2134466770952425472");
    expect((await client.raw.POST("/v1/bot/sendMessage", init)).error.error.code).toBe("err.server.bot_api.not_friend");
    expect(requests[0].headers.get("authorization")).toBe(`Bearer ${TOKEN}`);
  });

  test("sends a body with a file as a form", async () => {
    const { client, requests } = scripted(() => replay(recorded("files: upload, alias")));
    await client.raw.POST("/v1/bot/upload", { body: { file: new File(["hello"], "notes.txt") } });
    const form = await new Response(requests[0].text, { headers: requests[0].headers }).formData();
    expect([form.get("file").name, await form.get("file").text()]).toEqual(["notes.txt", "hello"]);
  });
});
