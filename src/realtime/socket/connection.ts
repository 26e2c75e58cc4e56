import { randomBytes } from "node:crypto";
import type { Agent, ClientRequestArgs, IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { WebSocket } from "ws";
import { tlsHint, whyNotConnected } from "../../client/transport/connection-faults.ts";
import { DmworkError, DmworkNetworkError } from "../../client/errors.ts";
import { tunnel } from "../../client/transport/tunnel.ts";
import { quote } from "../../util/text.ts";
import type { Timing } from "../options.ts";
import { asDmworkError } from "../status.ts";
import { type Cipher, KeyExchange } from "./cipher.ts";
import {
  brokenFrame,
  type ConnackPacket,
  encodePacket,
  MAX_FRAME_BYTES,
  type Packet,
  PacketDecoder,
  PROTOCOL_VERSION,
  Reason,
  type RecvPacket,
} from "./protocol.ts";
import { CHECK_ADDRESS, whyNotUpgraded } from "./upgrade.ts";

export interface ConnectionOptions {
  url: string;
  uid: string;
  token: string;
  agent: Agent | undefined;
  proxy: URL | undefined;
  timing: Timing;
  /** Both in milliseconds: when CONNECT was sent, by our clock, and how far the server's clock is ahead. */
  onReady: (sentAt: number, clockOffset: number) => void;
  onMessage: (packet: RecvPacket, plaintext: string) => void;
}

export interface Ending {
  error: DmworkError;
  /** The server's words, if it kicked this connection. */
  kick?: string;
}

const REFUSALS = new Map<number, string>([
  [Reason.AUTH_FAILED, "the token is wrong. Check botToken"],
  [Reason.SYSTEM_ERROR, "the server has an internal fault"],
  [Reason.BANNED, "the bot is banned. Ask the server's operator"],
  [Reason.RATE_LIMITED, "the server is limiting connections"],
]);

/** One socket, from its handshake to its end. It never reconnects. */
export class Connection {
  /** Resolves once the socket is gone. */
  readonly ended: Promise<Ending>;
  readonly #options: ConnectionOptions;
  readonly #ws: WebSocket;
  /** The address without the parts that could hold a secret. */
  readonly #origin: string;
  readonly #exchange = new KeyExchange();
  readonly #decoder = new PacketDecoder((packet) => this.#handle(packet));
  /** Ends a tunnel that the proxy has not granted yet. */
  readonly #opening = new AbortController();
  #socket: Socket | undefined;
  #cipher: Cipher | undefined;
  #ending: Ending | undefined;
  #connectSentAt: number | undefined;
  #timer: NodeJS.Timeout;
  #awaitingPong = false;
  #heard = false;

  constructor(options: ConnectionOptions) {
    const { url, agent, proxy, timing } = options;
    this.#options = options;
    this.#origin = new URL(url).origin;
    const route: ClientRequestArgs = proxy
      ? { createConnection: tunnel(proxy, new URL(url), this.#opening.signal) }
      : { agent };
    // One WebSocket message may hold several packets, so it may be larger than one packet's limit.
    this.#ws = new WebSocket(url, { ...route, maxPayload: 2 * MAX_FRAME_BYTES, perMessageDeflate: false });
    this.#timer = setTimeout(() => this.#lose("no answer in time"), timing.handshakeTimeoutMs);
    this.#ws.on("upgrade", (response) => (this.#socket = response.socket));
    this.#ws.on("unexpected-response", (_request, response) => this.#turnedAway(response));
    this.#ws.on("open", () => this.#guard(() => this.#sendConnect()));
    this.#ws.on("message", (data: Buffer) => this.#guard(() => this.#decoder.push(data)));
    this.#ws.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code?.startsWith("WS_ERR_")) this.#end({ error: brokenFrame(error.message, error) });
      else this.#lose(error.code ?? quote(error.message), error);
    });
    this.ended = new Promise((resolve) => this.#ws.on("close", () => resolve(this.#lose("closed by the server"))));
  }

  /** While paused, nothing is read or acknowledged, so the backlog stays with the server. */
  setPaused(paused: boolean): void {
    if (!this.#cipher || this.#ending) return;
    this.#heard = true;
    if (paused) this.#ws.pause();
    else this.#ws.resume();
  }

  close(): void {
    this.#lose("closed by this client");
  }

  #guard(action: () => void): void {
    this.#heard = true;
    try {
      if (!this.#ending) action();
    } catch (error) {
      this.#end({ error: asDmworkError(error) });
    }
  }

  #sendConnect(): void {
    const { uid, token } = this.#options;
    this.#connectSentAt = Date.now();
    this.#send({
      type: "CONNECT",
      version: PROTOCOL_VERSION,
      deviceFlag: 0,
      // Use a new device id each time. If a connection is replaced under the same id, the server does not tell the old
      // one.
      deviceId: randomBytes(8).toString("hex"),
      uid,
      token,
      clientTimestamp: this.#connectSentAt,
      clientKey: this.#exchange.publicKey,
    });
  }

  #send(packet: Packet): void {
    const socket = this.#socket;
    // Cork the socket, so that the acknowledgements for all the packets of one read leave in one write.
    if (socket?.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    this.#ws.send(encodePacket(packet));
  }

  #handle(packet: Packet): void {
    if (this.#ending) return;
    switch (packet.type) {
      case "RECV": {
        if (!this.#cipher) throw brokenFrame("a message came before the handshake's answer");
        const plaintext = this.#cipher.decrypt(packet.payload);
        this.#send({ type: "RECVACK", messageId: packet.messageId, messageSeq: packet.messageSeq });
        return this.#options.onMessage(packet, plaintext);
      }
      case "CONNACK":
        return this.#accept(packet);
      case "PONG":
        if (this.#awaitingPong) this.#schedulePing();
        return;
      case "PING":
        return this.#send({ type: "PONG" });
      case "DISCONNECT": {
        const kicked = packet.reasonCode === Reason.KICKED;
        const message = `${this.#origin} ended the connection with reason ${packet.reasonCode}: ${quote(packet.reason)}.`;
        const error = new DmworkNetworkError(kicked ? "kicked" : "connection_lost", message);
        return void this.#end(kicked ? { error, kick: packet.reason } : { error });
      }
      case "CONNECT":
      case "RECVACK":
        throw brokenFrame(`${packet.type} is a client's packet`);
    }
  }

  #accept({ reasonCode, serverKey, salt, timeDiff }: ConnackPacket): void {
    if (this.#cipher) throw brokenFrame("the handshake was answered twice");
    if (reasonCode !== Reason.SUCCESS) {
      const code = reasonCode === Reason.AUTH_FAILED ? "handshake_failed" : "connection_refused";
      throw new DmworkError(
        code,
        `${this.#origin} refused the bot: ${REFUSALS.get(reasonCode) ?? `reason ${reasonCode}`}.`,
      );
    }
    if (serverKey === "" && salt === "") {
      const message = `${this.#origin} sent no key in the handshake: WuKongIM runs with disableEncryption, which this client does not support. Ask the server's operator to set disableEncryption to false.`;
      throw new DmworkError("encryption_disabled", message);
    }
    this.#cipher = this.#exchange.agree(serverKey, salt);
    this.#schedulePing();
    this.#options.onReady(this.#connectSentAt ?? Date.now(), Number(timeDiff));
  }

  #schedulePing(): void {
    this.#awaitingPong = false;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#ping(), this.#options.timing.pingIntervalMs);
  }

  #ping(): void {
    this.#awaitingPong = true;
    this.#heard = false;
    this.#send({ type: "PING" });
    // After the process has stalled, timers run before the socket is read. Wait one more turn of the event loop, so
    // that a PONG that has already arrived is seen.
    this.#timer = setTimeout(() => setImmediate(() => this.#checkPong()), this.#options.timing.pongTimeoutMs);
  }

  #checkPong(): void {
    if (this.#ending || !this.#awaitingPong) return;
    // The PONG may be queued behind messages that are still arriving, or that we have paused. The connection is alive,
    // so ping again.
    if (this.#heard || this.#ws.isPaused) return this.#ping();
    const message = `${this.#origin} did not answer a ping within ${this.#options.timing.pongTimeoutMs} ms.`;
    this.#end({ error: new DmworkNetworkError("timeout", message) });
  }

  /** The server answered the upgrade as a plain request. A redirect is not followed, since the token would go with it. */
  #turnedAway(response: IncomingMessage): void {
    const { url, token } = this.#options;
    this.#end({ error: this.#notOpened(`HTTP ${response.statusCode}`, whyNotUpgraded(url, token, response)) });
  }

  #notOpened(reason: string, advice: string, cause?: unknown): DmworkError {
    const through = this.#options.proxy ? ` through the proxy ${this.#options.proxy.origin}` : "";
    const message = `Cannot open the socket at ${this.#origin}${through} (${reason}). ${advice}`;
    return new DmworkNetworkError("unreachable", message, { cause });
  }

  /** Ends a connection that was lost. The error depends on how far the handshake had come. */
  #lose(detail: string, cause?: unknown): Ending {
    const fail = (code: string, message: string): Ending =>
      this.#end({ error: new DmworkNetworkError(code, message, { cause }) });
    if (this.#cipher) return fail("connection_lost", `The connection to ${this.#origin} was lost (${detail}).`);
    if (this.#connectSentAt === undefined) {
      const { url } = this.#options;
      const fault = whyNotConnected(url, cause, CHECK_ADDRESS);
      const advice = fault?.advice ?? CHECK_ADDRESS + (/^(ECONNRESET|HPE_)/.test(detail) ? tlsHint(url) : "");
      return this.#end({ error: this.#notOpened(fault?.reason ?? detail, advice, cause) });
    }
    return fail(
      "handshake_failed",
      `${this.#origin} did not answer the handshake (${detail}), which is how it refuses a wrong token. Check botToken, and that wsUrl and apiUrl are the same server's.`,
    );
  }

  /**
   * Only the first reason for ending is kept. The server never completes a closing handshake, so the socket is dropped
   * without one.
   */
  #end(ending: Ending): Ending {
    if (this.#ending) return this.#ending;
    this.#ending = ending;
    clearTimeout(this.#timer);
    this.#socket?.uncork();
    this.#ws.terminate();
    this.#opening.abort();
    return ending;
  }
}
