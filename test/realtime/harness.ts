import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { assert, onTestFinished, vi } from "vitest";
import { WebSocketServer } from "ws";
import { DmworkClient, listen, openInbox } from "../../src/index.ts";
import { KeyExchange } from "../../src/realtime/socket/cipher.ts";
import { encodePacket, PacketDecoder } from "../../src/realtime/socket/protocol.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

export const QUICK = { minBackoffMs: 5, maxBackoffMs: 40 };

export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });
export const secondsAgo = (seconds) => Math.floor(Date.now() / 1000) - seconds;

export async function startFake(options) {
  const fake = await FakeDmwork.sample({ rateLimits: false, ...options }).listen();
  onTestFinished(() => fake.close());
  return fake;
}

export function clientOf(fake, options) {
  return new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, retries: 0, ...options });
}

export async function tempDir() {
  const dir = await mkdtemp(join(tmpdir(), "dmwork-inbox-"));
  onTestFinished(() => rm(dir, { recursive: true, force: true }));
  return dir;
}

/** What a listener has yielded and reported so far. */
class Watcher {
  messages = [];
  deliveries = [];
  statuses = [];
  onStatus = (status) => this.statuses.push(status);

  of(type) {
    return this.statuses.filter((status) => status.type === type);
  }

  codes(type = "error") {
    return this.of(type).map(({ error }) => error.code);
  }

  texts(target) {
    const inTarget = this.messages.filter((message) => target === undefined || message.target === target);
    return inTarget.filter(({ payload }) => payload.type === 1).map(({ payload }) => payload.content);
  }

  sees(type, count = 1) {
    return until(() => assert.isAtLeast(this.of(type).length, count, type));
  }

  gets(text) {
    return until(() => assert.include(this.texts(), text));
  }

  delivery(text) {
    return this.deliveries.find(({ message }) => message.payload.content === text);
  }
}

export function watch(client, { timing, ...options } = {}) {
  const watcher = new Watcher();
  const controller = new AbortController();
  const { onStatus } = watcher;
  const messages = listen(client, { signal: controller.signal, onStatus, timing: { ...QUICK, ...timing }, ...options });
  const ended = (async () => {
    for await (const message of messages) watcher.messages.push(message);
  })().catch((error) => error);
  const stop = () => (controller.abort(), ended);
  onTestFinished(stop);
  return Object.assign(watcher, { ended, stop });
}

export async function watchConnected(fake, options, client = clientOf(fake)) {
  const watcher = watch(client, options);
  await watcher.sees("caught_up");
  return watcher;
}

export async function watchInbox(client, { timing, ...options }) {
  const watcher = new Watcher();
  const inbox = await openInbox(client, { onStatus: watcher.onStatus, timing: { ...QUICK, ...timing }, ...options });
  const ended = (async () => {
    for await (const delivery of inbox) {
      watcher.deliveries.push(delivery);
      watcher.messages.push(delivery.message);
    }
  })();
  const close = () => inbox.close().then(() => ended);
  onTestFinished(() => close().catch(() => undefined));
  return Object.assign(watcher, { close });
}

/** Does something while the bot has no socket, then lets it back. */
export async function cutOff(fake, watcher, act) {
  const connections = watcher.of("connected").length;
  const endings = watcher.of("disconnected").length;
  fake.sockets.refuseConnections();
  fake.sockets.drop();
  await watcher.sees("disconnected", endings + 1);
  await act();
  fake.sockets.refuseConnections(false);
  await watcher.sees("connected", connections + 1);
}

/** The same, and waits for the catch-up. */
export async function offline(fake, watcher, act) {
  const catchUps = watcher.of("caught_up").length;
  await cutOff(fake, watcher, act);
  await watcher.sees("caught_up", catchUps + 1);
}

/** A socket server that does only what the test tells it. `onConnect` gets each connection after its CONNECT. */
export async function scriptedSocket(onConnect = (peer) => peer.accept()) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await new Promise((resolve) => server.on("listening", resolve));
  onTestFinished(() => {
    for (const client of server.clients) client.terminate();
    server.close();
  });
  const peers = [];
  let nextId = 1000;
  server.on("connection", (ws) => {
    const keys = new KeyExchange();
    const salt = "0123456789abcdef";
    let cipher;
    const peer = {
      ws,
      heard: [],
      send: (packet) => ws.send(encodePacket(packet)),
      accept: (fields) =>
        peer.send({
          type: "CONNACK",
          timeDiff: "0",
          reasonCode: 1,
          serverKey: keys.publicKey,
          salt,
          nodeId: "1",
          ...fields,
        }),
      frame: (content, { syncOnce = false, ...fields } = {}) =>
        encodePacket({
          type: "RECV",
          flags: { syncOnce },
          setting: 0,
          msgKey: "",
          fromUid: "ann",
          channelId: "ann",
          channelType: 1,
          expire: 0,
          clientMsgNo: "",
          messageId: String(nextId++),
          messageSeq: 1,
          timestamp: secondsAgo(0),
          payload: cipher.encrypt(JSON.stringify(typeof content === "string" ? { type: 1, content } : content)),
          ...fields,
        }),
      post: (content, fields) => ws.send(peer.frame(content, fields)),
    };
    const decoder = new PacketDecoder((packet) => {
      peer.heard.push(packet);
      if (packet.type !== "CONNECT") return;
      cipher = keys.agree(packet.clientKey, salt);
      peers.push(peer);
      onConnect(peer);
    });
    ws.on("message", (data) => decoder.push(data)).on("error", () => ws.terminate());
  });
  return { wsUrl: `ws://127.0.0.1:${server.address().port}`, peers, server };
}
