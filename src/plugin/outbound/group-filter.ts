import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import { type Channel, formatTarget, groupOf } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { quote } from "../../util/text.ts";
import type { Bot } from "../bot.ts";

// A group gets the model's answer, its questions and the files that it made. A tool's arguments and results can hold
// other conversations, and the host's traces and error texts quote them.

const FAILED_IN_GROUP: Phrase = {
  zh: "处理这条消息时有一步出错了。如果没有得到回答，请再试一次；详情见网关日志。",
  en: "A step went wrong with that message. If it got no answer, please try again. The gateway's log has the details.",
};
/** The host posts these under `/verbose`, with nothing but their text to tell them from an answer. */
const VERBOSE_NOTICE = /^(?:🧭 New session: |🧹 Auto-compaction complete)/u;
/** This one quotes the model provider's error, and is not flagged as an error. */
const COMPACTION_FAILED = /^\S+ Compaction failed/;

/** Every flag that the host has, or may add, marks an error, reasoning, commentary or a notice of its own. */
export function isPlainAnswer(payload: ReplyPayload): boolean {
  const isFlagged = Object.entries(payload).some(([key, value]) => /^is[A-Z]/.test(key) && value === true);
  return !isFlagged && !VERBOSE_NOTICE.test(payload.text ?? "");
}

/** What of a payload may be posted in a conversation. The host names the kind only in a turn that the plugin delivers. */
export function postable(bot: Bot, channel: Channel, payload: ReplyPayload, kind = "final"): ReplyPayload | undefined {
  if (payload.isReasoning) return undefined;
  if (groupOf(channel) === undefined) return payload;
  if (payload.isError || COMPACTION_FAILED.test(payload.text ?? "")) {
    bot.log.warn(`a run in ${formatTarget(channel)} reported: ${quote(payload.text, 500)}`);
    return { text: bot.say(FAILED_IN_GROUP) };
  }
  if (payload.channelData?.["askUser"]) return payload;
  const { mediaUrl, mediaUrls, attachments } = payload;
  if (kind === "tool") return { mediaUrl, mediaUrls, attachments };
  return (kind === "final" || kind === "block") && isPlainAnswer(payload) ? payload : undefined;
}
