import { randomBytes } from "node:crypto";
import type { WebSocket } from "ws";
import { ChannelType } from "../client/target.ts";
import { type Cipher, KeyExchange } from "../realtime/socket/cipher.ts";
import { encodePacket, type Packet, PacketDecoder } from "../realtime/socket/protocol.ts";
import type { Entry } from "./backend.ts";

export interface SocketTimes {
  /** How long a message may go unacknowledged before it is sent again. Default 60,000. */
  redeliverMs?: number;
  /** How long a client may say nothing before it is dropped. Default 180,000. */
  idleMs?: number;
  /** How long a connection without a right token is left waiting before it is dropped. Default 4,000. */
  handshakeMs?: number;
}

type Connect = Extract<Packet, { type: "CONNECT" }>;

const MAX_REDELIVERIES = 5;
const SUCCESS = 1;
const KICKED = 12;

/**
 * The server's end of one socket. It is kept out of the declarations, since users have no types for `ws`.
 * @internal
 */
export class Connection {
  /** Set once the handshake has succeeded. */
  login: { bot: string; deviceId: string; cipher: Cipher | undefined } | undefined;
  /** The socket stays open, but nothing more is sent on it, not even a PONG. */
  isSilent = false;
  readonly unacknowledged = new Map<string, { frame: Buffer; sentAt: number; repeats: number }>();
  readonly #socket: WebSocket;

  constructor(socket: WebSocket, times: SocketTimes, encrypts: boolean, admit: (connect: Connect) => boolean) {
    const { redeliverMs = 60_000, idleMs = 180_000, handshakeMs = 4000 } = times;
    this.#socket = socket;
    const handshake = setTimeout(() => this.login || this.drop(), handshakeMs);
    const idle = setTimeout(() => this.drop(), idleMs);
    const retry = setInterval(() => this.redeliver(redeliverMs), redeliverMs / 2);
    const decoder = new PacketDecoder((packet) => {
      if (packet.type === "CONNECT" && !this.login && admit(packet)) this.#accept(packet, encrypts);
      else if (packet.type === "PING" && this.login) this.send(encodePacket({ type: "PONG" }));
      else if (packet.type === "RECVACK") this.unacknowledged.delete(packet.messageId);
    });
    socket.on("message", (data: Buffer) => {
      idle.refresh();
      try {
        decoder.push(data);
      } catch {
        this.drop();
      }
    });
    socket.on("error", () => this.drop());
    socket.on("close", () => [handshake, idle, retry].forEach(clearTimeout));
  }

  send(bytes: Uint8Array): void {
    if (!this.isSilent) this.#socket.send(bytes);
  }

  deliver(entry: Entry): void {
    if (!this.login || this.isSilent) return;
    const { bot, cipher } = this.login;
    const { syncOnce = false, noPersist = false, redDot = !syncOnce && entry.from_uid !== bot } = entry;
    const isToBot = entry.channel_type === ChannelType.DM && entry.from_uid !== bot;
    const signed = {
      messageId: entry.message_id,
      messageSeq: entry.message_seq,
      clientMsgNo: entry.client_msg_no,
      timestamp: entry.timestamp,
      fromUid: entry.from_uid,
      channelId: isToBot ? entry.from_uid : entry.channel_id,
      channelType: entry.channel_type,
      // A packet's payload holds one byte in each character.
      payload: cipher?.encrypt(entry.body) ?? Buffer.from(entry.body).toString("latin1"),
    };
    const flags = { noPersist, redDot, syncOnce, dup: false };
    const fields = { flags, setting: 0, msgKey: cipher?.msgKey(signed) ?? "", expire: entry.expire ?? 0 };
    const frame = encodePacket({ type: "RECV", ...signed, ...fields });
    if (!noPersist) this.unacknowledged.set(entry.message_id, { frame, sentAt: performance.now(), repeats: 0 });
    this.send(frame);
  }

  /** A repeat is the same frame again, without the dup flag. */
  redeliver(olderThanMs: number): void {
    const now = performance.now();
    for (const [id, pending] of this.unacknowledged) {
      if (now - pending.sentAt < olderThanMs) continue;
      this.send(pending.frame);
      pending.sentAt = now;
      if (++pending.repeats === MAX_REDELIVERIES) this.unacknowledged.delete(id);
    }
  }

  kick(reason: string): void {
    this.send(encodePacket({ type: "DISCONNECT", reasonCode: KICKED, reason }));
    this.isSilent = true;
  }

  /** The server never sends a close frame, so the client sees 1006. */
  drop(): void {
    this.isSilent = true;
    this.#socket.terminate();
  }

  #accept({ uid, deviceId, clientKey, clientTimestamp }: Connect, encrypts: boolean): void {
    const keys = encrypts ? new KeyExchange() : undefined;
    const salt = keys ? randomBytes(8).toString("hex") : "";
    this.login = { bot: uid, deviceId, cipher: keys?.agree(clientKey, salt) };
    const timeDiff = String(Date.now() - clientTimestamp);
    const fields = { serverVersion: 4, timeDiff, serverKey: keys?.publicKey ?? "", salt, nodeId: "1001" };
    this.send(encodePacket({ type: "CONNACK", reasonCode: SUCCESS, ...fields }));
  }
}
