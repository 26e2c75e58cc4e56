import { admitCard } from "../cards/card-gate.ts";
import { Groups } from "../routes/groups.ts";
import { History } from "../routes/history.ts";
import { namingOnlyMembers } from "./named-bots.ts";
import type { OpenCards } from "../cards/open-cards.ts";
import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import { checkPayload, editJson, quoteOf, type SendOptions, settleTimeOf, spaceOf, withExtras } from "./outgoing.ts";
import { type OutgoingPayload, PayloadType } from "../payloads/payload.ts";
import { recipientOf } from "./recipient.ts";
import { settle } from "./settle.ts";
import { parseTarget, type Target } from "../target.ts";
import { Threads } from "../routes/threads.ts";
import type { Transport } from "../transport/transport.ts";
import { Users } from "../routes/users.ts";

/** The one way out for messages and edits. It checks each payload, keeps it in its conversation, and notes which cards have buttons. */
export class Sender {
  readonly #transport: Transport;
  readonly #openCards: OpenCards;
  readonly #ownName: (() => string | undefined) | undefined;

  constructor(transport: Transport, openCards: OpenCards, ownName?: () => string | undefined) {
    this.#ownName = ownName;
    this.#transport = transport;
    this.#openCards = openCards;
  }

  async send(target: Target, payload: OutgoingPayload, options: SendOptions = {}): Promise<Schemas["SendResult"]> {
    const transport = this.#transport;
    let channel = parseTarget(target);
    const reply = options.replyTo && { reply: quoteOf(options.replyTo) };
    const own = withExtras(payload, options);
    let whole = reply ? { ...own, ...reply } : own;
    const hasButtons = whole?.type === PayloadType.CARD && (await this.#admitCard(whole, "send", options));
    checkPayload(whole);
    const header = { "X-Space-ID": spaceOf(target, channel.channel_type, options) };
    const groups = new Groups(transport);
    const keepInside = async (): Promise<void> => {
      const { signal, timeoutMs } = options;
      whole = await namingOnlyMembers(whole, {
        channel,
        membersOf: (groupNo) => groups.members(groupNo, { signal, timeoutMs }),
        ownName: this.#ownName?.(),
      });
    };
    const post = (mark?: { send_id: string }): Promise<Schemas["SendResult"]> => {
      const body = { ...channel, payload: { ...whole, ...mark }, on_behalf_of: options.onBehalfOf };
      return transport.call("sendMessage", { body, params: { header } }, options);
    };
    const postUntilSettled = (): Promise<Schemas["SendResult"]> =>
      settle({
        withinMs: settleTimeOf(channel, options),
        signal: options.signal,
        check: async () => {
          const lookUps = { groups, threads: new Threads(transport), users: new Users(transport) };
          channel = await recipientOf(lookUps, channel, typeof target === "string", options.signal);
          await keepInside();
        },
        post: (send_id) => post({ send_id }),
        page: (window) => new History(transport).page(channel, window),
      });
    const sent = await (options.settleMs === undefined ? keepInside().then(() => post()) : postUntilSettled());
    if (hasButtons) this.#openCards.add(sent.message_id);
    return sent;
  }

  async edit(target: Target, messageId: string, payload: OutgoingPayload, options?: CallOptions): Promise<void> {
    const channel = parseTarget(target);
    const hasButtons = payload?.type === PayloadType.CARD && (await this.#admitCard(payload, "edit", options));
    checkPayload(payload);
    const body = { ...channel, message_id: messageId, content_edit: editJson(payload) };
    await this.#transport.call("editMessage", { body }, options);
    if (hasButtons) this.#openCards.renew(messageId);
    else this.#openCards.delete(messageId);
  }

  #admitCard(
    payload: { type: typeof PayloadType.CARD },
    use: "send" | "edit",
    options?: CallOptions,
  ): Promise<boolean> {
    return admitCard(payload, use, () => this.#transport.call("getCardProfile", {}, options));
  }
}
