import { http, type HttpHandler } from "msw/http";
import { quote } from "../util/text.ts";
import { Backend } from "./backend.ts";
import type { SocketTimes } from "./connection.ts";
import type { ActiveFault, Fault, FaultOptions, Hold, Operations } from "./faults.ts";
import { Journal, type WaitOptions } from "./journal.ts";
import { Loopback } from "./loopback.ts";
import { RateLimiter, type RateLimits } from "./rate-limit.ts";
import {
  matchesSent,
  type OperationName,
  type RecordedRequest,
  type SentEdit,
  type SentFilter,
  type SentMessage,
} from "./records.ts";
import { Router } from "./router.ts";
import { addSampleData } from "./sample.ts";
import { Scenario } from "./scenario.ts";
import { SocketHub, type Sockets } from "./sockets.ts";
import type { State } from "./state.ts";
import { contentTypeOf, Storage, type StoredFile } from "./storage.ts";
import { type Features, type Generation, World } from "./world.ts";

export interface FakeOptions {
  /** Default `"current"`. */
  generation?: Generation;
  /** The origin that `handlers` answer for until `listen` is called. Default `http://dmwork.invalid`. */
  apiUrl?: string;
  /** Default: the real server's. `false` lifts them all. */
  rateLimits?: RateLimits | false;
  /** Default: the real server's. */
  socket?: SocketTimes;
  features?: Partial<Features>;
}

/** Also takes `"later"`: the current generation with what newer servers add, as read from their source. */
export interface LaterFakeOptions extends Omit<FakeOptions, "generation"> {
  generation?: Generation | "later";
}

const FIRST_SPACE = "6a1f91cf54624ac98a60a2b5138d8c37";

/**
 * A stateful DMWork server for tests, as unkind as the real one.
 *
 * @example
 * const fake = await FakeDmwork.sample().listen();
 * const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken });
 * await client.sendText("group:g1", "Hello.");
 * console.log(fake.sent.at(-1)?.text);
 * await fake.close();
 */
export class FakeDmwork extends Scenario {
  /** The space that people and bots join unless they are given others. */
  readonly spaceId: string = FIRST_SPACE;
  /** For MSW's `setupServer`. They have no socket: that needs `listen`. */
  readonly handlers: HttpHandler[];
  readonly #state: State;
  readonly #router: Router;
  readonly #api: Loopback;
  readonly #store: Loopback;
  readonly #hub: SocketHub;

  /** Bot `bot_a` "Pip" with its owner olga, friends ann and bob and the stranger zed; g1, g2 and thread g1____t7. */
  static sample(options?: FakeOptions): FakeDmwork;
  static sample(options: LaterFakeOptions): FakeDmwork;
  static sample(options: LaterFakeOptions = {}): FakeDmwork {
    const fake = new FakeDmwork(options);
    addSampleData(fake);
    return fake;
  }

