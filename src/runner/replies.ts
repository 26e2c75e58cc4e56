import { setImmediate as nextTurn } from "node:timers/promises";
import { compose, UNCUT_LENGTH } from "../chat/compose.ts";
import type { Folding } from "../chat/folding.ts";
import { payloadWithImagesAsLinks } from "../chat/images.ts";
import type { Member } from "../chat/mentioning.ts";
import type { DmworkClient } from "../client/client.ts";
import { DmworkInputError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { Schemas } from "../client/transport/operation.ts";
import type { SendOptions } from "../client/sending/outgoing.ts";
import { parsePayload, PayloadType } from "../client/payloads/payload.ts";
import type { Press } from "../client/server-event.ts";
import { groupOf, parseTarget } from "../client/target.ts";
import { Serial } from "../util/serial.ts";
import { quote } from "../util/text.ts";
import type { Senders } from "./senders.ts";

const MAX_REPLY_LENGTH = 200_000;

type Sent = Schemas["SendResult"][];

/** A promise that knows whether anyone waits for it. */
class Watched<Value> extends Promise<Value> {
  static override readonly [Symbol.species] = Promise;
  isAwaited = false;

  // oxlint-disable-next-line unicorn/no-thenable -- It is a promise.
  override then<Next = Value, Caught = never>(
    onValue?: ((value: Value) => Next | PromiseLike<Next>) | null,
    onError?: ((error: unknown) => Caught | PromiseLike<Caught>) | null,
  ): Promise<Next | Caught> {
    this.isAwaited = true;
    return super.then(onValue, onError);
  }
}

function checkText(text: string): void {
  if (typeof text !== "string" || text.trim() === "") {
    throw new DmworkInputError("invalid_argument", `A reply cannot be ${quote(text)}: give some text.`);
  }
  if (text.length <= MAX_REPLY_LENGTH) return;
  const message = `The reply has ${text.length} characters and the limit is ${MAX_REPLY_LENGTH}. Send a file instead.`;
  throw new DmworkInputError("payload_too_large", message);
}

interface Services {
  client: DmworkClient;
  folding: Folding;
  senders: Senders;
  imagesAsLinks: boolean;
  signal: AbortSignal;
  report: (error: unknown) => Promise<void>;
}

/** The replies to one message or press, which go out in the order in which they were made. */
export class Replies {
  readonly #answered: Message | Press;
  readonly #services: Services;
  readonly #line = new Serial();
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(answered: Message | Press, services: Services) {
    this.#answered = answered;
    this.#services = services;
  }

  readonly reply = (text: string, options?: SendOptions): Promise<Sent> => {
    const sending = this.#line.run("", () => this.#send(text, options));
    const given = new Watched<Sent>((resolve) => resolve(sending));
    // A reply that fails with nobody waiting for it would otherwise end the process.
    const finished = given
      .catch(async (error: unknown) => {
        await nextTurn();
        if (!given.isAwaited) await this.#services.report(error);
      })
      .finally(() => this.#unfinished.delete(finished));
    given.isAwaited = false;
    this.#unfinished.add(finished);
    return given;
  };

  /** Resolves when every reply so far has been sent or has failed. */
  async finished(): Promise<void> {
    // The error handler may make another while it hears of one that failed.
    while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
  }

  async #send(text: string, { replyTo, signal = this.#services.signal, ...given }: SendOptions = {}): Promise<Sent> {
    checkText(text);
    const { client, folding, senders, imagesAsLinks } = this.#services;
    const [answered, channel] = [this.#answered, parseTarget(this.#answered)];
    const groupNo = groupOf(channel);
    let listing: Promise<Member[]> | undefined;
    // Without the list nobody is mentioned, and the text still goes out.
    const members = async (): Promise<Member[]> =>
      groupNo === undefined ? [] : (listing ??= client.groups.members(groupNo, { signal }).catch(() => []));
    const { mention: written, ...fields } = given.fields ?? {};
    const { mention } = parsePayload({ type: PayloadType.TEXT, content: text, mention: written });
    // A reply often repeats the bot's own name, and that is not worth a request.
    const mayMention = !mention && /[@＠]/.test(text.replaceAll(`@${client.registration?.name} `, ""));
    const people = groupNo === undefined ? undefined : mayMention ? await members() : [];
    const options = { ...given, ...(written !== undefined && { fields }), signal };
    const composed = compose(text, { limit: UNCUT_LENGTH, people, mention });
    // This comes last, because splitting and mentions could make an image of what was none.
    const parts = imagesAsLinks ? composed.map((part) => payloadWithImagesAsLinks(part)) : composed;
    const asker = "operator_uid" in answered ? answered.operator_uid : answered.from_uid;
    const sent: Sent = [];
    for (const [at, payload] of parts.entries()) {
      this.#services.signal.throwIfAborted();
      const send = (): Promise<Sent[number]> =>
        client.send(answered, payload, { ...options, replyTo: at === 0 ? replyTo : undefined });
      const caption = async (): Promise<string> => {
        const name = (await members()).find(({ uid }) => uid === asker)?.name || asker;
        return parts.length > 1 ? `${name} (${at + 1}/${parts.length})` : name;
      };
      sent.push(await folding.send({ client, channel, payload, send, caption, isBot: senders.seemsBot, options }));
    }
    return sent;
  }
}
