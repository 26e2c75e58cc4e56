import { execFile } from "node:child_process";
import { inspect, promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { WebSocket } from "ws";
import { encodePacket, PacketDecoder } from "../../../src/realtime/socket/protocol.ts";
import { serve } from "../../client/servers.ts";
import { behindTls, named, startProxy, TLS_FAULTS, useProxyVariables } from "../../support/network.ts";
import { clientOf, startFake, until, watch, watchConnected } from "../harness.ts";

const asSocket = (url) => url.replace(/^http/, "ws");

async function firstError(fake, options) {
  const bot = watch(clientOf(fake, { fetch: fake.fetch }), options);
  await bot.sees("error");
  return bot.of("error")[0].error;
}

describe("a socket that cannot be opened", () => {
  it.each(TLS_FAULTS)("names %s", async (_name, addressOf, fix) => {
    const fake = await startFake();
    expect(await firstError(fake, { wsUrl: asSocket(await addressOf(fake.apiUrl)) })).toMatchObject({
      code: "unreachable",
      message: expect.stringMatching(fix),
    });
  });

  it("gives a redirect's address, and does not go there", async () => {
    const fake = await startFake();
    const moved = await serve((response) => response.writeHead(308, { location: `${fake.apiUrl}/ws?k=1` }).end());
    const { message } = await firstError(fake, { wsUrl: asSocket(moved.url) });
    expect([message, fake.sockets.open]).toEqual([
      expect.stringContaining(`wsUrl to "${asSocket(fake.apiUrl)}/ws"`),
      0,
    ]);
  });
});

describe("WuKongIM with disableEncryption", () => {
  it("is named, and no proxy is blamed", async () => {
    const fake = await startFake();
    fake.sockets.disableEncryption();
    const { code, message } = await firstError(fake);
    expect([code, message]).toEqual(["encryption_disabled", expect.stringContaining("disableEncryption to false")]);
    expect(message).not.toMatch(/proxy/);
  });

  it("sends no keys and plain payloads in the fake", async () => {
    const fake = await startFake();
    fake.sockets.disableEncryption();
    const packets = [];
    const decoder = new PacketDecoder((packet) => packets.push(packet));
    const login = { version: 4, deviceFlag: 0, deviceId: "d", uid: "bot_a", token: fake.botToken, clientKey: "" };
    const ws = new WebSocket(asSocket(fake.apiUrl)).on("message", (data) => decoder.push(data));
    ws.on("open", () => ws.send(encodePacket({ type: "CONNECT", clientTimestamp: 0, ...login })));
    await fake.sockets.waitForConnection();
    fake.post("ann", "group:g1", "你好");
    await until(() => expect(packets).toHaveLength(2));
    expect(packets).toMatchObject([
      { reasonCode: 1, serverKey: "", salt: "" },
      { msgKey: "", payload: expect.stringContaining(Buffer.from("你好").toString("latin1")) },
    ]);
  });
});

describe("behind a proxy", () => {
  it.each([
    ["ws: with http_proxy", (url) => url, "http_proxy"],
    ["wss: with HTTPS_PROXY", behindTls, "HTTPS_PROXY"],
    ["wss: with HTTP_PROXY alone", behindTls, "HTTP_PROXY"],
  ])("the socket goes where fetch goes: %s", async (_name, addressOf, variable) => {
    const [fake, proxy] = [await startFake(), await startProxy()];
    const apiUrl = named(await addressOf(fake.apiUrl));
    useProxyVariables({ [variable]: proxy.url });
    const bot = await watchConnected(fake, { wsUrl: asSocket(apiUrl) }, clientOf(fake, { apiUrl }));
    fake.post("ann", "group:g1", "through");
    await bot.gets("through");
    expect(new Set(proxy.tunnels)).toEqual(new Set([new URL(apiUrl).host]));
  });

  it.each([
    ["NO_PROXY names it", { NO_PROXY: "127.0.0.1" }, true],
    ["Node was not told to use the proxy", {}, false],
  ])("the socket goes direct when %s", async (_name, more, forFetch) => {
    const [fake, proxy] = [await startFake(), await startProxy()];
    useProxyVariables({ HTTP_PROXY: proxy.url, ...more }, { forFetch });
    await watchConnected(fake);
    expect(proxy.tunnels).toEqual([]);
  });

  it("a proxy with TLS of its own is used, and the server's certificate is still checked", async () => {
    const [fake, plain] = [await startFake(), await startProxy()];
    const wsUrl = asSocket(named(await behindTls(fake.apiUrl), "other.test"));
    const proxy = Object.assign(new URL(plain.url), { protocol: "https:" });
    proxy.port = new URL(await behindTls(plain.origin)).port;
    expect((await firstError(fake, { wsUrl, proxy: () => proxy })).message).toMatch(/for another name/);
    expect(plain.tunnels[0]).toMatch(/^other.test:/);
  });

  it("a refused login is named, and not shown", async () => {
    const [fake, proxy] = [await startFake(), await startProxy()];
    const error = await firstError(fake, { proxy: () => new URL(proxy.url.replace("pip", "pop")) });
    expect(error.message).toContain(`through the proxy ${proxy.origin} (the proxy answered HTTP 407)`);
    expect(inspect(error, { depth: 9 })).not.toMatch(/hunter|pop:/);
  });

  it("NODE_USE_ENV_PROXY=1 is all that a program needs", async () => {
    const [fake, proxy] = [await startFake(), await startProxy()];
    const apiUrl = named(fake.apiUrl);
    const code = `
      import { DmworkClient, listen } from ${JSON.stringify(new URL("../../../src/index.ts", import.meta.url))};
      const client = new DmworkClient(${JSON.stringify({ apiUrl, botToken: fake.botToken })});
      const onStatus = ({ type }) => process.stdout.write(type, () => process.exit());
      for await (const _ of listen(client, { wsUrl: "${asSocket(apiUrl)}", onStatus }));`;
    const env = { NODE_USE_ENV_PROXY: "1", HTTP_PROXY: proxy.url };
    const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", code], { env });
    expect(stdout).toMatch(/^connected/);
  });
});
