import { compose, withPostscript } from "../../chat/compose.ts";
import { hasFormatting } from "../../chat/formatting.ts";
import type { Member } from "../../chat/mentioning.ts";
import { describeError, DmworkError, hasErrorCode } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import type { SendOptions } from "../../client/sending/outgoing.ts";
import { labelOf } from "../../client/payloads/payload-text.ts";
import {
  type ForwardPayload,
  type ImagePayload,
  type OutgoingPayload,
  PayloadType,
  type RichTextPayload,
  type TextPayload,
} from "../../client/payloads/payload.ts";
import { ChannelType, groupOf, isId } from "../../client/target.ts";
import type { WrittenFile } from "../../recall/internal.ts";
import { clip } from "../../util/text.ts";
import { type Bot, REPLY_SETTLE_MS } from "../bot.ts";
import { isCardRefusal } from "../cards/card-state.ts";
import type { Offer } from "../cards/offer.ts";
import type { LocalAccess } from "../media/local-file.ts";
import { type Attachment, describeSource, uploadAttachment } from "../media/outbound.ts";
import type { Destination } from "./destination.ts";
import { type Author, type Fetchable, sortAddresses } from "./fetchable.ts";
import type { Captioning } from "./outlet.ts";

const MAX_ATTACHMENTS = 20;
const MAX_QUOTED_BYTES = 16 * 1024;
/** A model or an operator is waiting for the outcome of such a send, and can try again. */
const SETTLE_MS = 20_000;

export interface Post {
  text?: string | undefined;
  /** The text mentions nobody, whatever it holds. */
  plain?: boolean;
  /** In a group, the text begins with a mention of this member, and a card tells her of itself. */
  addressee?: string | undefined;
  /** The plugin's own words, which end the text and mention nobody. */
  postscript?: string | undefined;
  caption?: Captioning | undefined;
  /** Fields for the payload of each text and attachment. */
  fields?: SendOptions["fields"];
  /** A card, which comes last. */
  offer?: Offer | undefined;
  /** The originals of the text's sources, which follow all else. */
  forward?: ForwardPayload | undefined;
  /** A file made of a model's text, which comes before the other attachments. */
  written?: WrittenFile | undefined;
  media?: readonly Attachment[];
  /** The text and the images go as one message, if the text fits in one and needs no Markdown. */
  richText?: boolean | undefined;
  /** For a turn with file tools. Without it, local files are refused and only the author's own addresses are fetched. */
  localAccess?: LocalAccess | undefined;
  /** Without one, no address is the author's own. */
  author?: Author | undefined;
  /** The length of a part, in place of `textChunkLimit`. */
  limit?: number;
  /** A message of the same conversation to quote, or its id. */
  replyTo?: Message | string | null | undefined;
  /** Waits out an outage or a long rate limit. For a reply, which nobody else would send again. */
  patient?: boolean;
  signal?: AbortSignal | undefined;
}

/** A post whose addresses have been judged, so that it is exactly what will go out. */
export type Draft = Omit<Post, "text" | "media"> & Fetchable;

export interface FailedMedia {
  source: string;
  error: string;
}

export interface Posted {
  messageIds: string[];
  /** Set if the offer went out as a card. */
  cardId?: string;
  mediaCount: number;
  failedMedia: FailedMedia[];
}

export function describeFailedMedia(bot: Bot, failed: readonly FailedMedia[]): string {
  const lines = failed.map(({ source, error }) => `- ${source}: ${error}`);
  return [bot.say({ zh: "以下附件未能发送：", en: "These attachments could not be sent:" }), ...lines].join("\n");
}

/** A DM is one log for all spaces. A message that answers nothing goes to the space that the person last wrote in. */
async function spaceFor(
  bot: Bot,
  { channel, spaceId }: Destination,
  signal: Post["signal"],
): Promise<string | undefined> {
  if (channel.channel_type !== ChannelType.DM) return undefined;
  if (spaceId !== undefined) return isId(spaceId) ? spaceId : undefined;
  const page = await bot.client.historyPage(channel, { limit: 50, signal }).catch(bot.report);
  const last = page?.messages.findLast(
    ({ from_uid, payload }) => from_uid === channel.channel_id && isId(payload.space_id ?? ""),
  );
  return last?.payload.space_id;
}

/** Without a fresh list nobody is mentioned: the server would hand the message to a bot that has left. */
async function peopleFor(
  bot: Bot,
  { channel, mentions = [] }: Destination,
  { text, addressee }: Draft,
): Promise<Member[] | undefined> {
  const groupNo = groupOf(channel);
  if (groupNo === undefined) return undefined;
  const mayMention = mentions.length > 0 || addressee !== undefined || /[@＠]/.test(text);
  const fetched = mayMention ? await bot.recall.directory.members.fresh(groupNo).catch(bot.report) : undefined;
  return typeof fetched?.value === "object" ? [...fetched.value.values()] : [];
}

/** A quote carries the quoted text, so only a message that everyone there can still see is quoted. */
async function quoteFor(
  bot: Bot,
  { channel }: Destination,
  { replyTo, signal }: Post,
): Promise<SendOptions["replyTo"]> {
  if (!replyTo) return undefined;
  // The answer matters more than its quote, so a failure here costs only the quote.
  const message = await (
    typeof replyTo === "string"
      ? bot.recall.visibleMessage(channel, replyTo, signal)
      : bot.recall.visibleTo("everyone", channel).then((shows) => (shows(replyTo) ? replyTo : undefined))
  ).catch(bot.report);
  if (!message || message.expire) return undefined;
  const names = await bot.recall.directory.names.of(
    [message.from_uid],
    bot.recall.directory.members.cached(groupOf(channel) ?? ""),
  );
  const isSmall = message.payload.type !== "unknown" && JSON.stringify(message.payload).length <= MAX_QUOTED_BYTES;
  const payload = isSmall ? message.payload : { type: PayloadType.TEXT, content: clip(labelOf(message.payload), 500) };
  return { ...message, payload, from_name: names.get(message.from_uid) };
}

