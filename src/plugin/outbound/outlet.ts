import { Folding } from "../../chat/folding.ts";
import type { Card, FrameOptions } from "../../client/cards/cards.ts";
import type { DmworkClient } from "../../client/client.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import type { SendOptions } from "../../client/sending/outgoing.ts";
import { type OutgoingPayload, PayloadType, type TextPayload } from "../../client/payloads/payload.ts";
import { groupOf, parseTarget, type Target } from "../../client/target.ts";
import type { InternalRecall } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { processWide } from "../../util/process-wide.ts";
import { payloadWithImagesAsLinks } from "../../chat/images.ts";

/** The addresses that a text may show as Markdown images. */
export type AllowedImages = readonly string[] | "any";

/** What to say above a text that would otherwise fold the one before it out of sight. */
export interface Captioning {
  /** The uid of the person whom the text is for. */
  for?: string | undefined;
  /** What the text is. Default: a reply. */
  kind?: keyof typeof CAPTIONS | undefined;
  /** Such as `2/3`. */
  part?: string | undefined;
  /** The text is a turn's answer, which may fold that turn's progress line away. */
  endsProgress?: boolean | undefined;
}

const CAPTIONS = {
  reply: (name: string): Phrase => ({ zh: `回复 ${name}`, en: `Reply to ${name}` }),
  schedule: (name: string): Phrase => ({ zh: `${name} 的定时任务`, en: `Scheduled by ${name}` }),
};
const FOR_NOBODY: Phrase = { zh: "新消息", en: "New message" };

interface Account {
  client: DmworkClient;
  apiUrl: string;
  botId: string | undefined;
  directory: InternalRecall["directory"];
  say: (phrase: Phrase) => string;
}

function guarded(payload: TextPayload, images: AllowedImages = []): TextPayload {
  // Even an empty `mention` keeps the server from handing the text to a bot whose uid it holds.
  const withMention = { ...payload, mention: payload.mention ?? {} };
  return images === "any" ? withMention : payloadWithImagesAsLinks(withMention, images);
}

/**
 * The plugin's one way out: nothing else may call the client to post or edit. By default a text mentions nobody and
 * makes no app fetch anything. The client then leaves only members in a mention, and the plugin's cards hold neither
 * images nor Markdown. src/plugin/README.md lists the ways in which a payload can travel on.
 */
export class Outlet {
  readonly #account: Account;
  readonly #client: DmworkClient;

  constructor(account: Account) {
    this.#account = account;
    this.#client = account.client;
  }

  /** Resolves to the message's id. */
  send(
    target: Target,
    content: string | OutgoingPayload,
    { images, caption, ...options }: SendOptions & { images?: AllowedImages; caption?: Captioning | undefined } = {},
  ): Promise<string> {
    const payload: OutgoingPayload = typeof content === "string" ? { type: PayloadType.TEXT, content } : content;
    const whole = payload.type === PayloadType.TEXT ? guarded(payload, images) : payload;
    return this.#inSight(target, whole, { ...options, caption }, () => this.#client.send(target, whole, options));
  }

  sendCard(target: Target, card: Card, options: SendOptions = {}): Promise<string> {
    const payload = { type: PayloadType.CARD };
    return this.#inSight(target, payload, options, () => this.#client.cards.send(target, card, options));
  }

  edit(target: Target, messageId: string, content: string, fields: Record<string, unknown>): Promise<void> {
    return this.#client.edit(target, messageId, guarded({ ...fields, type: PayloadType.TEXT, content }));
  }

  replaceCard(target: Target, messageId: string, card: Card, options?: FrameOptions): Promise<void> {
    return this.#client.cards.replace(target, messageId, card, options);
  }

  async #inSight(
    target: Target,
    payload: OutgoingPayload,
    { caption = {}, ...options }: SendOptions & { caption?: Captioning | undefined },
    send: () => Promise<Schemas["SendResult"]>,
  ): Promise<string> {
    const { client, apiUrl, botId, directory, say } = this.#account;
    const channel = parseTarget(target);
    const members = directory.members.cached(groupOf(channel) ?? "");
    const { for: uid, kind = "reply", part, endsProgress } = caption;
    const words = async (): Promise<string> => {
      const name = uid && (await directory.names.of([uid], members)).get(uid);
      return say(name ? CAPTIONS[kind](name) : FOR_NOBODY) + (part ? ` (${part})` : "");
    };
    const isBot = (sender: string): boolean =>
      members?.get(sender)?.isBot ?? (sender === botId || sender.endsWith("_bot"));
    // Two accounts can answer the same message at the same moment.
    const folding = processWide(`folding ${apiUrl}`, () => new Folding());
    const sent = await folding.send({ client, channel, payload, send, caption: words, isBot, endsProgress, options });
    return sent.message_id;
  }
}
