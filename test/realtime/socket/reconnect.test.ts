import { describe, expect, it } from "vitest";
import { DmworkAuthError } from "../../../src/index.ts";
import { MAX_FRAME_BYTES } from "../../../src/realtime/socket/protocol.ts";
import { clientOf, scriptedSocket, startFake, until, watch, watchConnected } from "../harness.ts";

describe("the connection", () => {
  it("closes a kicked socket, comes back without registering, and fetches what it missed", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake);
    await clientOf(fake).register();
    fake.post("ann", "group:g1", "just after the kick");
    await bot.sees("caught_up", 2);
    await bot.gets("just after the kick");
    expect(bot.statuses.map(({ type }) => type)).toEqual([
      "connected",
      "caught_up",
      "kicked",
      "disconnected",
      "connected",
      "caught_up",
    ]);
    expect(fake.requestsTo("register")).toHaveLength(2);
    await until(() => expect(fake.sockets.open).toBe(1));
  });

  it("says that the token is in use elsewhere when kicks repeat", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake);
    for (let kicks = 1; kicks <= 3; kicks++) {
      expect(bot.of("token_in_use")).toEqual([]);
      fake.sockets.kick();
      await bot.sees("connected", kicks + 1);
    }
    expect(bot.of("token_in_use")[0].error.message).toContain("this token is in use elsewhere");
  });

  it("keeps pinging while it is answered, and reconnects after a missed PONG", async () => {
    let pongs = 3;
    const { wsUrl, peers } = await scriptedSocket((peer) => {
      peer.accept();
      peer.ws.on("message", () => pongs-- > 0 && peer.send({ type: "PONG" }));
    });
    const bot = await watchConnected(await startFake(), { wsUrl, timing: { pingIntervalMs: 5, pongTimeoutMs: 1000 } });
    await bot.sees("connected", 2);
    expect(peers[0].heard.map(({ type }) => type)).toEqual(["CONNECT", "PING", "PING", "PING", "PING"]);
    expect(bot.of("disconnected")[0].error.message).toMatch(/did not answer a ping/);
  });

  it("loses nothing to a socket that went silent", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake, { timing: { pingIntervalMs: 20, pongTimeoutMs: 300 } });
    fake.sockets.silence();
    fake.post("ann", "user:ann", "into the void");
    await bot.gets("into the void");
    expect(bot.codes("disconnected")[0]).toBe("timeout");
  });

  it("reports a broken frame, reconnects, and fetches the message after it", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake);
    fake.sockets.sendBrokenFrame();
    fake.post("ann", "group:g1", "after");
    await bot.gets("after");
    expect(bot.of("error")[0].error).toMatchObject({
      code: "bad_frame",
      message: expect.stringMatching(/broken frame/),
    });
  });

  it.each([
    ["a payload that does not decrypt", (peer) => peer.post("x", { payload: "AAAA" })],
    ["text", (peer) => peer.ws.send("\n<html>")],
    ["a message over the size limit", (peer) => peer.ws.send(Buffer.alloc(2 * MAX_FRAME_BYTES + 1, 0x80))],
    ["a second CONNACK", (peer) => peer.accept()],
  ])("reports %s as a broken frame and reconnects", async (_, misbehave) => {
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(await startFake(), { wsUrl });
    misbehave(peers[0]);
    await bot.sees("connected", 2);
    expect(bot.codes()[0]).toBe("bad_frame");
    expect(peers[0].heard.filter(({ type }) => type === "RECVACK")).toEqual([]);
  });

  it("names a wrong token when no CONNACK comes, and ends once the API refuses it too", async () => {
    const fake = await startFake({ socket: { handshakeMs: 300 } });
    const client = clientOf(fake);
    const { im_token } = await client.register();
    fake.setToken("bf_replaced");
    const bot = watch(client);
    expect(await bot.ended).toBeInstanceOf(DmworkAuthError);
    expect(bot.codes()).toEqual(["handshake_failed", "handshake_failed", "handshake_failed"]);
    expect(bot.of("error")[0].error.message).toMatch(/wrong token. Check botToken/);
    expect(bot.statuses.map(({ error }) => error.stack).join()).not.toContain(im_token);
  });

  it("gives up on a handshake that gets no answer, and shows no secret from the address", async () => {
    const { wsUrl } = await scriptedSocket(() => undefined);
    const bot = watch(clientOf(await startFake()), {
      wsUrl: `${wsUrl}/?key=s3cret`,
      timing: { handshakeTimeoutMs: 50 },
    });
    await bot.sees("error");
    expect(bot.of("error")[0].error.message).toContain("no answer in time");
    expect(bot.of("error")[0].error.message).not.toContain("s3cret");
  });

  it("names the reason of a refusing CONNACK", async () => {
    const { wsUrl } = await scriptedSocket((peer) => peer.accept({ reasonCode: 19, serverKey: "", salt: "" }));
    const bot = watch(clientOf(await startFake()), { wsUrl });
    await bot.sees("error");
    expect(bot.of("error")[0].error.message).toMatch(/the bot is banned/);
  });

  it.each([
    ["before the handshake ends", false, 2],
    ["after the handshake", true, 1],
  ])("backs off from a server that keeps dropping it %s, and recovers", async (_, accepts, registrations) => {
    const fake = await startFake();
    let mostAtOnce = 0;
    const { wsUrl, peers } = await scriptedSocket((peer) => {
      mostAtOnce = Math.max(mostAtOnce, peers.filter(({ ws }) => ws.readyState === ws.OPEN).length);
      if (accepts || peers.length > 9) peer.accept();
      if (peers.length > 9) peer.post("back");
      else setTimeout(() => peer.ws.terminate(), 20);
    });
    const bot = watch(clientOf(fake), { wsUrl, timing: { minBackoffMs: 4, maxBackoffMs: 128 } });
    await bot.gets("back");
    const delays = bot.of("disconnected").map(({ retryInMs }) => retryInMs);
    const ceilings = [4, 8, 16, 32, 64, 128, 128, 128, 128];
    expect(delays.map((delay, index) => delay >= ceilings[index] / 2 && delay <= ceilings[index])).toEqual(
      ceilings.map(() => true),
    );
    expect(delays).not.toEqual(ceilings);
    expect(mostAtOnce).toBe(1);
    expect(fake.requestsTo("register")).toHaveLength(registrations);
  });

  it("starts the backoff afresh after a connection that lasted", async () => {
    const { wsUrl } = await scriptedSocket((peer) => {
      peer.accept();
      peer.ws.on("message", () => peer.ws.terminate());
    });
    const timing = { minBackoffMs: 4, maxBackoffMs: 4000, stableAfterMs: 1, pingIntervalMs: 10 };
    const bot = watch(clientOf(await startFake()), { wsUrl, timing });
    await bot.sees("disconnected", 4);
    expect(Math.max(...bot.of("disconnected").map(({ retryInMs }) => retryInMs))).toBeLessThanOrEqual(4);
  });

  it("keeps a healthy socket while every request is refused with 429", async () => {
    const fake = await startFake();
    const client = clientOf(fake, { maxRetryAfterMs: 0 });
    const bot = await watchConnected(fake, { timing: { eventsIntervalMs: 5 } }, client);
    const limited = fake.fault("*", { kind: "rateLimit", retryAfter: 120 });
    await until(() => expect(bot.codes()).toContain("rate_limited"));
    await expect(client.heartbeat()).rejects.toMatchObject({ code: "rate_limited" });
    fake.post("ann", "group:g1", "still here");
    await bot.gets("still here");
    expect(bot.of("disconnected")).toEqual([]);
    expect(limited.hits).toBe(1);
  });

  it("waits out Retry-After when registration is refused with 429, and then connects", async () => {
    const fake = await startFake();
    const times = [];
    fake.fault("register", { kind: "rateLimit", retryAfter: 1 }, { when: () => times.push(performance.now()) === 1 });
    const bot = await watchConnected(fake);
    expect(bot.codes()).toEqual(["rate_limited"]);
    expect(times[1] - times[0]).toBeGreaterThan(990);
  });

  it("refreshes the token again after a refresh that was refused with 429", async () => {
    const fake = await startFake();
    const client = clientOf(fake);
    await client.register();
    fake.fault("register", { kind: "rateLimit", retryAfter: 1 }, { times: 1 });
    const { wsUrl } = await scriptedSocket((peer) =>
      fake.requestsTo("register").length === 3 ? peer.accept() : peer.ws.terminate(),
    );
    const bot = await watchConnected(fake, { wsUrl, timing: { refreshIntervalMs: 500 } }, client);
    expect(bot.codes().filter((code) => code === "rate_limited")).toHaveLength(1);
  });
});
