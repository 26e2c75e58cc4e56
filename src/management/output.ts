import type { Detail } from "../access/consent.ts";
import { wholeNumber } from "../access/arguments.ts";
import type { Schemas } from "../client/transport/operation.ts";
import { wrap } from "../history/envelope.ts";
import { fitting, fittingText, sizeOf } from "../util/result-size.ts";
import { clip, clipName } from "../util/text.ts";
import type { Action, Details } from "./action.ts";

const MAX_ID_LENGTH = 128;

const LIST_CUT = {
  zh: "列表太长，只显示了一部分；把 nextOffset 作为 offset 传入可查看其余",
  en: "The list is too long to show whole. Pass nextOffset as offset for the rest.",
};
const TEXT_CUT = {
  zh: "内容太长，只显示了开头；不要把它原样写回",
  en: "The text is too long, so only its start is shown. Do not write it back as it is.",
};

export function name(text: string): string {
  return clipName(text);
}

export function id(text: string): string {
  return clip(text, MAX_ID_LENGTH);
}

/** Marks what people wrote in another conversation as a quotation. */
export function quoted(action: Action, details: Details): Details {
  return action.isAboutHere ? details : { ...wrap(details, action.call.locale) };
}

/** As many items as fit, from the argument `offset` on. */
export function listed({ call, args }: Action, key: string, items: readonly unknown[]): Details {
  const offset = wholeNumber("offset", args["offset"], 0) ?? 0;
  const shown = fitting(items.slice(offset), call.maxResultSize);
  const nextOffset = offset + shown.length;
  call.count = shown.length;
  const note = LIST_CUT[call.locale];
  return { [key]: shown, ...(nextOffset < items.length && { truncated: true, total: items.length, nextOffset, note }) };
}

/** A record with one long text, of which as much is shown as fits. */
export function withText({ call }: Action, key: string, text: string, rest: Details): Details {
  const shown = fittingText(text, call.maxResultSize - sizeOf(rest));
  const note = TEXT_CUT[call.locale];
  return { [key]: shown, ...rest, ...(shown !== text && { truncated: true, note }) };
}

export function markdown(action: Action, document: Schemas["MarkdownDocument"]): Details {
  const { content, version, updated_at = null, updated_by = "" } = document;
  return quoted(action, withText(action, "content", content, { version, updated_at, updated_by: id(updated_by) }));
}

const LABELS = {
  name: { zh: "名称", en: "Name" },
  notice: { zh: "群公告", en: "Notice" },
  content: { zh: "新的全文", en: "The whole new text" },
} as const;

/** The texts of a change, as the asker is shown them before she agrees. */
export function shown(texts: { [Field in keyof typeof LABELS]?: string | undefined }): { details: Detail[] } {
  const details = (["name", "notice", "content"] as const).flatMap((field) => {
    const text = texts[field];
    return text === undefined ? [] : [{ label: LABELS[field], text }];
  });
  return { details };
}
