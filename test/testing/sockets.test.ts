import { once } from "node:events";
import { describe, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { KeyExchange } from "../../src/realtime/socket/cipher.ts";
import { encodePacket, PacketDecoder } from "../../src/realtime/socket/protocol.ts";
import recorded from "../recordings/socket.json" with { type: "json" };
import { start } from "./support.ts";

const PATIENT = { timeout: 20_000, interval: 5 };

/** A bare client that acknowledges nothing by itself. */
async function dial(fake, { token = fake.botToken, deviceId = "one" } = {}) {
  const socket = new WebSocket(fake.apiUrl.replace("http", "ws"));
  const keys = new KeyExchange();
  const packets = [];
  let cipher;
  const decoder = new PacketDecoder((packet) => {
    if (packet.type === "CONNACK") cipher = keys.agree(packet.serverKey, packet.salt);
    packets.push(packet.type === "RECV" ? { ...packet, plaintext: cipher.decrypt(packet.payload) } : packet);
  });
  socket.on("message", (data) => decoder.push(data));
  await once(socket, "open");
  const send = (packet) => socket.send(encodePacket(packet));
  const hello = { version: 4, deviceFlag: 0, deviceId, uid: "bot_a", token, clientTimestamp: Date.now() };
  send({ type: "CONNECT", ...hello, clientKey: keys.publicKey });
  const ofType = (type) => packets.filter((packet) => packet.type === type);
  const until = async (type, count = 1) => {
    await vi.waitFor(() => expect(ofType(type).length).toBeGreaterThanOrEqual(count), PATIENT);
    return ofType(type);
  };
  /** A WebSocket-level round trip, which even a silent socket answers: all that was sent before it has arrived. */
  const settle = async () => {
    socket.ping();
    await once(socket, "pong");
  };
  return { socket, packets, send, ofType, until, settle };
}

async function connect(fake, options) {
  const peer = await dial(fake, options);
  await peer.until("CONNACK");
  return peer;
}

/** What must agree between the fake's frame and the real one. Ids differ from run to run. */
function essence({ flags, fromUid, channelType, messageSeq, plaintext }) {
  const text = plaintext.replace(/[0-9a-f]{32}/g, "GROUP").replace(/\d{19}/g, "ID");
  const payload = JSON.parse(text);
  if (payload.type === 1001) delete payload.version;
  return {
    flags,
    fromUid,
    channelType,
    payload,
    seq: payload.type === 99 || channelType === 1 ? messageSeq > 0 : messageSeq,
  };
}

test("a group's life reaches the socket frame for frame as recorded", async () => {
  const { fake } = await start();
  const peer = await connect(fake);
  const no = "2f2268".padEnd(32, "0");
  const [group, thread] = [`group:${no}`, `${no}____2134465737853505536`];
  fake.addGroup(no, { members: ["olga", "ann", "bot_a"] });
  fake.addMember(no, ["bob", "zed"]);
  fake.removeMember(no, "zed");
  fake.blacklist(no, "bob");
  fake.blacklist(no, "bob", false);
  fake.removeMember(no, "bob", { by: "bob" });
  fake.setRole(no, "ann", "manager");
  fake.updateGroup(no, { name: "Events 2" });
  fake.setMd(no, "# Rules");
  fake.setMd(no, "");
  fake.addThread(thread, { name: "Topic", by: "ann" });
  fake.setMd(thread, "# Topic", { by: "ann" });
  fake.setMd(thread, "", { by: "ann" });
  fake.deleteThread(thread);
  const [toRecall, toEdit, toDelete] = ["to recall", "to edit", "to delete"].map((text) =>
    fake.post("ann", group, text),
  );
  fake.recall(toRecall);
  fake.editMessage(toEdit);
  fake.deleteMessage(toDelete);
  fake.recall(fake.post("ann", "user:bot_a", "DM to recall"));
  fake.clearHistory(no);
  fake.removeMember(no, "bot_a");
  fake.post("ann", group, "while Pip is out");
  fake.addMember(no, "bot_a");
  fake.disband(no);
  await peer.settle();

  const real = recorded.find(({ name }) => name === "group events").frames.flatMap(({ packets = [] }) => packets);
  expect(peer.ofType("RECV").map(essence)).toEqual(real.filter(({ type }) => type === "RECV").map(essence));
});

describe("delivery", () => {
  test("the bot gets its own DM back, under the other party's id", async () => {
    const { fake, client } = await start();
    const peer = await connect(fake);
    const { message_id } = await client.sendText("user:ann", "hello");
    expect(await peer.until("RECV")).toMatchObject([{ messageId: message_id, fromUid: "bot_a", channelId: "ann" }]);
  });

  test("a stranger's DM arrives, and the server answers it in the bot's name", async () => {
    const { fake } = await start();
    const peer = await connect(fake);
    fake.post("zed", "user:bot_a", "hi");
    expect(await peer.until("RECV", 2)).toMatchObject([
      { fromUid: "zed", channelId: "zed" },
      { fromUid: "bot_a", channelId: "zed", plaintext: expect.stringContaining("请先添加好友") },
    ]);
    expect(fake.sent).toEqual([]);
  });

  test("nothing is replayed, and nothing comes from a miswritten id, a silent post or a blacklisting group", async () => {
    const { fake, client } = await start();
    fake.post("ann", "group:g1", "while offline");
    fake.blacklist("g2", "bot_a");
    const peer = await connect(fake);
    await client.sendText("group:G1", "to nobody");
    await client.sendText("group:g1____404", "to nobody");
    fake.post("ann", "group:g1", "missed", { silent: true });
    fake.post("ann", "group:g2", "not for Pip");
    await peer.settle();
    expect(peer.ofType("RECV")).toEqual([]);
  });

  test("an unacknowledged message returns five times, without the dup flag", async () => {
    const { fake } = await start({ socket: { redeliverMs: 10 } });
    const peer = await connect(fake);
    const { message_id } = fake.post("ann", "user:ann", "never acknowledged");
    await vi.waitFor(() => expect(fake.sockets.unacknowledged()).toEqual([]), PATIENT);
    await peer.settle();
    expect(peer.ofType("RECV").map((it) => [it.messageId, it.flags.dup])).toEqual(Array(6).fill([message_id, false]));
  });

  test("an acknowledged message returns only when the test asks for it", async () => {
    const { fake } = await start();
    const peer = await connect(fake);
    const [first, second] = ["one", "two"].map((text) => fake.post("ann", "user:ann", text));
    peer.send({ type: "RECVACK", messageId: first.message_id, messageSeq: first.message_seq });
    await peer.settle();
    fake.sockets.redeliver();
    fake.sockets.redeliver(first);
    const ids = (await peer.until("RECV", 4)).map((packet) => packet.messageId);
    expect(ids).toEqual([first, second, second, first].map((message) => message.message_id));
  });
});

describe("losing the socket", () => {
  async function expectOpenAndSilent(fake, peer) {
    fake.post("ann", "user:ann", "lost on this socket");
    peer.send({ type: "PING" });
    await peer.settle();
    expect([...peer.ofType("RECV"), ...peer.ofType("PONG")]).toEqual([]);
    expect(peer.socket.readyState).toBe(WebSocket.OPEN);
  }

  test("a live socket answers a ping", async () => {
    const { fake } = await start();
    const peer = await connect(fake);
    peer.send({ type: "PING" });
    expect(await peer.until("PONG")).toHaveLength(1);
  });

  test.each([
    ["register", ({ client }) => client.register(), [12]],
    ["a second device", ({ fake }) => connect(fake, { deviceId: "two" }), [12]],
    ["the same device", ({ fake }) => connect(fake), []],
    ["kick", ({ fake }) => fake.sockets.kick(), [12]],
    ["silence", ({ fake }) => fake.sockets.silence(), []],
  ])("after %s the socket stays open and silent", async (_, act, reasons) => {
    const setup = await start();
    const peer = await connect(setup.fake);
    await act(setup);
    await expectOpenAndSilent(setup.fake, peer);
    expect(peer.ofType("DISCONNECT").map((packet) => packet.reasonCode)).toEqual(reasons);
  });

  test("a wrong token gets no CONNACK, only a dropped connection", async () => {
    const { fake } = await start({ socket: { handshakeMs: 200 } });
    const peer = await dial(fake, { token: "bf_wrong" });
    expect((await once(peer.socket, "close"))[0]).toBe(1006);
    expect(peer.packets).toEqual([]);
  });

  test("a client that says nothing is dropped", async () => {
    const { fake } = await start({ socket: { idleMs: 200 } });
    const peer = await dial(fake);
    expect((await once(peer.socket, "close"))[0]).toBe(1006);
  });

  test("a dropped bot stays offline while connections are refused", async () => {
    const { fake } = await start();
    await connect(fake);
    fake.sockets.refuseConnections();
    fake.sockets.drop();
    await expect(dial(fake)).rejects.toThrow("503");
    await vi.waitFor(() => expect(fake.sockets.open).toBe(0), PATIENT);
    fake.sockets.refuseConnections(false);
    await Promise.all([fake.sockets.waitForConnection(), fake.sockets.waitForConnection(), dial(fake)]);
    expect(fake.sockets).toMatchObject({ open: 1, logins: 2 });
  });

  test("the broken frame is one that the codec refuses", async () => {
    const { fake } = await start();
    const { socket } = await connect(fake);
    socket.removeAllListeners("message");
    fake.sockets.sendBrokenFrame();
    const [bytes] = await once(socket, "message");
    expect(() => new PacketDecoder(() => {}).push(bytes)).toThrow("broken frame");
  });

  test("bytes that are no packet cost the client its socket, and the fake stays up", async () => {
    const { fake, client } = await start();
    const { socket } = await connect(fake);
    socket.send(Buffer.from([0xf0, 0]));
    await once(socket, "close");
    await expect(client.heartbeat()).resolves.toBeUndefined();
  });

  test("a fault aimed at a bot that is not connected says so", async () => {
    const { fake } = await start();
    expect(() => fake.sockets.kick()).toThrow("bot_a has no live socket");
  });
});
