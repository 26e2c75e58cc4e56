import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { proxyFor } from "../../../src/client/transport/proxy.ts";
import { unquoted } from "../../../src/util/text.ts";
import { named, PROXY_PASSWORD, startProxy, TLS_FAULTS, useProxyVariables } from "../../support/network.ts";
import { clientOf, failureOf, json, scripted, serve, TOKEN } from "../servers.ts";

const heartbeatFailure = (url) => failureOf(clientOf({ url }, { retries: 0 }).heartbeat());

test.each(TLS_FAULTS)("%s is named, for a call and for a download", async (_name, addressOf, fix) => {
  const server = await serve((response) => json(response, { status: 200 }));
  const url = await addressOf(server.url);
  expect((await heartbeatFailure(url)).message).toMatch(fix);
  expect((await failureOf(clientOf(server).files.download(`${url}/a`))).message).toMatch(fix);
  expect(server.requests).toEqual([]);
});

test.each([
  "Client sent an HTTP request to an HTTPS server.\n",
  "<html><title>400 The plain HTTP request was sent to HTTPS port</title></html>",
])("a TLS port that answers %j gets the https: address", async (text) => {
  const { client } = scripted(() => new Response(text, { status: 400 }));
  await expect(client.heartbeat()).rejects.toThrow("Set apiUrl to https://dmwork.invalid.");
});

describe("a redirect", () => {
  test.each([301, 302, 303, 307, 308])("%i gives the new apiUrl, and is not followed", async (status) => {
    const other = await serve((response) => json(response, {}));
    const server = await serve((response, { url }) =>
      response.writeHead(status, { location: `${other.url}/chat${url}` }).end(),
    );
    const { message } = await heartbeatFailure(`${server.url}/api`);
    expect([message, other.requests]).toEqual([expect.stringContaining(`set apiUrl to "${other.url}/chat/api"`), []]);
  });

  test("to a login page is not offered as apiUrl, and shows no secret", async () => {
    const location = `https://user:pw@sso.invalid/login/${TOKEN}?ticket=1`;
    const { client } = scripted(() => new Response(null, { status: 302, headers: { location } }));
    const { message } = await failureOf(client.heartbeat());
    expect(message).toContain('It leads to "https://sso.invalid/login/token"');
  });
});

describe("a pasted token", () => {
  test.each([
    `"${TOKEN}"`,
    `'${TOKEN}'`,
    `“${TOKEN}”`,
    `‘${TOKEN}’`,
    `＂${TOKEN}＂`,
    `「${TOKEN}」`,
    `\`${TOKEN}\``,
    `"${TOKEN}",`,
    `'"${TOKEN}"'`,
    `"Bearer ${TOKEN}"`,
    `Authorization: bearer "${TOKEN}"`,
    `\ufeff" ${TOKEN} "\r\n`,
  ])("%j is accepted", async (botToken) => {
    const { client, requests } = scripted(() => ({ status: 200 }), { botToken, apiUrl: "“http://dmwork.invalid”" });
    await client.heartbeat();
    expect(requests[0].headers.get("authorization")).toBe(`Bearer ${TOKEN}`);
  });

  test("loses its quotes and nothing else", () => {
    const pair = fc.constantFrom('""', "''", "“”", "＇＇", "『』", "<>");
    fc.assert(
      fc.property(fc.stringMatching(/^\w[!-~]{0,20}$/), fc.array(pair, { maxLength: 3 }), (token, pairs) => {
        expect(unquoted(pairs.reduce((text, [open, close]) => `${open}${text}${close}`, token))).toBe(token);
      }),
    );
  });
});

