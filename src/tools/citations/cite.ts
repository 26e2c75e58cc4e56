import { z } from "zod";
import type { Asker, ShownMessage } from "../../access/call.ts";
import type { Phrase } from "../../access/phrases.ts";
import { leavesBlockOpen } from "../../chat/markdown.ts";
import { parseInput } from "../../client/options.ts";
import type { ForwardPayload } from "../../client/payloads/payload.ts";
import type { Source } from "../../history/cited.ts";
import type { Recall } from "../../recall/recall.ts";
import { forwardOf } from "./forward.ts";
import { type Cited, sourceLines } from "./lines.ts";
import { citationsIn, numbersUsedIn, type Pointer, withNumbers } from "./pointers.ts";
import { finderIn, keyOf, type ShownMessages, shownSchema } from "./shown.ts";

/** As many as one list from another conversation has. */
const MAX_SOURCES = 50;
/** A citation such as `[ref#3-90]` stands for this many at most. */
const MAX_IN_RANGE = 5;

/** For an answer that was nothing but citations, all of which were dropped. */
const NOTHING_LEFT: Phrase = { zh: "这里无法显示该来源。", en: "That source cannot be shown here." };

export interface CiteOptions {
  /** The one that `recallTools` was given. */
  shown: ShownMessages;
  signal?: AbortSignal | undefined;
}

export interface CitedAnswer {
  /** The answer with a number for each citation that holds, and at its end a line for each source. */
  text: string;
  /** The sources, in the order of their numbers. */
  sources: Source[];
  /** In a DM: the originals as one merged forward, to send after the text. */
  forward?: ForwardPayload;
}

export interface CitedTexts extends Omit<CitedAnswer, "text"> {
  texts: string[];
  /** Empty if there is nothing to add. */
  lines: string;
}

/** For the texts of one message, such as an answer and the words on its card, which share their numbers. */
export async function citeInTexts(
  recall: Recall,
  asker: Asker,
  texts: readonly string[],
  { shown, signal }: CiteOptions,
): Promise<CitedTexts> {
  const citations = texts.map(citationsIn);
  const pointers = citations.flat().flatMap((it) => it.pointers);
  if (pointers.length === 0) return { texts: [...texts], lines: "", sources: [] };
  const find = finderIn(shown);
  const meant = new Map<Pointer, ShownMessage[]>(
    pointers.map((it) => [it, find(it.conversation, it.first, it.last).slice(0, MAX_IN_RANGE)]),
  );
  const all = [...new Set([...meant.values()].flat())];
  const messages = all.slice(0, MAX_SOURCES);
  const checked = (await recall.checkSources?.({ ...asker, messages }, { signal })) ?? {
    sources: [],
    unchecked: messages,
  };
  const found = new Map(checked.sources.map((source) => [keyOf(source), source]));

  // A number that the model has used itself would seem to stand for a source.
  const taken = new Set(texts.flatMap(numbersUsedIn));
  const cited = new Map<ShownMessage, Cited>();
  let number = 0;
  for (const message of messages) {
    const source = found.get(keyOf(message));
    if (!source) continue;
    do number++;
    while (taken.has(number));
    const hints = pointers.flatMap((it) => (meant.get(it)?.includes(message) ? it.hint : []));
    cited.set(message, { number, source, files: message.files ?? [], hints });
  }
  const numbersOf = (citation: { pointers: Pointer[] }): number[] =>
    citation.pointers.flatMap((it) => meant.get(it) ?? []).flatMap((message) => cited.get(message)?.number ?? []);
  const sources = [...cited.values()].map(({ source }) => source);
  const forward = forwardOf(sources);
  const missing = checked.unchecked.length + all.length - messages.length;
  const numbered = texts.map((text, at) => withNumbers(text, citations[at] ?? [], numbersOf));
  const locale = recall.locale ?? "zh";
  const isLeftEmpty = !/[\p{L}\p{N}]/u.test(numbered.join(""));
  return {
    texts: numbered,
    lines: sourceLines([...cited.values()], missing, locale) || (isLeftEmpty ? NOTHING_LEFT[locale] : ""),
    sources,
    ...(forward && { forward }),
  };
}

const inputSchema = z.object({
  answer: z.string("must be the model's text"),
  options: z.looseObject({ shown: shownSchema }, "must be { shown }"),
});

/**
 * Turns a model's citations into numbers, and ends its answer with who said each, where and when. A citation of what the
 * model was not shown, or of what the asker may not be shown there now, is dropped. An answer with none is given back as it is.
 *
 * @example
 * const { text, forward } = await citeSources(recall, asker, answer, { shown });
 * await reply(text);
 * if (forward) await bot.client.send(message, forward);
 */
export async function citeSources(
  recall: Recall,
  asker: Asker,
  answer: string,
  options: CiteOptions,
): Promise<CitedAnswer> {
  parseInput(inputSchema, { answer, options });
  const { texts, lines, ...rest } = await citeInTexts(recall, asker, [answer], options);
  const [text = ""] = texts;
  if (lines === "") return { text, ...rest };
  // A block of code that is never closed would take the lines in, so there they come first.
  return { text: (leavesBlockOpen(text) ? [lines, text] : [text.trimEnd(), lines]).join("\n\n").trimStart(), ...rest };
}
