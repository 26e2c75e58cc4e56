// The packets of WuKongIM protocol version 4. 64-bit numbers are decimal strings.

export const PROTOCOL_VERSION = 4;

export const Reason = {
  SUCCESS: 1,
  AUTH_FAILED: 2,
  KICKED: 12,
  SYSTEM_ERROR: 15,
  BANNED: 19,
  RATE_LIMITED: 22,
} as const;

export interface ConnectPacket {
  type: "CONNECT";
  version: number;
  /** A bot's is 0. */
  deviceFlag: number;
  deviceId: string;
  uid: string;
  token: string;
  /** Milliseconds since 1970. */
  clientTimestamp: number;
  clientKey: string;
}

export interface ConnackPacket {
  type: "CONNACK";
  serverVersion?: number;
  /** The server's clock minus the client's, in milliseconds. */
  timeDiff: string;
  reasonCode: number;
  serverKey: string;
  salt: string;
  nodeId: string;
}

export interface RecvFlags {
  noPersist: boolean;
  redDot: boolean;
  /** Marks a command, whose sequence is not a position in the conversation. */
  syncOnce: boolean;
  dup: boolean;
}

export interface RecvPacket {
  type: "RECV";
  flags: RecvFlags;
  /** Bit 2 adds the three stream fields, and bit 8 the topic. */
  setting: number;
  msgKey: string;
  fromUid: string;
  channelId: string;
  channelType: number;
  expire: number;
  clientMsgNo: string;
  streamFlag?: number;
  streamNo?: string;
  streamId?: string;
  messageId: string;
  messageSeq: number;
  /** Seconds since 1970. */
  timestamp: number;
  topic?: string;
  /** Still encrypted: base64 text for `Cipher.decrypt`. */
  payload: string;
}

export interface RecvackPacket {
  type: "RECVACK";
  messageId: string;
  messageSeq: number;
}

export interface DisconnectPacket {
  type: "DISCONNECT";
  reasonCode: number;
  reason: string;
}

export type Packet =
  | ConnectPacket
  | ConnackPacket
  | RecvPacket
  | RecvackPacket
  | DisconnectPacket
  | { type: "PING" }
  | { type: "PONG" };
