import type { ShownFile } from "../../access/call.ts";
import type { Phrase } from "../../access/phrases.ts";
import type { Locale } from "../../access/rules.ts";
import { asPlainName } from "../../chat/markdown.ts";
import { groupOf, parseTarget } from "../../client/target.ts";
import type { Source } from "../../history/cited.ts";
import { toTheMinute } from "../../util/dates/zone.ts";
import { firstFew, rangesOf } from "../../util/lists.ts";
import { tidy } from "../../util/text.ts";

// The lines that end an answer. All their words come from history: a model can only choose among the pages that it was shown.

const MAX_LISTED = 3;
const NUMBERED = /^(page|slide) (\d+)$/;
const NAMED = /^(sheet|attachment): (.+)$/;
const RANGE = /(\d+)(?: ?[-–~] ?(\d+))?/g;
const NAMES_ONE = /^(?:sheet|attachment|工作表):? ?/;

export interface Cited {
  number: number;
  source: Source;
  /** What the model was shown of its files. */
  files: readonly ShownFile[];
  /** What the model wrote after its pointers, in lower case. */
  hints: string[];
}

function isHinted(place: string, hint: string): boolean {
  const [number, name] = [Number(NUMBERED.exec(place)?.[2]), NAMED.exec(place)?.[2]];
  if (name !== undefined)
    return [hint, hint.replace(NAMES_ONE, "").replace(/["“”]/g, "")].includes(tidy(name).toLowerCase());
  const ranges = NAMES_ONE.test(hint) ? [] : [...hint.matchAll(RANGE)];
  return ranges.some(([, first, last = first]) => Number(first) <= number && number <= Number(last));
}

function placesInWords(places: readonly string[], locale: Locale): string[] {
  const valuesOf = (kind: string): string[] =>
    places.map((it) => NUMBERED.exec(it) ?? NAMED.exec(it)).flatMap((it) => (it?.[1] === kind && it[2]) || []);
  const say = (kind: string, list: (values: string[]) => string[], zh: (listed: string) => string): string[] => {
    const values = valuesOf(kind);
    const listed = firstFew(list(values), MAX_LISTED).join(locale === "zh" ? "、" : ", ");
    return values.length === 0
      ? []
      : [{ zh: zh(listed), en: `${kind}${values.length > 1 ? "s" : ""} ${listed}` }[locale]];
  };
  const [numbers, names] = [(all: string[]) => rangesOf(all.map(Number), "–"), (all: string[]) => all.map(asPlainName)];
  return [
    ...say("page", numbers, (it) => `第 ${it} 页`),
    ...say("slide", numbers, (it) => `第 ${it} 张幻灯片`),
    ...say("sheet", names, (it) => `工作表 ${it}`),
    ...say("attachment", names, (it) => `附件 ${it}`),
  ];
}

function filesInWords({ source, files, hints }: Cited, locale: Locale): string[] {
  const opened = files.filter(({ name }) => source.fileNames.includes(name));
  const isMeant = (place: string): boolean => hints.some((hint) => isHinted(place, hint));
  const hinted = opened
    .map(({ name, places, nearby = [] }) => ({ name, places: [...new Set([...places, ...nearby])].filter(isMeant) }))
    .filter(({ places }) => places.length > 0);
  const unopened = source.fileNames.map((name) => ({ name, places: [] }));
  const described = ([hinted, opened].find((it) => it.length > 0) ?? unopened).map(({ name, places }) =>
    [asPlainName(name), ...placesInWords(places, locale)].join(locale === "zh" ? "，" : ", "),
  );
  return firstFew(described, MAX_LISTED);
}

function conversationOf({ target, conversation }: Source): Phrase {
  const name = asPlainName(conversation);
  if (groupOf(parseTarget(target)) !== undefined) return { zh: name, en: name };
  return { zh: `我和 ${name} 的私信`, en: `my private chat with ${name}` };
}

/** Says who wrote each source, where and when. `missing` counts those that could not be checked, or were too many. */
export function sourceLines(cited: readonly Cited[], missing: number, locale: Locale): string {
  const lines = cited.map((it) => {
    const { from, time } = it.source;
    const parts = [asPlainName(from), conversationOf(it.source)[locale], toTheMinute(time)];
    return `[${it.number}] ${[...parts, ...filesInWords(it, locale)].join(" · ")}`;
  });
  const lacking = {
    zh: `（有 ${missing} 处来源未能核对，没有列出。）`,
    en: `(${missing} ${missing === 1 ? "source" : "sources"} could not be checked, and ${missing === 1 ? "is" : "are"} not listed.)`,
  };
  const heading = { zh: "来源：", en: "Sources:" };
  return [...(lines.length > 0 ? [heading[locale], ...lines] : []), ...(missing > 0 ? [lacking[locale]] : [])].join(
    "\n",
  );
}
