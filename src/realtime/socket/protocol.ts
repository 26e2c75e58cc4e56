import { describeError, DmworkInputError, DmworkResponseError } from "../../client/errors.ts";
import { ByteReader, ByteWriter } from "./bytes.ts";
import type { Packet, RecvPacket } from "./packets.ts";

export * from "./packets.ts";

/** The most that one packet's body may hold. The server's largest payload, 1 MiB, is 1.4 MiB once encrypted. */
export const MAX_FRAME_BYTES = 4 * 1024 * 1024;

const CODES = { CONNECT: 1, CONNACK: 2, RECV: 5, RECVACK: 6, PING: 7, PONG: 8, DISCONNECT: 9 } as const;
const KNOWN_CODES: ReadonlySet<number> = new Set(Object.values(CODES));
/** SEND, SENDACK, SUB, SUBACK and EVENT. They are the protocol's but not a bot's, so they are skipped. */
const SKIPPED_CODES: ReadonlySet<number> = new Set([3, 4, 10, 11, 12]);
const Flag = { NO_PERSIST: 1, RED_DOT: 2, SYNC_ONCE: 4, DUP: 8, SERVER_VERSION: 1 } as const;
const Setting = { STREAM: 2, TOPIC: 8 } as const;
const MAX_LENGTH_BYTES = 4;
const NOTHING: Buffer = Buffer.alloc(0);

export function brokenFrame(fault: string, cause?: unknown): DmworkResponseError {
  const advice = "Check that the socket's address leads to WuKongIM, and that no proxy alters the traffic.";
  return new DmworkResponseError("bad_frame", `The socket sent a broken frame: ${fault}. ${advice}`, { cause });
}

function frame(code: number, flags: number, writer: ByteWriter): Buffer {
  const body = writer.finish();
  if (body.length > MAX_FRAME_BYTES) {
    throw new DmworkInputError("invalid_argument", `A packet holds at most ${MAX_FRAME_BYTES} bytes.`);
  }
  const header = [(code << 4) | flags];
  let left = body.length;
  for (; left > 0x7f; left >>>= 7) header.push((left & 0x7f) | 0x80);
  return Buffer.concat([Buffer.from([...header, left]), body]);
}

function encodeRecv(packet: RecvPacket): Buffer {
  const body = new ByteWriter().u8(packet.setting).text(packet.msgKey).text(packet.fromUid);
  body.text(packet.channelId).u8(packet.channelType).u32(packet.expire).text(packet.clientMsgNo);
  if (packet.setting & Setting.STREAM) {
    const { streamFlag = 0, streamNo = "", streamId = "0" } = packet;
    body.u8(streamFlag).text(streamNo).u64(streamId);
  }
  body.i64(packet.messageId).u32(packet.messageSeq).i32(packet.timestamp);
  if (packet.setting & Setting.TOPIC) body.text(packet.topic ?? "");
  const { noPersist, redDot, syncOnce, dup } = packet.flags;
  const flags =
    (noPersist ? Flag.NO_PERSIST : 0) |
    (redDot ? Flag.RED_DOT : 0) |
    (syncOnce ? Flag.SYNC_ONCE : 0) |
    (dup ? Flag.DUP : 0);
  return frame(CODES.RECV, flags, body.rest(packet.payload));
}

// Every message is acknowledged, so this packet is written by hand to save allocations.
function encodeRecvack(messageId: string, messageSeq: number): Buffer {
  const bytes = Buffer.allocUnsafe(14);
  bytes[0] = CODES.RECVACK << 4;
  bytes[1] = 12;
  bytes.writeBigInt64BE(BigInt(messageId), 2);
  bytes.writeUInt32BE(messageSeq, 10);
  return bytes;
}

export function encodePacket(packet: Packet): Buffer {
  switch (packet.type) {
    case "CONNECT": {
      const body = new ByteWriter().u8(packet.version).u8(packet.deviceFlag).text(packet.deviceId);
      body.text(packet.uid).text(packet.token).i64(packet.clientTimestamp).text(packet.clientKey);
      return frame(CODES.CONNECT, 0, body);
    }
    case "CONNACK": {
      const body = new ByteWriter();
      if (packet.serverVersion !== undefined) body.u8(packet.serverVersion);
      body.i64(packet.timeDiff).u8(packet.reasonCode).text(packet.serverKey).text(packet.salt).u64(packet.nodeId);
      return frame(CODES.CONNACK, packet.serverVersion === undefined ? 0 : Flag.SERVER_VERSION, body);
    }
    case "RECV":
      return encodeRecv(packet);
    case "RECVACK":
      return encodeRecvack(packet.messageId, packet.messageSeq);
    case "DISCONNECT":
      return frame(CODES.DISCONNECT, 0, new ByteWriter().u8(packet.reasonCode).text(packet.reason));
    case "PING":
    case "PONG":
      return Buffer.from([CODES[packet.type] << 4]);
  }
}

