import type { Card, FrameOptions } from "../../client/cards.ts";
import type { DmworkClient } from "../../client/client.ts";
import type { SendOptions } from "../../client/outgoing.ts";
import { type OutgoingPayload, PayloadType, type TextPayload } from "../../client/payload.ts";
import type { Target } from "../../client/target.ts";
import { withImagesAsLinks } from "./images.ts";

/** The addresses that a text may show as Markdown images. */
export type AllowedImages = readonly string[] | "any";

function guarded(payload: TextPayload, images: AllowedImages = []): TextPayload {
  // Even an empty `mention` keeps the server from handing the text to a bot whose uid it holds.
  const mention = payload.mention ?? {};
  if (images === "any") return { ...payload, mention };
  const { text: content, moved } = withImagesAsLinks(payload.content, images);
  const entities = mention.entities?.map(({ uid, offset, length }) => ({
    uid,
    offset: moved(offset),
    length: moved(offset + length) - moved(offset),
  }));
  return { ...payload, content, mention: { ...mention, ...(entities && { entities }) } };
}

/**
 * The plugin's one way out: nothing else may call the client to post or edit. By default a text mentions nobody and
 * makes no app fetch anything. The client then leaves only members in a mention, and the plugin's cards hold neither
 * images nor Markdown. src/plugin/README.md lists the ways in which a payload can travel on.
 */
export class Outlet {
  readonly #client: DmworkClient;

  constructor(client: DmworkClient) {
    this.#client = client;
  }

  /** Resolves to the message's id. */
  async send(
    target: Target,
    content: string | OutgoingPayload,
    { images, ...options }: SendOptions & { images?: AllowedImages } = {},
  ): Promise<string> {
    const payload: OutgoingPayload = typeof content === "string" ? { type: PayloadType.TEXT, content } : content;
    const whole = payload.type === PayloadType.TEXT ? guarded(payload, images) : payload;
    return (await this.#client.send(target, whole, options)).message_id;
  }

  async sendCard(target: Target, card: Card, options?: SendOptions): Promise<string> {
    return (await this.#client.cards.send(target, card, options)).message_id;
  }

  edit(target: Target, messageId: string, content: string, fields: Record<string, unknown>): Promise<void> {
    return this.#client.edit(target, messageId, guarded({ ...fields, type: PayloadType.TEXT, content }));
  }

  replaceCard(target: Target, messageId: string, card: Card, options?: FrameOptions): Promise<void> {
    return this.#client.cards.replace(target, messageId, card, options);
  }
}
