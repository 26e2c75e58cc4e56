import { inspect } from "node:util";
import type { Client } from "openapi-fetch";
import type { paths } from "../../generated/types.ts";
import { Cards } from "./cards/cards.ts";
import { Events } from "./routes/events.ts";
import { Files } from "./routes/files.ts";
import { Groups } from "./routes/groups.ts";
import { History, type HistoryOptions, type HistoryPage } from "./routes/history.ts";
import type { Message } from "./message.ts";
import type { Schemas } from "./transport/operation.ts";
import { type CallOptions, type ClientOptions, readOptions } from "./options.ts";
import type { SendOptions } from "./sending/outgoing.ts";
import { type Mention, type OutgoingPayload, PayloadType } from "./payloads/payload.ts";
import { Personas } from "./routes/personas.ts";
import { Search } from "./routes/search.ts";
import { Secrets } from "./routes/secrets.ts";
import { Sender } from "./sending/sender.ts";
import { parseTarget, type Target } from "./target.ts";
import { Threads } from "./routes/threads.ts";
import { Transport } from "./transport/transport.ts";
import { Users } from "./routes/users.ts";
import { Voice } from "./routes/voice.ts";
import { Webhooks } from "./routes/webhooks.ts";

/** The server's cap. */
const MAX_IDS_PER_RECEIPT = 100;

/**
 * One bot's access to the Bot API. It holds no connection or timer between calls, so there is nothing to close.
 *
 * @example
 * const client = new DmworkClient({ apiUrl: "https://chat.example.com/api", botToken });
 * await client.sendText("group:g1", "The build is green.");
 * const { messages } = await client.historyPage("group:g1", { limit: 20 });
 */
export class DmworkClient {
  /** The server's address, without a trailing slash. */
  readonly apiUrl: string;
  /** The openapi-fetch client underneath: paced and retried, with exact ids, but unchecked, and a refusal does not throw. */
  readonly raw: Client<paths>;
  readonly groups: Groups;
  readonly threads: Threads;
  readonly users: Users;
  readonly events: Events;
  readonly files: Files;
  readonly voice: Voice;
  readonly search: Search;
  readonly cards: Cards;
  readonly personas: Personas;
  readonly secrets: Secrets;
  readonly webhooks: Webhooks;
  readonly #transport: Transport;
  readonly #history: History;
  readonly #sender: Sender;
  #registration: Schemas["Registration"] | undefined;

