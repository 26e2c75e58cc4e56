import { asCodeBlock } from "../../chat/markdown.ts";
import type { Card } from "../../client/cards/cards.ts";
import type { Bot } from "../bot.ts";
import { line, submit } from "../cards/render.ts";
import type { Destination } from "../outbound/destination.ts";
import { post, type Posted } from "../outbound/post.ts";
import { type Block, howToAnswer, NO, YES } from "./wording.ts";

/** Well under the length at which the server cuts a text. */
const MAX_PART_LENGTH = 3000;
/** A piece of code with its fences always fits in a part. */
const PIECE = /[^]{1,1400}/gu;

interface PendingQuestion {
  id: string;
  uid: string;
  waitMs: number;
  signal: AbortSignal;
}

/** The question as Markdown, in messages that each close their own code blocks. */
function partsOf(blocks: Block[]): string[] {
  const parts: string[] = [];
  for (const block of blocks) {
    for (const text of "line" in block ? [block.line] : (block.code.match(PIECE) ?? [""]).map(asCodeBlock)) {
      const joined = `${parts.at(-1)}\n${text}`;
      if (parts.length > 0 && joined.length <= MAX_PART_LENGTH) parts[parts.length - 1] = joined;
      else parts.push(text);
    }
  }
  return parts;
}

function cardOf(bot: Bot, blocks: Block[], { id, uid }: PendingQuestion): Card {
  const button = (isYes: boolean): object => {
    const label = bot.say(isYes ? YES : NO);
    const choices = [{ kind: "confirm" as const, label, id, isYes }];
    return { ...submit(isYes ? "yes" : "no", label, { choices }, { asked: uid }), ...(isYes && { style: "positive" }) };
  };
  const body = blocks.map((block) =>
    "line" in block
      ? line(block.line.replace(/`([^`]*)`/g, "“$1”"))
      : { type: "Container", style: "emphasis", items: [line(block.code || " ", { fontType: "Monospace" })] },
  );
  return { body: [...body, { type: "ActionSet", actions: [button(true), button(false)] }] };
}

/** Posts a question with buttons, or as text where cards are off. A long one is text, with only its last line on the card. */
export async function postQuestion(
  bot: Bot,
  destination: Destination,
  blocks: Block[],
  asking: PendingQuestion,
): Promise<Posted> {
  const closing = { line: bot.say(howToAnswer(asking.waitMs)) };
  const whole = [...blocks, closing];
  const isShort = partsOf(whole).length === 1 && whole.length <= 40;
  const sending = { plain: true, limit: MAX_PART_LENGTH, caption: { for: asking.uid }, signal: asking.signal };
  const messageIds: string[] = [];
  for (const text of isShort ? [] : partsOf(blocks))
    messageIds.push(...(await post(bot, destination, { ...sending, text })).messageIds);
  const last = isShort ? whole : [closing];
  const offer = { card: cardOf(bot, last, asking), asText: partsOf(last).join("\n") };
  const posted = await post(bot, destination, { ...sending, offer });
  return { ...posted, messageIds: [...messageIds, ...posted.messageIds] };
}
