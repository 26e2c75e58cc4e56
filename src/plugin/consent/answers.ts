import type { Message } from "../../client/message.ts";
import { isAside } from "../../client/payloads/asides.ts";
import type { DmworkClient } from "../../client/client.ts";
import { tidy } from "../../util/text.ts";

const WORDS = new Map([
  ...["1", "yes", "确认", "確認"].map((word) => [word, true] as const),
  ...["2", "no", "取消", "否", "不", "不要", "拒绝"].map((word) => [word, false] as const),
]);
/** Progress is one message for each running turn, so the question is never further back than this. */
const LOOK_BACK = 30;

/** One of the plugin's own questions, from before it is posted until it has its outcome. */
export interface OpenConfirmation {
  /** What its buttons carry. */
  id: string;
  /** Where it is asked, as a target. */
  target: string;
  /** The messages that ask it, once they are sent. */
  messageIds: Promise<string[]>;
  answer: (isYes: boolean) => void;
}

/** True for a yes and false for a no, typed on any keyboard. Any other text is no answer. */
export function yesOrNo(text: string): boolean | undefined {
  if (text.length > 20) return undefined;
  return WORDS.get(
    tidy(text)
      .toLowerCase()
      .replace(/^["'“「]|["'”」]?[.。!]*$/g, ""),
  );
}

/**
 * The question that a typed answer is for: the one that it quotes, or the one that nothing but progress has followed.
 * Otherwise she may be answering someone else.
 */
export async function answeredBy<Question extends { messageIds: Promise<string[]> }>(
  client: DmworkClient,
  answer: Message,
  open: readonly Question[],
  signal: AbortSignal,
): Promise<Question | undefined> {
  const sent = await Promise.all(open.map(({ messageIds }) => messageIds));
  const { reply } = answer.payload;
  if (reply) return open.find((_, at) => sent[at]?.includes(reply.message_id ?? ""));
  const { messages } = await client.historyPage(answer, { before: answer.message_seq, limit: LOOK_BACK, signal });
  const last = messages.findLast(({ payload }) => !isAside(payload));
  return last && open.find((_, at) => sent[at]?.at(-1) === last.message_id);
}
