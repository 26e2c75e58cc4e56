import { normalizeMessagePresentation } from "openclaw/plugin-sdk/interactive-runtime";
import { questionGatewayRuntime } from "openclaw/plugin-sdk/question-gateway-runtime";
import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import { groupOf } from "../../client/target.ts";
import type { Bot } from "../bot.ts";
import { offerOf } from "../cards/offer.ts";
import { settleWithQuestion } from "../cards/questions.ts";
import { line } from "../cards/render.ts";
import type { Destination } from "./destination.ts";
import { inLocale, questionText } from "./host-phrases.ts";
import { type Post, post, type Posted } from "./post.ts";

/** Posts a payload of the host with its presentation. `asker` is the person whose turn it is, where that is known. */
export async function postReply(
  bot: Bot,
  destination: Destination,
  payload: ReplyPayload,
  { asker, ...content }: Omit<Post, "text" | "offer"> & { asker?: string },
): Promise<Posted> {
  const { channel } = destination;
  const questionId = questionGatewayRuntime.readAskUserQuestionId(payload);
  if (questionId === undefined) {
    const { text, presentation, presentationTextMode } = inLocale(bot, payload);
    const asText = presentationTextMode === "fallback" ? text : undefined;
    const offer = offerOf(bot, presentation, { channel, asker, asText });
    return post(bot, destination, { ...content, offer, text: offer && asText ? undefined : text });
  }
  const groupNo = groupOf(channel);
  const text = questionText(bot, payload.text ?? "", groupNo !== undefined);
  const buttons =
    normalizeMessagePresentation(payload.presentation)?.blocks.filter(({ type }) => type === "buttons") ?? [];
  // The card keeps the numbered text, so that the answer can also be typed.
  const blocks = buttons.length > 0 ? [{ type: "text", text }, ...buttons] : [];
  const offer = offerOf(bot, { blocks }, { channel, asker, isHosts: true, asText: text });
  if (offer && groupNo !== undefined && asker !== undefined) {
    const { names, members } = bot.recall.directory;
    const name = (await names.of([asker], members.cached(groupNo))).get(asker);
    offer.card = { body: [line(`@${name}`, { weight: "Bolder", color: "Accent" }), ...(offer.card.body ?? [])] };
  }
  const posted = await post(bot, destination, { ...content, offer, addressee: asker, text: offer ? undefined : text });
  if (posted.cardId) settleWithQuestion(bot, questionId, channel, posted.cardId);
  return posted;
}