  constructor(options?: FakeOptions);
  constructor(options: LaterFakeOptions);
  constructor(options: LaterFakeOptions = {}) {
    const { generation = "current", apiUrl = "http://dmwork.invalid", rateLimits = {}, socket = {} } = options;
    if (!["current", "older", "later"].includes(generation))
      throw new Error('generation must be "current", "older" or "later".');
    const world = new World(generation);
    const backend = new Backend(world);
    super(world, backend);
    this.#state = {
      world,
      backend,
      storage: new Storage("http://storage.dmwork.invalid"),
      scenario: this,
      limiter: new RateLimiter(),
      sent: new Journal(),
      edits: new Journal(),
      apiUrl: new URL(apiUrl).origin,
    };
    this.#router = new Router(this.#state);
    this.#api = new Loopback((request, signal) => this.#router.handle(request, signal));
    this.#store = new Loopback((request, signal) => this.#router.handle(request, signal));
    this.#hub = new SocketHub(world, backend, socket);
    this.#api.server.on("upgrade", (request, stream, head) => this.#hub.upgrade(request, stream, head));
    this.handlers = [
      http.all(
        ({ request }) => this.#serves(request),
        ({ request }) => this.#answerLocally(request),
      ),
    ];
    this.addSpace(FIRST_SPACE);
    this.setRateLimits(rateLimits);
    this.setFeatures(options.features ?? {});
  }

  get apiUrl(): string {
    return this.#state.apiUrl;
  }

  /** The object store's origin. The bot's token must never go there. */
  get storageUrl(): string {
    return this.#state.storage.origin;
  }

  get sockets(): Sockets {
    return this.#hub;
  }

  /** The first bot's token. */
  get botToken(): string {
    return this.tokenOf();
  }

  /** Every request so far, in order of arrival. */
  get requests(): readonly RecordedRequest[] {
    return this.#router.requests.items;
  }

  /** Every message that a bot has sent, in order. */
  get sent(): readonly SentMessage[] {
    return this.#state.sent.items;
  }

  /** Every edit that a bot has made, in order. */
  get edits(): readonly SentEdit[] {
    return this.#state.edits.items;
  }

  /** A `fetch` that reaches the fake with no port and no MSW, for the client's `fetch` option. It follows no redirect. */
  readonly fetch: typeof globalThis.fetch = async (input, init) => {
    const request = new Request(input, init);
    request.signal.throwIfAborted();
    if (!this.#serves(request)) throw new TypeError(`The fake does not serve ${new URL(request.url).origin}.`);
    // The request's own signal stops following the caller's once nothing else holds the request.
    const response = await this.#answerLocally(request, init?.signal ?? request.signal);
    request.signal.throwIfAborted();
    if (response.type === "error") throw new TypeError("fetch failed");
    return response;
  };

  /** Serves the fake on a port of 127.0.0.1, by default a free one, and points `apiUrl` there. */
  async listen({ port = 0 }: { port?: number } = {}): Promise<this> {
    this.#state.apiUrl = await this.#api.listen(port);
    this.#state.storage.origin = await this.#store.listen(0);
    return this;
  }

  /** Drops every connection and frees the port. The data stays, so `listen` can bring the server back. */
  async close(): Promise<void> {
    this.#state.sent.close();
    this.#state.edits.close();
    this.#state.backend.endWaits();
    this.#router.requests.close();
    await Promise.all([this.#api.close(), this.#store.close(), this.#hub.close()]);
  }

  /** Stores a file under a path such as `chat/1/notes.txt`, and gives the relative `url` that a payload would have. */
  addFile(path: string, content: string | Uint8Array, contentType = contentTypeOf(path)): string {
    const key = this.#state.storage.keyOf(path);
    this.#state.storage.files.set(key, { bytes: Buffer.from(content), contentType });
    return `file/preview/${key}`;
  }

  /** The file at a path or at a payload's `url`, relative or absolute. */
  readFile(url: string): StoredFile | undefined {
    return this.#state.storage.files.get(this.#state.storage.keyOf(url));
  }

  requestsTo(operation: OperationName): RecordedRequest[] {
    return this.requests.filter((request) => request.operation === operation);
  }

  editsOf(message: string | { message_id: string }): SentEdit[] {
    const id = typeof message === "string" ? message : message.message_id;
    return this.edits.filter(({ message_id }) => message_id === id);
  }

  /** Gives the first fitting message that no earlier wait has given, whether it is already sent or still to come. */
  waitForSent(
    filter: SentFilter | ((message: SentMessage) => boolean) = {},
    options?: WaitOptions,
  ): Promise<SentMessage> {
    const matches = typeof filter === "function" ? filter : (message: SentMessage) => matchesSent(message, filter);
    return this.#state.sent.take("a sent message", matches, options, () => this.#whyNothingWasSent());
  }

  /** Like `waitForSent`, for an edit. */
  waitForEdit(filter: SentFilter | ((edit: SentEdit) => boolean) = {}, options?: WaitOptions): Promise<SentEdit> {
    const matches = typeof filter === "function" ? filter : (edit: SentEdit) => matchesSent(edit, filter);
    return this.#state.edits.take("an edit", matches, options);
  }

  /** Like `waitForSent`, for the arrival of a request. */
  waitForRequest(
    filter: OperationName | ((request: RecordedRequest) => boolean),
    options?: WaitOptions,
  ): Promise<RecordedRequest> {
    const matches = typeof filter === "function" ? filter : ({ operation }: RecordedRequest) => operation === filter;
    return this.#router.requests.take("a request", matches, options);
  }

  /** Empties `requests`, `sent` and `edits`. */
  clearRecords(): void {
    this.#router.requests.clear();
    this.#state.sent.clear();
    this.#state.edits.clear();
  }

  fault(operations: Operations, fault: Fault, options?: FaultOptions): ActiveFault {
    return this.#router.faults.add(operations, fault, options);
  }

  /** Holds the next request until the test releases it. */
  hold(operations: Operations, options?: FaultOptions): Hold {
    return this.#router.faults.hold(operations, options);
  }

  /** Clears every fault and releases every hold. */
  clearFaults(): void {
    this.#router.faults.clear();
  }

  setFeatures(features: Partial<Features>): void {
    Object.assign(this.#state.world.features, features);
  }

  /** Changes the limits that are named, and refills every bucket. */
  setRateLimits(limits: RateLimits | false): void {
    this.#state.limiter.set(limits);
  }

  /** While the message backend is down, sockets drop, and register, send and history fail. A payload over 1 MiB takes it down too. */
  setBackendDown(isDown: boolean): void {
    this.#state.backend.isDown = isDown;
  }

  /** A caller that gave up is no failure of the fake's, which MSW would log it as. */
  async #answerLocally(request: Request, signal: AbortSignal = request.signal): Promise<Response> {
    try {
      return await this.#router.handle(request, signal);
    } catch (error) {
      if (signal.aborted) return Response.error();
      throw error;
    }
  }

  #whyNothingWasSent(): string {
    const last = this.sent.at(-1);
    if (last) return `The last one went to ${last.target}: ${quote(last.text)}.`;
    return "The bot has sent nothing. It never hears what was posted before it first connected, so await bot.ready() before you post.";
  }

  #serves({ url }: Request): boolean {
    return [this.apiUrl, this.storageUrl].includes(new URL(url).origin);
  }
}
