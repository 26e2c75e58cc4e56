import { execFile } from "node:child_process";
import { Agent } from "node:http";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { DmworkAuthError, listen } from "../../src/index.ts";
import { clientOf, QUICK, scriptedSocket, startFake, until, watch, watchConnected } from "./harness.ts";

const SPACE = "6a1f91cf54624ac98a60a2b5138d8c37";

describe("listen", () => {
  it("yields DMs, group and thread messages as history would give them, and acknowledges each", async () => {
    const fake = await startFake();
    const client = clientOf(fake);
    const bot = await watchConnected(fake, {}, client);
    const targets = ["user:ann", "group:g1", "group:g1____t7"];
    for (const target of targets) fake.post("ann", target, `你好 ${target}`);
    await until(() => expect(bot.messages).toHaveLength(3));
    for (const [index, target] of targets.entries()) {
      expect((await client.historyPage(target, { limit: 1 })).messages).toMatchObject([bot.messages[index]]);
    }
    await until(() => expect(fake.sockets.unacknowledged()).toEqual([]));
  });

  it("registers once, and not at all if the client has", async () => {
    const fake = await startFake();
    const client = clientOf(fake);
    await (await watchConnected(fake, {}, client)).stop();
    await watchConnected(fake, {}, client);
    expect(fake.requestsTo("register")).toHaveLength(1);
  });

  it.each([
    [false, ["theirs"]],
    [true, ["mine", "theirs"]],
  ])("with includeOwn %s yields %j, and commands either way", async (includeOwn, texts) => {
    const fake = await startFake();
    const bot = await watchConnected(fake, { includeOwn });
    const mine = fake.post("bot_a", "group:g1", "mine");
    fake.recall(mine);
    fake.post("ann", "group:g1", "theirs");
    await bot.gets("theirs");
    expect(bot.texts()).toEqual(texts);
    expect(bot.messages.at(-2).payload).toEqual({
      type: 99,
      cmd: "messageRevoke",
      param: { message_id: mine.message_id },
    });
    expect(fake.requestsTo("syncMessages")).toEqual([]);
  });

  it.each([
    [undefined, []],
    [true, [1, 1, "unknown", 99]],
  ])("with personaCopies %s yields copies of the types %j", async (personaCopies, types) => {
    const fake = await startFake();
    fake.grantPersona("olga");
    fake.addGroup("private", { members: ["olga", "zed"] });
    const bot = await watchConnected(fake, { personaCopies });
    fake.post("zed", "group:private", "@Olga hello", { mention: ["olga"] });
    for (const payload of ["hello", { type: 1 }, { type: 99, cmd: "messageErase" }])
      fake.post("zed", "user:olga", payload);
    fake.post("ann", "group:g1", "end");
    await bot.gets("end");
    const copies = bot.messages.slice(0, -1);
    expect(copies.map(({ payload }) => payload.type)).toEqual(types);
    for (const copy of copies)
      expect(copy).toMatchObject({
        from_uid: "olga",
        target: "user:olga",
        message_seq: 0,
        payload: { obo_fanout: true },
      });
  });

  it("drops redelivered messages and commands", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake);
    const sent = [fake.post("ann", "group:g1", "once"), fake.imitateCommand("ann", "group:g2", "typing")];
    for (const message of sent) fake.sockets.redeliver(message);
    fake.post("ann", "group:g1", "end");
    await bot.gets("end");
    expect(bot.messages.map(({ payload }) => payload.content ?? payload.cmd)).toEqual(["once", "typing", "end"]);
  });

  it("decodes a 200 KB text, a payload that is not JSON, and the short text after them", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake);
    const long = "长文0123".repeat(20_480);
    fake.post("ann", "group:g1", long);
    fake.postRaw("ann", "group:g1", "not json");
    fake.post("ann", "group:g1", "short");
    await bot.gets("short");
    expect(bot.texts()).toEqual([long, "short"]);
    expect(bot.messages[1].payload).toEqual({ type: "unknown", raw: "not json" });
    expect(bot.of("disconnected")).toEqual([]);
  });

  it("reads frames that are joined and split across socket messages", async () => {
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(await startFake(), { wsUrl });
    const bytes = Buffer.concat([1, 2, 3].map((messageSeq) => peers[0].frame(`m${messageSeq}`, { messageSeq })));
    for (const [from, to] of [[0, 1], [1, bytes.length - 5], [bytes.length - 5]])
      peers[0].ws.send(bytes.subarray(from, to));
    await bot.gets("m3");
    expect(bot.texts()).toEqual(["m1", "m2", "m3"]);
  });

  it.each([
    [`s${SPACE}_ann`, `s${SPACE}_ann`, "ann", SPACE],
    [`s${SPACE}_ann`, "ann", "ann", SPACE],
    [`s${SPACE}_ann@s${SPACE}_bot_a`, `s${SPACE}_ann`, "ann", SPACE],
    ["s7_bot_a@s7_ann_lee", "s7_ann_lee", "ann_lee", "7"],
    ["s7_ann", "ann", "ann", "7"],
    ["bot_a@ann", "ann", "ann", undefined],
    ["s1_bot", "s1_bot", "s1_bot", undefined],
  ])("reads the DM %s from %s as %s", async (channelId, fromUid, uid, space) => {
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(await startFake(), { wsUrl });
    peers[0].post("hi", { channelId, fromUid });
    await bot.gets("hi");
    expect(bot.messages[0]).toMatchObject({ channel_id: uid, from_uid: uid, target: `user:${uid}` });
    expect(bot.messages[0].qualified).toEqual(space && { space, from_uid: fromUid });
  });

  it("knows its own qualified DM, and keeps those of two spaces that count apart", async () => {
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(await startFake(), { wsUrl });
    peers[0].post("mine", { channelId: "s7_ann@s7_bot_a", fromUid: "s7_bot_a", messageSeq: 1 });
    peers[0].post("in 7", { channelId: "s7_ann", messageSeq: 2 });
    peers[0].post("in 8", { channelId: "s8_ann", messageSeq: 1 });
    await bot.gets("in 8");
    expect(bot.texts("user:ann")).toEqual(["in 7", "in 8"]);
  });

  it("stops reading the socket while the consumer is behind, and then loses nothing", async () => {
    const fake = await startFake();
    const statuses = [];
    const timing = { ...QUICK, pingIntervalMs: 5, pongTimeoutMs: 5 };
    const { wsUrl, peers } = await scriptedSocket((peer) => {
      peer.accept();
      for (let seq = 1; seq <= 300; seq++) peer.post(`${seq} ${"x".repeat(10_000)}`, { messageSeq: seq });
    });
    const messages = listen(clientOf(fake), {
      wsUrl,
      maxQueued: 4,
      timing,
      onStatus: ({ type }) => statuses.push(type),
    });
    onTestFinished(() => messages.return());
    const seqs = [(await messages.next()).value.message_seq];
    const count = (type) => peers[0].heard.filter((packet) => packet.type === type).length;
    // This server sends no PONG, so many pings also show that a pause is not taken for a dead socket.
    await until(() => expect(count("PING")).toBeGreaterThan(10));
    expect(count("RECVACK")).toBeLessThan(50);
    expect(statuses).not.toContain("disconnected");
    peers[0].ws.on("message", () => peers[0].send({ type: "PONG" }));
    while (seqs.length < 300) seqs.push((await messages.next()).value.message_seq);
    expect(seqs).toEqual(Array.from({ length: 300 }, (_, index) => index + 1));
  });

  it("opens the socket through the agent", async () => {
    const agent = new Agent();
    const createConnection = vi.spyOn(agent, "createConnection");
    await watchConnected(await startFake(), { agent });
    expect(createConnection).toHaveBeenCalledOnce();
  });

  it("goes on when onStatus throws", async () => {
    const fake = await startFake();
    const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    onTestFinished(() => warning.mockRestore());
    const bot = watch(clientOf(fake), { onStatus: () => JSON.parse("{") });
    await fake.sockets.waitForConnection();
    fake.post("ann", "user:ann", "hi");
    await bot.gets("hi");
    expect(warning.mock.calls[0][0]).toMatch(/^onStatus threw/);
  });

  it("warns of a failure when nobody listens for statuses", async () => {
    const fake = await startFake();
    const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    onTestFinished(() => warning.mockRestore());
    fake.sockets.refuseConnections();
    watch(clientOf(fake), { onStatus: undefined });
    await until(() => expect(warning.mock.calls[0]?.[0]).toMatch(/Cannot open the socket.*503.*wsUrl/));
  });
});

