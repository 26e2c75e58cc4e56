import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { MAX_FRAME_BYTES } from "../realtime/socket/protocol.ts";
import type { Backend } from "./backend.ts";
import { Connection, type SocketTimes } from "./connection.ts";
import { Journal, type WaitOptions } from "./journal.ts";
import type { World } from "./world.ts";

/** The bots' sockets, and the ways to break them. Without a uid, a method means the first bot. */
export interface Sockets {
  /** Every socket that is not closed, the kicked and the unauthenticated too. */
  readonly open: number;
  /** The successful handshakes so far, of all bots. */
  readonly logins: number;
  /** Whether a message posted now would reach the bot. */
  isConnected(bot?: string): boolean;
  /** Resolves as soon as `isConnected` holds, which may be at once. */
  waitForConnection(bot?: string, options?: WaitOptions): Promise<void>;
  /** The ids of the messages that the bot's connection has not acknowledged. */
  unacknowledged(bot?: string): string[];
  /** Cuts the connection. */
  drop(bot?: string): void;
  /** Sends DISCONNECT, then leaves the socket open and silent. */
  kick(bot?: string): void;
  /** Leaves the socket open, but sends no more messages and no PONG. */
  silence(bot?: string): void;
  /** Sends a RECV frame that ends too soon. */
  sendBrokenFrame(bot?: string): void;
  sendBytes(bytes: Uint8Array, bot?: string): void;
  /** Sends a message again, acknowledged or not. Without one, sends every unacknowledged message again now. */
  redeliver(message?: { message_id: string }, bot?: string): void;
  /** While set, new sockets are refused with HTTP 503, which keeps a dropped bot offline. */
  refuseConnections(isRefusing?: boolean): void;
  /** While set, new sockets get no key, salt or msg key, and plain payloads, as under WuKongIM's `disableEncryption`. */
  disableEncryption(isDisabled?: boolean): void;
}

const BROKEN_FRAME = Uint8Array.of(0x52, 3, 0, 0xff, 0xff);
const KICKED_BY_REGISTER = "账号在其他设备上登录";
const KICKED_BY_LOGIN = "login in other device";

export class SocketHub implements Sockets {
  logins = 0;
  readonly #world: World;
  readonly #backend: Backend;
  readonly #times: SocketTimes;
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES });
  readonly #connections = new Set<Connection>();
  readonly #arrivals = new Journal<{ bot: string }>();
  #isRefusing = false;
  #encrypts = true;

  constructor(world: World, backend: Backend, times: SocketTimes) {
    this.#world = world;
    this.#backend = backend;
    this.#times = times;
    backend.on("deliver", (bot, entry) => this.#find(bot)?.deliver(entry));
    backend.on("register", (bot) => this.#find(bot)?.kick(KICKED_BY_REGISTER));
    backend.on("down", () => this.#dropAll());
  }

  get open(): number {
    return this.#connections.size;
  }

  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    if (this.#isRefusing || this.#backend.isDown) {
      stream.on("error", () => stream.destroy());
      stream.end("HTTP/1.1 503 Service Unavailable\r\nconnection: close\r\n\r\n", () => stream.destroy());
      return;
    }
    this.#server.handleUpgrade(request, stream, head, (socket) => this.#adopt(socket));
  }

  async close(): Promise<void> {
    this.#arrivals.close();
    const closed = [...this.#server.clients].map((socket) => once(socket, "close"));
    this.#dropAll();
    await Promise.all(closed);
  }

  isConnected(bot?: string): boolean {
    return this.#find(this.#world.bot(bot).uid) !== undefined;
  }

  async waitForConnection(bot?: string, options?: WaitOptions): Promise<void> {
    const { uid } = this.#world.bot(bot);
    if (!this.isConnected(uid)) await this.#arrivals.take(`${uid} to connect`, (it) => it.bot === uid, options);
  }

  unacknowledged(bot?: string): string[] {
    return [...this.#live(bot).unacknowledged.keys()];
  }

  drop(bot?: string): void {
    const { uid } = this.#world.bot(bot);
    for (const connection of this.#connections) if (connection.login?.bot === uid) connection.drop();
  }

  kick(bot?: string): void {
    this.#live(bot).kick(KICKED_BY_LOGIN);
  }

  silence(bot?: string): void {
    this.#live(bot).isSilent = true;
  }

  sendBrokenFrame(bot?: string): void {
    this.sendBytes(BROKEN_FRAME, bot);
  }

  sendBytes(bytes: Uint8Array, bot?: string): void {
    this.#live(bot).send(bytes);
  }

  redeliver(message?: { message_id: string }, bot?: string): void {
    const connection = this.#live(bot);
    if (message) connection.deliver(this.#backend.entry(message.message_id));
    else connection.redeliver(0);
  }

  refuseConnections(isRefusing = true): void {
    this.#isRefusing = isRefusing;
  }

  disableEncryption(isDisabled = true): void {
    this.#encrypts = !isDisabled;
  }

  #adopt(socket: WebSocket): void {
    const connection = new Connection(socket, this.#times, this.#encrypts, ({ uid, token, deviceFlag, deviceId }) => {
      if (this.#world.bots.get(uid)?.token !== token || deviceFlag !== 0) return false;
      const loser = this.#find(uid);
      if (loser?.login?.deviceId === deviceId) loser.isSilent = true;
      else loser?.kick(KICKED_BY_LOGIN);
      this.logins++;
      this.#arrivals.announce({ bot: uid });
      return true;
    });
    this.#connections.add(connection);
    socket.on("close", () => this.#connections.delete(connection));
  }

  #dropAll(): void {
    for (const connection of this.#connections) connection.drop();
  }

  #find(bot: string): Connection | undefined {
    for (const connection of this.#connections) {
      if (connection.login?.bot === bot && !connection.isSilent) return connection;
    }
    return undefined;
  }

  #live(bot?: string): Connection {
    const { uid } = this.#world.bot(bot);
    const connection = this.#find(uid);
    if (!connection) throw new Error(`${uid} has no live socket. Await sockets.waitForConnection() first.`);
    return connection;
  }
}
