import { allAttachmentsOf } from "../../client/payloads/attachments.ts";
import type { Message } from "../../client/message.ts";
import { describePayload } from "../../client/payloads/payload-text.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { groupOf } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { answerByTyping, choiceIn } from "../cards/questions.ts";
import { answeredBy, yesOrNo } from "../consent/answers.ts";
import { typedIn } from "../consent/typed.ts";
import { turnsOf, type TurnState } from "../turn-state.ts";
import { type Candidate, commandIn } from "./addressing.ts";
import { attachmentsFor } from "./attachments.ts";
import type { RunningAccount } from "./running-account.ts";

const QUOTE_IT: Phrase = {
  zh: "我不确定这是不是在回答我的确认问题。请引用那条消息再回复一次。",
  en: "I cannot tell whether that answers my request for your yes. Please quote it, and reply again.",
};

/** Gives a message to the turn that waits for it, and says whether that turn took it. Call it only for the sender's own words. */
export type Handover = () => Promise<boolean>;

function asConfirmation(
  { bot, signal }: RunningAccount,
  { asker, message, addressing, channel }: Candidate,
): Handover | undefined {
  const turns = turnsOf(bot, asker.uid);
  const open = turns.flatMap(({ confirmation }) => (confirmation?.target === message.target ? confirmation : []));
  const isYes = open.length > 0 ? yesOrNo(addressing.rest) : undefined;
  if (isYes === undefined) return undefined;
  const here = turns.filter((turn) => turn.asker.origin === message.target);
  // While the model has a question open too, a bare "1" is for that.
  const isModelAsking = here.some(({ question }) => question);
  return async () => {
    const mayBeMeant = !isModelAsking || message.payload.reply !== undefined;
    const meant = mayBeMeant ? await answeredBy(bot.client, message, open, signal).catch(bot.report) : undefined;
    meant?.answer(isYes);
    if (meant) return true;
    // As a request of its own, the word would only wait behind the turn that waits for it.
    const isForBot = groupOf(channel) === undefined || addressing.by === "name";
    if (isModelAsking || !isForBot || !here.some(({ confirmation }) => confirmation)) return false;
    await bot.tell(message, QUOTE_IT, signal);
    return true;
  };
}

/** The host takes only one line of text as an answer. So a document comes as its text, and an image as the way to open it. */
async function withFiles(running: RunningAccount, turn: TurnState, message: Message): Promise<string> {
  const { payload, target, message_seq } = message;
  const { media, notes } = await attachmentsFor(running, turn, [message], turn.over ?? running.signal);
  const opening = `[To see what was sent, call dmwork_read with target ${target} and seq ${message_seq}.]`;
  const parts = [
    describePayload(payload, running.bot.recall.mediaBase),
    ...notes,
    ...(media.length > 0 ? [opening] : []),
  ];
  return parts.join(" ").replace(/\s*\n\s*/g, " ");
}

function asAnswerToModel(running: RunningAccount, candidate: Candidate, caughtUp: boolean): Handover | undefined {
  const { bot, signal } = running;
  const { asker, message, channel, addressing } = candidate;
  const turn = turnsOf(bot, asker.uid).find((it) => it.asker.origin === asker.origin && it.question);
  const question = turn?.question;
  if (!question || commandIn(addressing.rest) !== undefined) return undefined;
  if (caughtUp && message.timestamp < question.askedAt) return undefined;
  const { type, reply } = message.payload;
  const isTyped = type === PayloadType.TEXT || type === PayloadType.RICH_TEXT;
  const isOnlyText = isTyped && allAttachmentsOf(message.payload).length === 0;
  if (isOnlyText && addressing.rest === "") return undefined;
  const choice = isOnlyText ? choiceIn(addressing.rest, question) : undefined;
  // In a group, the sender's other words may be meant for someone else.
  const isForBot = groupOf(channel) === undefined || addressing.by === "name" || choice !== undefined;
  if (!isForBot && isTyped && !reply) return undefined;
  return async () => {
    // A quote of the question counts. So does a file that comes straight after it, since the apps cannot put a mention on one.
    if (!isForBot && !(await answeredBy(bot.client, message, [question], signal).catch(bot.report))) return false;
    turn.typed += `\n${typedIn([message])}`;
    const answer = isOnlyText ? (choice ?? addressing.rest) : await withFiles(running, turn, message).catch(bot.report);
    return typeof answer === "string" && answerByTyping(question, answer);
  };
}

/** The open questions that a message may answer, in the order in which to try them. */
export function handoversFor(running: RunningAccount, candidate: Candidate, caughtUp: boolean): Handover[] {
  const handovers = [asConfirmation(running, candidate), asAnswerToModel(running, candidate, caughtUp)];
  return handovers.filter((handover) => handover !== undefined);
}