describe("the end of a listen loop", () => {
  it("is quiet on abort: before the start, while registering and while connected", async () => {
    const fake = await startFake();
    expect(await listen(clientOf(fake), { signal: AbortSignal.abort() }).next()).toMatchObject({ done: true });
    expect(fake.requests).toEqual([]);

    const hold = fake.hold("register");
    const registering = watch(clientOf(fake));
    await hold.arrived;
    expect(await registering.stop()).toBeUndefined();

    const connected = await watchConnected(fake);
    expect(await connected.stop()).toBeUndefined();
    expect(connected.of("disconnected")).toEqual([]);
    await until(() => expect(fake.sockets.open).toBe(0));
  });

  it("comes at once on return(), even while it waits for a message", async () => {
    const fake = await startFake();
    const messages = listen(clientOf(fake));
    const waiting = messages.next();
    await fake.sockets.waitForConnection();
    await messages.return();
    expect(await waiting).toMatchObject({ done: true });
    await until(() => expect(fake.sockets.open).toBe(0));
  });

  it("lets the process exit, even in the middle of a failing catch-up", async () => {
    const fake = await startFake();
    const program = `
      import { DmworkClient, listen } from ${JSON.stringify(new URL("../../src/index.ts", import.meta.url).href)};
      const client = new DmworkClient({ apiUrl: process.argv[1], botToken: process.argv[2] });
      for await (const { payload } of listen(client, { timing: { minBackoffMs: 5 }, onStatus() {} })) {
        console.log(payload.cmd);
        break;
      }`;
    const exited = promisify(execFile)(
      process.execPath,
      ["--input-type=module", "-e", program, fake.apiUrl, fake.botToken],
      { timeout: 25_000 },
    );
    await fake.sockets.waitForConnection(undefined, { timeoutMs: 20_000 });
    fake.fault("listEvents", { kind: "rateLimit", retryAfter: 600 });
    fake.sockets.drop();
    await fake.waitForRequest("listEvents");
    fake.imitateCommand("ann", "group:g1", "stop");
    expect((await exited).stdout).toBe("stop\n");
  });

  it("is an error for a wrong token, a web page and a server that is not there", async () => {
    const fake = await startFake();
    expect(await watch(clientOf(fake, { botToken: "bf_wrong" })).ended).toBeInstanceOf(DmworkAuthError);
    fake.fault("register", { kind: "html" });
    expect((await watch(clientOf(fake)).ended).message).toMatch(/HTML page/);
    await fake.close();
    expect((await watch(clientOf(fake)).ended).message).toMatch(/connect/);
  });

  it("is an error if the server names no usable socket", async () => {
    const fake = await startFake();
    fake.fault("register", { kind: "rewrite", change: (body) => body.replace("ws://", "") });
    expect((await watch(clientOf(fake)).ended).message).toMatch(/ws_url is not a ws\(s\) address. Set wsUrl/);
  });

  it.each([
    [{ wsUrl: "chat.example.com" }, /wsUrl: must be a ws\(s\) address/],
    [{ maxAgeMs: -1 }, /maxAgeMs: must be/],
    [{ timing: { pingIntervalMs: 0 } }, /timing.pingIntervalMs/],
  ])("comes before the start for %j", async (options, message) => {
    const client = clientOf(await startFake());
    expect(() => listen(client, options)).toThrow(message);
  });
});
