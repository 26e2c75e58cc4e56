import { wordsOf } from "./payload-text.ts";
import type { Payload } from "./payload.ts";

/** The payload field that marks the plugin's progress message. */
export const PROGRESS_FIELD = "bot_progress";

/** What history keeps of that message, whatever it is edited to show. Old messages have these, so they must stay. */
export const PROGRESS_TEXT = { zh: "正在处理…", en: "Working…" } as const;

/** Anyone can imitate the mark, so it counts only on a message that says nothing else. */
export function isProgressLine(payload: Payload): boolean {
  return PROGRESS_FIELD in payload && Object.values<string>(PROGRESS_TEXT).includes(wordsOf(payload).trim());
}