  constructor(options: ClientOptions) {
    const settings = readOptions(options);
    this.apiUrl = settings.apiUrl;
    this.#transport = new Transport(settings);
    this.#history = new History(this.#transport);
    this.raw = this.#transport.raw;
    this.groups = new Groups(this.#transport);
    this.threads = new Threads(this.#transport);
    this.users = new Users(this.#transport);
    this.events = new Events(this.#transport);
    this.files = new Files(this.#transport, settings);
    this.voice = new Voice(this.#transport);
    this.search = new Search(this.#transport);
    this.cards = new Cards(this.#transport);
    this.personas = new Personas(this.#transport);
    this.secrets = new Secrets(this.#transport);
    this.webhooks = new Webhooks(this.#transport);
    this.#sender = new Sender(this.#transport, this.cards.open, () => this.#registration?.name);
  }

  /** Keeps the token out of a log, even one that runs getters. */
  [inspect.custom](): string {
    return `DmworkClient { apiUrl: ${inspect(this.apiUrl)} }`;
  }

  /** The answer to this client's last `register`. It holds the token, so do not log it. */
  get registration(): Schemas["Registration"] | undefined {
    return this.#registration;
  }

  /**
   * Gets the bot's identity. It kicks the bot's live socket, wherever that is, so call it only at start-up.
   *
   * @example
   * const { robot_id, owner_uid } = await client.register();
   */
  async register(agent: Schemas["RegisterRequest"] = {}, options?: CallOptions): Promise<Schemas["Registration"]> {
    this.#registration = await this.#transport.call("register", { body: agent }, options);
    return this.#registration;
  }

  /**
   * Reports that the bot is alive. Also checks a token without touching the socket.
   *
   * @example
   * await client.heartbeat({ timeoutMs: 5000 });
   */
  async heartbeat(options?: CallOptions): Promise<void> {
    await this.#transport.call("heartbeat", {}, options);
  }

  /**
   * Replaces the menu of commands that the chat apps offer. An empty list clears it.
   *
   * @example
   * await client.setCommands([{ command: "/help", description: "What I can do" }]);
   */
  async setCommands(commands: Schemas["BotCommand"][], options?: CallOptions): Promise<void> {
    await this.#transport.call("setCommands", { body: { commands } }, options);
  }

  /**
   * Posts a payload of at most 512 KiB. It is repeated only when it surely did not arrive: see `settleMs`. The server
   * would hand it to any bot that it names, so whoever is not in the conversation is taken out of `mention.uids`.
   *
   * @example
   * const file = await client.files.upload({ name: "notes.txt", data: Buffer.from("Hello.") });
   * await client.send("group:g1", { type: PayloadType.FILE, ...file });
   */
  async send(target: Target, payload: OutgoingPayload, options: SendOptions = {}): Promise<Schemas["SendResult"]> {
    return this.#sender.send(target, payload, options);
  }

  /**
   * Posts a text as it is, with no splitting.
   *
   * @example
   * await client.sendText(message, "Noted.", { replyTo: message });
   */
  sendText(
    target: Target,
    content: string,
    options: SendOptions & { mention?: Mention } = {},
  ): Promise<Schemas["SendResult"]> {
    return this.send(target, { type: PayloadType.TEXT, content, mention: options.mention }, options);
  }

  /**
   * Replaces what one of the bot's messages shows in the chat apps, in at most 65,535 bytes. History keeps the first content.
   *
   * @example
   * const { message_id } = await client.sendText("group:g1", "Building…");
   * await client.edit("group:g1", message_id, "Built.");
   */
  async edit(
    target: Target,
    messageId: string,
    content: string | OutgoingPayload,
    options?: CallOptions,
  ): Promise<void> {
    const payload = typeof content === "string" ? { type: PayloadType.TEXT, content } : content;
    await this.#sender.edit(target, messageId, payload, options);
  }

  /**
   * Shows the typing indicator for a few seconds.
   *
   * @example
   * await client.typing(message);
   */
  async typing(target: Target, options: CallOptions & Pick<SendOptions, "onBehalfOf"> = {}): Promise<void> {
    const body = { ...parseTarget(target), on_behalf_of: options.onBehalfOf };
    await this.#transport.call("sendTyping", { body }, options);
  }

  /**
   * Sends a read receipt.
   *
   * @example
   * await client.markRead(message, [message.message_id]);
   */
  async markRead(target: Target, messageIds: string[] = [], options?: CallOptions): Promise<void> {
    const channel = parseTarget(target);
    for (let at = 0; at === 0 || at < messageIds.length; at += MAX_IDS_PER_RECEIPT) {
      const body = { ...channel, message_ids: messageIds.slice(at, at + MAX_IDS_PER_RECEIPT) };
      await this.#transport.call("sendReadReceipt", { body }, options);
    }
  }

  /**
   * A conversation's raw log, newest first, fetched a page at a time. It includes revoked and restricted messages and
   * checks nobody's rights: to show history to a person, use `dmwork-bot/recall`.
   *
   * @example
   * for await (const { from_uid, payload } of client.history("group:g1", { limit: 500 })) console.log(from_uid, payload);
   */
  async *history(target: Target, options: HistoryOptions = {}): AsyncGenerator<Message, void> {
    yield* this.#history.newestFirst(parseTarget(target), options);
  }

  /**
   * On later servers only: one message, or `undefined` if the chat apps would not show it to the bot. It may then be
   * revoked, deleted, for others only, in a conversation that is closed to the bot, or sent only a moment ago.
   *
   * @example
   * const isStillThere = (await client.message(message, message.message_id)) !== undefined;
   */
  async message(target: Target, messageId: string, options?: CallOptions): Promise<Message | undefined> {
    return this.#history.one(parseTarget(target), messageId, options);
  }

  /**
   * One page of the raw log.
   *
   * @example
   * const { messages, hasMore } = await client.historyPage("group:g1", { before: 120, limit: 20 });
   */
  async historyPage(target: Target, options: HistoryOptions = {}): Promise<HistoryPage> {
    return this.#history.page(parseTarget(target), options);
  }
}
