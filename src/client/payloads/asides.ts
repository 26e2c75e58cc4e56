import { clipName } from "../../util/text.ts";
import { wordsOf } from "./payload-text.ts";
import { type Payload, PayloadType, type RichTextPayload } from "./payload.ts";

// Lines that a bot posts beside the talk, and that are no part of it. Anyone can imitate their marks, so a mark counts
// only on a message that has the line's own form.

/** The payload field that marks the plugin's progress message. */
export const PROGRESS_FIELD = "bot_progress";
const CAPTION_FIELD = "bot_caption";
/** The payload field that marks a forward of an answer's sources. */
export const SOURCES_FIELD = "bot_sources";

/** What history keeps of that message, whatever it is edited to show. Old messages have these, so they must stay. */
export const PROGRESS_TEXT = { zh: "正在处理…", en: "Working…" } as const;

export function isProgressLine(payload: Payload): boolean {
  return PROGRESS_FIELD in payload && Object.values<string>(PROGRESS_TEXT).includes(wordsOf(payload).trim());
}

/** One line of rich text that says what the next message is. The web app folds nothing across it. */
export function captionOf(words: string): RichTextPayload {
  const text = `↳ ${Array.from(clipName(words.replace(/[\s\p{Cc}]+/gu, " "), 100))
    .slice(0, 100)
    .join("")}`;
  const mark = { [CAPTION_FIELD]: true };
  return { type: PayloadType.RICH_TEXT, content: [{ type: "text", text }], plain: text, ...mark };
}

function isCaption(payload: Payload): boolean {
  const isMarked = CAPTION_FIELD in payload && payload.type === PayloadType.RICH_TEXT;
  return isMarked && payload.content.length === 1 && /^↳ .{0,200}$/.test(wordsOf(payload));
}

export function isAside(payload: Payload): boolean {
  return isProgressLine(payload) || isCaption(payload);
}
