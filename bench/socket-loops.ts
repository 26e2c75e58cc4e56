// The baselines of `listen`. Each takes one packet from a WebSocket message, acknowledges it and gives its text.
import { createDecipheriv, createHash, createPublicKey, diffieHellman, generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import type { Socket } from "node:net";
import { WebSocket } from "ws";
import { Message, RecvackPacket, type RecvPacket, WKSDK } from "wukongimjssdk";
import { encodePacket, PacketDecoder, PROTOCOL_VERSION } from "../src/realtime/socket/protocol.ts";
import { TOKEN } from "./world.ts";

interface Session {
  ws: WebSocket;
  socket: Socket;
  connack: Buffer;
  key: string;
  iv: string;
}

type Loop = (session: Session) => (packet: Buffer) => string;

/** Skips to a RECV's id and sequence, which its payload follows after the time. */
function idOffset(packet: Buffer): number {
  let at = 1;
  while (packet.readUInt8(at++) > 0x7f);
  at += 1;
  for (let field = 0; field < 3; field++) at += 2 + packet.readUInt16BE(at);
  at += 5;
  return at + 2 + packet.readUInt16BE(at);
}

function ackFor(packet: Buffer, at: number): Buffer {
  const ack = Buffer.allocUnsafe(14);
  ack.writeUInt16BE(0x600c);
  packet.copy(ack, 2, at, at + 12);
  return ack;
}

/** As one would first write it on `ws` and `node:crypto`. It reads no sender, conversation or id. */
export const bare: Loop = ({ ws, key, iv }) => {
  const [keyBytes, ivBytes] = [Buffer.from(key), Buffer.from(iv)];
  return (packet) => {
    const at = idOffset(packet);
    const decipher = createDecipheriv("aes-128-cbc", keyBytes, ivBytes);
    const head = decipher.update(packet.toString("latin1", at + 16), "base64");
    ws.send(ackFor(packet, at));
    return JSON.parse(Buffer.concat([head, decipher.final()]).toString()).content;
  };
};

/** The same with the client's own two savings: one decipher for the connection, and one write for many acks. */
export const tuned: Loop = ({ ws, socket, key, iv }) => {
  const ivBytes = Buffer.from(iv);
  const decipher = createDecipheriv("aes-128-cbc", key, iv).setAutoPadding(false);
  return (packet) => {
    const at = idOffset(packet);
    const input = Buffer.allocUnsafe(packet.length);
    input.set(ivBytes);
    const size = input.write(packet.toString("latin1", at + 16), 16, "base64");
    const plain = decipher.update(input.subarray(0, 16 + size));
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    ws.send(ackFor(packet, at));
    return JSON.parse(plain.toString("utf8", 16, plain.length - plain.readUInt8(plain.length - 1))).content;
  };
};

/** wukongimjssdk's decoder, cipher and message, without the checksum and the logging that its own loop adds. */
export const sdk: Loop = ({ ws, connack, key, iv }) => {
  const { config, securityManager } = WKSDK.shared();
  // It learns the protocol's version from this packet, and logs it where our results go.
  const { log } = console;
  console.log = () => undefined;
  config.proto.decode(connack);
  console.log = log;
  securityManager.aesKey = key;
  securityManager.aesIV = iv;
  return (packet) => {
    const recv = config.proto.decode(packet) as RecvPacket;
    recv.payload = securityManager.decryption(recv.payload);
    ws.send(
      config.proto.encode(
        Object.assign(new RecvackPacket(), { messageID: recv.messageID, messageSeq: recv.messageSeq }),
      ),
    );
    return new Message(recv).content.text;
  };
};

/** Connects, and hands each message's text to `onText`. Gives the function that disconnects. */
export async function runLoop(loop: Loop, url: string, onText: (text: string) => void): Promise<() => void> {
  const { privateKey, publicKey } = generateKeyPairSync("x25519");
  const ws = new WebSocket(url, { perMessageDeflate: false });
  const [[{ socket }]] = await Promise.all([once(ws, "upgrade"), once(ws, "open")]);
  ws.once("message", (connack: Buffer) => {
    new PacketDecoder((packet) => {
      if (packet.type !== "CONNACK") throw new Error(`The server began with ${packet.type}.`);
      const x = Buffer.from(packet.serverKey, "base64").toString("base64url");
      const serverKey = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "X25519", x } });
      const secret = diffieHellman({ privateKey, publicKey: serverKey }).toString("base64");
      const key = createHash("md5").update(secret).digest("hex").slice(0, 16);
      const take = loop({ ws, socket, connack, key, iv: packet.salt });
      ws.on("message", (data: Buffer) => onText(take(data)));
    }).push(connack);
  });
  const clientKey = publicKey.export({ format: "der", type: "spki" }).subarray(-32).toString("base64");
  const login = { deviceFlag: 0, deviceId: "bench", uid: "bot_a", token: TOKEN, clientTimestamp: Date.now() };
  ws.send(encodePacket({ type: "CONNECT", version: PROTOCOL_VERSION, ...login, clientKey }));
  return () => ws.terminate();
}