export async function draftOf(bot: Bot, { text = "", media = [], ...rest }: Post): Promise<Draft> {
  const { author, localAccess, signal } = rest;
  return { ...rest, ...(await sortAddresses(bot, { text, media }, { author, isExempt: !!localAccess, signal })) };
}

/** Sends text and then attachments. Text that fails throws; an attachment that fails is named, and the rest go on. */
export async function post(bot: Bot, destination: Destination, content: Post): Promise<Posted> {
  return postDraft(bot, destination, await draftOf(bot, content));
}

/** The text comes first, so its mentions keep their offsets. */
function withImages(text: TextPayload, images: readonly ImagePayload[]): TextPayload | RichTextPayload {
  if (images.length === 0) return text;
  const parts = images.map(({ url, width, height }) => ({ type: "image", url, width, height }));
  const plain = text.content + "[图片]".repeat(images.length);
  return { ...text, type: PayloadType.RICH_TEXT, content: [{ type: "text", text: text.content }, ...parts], plain };
}

export async function postDraft(bot: Bot, destination: Destination, content: Draft): Promise<Posted> {
  const { text, written, signal, offer, addressee, postscript = "", patient = false } = content;
  const media = written ? [written, ...content.media] : content.media;
  const [spaceId, people, quote, asCard] = await Promise.all([
    spaceFor(bot, destination, signal),
    content.plain ? undefined : peopleFor(bot, destination, content),
    quoteFor(bot, destination, content),
    offer !== undefined && bot.cards.areOn(signal),
  ]);
  const sizing = { limit: content.limit ?? bot.settings.textChunkLimit, beside: quote };
  const posted: Posted = { messageIds: [], mediaCount: 0, failedMedia: [] };
  const optionsNow = (): SendOptions => {
    const replyTo = posted.messageIds.length === 0 || bot.settings.replyToMode === "all" ? quote : undefined;
    return { spaceId, replyTo, signal, settleMs: patient ? REPLY_SETTLE_MS : SETTLE_MS };
  };
  const send = async (payload: OutgoingPayload, part?: string): Promise<void> => {
    const own = { images: content.images, fields: content.fields, caption: { ...content.caption, part } };
    posted.messageIds.push(await bot.outlet.send(destination.channel, payload, { ...optionsNow(), ...own }));
  };
  const sendTexts = async (parts: TextPayload[]): Promise<void> => {
    for (const [at, payload] of parts.entries())
      await send(
        { ...payload, content: payload.content.trimEnd() },
        parts.length > 1 ? `${at + 1}/${parts.length}` : undefined,
      );
  };
  const addressees = addressee === undefined ? [] : [addressee];
  // An offer's own words mention nobody, in a card or as text.
  const addressed = people?.filter(({ uid }) => uid === addressee);
  const textFormOf = ({ asText }: Offer): TextPayload[] =>
    compose(asText, { ...sizing, people: addressed, addressees, mention: addressed && {} });
  const sendOffer = async (offered: Offer): Promise<void> => {
    const fields = addressed?.length ? { mention: { uids: [addressee] } } : undefined;
    try {
      posted.cardId = await bot.outlet.sendCard(destination.channel, offered.card, { ...optionsNow(), fields });
      posted.messageIds.push(posted.cardId);
    } catch (error) {
      if (!isCardRefusal(error)) throw error;
      bot.cards.noteRefusal(error);
      bot.log.info(`a card is sent as text: ${describeError(error)}`);
      if (!text.includes(offered.asText)) await sendTexts(textFormOf(offered));
    }
  };
  let texts = compose(text.trimEnd(), { ...sizing, people, addressees, extraUids: destination.mentions });
  if (offer && !asCard && !text.includes(offer.asText))
    texts = texts.length > 0 ? withPostscript(texts, offer.asText, sizing) : textFormOf(offer);
  texts = withPostscript(texts, postscript, sizing);
  const isRich = content.richText && texts.length === 1 && !texts.some((part) => hasFormatting(part.content));
  const rich = isRich ? texts.pop() : undefined;
  const images: ImagePayload[] = [];
  try {
    await sendTexts(texts);
    for (const [index, attachment] of media.entries()) {
      try {
        if (index >= MAX_ATTACHMENTS) throw new Error(`one send takes at most ${MAX_ATTACHMENTS} attachments`);
        const payload = await uploadAttachment(bot, attachment, content.localAccess, signal);
        if (rich && payload.type === PayloadType.IMAGE) images.push(payload);
        else await send(payload);
        posted.mediaCount++;
      } catch (error) {
        signal?.throwIfAborted();
        if (hasErrorCode(error, "unknown_thread")) throw error;
        posted.failedMedia.push({ source: describeSource(attachment), error: clip(describeError(error), 300) });
      }
    }
    if (rich) await send(withImages(rich, images));
    if (offer && asCard) await sendOffer(offer);
  } catch (cause) {
    if (posted.messageIds.length === 0) throw cause;
    const message = `The first ${posted.messageIds.length} part(s) were sent, and the rest were not: ${describeError(cause)}`;
    throw new DmworkError("partly_sent", message, { cause });
  }
  // The answer is out and names its sources, so it must not count as failed and be sent again.
  if (content.forward)
    await bot.outlet
      .send(destination.channel, content.forward, { ...optionsNow(), replyTo: undefined })
      .catch(bot.report);
  return posted;
}
