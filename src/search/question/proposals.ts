import { MAX_PAGE_SIZE } from "../../client/routes/history.ts";
import type { Message } from "../../client/message.ts";
import { type Channel, parseTarget } from "../../client/target.ts";
import { withDeadline } from "../../util/deadline.ts";
import type { ServerHealth } from "../backends/server-health.ts";
import { keywordFor, searchServer } from "../backends/server.ts";
import type { Selection } from "../selection.ts";
import { isShown } from "../visible-hits.ts";
import { type Document, documentOf } from "../text/document.ts";
import { Matcher } from "../text/matcher.ts";
import type { ParsedQuestion } from "./parse.ts";

// The server's search wants most of a keyword's words in one message, and cannot sort by relevance. So it is asked for
// one word at a time, and the messages around its hits are ranked here.

/** Each costs a request for the groups and one for the DM, and the server allows a burst of twenty. */
const MAX_WORDS = 5;
const HITS_PER_WORD = 15;
/** How many messages that the asker may see are taken on each side of a hit. */
const AROUND = 20;
const PAGE_SIZE = MAX_PAGE_SIZE / 2;
const FETCH_SHARE = 0.2;

/** Reads history in fixed pages, so that hits which are near each other share their requests. */
class Surroundings {
  readonly #selection: Selection;
  readonly #signal: AbortSignal;
  readonly #pages = new Map<string, Promise<Message[]>>();

  constructor(selection: Selection, signal: AbortSignal) {
    this.#selection = selection;
    this.#signal = signal;
  }

  async side(hit: Document, step: 1 | -1): Promise<Document[]> {
    const channel = parseTarget(hit.target);
    const found: Document[] = [];
    for (let number = Math.floor((hit.seq - 1) / PAGE_SIZE); number >= 0 && found.length < AROUND; number += step) {
      const messages = await this.#page(channel, `${hit.target} ${number}`, number);
      const beyond = messages.filter(({ message_seq }) => (message_seq - hit.seq) * step > 0);
      const documents = (step > 0 ? beyond : beyond.reverse()).flatMap((message) => documentOf(message) ?? []);
      found.push(...documents.filter((it) => isShown(this.#selection, it, channel)));
      const notBefore = this.#selection.scope.grantOf(channel)?.decision.notBefore ?? Infinity;
      if (step > 0 ? messages.length < PAGE_SIZE : (messages[0]?.timestamp ?? 0) < notBefore) break;
    }
    return found.slice(0, AROUND);
  }

  #page(channel: Channel, key: string, number: number): Promise<Message[]> {
    const window = { after: number * PAGE_SIZE, limit: PAGE_SIZE, signal: this.#signal };
    const page =
      this.#pages.get(key) ?? this.#selection.client.historyPage(channel, window).then(({ messages }) => messages);
    this.#pages.set(key, page);
    return page;
  }
}

/** The newest messages with the question's longest words, and those around them. Nothing if the server cannot answer. */
export async function proposedByServer(
  selection: Selection,
  { keywords }: ParsedQuestion,
  health: ServerHealth,
): Promise<Document[] | undefined> {
  const longestFirst = keywords.map((own) =>
    own.filter((word) => keywordFor([word]) !== undefined).sort((a, b) => Buffer.byteLength(b) - Buffer.byteLength(a)),
  );
  // The wordings take turns.
  const byTurns = longestFirst
    .flatMap((own) => own.map((word, turn) => ({ word, turn })))
    .sort((a, b) => a.turn - b.turn);
  const words = [...new Set(byTurns.map(({ word }) => word))].slice(0, MAX_WORDS);
  const answers = await Promise.all(
    words.map((word) =>
      searchServer(selection, { matcher: new Matcher([word]), spellings: [[word]], needed: HITS_PER_WORD }, health),
    ),
  );
  if (words.length === 0 || answers.includes(undefined)) return undefined;
  const hits = answers.flatMap((matches) => matches ?? []);
  const around = await withDeadline(selection.call.timeoutMs * FETCH_SHARE, [selection.call.signal], (signal) => {
    const surroundings = new Surroundings(selection, signal);
    return Promise.all(hits.flatMap((hit) => [surroundings.side(hit, -1), surroundings.side(hit, 1)]));
  }).catch((error: unknown) => {
    selection.report(error);
    selection.scope.errors.push(error);
    return [];
  });
  return [...hits, ...around.flat()];
}
