import { questionGatewayRuntime } from "openclaw/plugin-sdk/question-gateway-runtime";
import type { Channel } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { tidy } from "../../util/text.ts";
import type { Bot } from "../bot.ts";
import { endWait } from "../consent/waiting.ts";

export const TOO_LATE: Phrase = { zh: "已失效", en: "No longer open" };

export function chosen(label: string): Phrase {
  return { zh: `已选择：${label}`, en: `Chosen: ${label}` };
}

/** A question that a running turn has put to its sender. */
export interface OpenQuestion {
  sessionKey: string;
  options: readonly string[];
  /** The messages that ask it, once they are sent. */
  messageIds: Promise<string[]>;
  /** Seconds since 1970. */
  askedAt: number;
}

/** Keeps the question in its turn until it has its outcome. */
export function openQuestion(turn: { question: OpenQuestion | undefined }, id: string, question: OpenQuestion): void {
  const close = (): void => {
    if (turn.question !== question) return;
    turn.question = undefined;
    endWait(question.sessionKey, "ask_user");
  };
  turn.question = question;
  questionGatewayRuntime.registerChannelDelivery({ questionId: id, deliveryId: question.sessionKey, finalize: close });
}

/** Takes a card's buttons away when its question is answered in any way, or given up. */
export function settleWithQuestion(bot: Bot, questionId: string, channel: Channel, cardId: string): void {
  const finalize = (status: string): Promise<void> => {
    const [isAnswered, label] = /^Answered(?:: (.*))?$/s.exec(status) ?? [];
    const outcome = label ? chosen(label) : isAnswered ? { zh: "已回答", en: "Answered" } : TOO_LATE;
    return bot.cards.settle(channel, cardId, bot.say(outcome)).catch(bot.report);
  };
  questionGatewayRuntime.registerChannelDelivery({ questionId, deliveryId: cardId, finalize });
}

/** The text as the host reads a choice, if it is only option numbers or one option, typed on any keyboard. */
export function choiceIn(text: string, { options }: OpenQuestion): string | undefined {
  const plain = tidy(text).replace(/[.。!]$/, "");
  if (/^[1-4](?:[\s,、;]+[1-4])*$/.test(plain)) return plain.replace(/[ ,、;]+/g, ",");
  const bare = (label: string): string =>
    tidy(label)
      .replace(/ \(Recommended\)$/i, "")
      .toLowerCase();
  return options.find((option) => bare(option) === bare(plain));
}

/** Gives a typed answer to the waiting turn. False if its question has just ended. */
export async function answerByTyping({ sessionKey }: OpenQuestion, text: string): Promise<boolean> {
  // This module loads much of the host, which only a gateway has loaded already.
  const { claimPendingAgentQuestionAnswer } = await import("openclaw/plugin-sdk/agent-harness-runtime");
  return claimPendingAgentQuestionAnswer({ sessionKey, text });
}
