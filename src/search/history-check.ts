import type { Call } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import type { Message } from "../client/message.ts";
import { parseTarget } from "../client/target.ts";
import { LOOKUP_SHARE, NOT_ALL_CHECKED } from "../history/last-check.ts";
import { fileNameOf } from "../history/quote.ts";
import { fetchNearby } from "../history/replies.ts";
import type { Sources } from "../history/sources.ts";
import { withDeadline } from "../util/deadline.ts";
import type { Indexer } from "./indexer/indexer.ts";
import type { Selection } from "./selection.ts";
import { type Document, documentOf, hasBurntText } from "./text/document.ts";

const QUOTES_UNKNOWN: Phrase = {
  zh: "暂时无法查到这些消息是否引用了其他消息，replyTo 可能缺失。",
  en: "It could not be looked up just now whether these messages quote others, so replyTo may be missing.",
};

const keyOf = ({ target, message_id }: Pick<Document, "target" | "message_id">): string => `${target} ${message_id}`;

/**
 * Asks history, for the length of one search, what an earlier release did not store about a message: whether it is burnt
 * after reading, its quote and its file's name.
 */
export class HistoryCheck {
  readonly #sources: Sources;
  readonly #index: Indexer | undefined;
  /** `absent` is a message that history no longer has, and `failed` one that it could not be asked for. */
  readonly #answers = new Map<string, Message | "absent" | "failed">();

  constructor(sources: Sources, index: Indexer | undefined) {
    this.#sources = sources;
    this.#index = index;
  }

  /** Gives whether burnt text among these was erased from the index. */
  async run(selection: Selection, hits: Document[], context: Document[]): Promise<boolean> {
    const open = [
      ...hits.filter(({ isUnscreened, lacksDetails }) => isUnscreened ?? lacksDetails),
      ...context.filter(({ isUnscreened }) => isUnscreened),
    ].filter((it) => !this.#answers.has(keyOf(it)));
    const runIn = (target: string): Promise<boolean> =>
      this.#runIn(
        selection,
        target,
        open.filter((it) => it.target === target),
      );
    return (await Promise.all([...new Set(open.map(({ target }) => target))].map(runIn))).includes(true);
  }

  /** Nothing for a burnt message. One that history adds nothing to is given back as the same object. */
  current(document: Document): Document | undefined {
    const message = this.#answers.get(keyOf(document));
    if (typeof message !== "object") return document;
    if (hasBurntText(message.payload)) return documentOf(message);
    if (!document.lacksDetails) return document;
    return { ...document, details: { reply: message.payload.reply, fileName: fileNameOf(message) } };
  }

  noteDoubts(call: Call, hits: Document[], context: Document[]): void {
    const hasFailed = (document: Document): boolean => this.#answers.get(keyOf(document)) === "failed";
    if ([...hits, ...context].some((it) => it.isUnscreened && hasFailed(it))) call.addNote(NOT_ALL_CHECKED);
    if (hits.some((it) => it.lacksDetails && hasFailed(it))) call.addNote(QUOTES_UNKNOWN);
  }

  async #runIn({ call, report }: Selection, target: string, documents: Document[]): Promise<boolean> {
    const [channel, index] = [parseTarget(target), this.#index];
    const seqs = documents.map(({ seq }) => seq);
    const messages = await fetchNearby(this.#sources, call, channel, seqs).catch(report);
    for (const document of documents) this.#answers.set(keyOf(document), messages ? "absent" : "failed");
    if (!messages) return false;
    for (const message of messages) this.#answers.set(keyOf({ ...message, target }), message);
    const burnt = messages.filter(({ payload }) => hasBurntText(payload));
    if (!index || burnt.length === 0 || !documents.some(({ isUnscreened }) => isUnscreened)) return false;
    try {
      await withDeadline(call.timeoutMs * LOOKUP_SHARE, [call.signal], () => index.screen(channel, burnt));
    } catch (error) {
      report(error);
      return false;
    }
    return documents.some((document) => burnt.some(({ message_id }) => message_id === document.message_id));
  }
}
