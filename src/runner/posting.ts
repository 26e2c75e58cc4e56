import { attach } from "../chat/attaching.ts";
import { compose, UNCUT_LENGTH } from "../chat/compose.ts";
import { Folding } from "../chat/folding.ts";
import { payloadWithImagesAsLinks } from "../chat/images.ts";
import type { Member } from "../chat/mentioning.ts";
import { DISPLAY_PROFILE } from "../client/cards/card-check.ts";
import { admitCard } from "../client/cards/card-gate.ts";
import type { AdaptiveCard } from "../client/cards/card-types.ts";
import { payloadOfCard } from "../client/cards/cards.ts";
import type { DmworkClient } from "../client/client.ts";
import { DmworkInputError, hasErrorCode } from "../client/errors.ts";
import {
  type CardPayload,
  type OutgoingPayload,
  parsePayload,
  PayloadType,
  type TextPayload,
} from "../client/payloads/payload.ts";
import type { SendOptions } from "../client/sending/outgoing.ts";
import { groupOf, parseTarget, type Target } from "../client/target.ts";
import type { Schemas } from "../client/transport/operation.ts";
import { type CheckedContent, type Content, pictureSizeOf, readContent } from "./content.ts";

export type Sent = Schemas["SendResult"][];

export interface Occasion {
  target: Target;
  /** Whom it answers. A line before a text says so where the app would fold that text. */
  addressedTo: string;
  /** Ends the post between two of its messages, whatever signal the options have. */
  signal?: AbortSignal | undefined;
}

/** Makes what a bot wants to say into messages, as the app needs them. */
export class Poster {
  imagesAsLinks = false;
  readonly #client: DmworkClient;
  readonly #isBot: (uid: string) => boolean;
  readonly #folding = new Folding();

  constructor(client: DmworkClient, isBot: (uid: string) => boolean) {
    this.#client = client;
    this.#isBot = isBot;
  }

  async post(occasion: Occasion, given: string | Content, sendOptions: SendOptions = {}): Promise<Sent> {
    const client = this.#client;
    const content = readContent(given, sendOptions);
    const { target, addressedTo } = occasion;
    const { replyTo, signal = occasion.signal, fields: givenFields, ...rest } = sendOptions;
    const { mention: writtenMention, ...fields } = givenFields ?? {};
    const options = { ...rest, ...(givenFields && { fields }), signal };
    const channel = parseTarget(target);
    const people = await this.#membersToMention(groupOf(channel), content, writtenMention, signal);

    const sent: Sent = [];
    let unmentioned = content.mentions?.filter((uid) => people?.some((person) => person.uid === uid));
    const send = async (payload: OutgoingPayload, part = ""): Promise<void> => {
      occasion.signal?.throwIfAborted();
      // A file or a card that has no text before it carries the mentions itself.
      const whole = payload.mention || !unmentioned?.length ? payload : { ...payload, mention: { uids: unmentioned } };
      const own = { ...options, replyTo: sent.length === 0 ? replyTo : undefined };
      const sending = { send: () => client.send(target, whole, own), caption: () => addressedTo + part };
      sent.push(await this.#folding.send({ client, channel, payload, isBot: this.#isBot, options, ...sending }));
      unmentioned &&= [];
    };
    const sendText = async (text: string): Promise<void> => {
      const parts = this.#partsOf(text, people, unmentioned, writtenMention);
      for (const [at, part] of parts.entries())
        await send(part, parts.length > 1 ? ` (${at + 1}/${parts.length})` : "");
    };

    // What can fail comes first, so that no text promises a file or a card that never comes.
    const card = content.card && (await this.#cardOrText(content.card, signal));
    const { file } = content;
    const attached = file && (await attach(client, file, await pictureSizeOf(file), { signal }));
    await sendText(content.text);
    if (attached) await send(attached);
    if (card) await (typeof card === "string" ? sendText(card) : send(card));
    return sent;
  }

  /** It asks before it sends, because an older server would accept a card that no app of its time can show. */
  async #cardOrText(card: AdaptiveCard, signal: AbortSignal | undefined): Promise<CardPayload | string> {
    const payload = payloadOfCard(card);
    const fetchProfile = (): Promise<Schemas["CardProfile"]> => this.#client.cards.profile({ signal });
    await admitCard(payload, "send", fetchProfile);
    if (!card.fallbackText?.trim()) return payload;
    const profile = await fetchProfile().catch((error: unknown) => {
      if (!hasErrorCode(error, "unsupported", "app_bot_unsupported", "avatar_unsupported")) throw error;
    });
    const { profile: needed = "" } = payload;
    const isSwitchedOn = profile?.config?.[needed === DISPLAY_PROFILE ? "display_enabled" : "interaction_enabled"];
    return profile?.enabled && profile.profiles.includes(needed) && isSwitchedOn !== false
      ? payload
      : card.fallbackText;
  }

  /** Undefined in a DM, which has no mentions. */
  async #membersToMention(
    groupNo: string | undefined,
    { text, mentions, card }: CheckedContent,
    writtenMention: unknown,
    signal: AbortSignal | undefined,
  ): Promise<Member[] | undefined> {
    if (mentions && writtenMention !== undefined) {
      throw new DmworkInputError("invalid_argument", "Give either mentions or fields.mention, and not both.");
    }
    if (groupNo === undefined) return undefined;
    const { groups, registration } = this.#client;
    if (mentions) return mentions.length === 0 ? [] : groups.members(groupNo, { signal });
    // A reply often repeats the bot's own name, and that is not worth a request.
    const words = (text + (card?.fallbackText ?? "")).replaceAll(`@${registration?.name} `, "");
    if (writtenMention !== undefined || !/[@＠]/.test(words)) return [];
    // Nobody was asked for by uid, so without the list the text still goes out, and mentions no member.
    return groups.members(groupNo, { signal }).catch(() => []);
  }

  #partsOf(text: string, people: Member[] | undefined, only: string[] | undefined, written: unknown): TextPayload[] {
    const { mention } = parsePayload({ type: PayloadType.TEXT, content: text, mention: written });
    const parts = compose(text, { limit: UNCUT_LENGTH, people, mention, only, addressees: only });
    // This comes last, because splitting and mentions could make an image of what was none.
    return this.imagesAsLinks ? parts.map((part) => payloadWithImagesAsLinks(part)) : parts;
  }
}
