import type { Client } from "openapi-fetch";
import type { paths } from "../../generated/types.ts";
import { Groups } from "./groups.ts";
import { History, type HistoryOptions, type HistoryPage } from "./history.ts";
import type { Message } from "./message.ts";
import type { Schemas } from "./operation.ts";
import { type CallOptions, type ClientOptions, readOptions } from "./options.ts";
import { checkPayload, quoteOf, type SendOptions, spaceOf } from "./outgoing.ts";
import { type Mention, type OutgoingPayload, PayloadType } from "./payload.ts";
import { parseTarget, type Target } from "./target.ts";
import { Transport } from "./transport.ts";
import { Users } from "./users.ts";

/** One bot's access to the Bot API. It holds no connection or timer between calls, so there is nothing to close. */
export class DmworkClient {
  /** The server's address, without a trailing slash. */
  readonly apiUrl: string;
  /** The openapi-fetch client underneath: paced and retried, with exact ids, but unchecked, and a refusal does not throw. */
  readonly raw: Client<paths>;
  readonly groups: Groups;
  readonly users: Users;
  readonly #transport: Transport;
  readonly #history: History;
  #registration: Schemas["Registration"] | undefined;

  constructor(options: ClientOptions) {
    const settings = readOptions(options);
    this.apiUrl = settings.apiUrl;
    this.#transport = new Transport(settings);
    this.#history = new History(this.#transport);
    this.raw = this.#transport.raw;
    this.groups = new Groups(this.#transport);
    this.users = new Users(this.#transport);
  }

  /** The answer to this client's last `register`. It holds the token, so do not log it. */
  get registration(): Schemas["Registration"] | undefined {
    return this.#registration;
  }

  /** Gets the bot's identity. It kicks the bot's live socket, wherever that is, so call it only at start-up. */
  async register(agent: Schemas["RegisterRequest"] = {}, options?: CallOptions): Promise<Schemas["Registration"]> {
    this.#registration = await this.#transport.call("register", { body: agent }, options);
    return this.#registration;
  }

  /** Reports that the bot is alive. Also checks a token without touching the socket. */
  async heartbeat(options?: CallOptions): Promise<void> {
    await this.#transport.call("heartbeat", {}, options);
  }

  /** Posts a payload of at most 512 KiB. It is repeated only when it surely did not arrive. */
  async send(target: Target, payload: OutgoingPayload, options: SendOptions = {}): Promise<Schemas["SendResult"]> {
    const channel = parseTarget(target);
    const whole = options.replyTo ? { ...payload, reply: quoteOf(options.replyTo) } : payload;
    checkPayload(whole);
    const body = { ...channel, payload: { ...whole }, on_behalf_of: options.onBehalfOf };
    const header = { "X-Space-ID": spaceOf(target, channel.channel_type, options) };
    return this.#transport.call("sendMessage", { body, params: { header } }, options);
  }

  sendText(
    target: Target,
    content: string,
    options: SendOptions & { mention?: Mention } = {},
  ): Promise<Schemas["SendResult"]> {
    return this.send(target, { type: PayloadType.TEXT, content, mention: options.mention }, options);
  }

  /** Shows the typing indicator for a few seconds. */
  async typing(target: Target, options?: CallOptions): Promise<void> {
    await this.#transport.call("sendTyping", { body: parseTarget(target) }, options);
  }

  async markRead(target: Target, messageIds: string[] = [], options?: CallOptions): Promise<void> {
    await this.#transport.call(
      "sendReadReceipt",
      { body: { ...parseTarget(target), message_ids: messageIds } },
      options,
    );
  }

  /**
   * A conversation's raw log, newest first, fetched a page at a time. It includes recalled and restricted messages and
   * checks nobody's rights: to show history to a person, use `dmwork-bot/recall`.
   */
  async *history(target: Target, options: HistoryOptions = {}): AsyncGenerator<Message, void> {
    yield* this.#history.newestFirst(parseTarget(target), options);
  }

  /** One page of the raw log. */
  async historyPage(target: Target, options: HistoryOptions = {}): Promise<HistoryPage> {
    return this.#history.page(parseTarget(target), options);
  }
}
