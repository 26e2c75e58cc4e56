import type { Asker, RecallCallOptions } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import type { Result } from "../access/result.ts";
import type { Locale } from "../access/rules.ts";
import { type Noted, noteOnUnknown, resultWithNote } from "../access/unknown-arguments.ts";

const ASKER = Object.keys({ requester: true, origin: true } satisfies Record<keyof Asker, true>);
const OPTIONS = Object.keys({
  signal: true,
  maxResultSize: true,
  questionIds: true,
  listsGroupsOnly: true,
  onImage: true,
  onShown: true,
} satisfies Record<keyof RecallCallOptions, true>);

const NO_REQUEST: Phrase = {
  zh: "请求必须是一个对象，包含 requester、origin 和各项参数",
  en: "The request must be one object, with requester, origin and the arguments.",
};

/** What a call of the library says of the fields of its request and its options that it does not know. */
export function noteOnCall(
  names: readonly string[],
  request: object,
  options: object | undefined,
  locale: Locale,
): string {
  const notes = [noteOnUnknown(request, [...ASKER, ...names]), options && noteOnUnknown(options, OPTIONS, "options")];
  return notes.flatMap((note) => note?.[locale] ?? []).join(" ");
}

/** The same call, whose result has that note. */
export function namingUnknown<Request extends Asker>(
  names: readonly string[],
  locale: Locale,
  call: (request: Request, options?: RecallCallOptions) => Promise<Result<Noted>>,
): typeof call {
  return async (request, options) => {
    if (typeof request !== "object" || request === null)
      return { ok: false, code: "invalid_argument", error: NO_REQUEST[locale] };
    const note = noteOnCall(names, request, options, locale);
    return resultWithNote(await call(request, options), note);
  };
}