function decodeRecv(flags: number, body: ByteReader): RecvPacket {
  const packet: RecvPacket = {
    type: "RECV",
    flags: {
      noPersist: (flags & Flag.NO_PERSIST) !== 0,
      redDot: (flags & Flag.RED_DOT) !== 0,
      syncOnce: (flags & Flag.SYNC_ONCE) !== 0,
      dup: (flags & Flag.DUP) !== 0,
    },
    setting: body.u8(),
    msgKey: body.text(),
    fromUid: body.text(),
    channelId: body.text(),
    channelType: body.u8(),
    expire: body.u32(),
    clientMsgNo: body.text(),
    messageId: "",
    messageSeq: 0,
    timestamp: 0,
    payload: "",
  };
  if (packet.setting & Setting.STREAM) {
    packet.streamFlag = body.u8();
    packet.streamNo = body.text();
    packet.streamId = body.u64();
  }
  packet.messageId = body.i64();
  packet.messageSeq = body.u32();
  packet.timestamp = body.i32();
  if (packet.setting & Setting.TOPIC) packet.topic = body.text();
  packet.payload = body.rest();
  return packet;
}

function decodeBody(first: number, body: ByteReader): Packet | undefined {
  switch (first >> 4) {
    case CODES.RECV:
      return decodeRecv(first, body);
    case CODES.CONNECT:
      return {
        type: "CONNECT",
        version: body.u8(),
        deviceFlag: body.u8(),
        deviceId: body.text(),
        uid: body.text(),
        token: body.text(),
        clientTimestamp: Number(body.i64()),
        clientKey: body.text(),
      };
    case CODES.CONNACK:
      return {
        type: "CONNACK",
        ...((first & Flag.SERVER_VERSION) !== 0 && { serverVersion: body.u8() }),
        timeDiff: body.i64(),
        reasonCode: body.u8(),
        serverKey: body.text(),
        salt: body.text(),
        nodeId: body.u64(),
      };
    case CODES.RECVACK:
      return { type: "RECVACK", messageId: body.i64(), messageSeq: body.u32() };
    case CODES.DISCONNECT:
      return { type: "DISCONNECT", reasonCode: body.u8(), reason: body.text() };
    case CODES.PING:
      return { type: "PING" };
    case CODES.PONG:
      return { type: "PONG" };
    default:
      return undefined;
  }
}

/** Where the body of the packet at `at` lies, or `undefined` while its header is incomplete. */
function locateBody(bytes: Buffer, at: number): { start: number; end: number } | undefined {
  const code = bytes.readUInt8(at) >> 4;
  if (code === CODES.PING || code === CODES.PONG) return { start: at + 1, end: at + 1 };
  if (!KNOWN_CODES.has(code) && !SKIPPED_CODES.has(code)) throw brokenFrame(`${code} is not a packet type`);
  let length = 0;
  for (let index = 0; index < MAX_LENGTH_BYTES; index++) {
    const byte = bytes[at + 1 + index];
    if (byte === undefined) return undefined;
    length |= (byte & 0x7f) << (7 * index);
    if (length > MAX_FRAME_BYTES) break;
    if (byte < 0x80) return { start: at + 2 + index, end: at + 2 + index + length };
  }
  throw brokenFrame(`its length is over the limit of ${MAX_FRAME_BYTES} bytes`);
}

/** Turns a stream of bytes into packets, however the frames are split or joined. */
export class PacketDecoder {
  readonly #onPacket: (packet: Packet) => void;
  /** An unfinished header, or room for the whole of an unfinished packet. */
  #partial = NOTHING;
  #filled = 0;

  constructor(onPacket: (packet: Packet) => void) {
    this.#onPacket = onPacket;
  }

  /**
   * Reports each packet that the chunk completes. At a broken frame it throws `bad_frame`, after reporting the packets
   * before it. The next packet's start cannot be found after that, so close the connection.
   */
  push(chunk: Buffer): void {
    if (this.#filled === 0) return this.#decode(chunk);
    const taken = chunk.copy(this.#partial, this.#filled);
    this.#filled += taken;
    if (this.#filled < this.#partial.length) return;
    const joined = taken === chunk.length ? this.#partial : Buffer.concat([this.#partial, chunk.subarray(taken)]);
    this.#partial = NOTHING;
    this.#filled = 0;
    this.#decode(joined);
  }

  #decode(bytes: Buffer): void {
    for (let at = 0; at < bytes.length;) {
      const body = locateBody(bytes, at);
      if (!body || body.end > bytes.length) {
        this.#partial = Buffer.allocUnsafe((body?.end ?? bytes.length) - at);
        this.#filled = bytes.copy(this.#partial, 0, at);
        return;
      }
      const first = bytes.readUInt8(at);
      let packet: Packet | undefined;
      try {
        packet = decodeBody(first, new ByteReader(bytes, body.start, body.end));
      } catch (cause) {
        throw brokenFrame(`${describeError(cause)} (type ${first >> 4}, ${body.end - body.start} bytes)`, cause);
      }
      at = body.end;
      if (packet) this.#onPacket(packet);
    }
  }
}