describe("a proxy", () => {
  test.each([
    ["refuses the login", ({ url }) => url.replace("pip", "pop"), "chat.test", /HTTP 407.*user and password/],
    ["refuses the host", ({ url }) => url, "denied.test", /proxy answered HTTP 403.*NO_PROXY/],
  ])("that %s is named, without its password", async (_name, proxyUrlOf, host, expected) => {
    const server = await serve((response) => json(response, {}));
    useProxyVariables({ HTTP_PROXY: proxyUrlOf(await startProxy()) });
    const error = await heartbeatFailure(named(server.url, host));
    expect(error).toMatchObject({ code: "unreachable", message: expect.stringMatching(expected) });
    expect(inspect(error, { depth: 9 })).not.toContain(PROXY_PASSWORD.slice(0, 6));
  });

  test("that is down is not taken for the server", async () => {
    const [server, gone] = [await serve(() => undefined), await serve(() => undefined)];
    await gone.close();
    useProxyVariables({ HTTP_PROXY: gone.url });
    expect((await heartbeatFailure(named(server.url))).message).toMatch(/proxy cannot be reached: ECONNREFUSED/);
  });

  test("that Node was not told to use is pointed out", async () => {
    useProxyVariables({ HTTP_PROXY: "http://proxy.test" }, { forFetch: false });
    const cause = Object.assign(new Error("getaddrinfo"), { code: "ENOTFOUND", hostname: "dmwork.invalid" });
    const { client } = scripted(() => Promise.reject(new TypeError("fetch failed", { cause })), { retries: 0 });
    await expect(client.heartbeat()).rejects.toThrow("NODE_USE_ENV_PROXY=1");
  });

  const [A, B] = ["http://a.test:1", "https://b.test:2"];
  test.each([
    ["wss://chat.test", { HTTPS_PROXY: A, HTTP_PROXY: B }, A],
    ["wss://chat.test", { HTTP_PROXY: B }, B],
    ["ws://chat.test", { HTTPS_PROXY: A }, undefined],
    ["https://chat.test", { https_proxy: A, HTTPS_PROXY: B }, A],
    ["http://chat.test", { http_proxy: " a.test:1\r" }, A],
    ["http://chat.test", { http_proxy: "socks5://a.test:1" }, undefined],
    ["http://chat.test", { http_proxy: A, NO_PROXY: "*" }, undefined],
    ["http://im.chat.test", { http_proxy: A, no_proxy: "x, CHAT.test" }, undefined],
    ["http://chat.test.", { http_proxy: A, NO_PROXY: "*.chat.test" }, undefined],
    ["http://mychat.test", { http_proxy: A, NO_PROXY: "chat.test,," }, A],
    ["wss://chat.test", { http_proxy: A, NO_PROXY: "chat.test:443" }, undefined],
    ["ws://chat.test", { http_proxy: A, NO_PROXY: "chat.test:443" }, A],
    ["ws://[::1]:5", { http_proxy: A, NO_PROXY: "::1" }, undefined],
    ["ws://[::1]:5", { http_proxy: A, NO_PROXY: "[::1]:5" }, undefined],
  ])("for %s under %j is %s", (address, env, expected) => {
    expect(proxyFor(address, env)?.origin).toBe(expected);
  });

  test.each(["127.0.0.0/8", "127.0.*", "127.*.*.*"])("is skipped for %s only where ranges count", (NO_PROXY) => {
    const choose = (address, options) => proxyFor(address, { http_proxy: A, NO_PROXY }, options)?.origin;
    const chosen = [choose("ws://127.0.0.2", { ranges: true }), choose("ws://127.0.0.2")];
    expect([...chosen, choose("ws://128.0.0.2", { ranges: true })]).toEqual([undefined, A, A]);
  });

  test("is an http(s) address or nothing, whatever the variables hold", () => {
    const text = fc.string({ unit: fc.constantFrom(..."a1.:/*[]@%, ".split(""), "http://", "127.0.0.1", "/33") });
    fc.assert(
      fc.property(text, text, (http_proxy, no_proxy) => {
        const proxy = proxyFor("ws://127.0.0.1", { http_proxy, no_proxy }, { ranges: true });
        expect(proxy?.protocol ?? "http:").toMatch(/^https?:$/);
      }),
    );
  });
});
