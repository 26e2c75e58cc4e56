import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import type { Phrase } from "../../recall/options.ts";
import { quote } from "../../util/text.ts";
import type { Bot } from "../bot.ts";

// The host writes only English. Where its words tell the case, an account with `locale: "zh"` says it in Chinese.

/** The first that fits an error's text wins. */
const ERRORS: readonly (readonly [RegExp, string])[] = [
  [/rate.?limit|HTTP 429|overloaded|at capacity/i, "模型服务繁忙或已被限流，请稍后再试。"],
  [/billing|credits|insufficient balance/i, "模型服务的额度不足，请联系管理员。"],
  [/API key|authenticat|unauthori[sz]ed|HTTP 40[13]/i, "模型服务的密钥缺失或无效，请联系管理员。"],
  [/context (?:overflow|limit|window)|prompt too large/i, "对话太长，模型已无法处理。请发送 /new 开始新对话。"],
  [/timed out|timeout/i, "模型响应超时，请再试一次。"],
  [/model is unavailable|unknown model/i, "配置的模型不可用，请联系管理员。"],
  [/(?:)/, "处理这条消息时出错了，请再试一次，或发送 /new 开始新对话。详情见网关日志。"],
];

/** The host does not flag these, so only its own opening words count. */
const NOTICES: readonly (readonly [RegExp, string])[] = [
  [
    /^I'm continuing your interrupted request now \(the gateway/,
    "网关刚刚重启，我正在继续处理你的请求，完成后会发消息给你。",
  ],
  [/^I couldn't continue this session after a gateway restart\./, "网关重启后未能继续这段对话。请发送 /new 重新开始。"],
];

/** In a group, only an option is plainly meant for the bot. Any other answer has to say so. */
const TO_ME: Phrase = { zh: "请 @我 或引用本条消息", en: "mention me or quote this message" };
const OWN_ANSWER: Phrase = { zh: `如果是其他答案，${TO_ME.zh}。`, en: `For any other answer, ${TO_ME.en}.` };

/** Whole lines of the host's prompt for a question: each in Chinese, and as it is true in a group if that differs. */
const QUESTION_LINES = new Map<string, readonly [string, Phrase?]>([
  ["Question for you:", ["请你确认："]],
  ["Other: reply with your own answer.", ["其他：直接回复你的答案。", { zh: "", en: "" }]],
  ["Reply with your answer.", ["请回复你的答案。", { zh: `回答时${TO_ME.zh}。`, en: `To answer, ${TO_ME.en}.` }]],
  ["Reply with the number or option text.", ["请回复序号或选项内容。"]],
  [
    "Reply with the number, the option text, or your own answer.",
    [
      "请回复序号、选项内容或你自己的答案。",
      {
        zh: `请回复序号或选项内容。${OWN_ANSWER.zh}`,
        en: `Reply with the number or the option text. ${OWN_ANSWER.en}`,
      },
    ],
  ],
  [
    "Reply with comma-separated option numbers or text, or your own answer.",
    [
      "请回复序号或选项内容（多个用逗号分隔），或你自己的答案。",
      {
        zh: `请回复序号，多个用逗号分隔。${OWN_ANSWER.zh}`,
        en: `Reply with comma-separated numbers. ${OWN_ANSWER.en}`,
      },
    ],
  ],
  [
    "Reply by number or question id. Use a declared option where choices are fixed.",
    [
      "请按顺序回答，每行一个答案。",
      { zh: `${TO_ME.zh}，按顺序回答，每行一个答案。`, en: `To answer, ${TO_ME.en}, with one answer on each line.` },
    ],
  ],
]);

export function questionText(bot: Bot, text: string, isInGroup: boolean): string {
  const translated = text.replace(/^.+$/gm, (line) => {
    const [zh = line, inGroup] = QUESTION_LINES.get(line) ?? [];
    return bot.say((isInGroup && inGroup) || { zh, en: line });
  });
  return translated.replace(/\n{3,}/g, "\n\n");
}

export function inLocale(bot: Bot, payload: ReplyPayload): ReplyPayload {
  const { text = "", isError } = payload;
  if (bot.settings.locale !== "zh" || text === "") return payload;
  const phrase = [...NOTICES, ...(isError ? ERRORS : [])].find(([pattern]) => pattern.test(text))?.[1];
  if (phrase === undefined) return payload;
  if (isError) bot.log.warn(`a run reported: ${quote(text, 500)}`);
  return { ...payload, text: phrase };
}
