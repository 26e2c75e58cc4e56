// A socket server that pours prepared frames into each connection, so that the client is what sets the pace.
import type { Socket } from "node:net";
import { WebSocketServer } from "ws";
import { serve } from "../../harness/loopback.ts";
import { KeyExchange } from "../../src/realtime/socket/cipher.ts";
import {
  type ConnectPacket,
  encodePacket,
  PacketDecoder,
  PROTOCOL_VERSION,
  Reason,
} from "../../src/realtime/socket/protocol.ts";
import { TOKEN, uidOf } from "../world.ts";
import { announce } from "./process.ts";

const SALT = "0123456789abcdef";
const GROUPS = 20;
const FIRST_ID = 2_134_465_075_379_867_649n;
/** A RECVACK of 14 bytes in a masked WebSocket frame. */
const ACK_BYTES = 20;
const WORDS = "The rollout plan is agreed, 部署方案已经确认。";

function payloadOf(bytes: number): string {
  const room = bytes - JSON.stringify({ type: 1, content: "" }).length;
  const text = WORDS.repeat(Math.floor(room / Buffer.byteLength(WORDS)));
  return JSON.stringify({ type: 1, content: text + ".".repeat(room - Buffer.byteLength(text)) });
}

/** The header of a binary WebSocket message. */
function headerFor({ length }: Buffer): Buffer {
  if (length < 126) return Buffer.from([0x82, length]);
  if (length < 2 ** 16) return Buffer.from([0x82, 126, length >> 8, length]);
  return Buffer.from([0x82, 127, 0, 0, 0, 0, length >> 24, length >> 16, length >> 8, length]);
}

function streamFor({ clientKey }: ConnectPacket, bytes: number, messages: number): Buffer {
  const keys = new KeyExchange();
  const payload = keys.agree(clientKey, SALT).encrypt(payloadOf(bytes));
  const accepted = { reasonCode: Reason.SUCCESS, serverKey: keys.publicKey, salt: SALT, timeDiff: "0", nodeId: "1" };
  const packets = [encodePacket({ type: "CONNACK", serverVersion: PROTOCOL_VERSION, ...accepted })];
  for (let at = 0; at < messages; at++) {
    packets.push(
      encodePacket({
        type: "RECV",
        flags: { noPersist: false, redDot: true, syncOnce: false, dup: false },
        setting: 0,
        msgKey: uidOf(at),
        fromUid: uidOf(at % 50),
        channelId: uidOf(at % GROUPS),
        channelType: 2,
        expire: 0,
        clientMsgNo: uidOf(at),
        messageId: String(FIRST_ID + BigInt(at)),
        messageSeq: Math.floor(at / GROUPS) + 1,
        timestamp: Math.floor(Date.now() / 1000),
        payload,
      }),
    );
  }
  return Buffer.concat(packets.flatMap((packet) => [headerFor(packet), packet]));
}

function acknowledged(socket: Socket, messages: number): Promise<object> {
  let bytes = 0;
  return new Promise((resolve) => {
    const report = (): void => resolve({ acks: bytes / ACK_BYTES });
    socket.removeAllListeners("data").on("close", report);
    socket.on("data", (chunk: Buffer) => (bytes += chunk.length) >= messages * ACK_BYTES && report());
  });
}

const { server, url } = await serve((request, response) => {
  const registration = { robot_id: "bot_a", name: "Bot", im_token: TOKEN, owner_uid: "bob", owner_channel_id: "bob" };
  const answer = request.url?.endsWith("/register")
    ? { ...registration, ws_url: url, api_url: url }
    : { status: 1, results: [] };
  response.setHeader("content-type", "application/json").end(JSON.stringify(answer));
});

let latest: Promise<object> = Promise.resolve({ acks: 0 });
new WebSocketServer({ server }).on("connection", (ws, { socket, url: path = "" }) => {
  const [bytes = 0, messages = 0] = path.slice(1).split("/").map(Number);
  const decoder = new PacketDecoder((packet) => {
    if (packet.type !== "CONNECT") return;
    latest = acknowledged(socket, messages);
    socket.write(streamFor(packet, bytes, messages));
  });
  ws.on("message", (data: Buffer) => decoder.push(data)).on("error", () => ws.terminate());
});

announce(url, () => latest);
