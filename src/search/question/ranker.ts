import { setImmediate as nextTurn } from "node:timers/promises";
import { rulesForGroup } from "../../access/rules.ts";
import { type Channel, formatTarget, groupOf, parseTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import type { OpenIndex } from "../backends/local.ts";
import { passes } from "../filter.ts";
import type { Found } from "../findings.ts";
import type { Question } from "../scoring/score.ts";
import type { Selection } from "../selection.ts";
import type { IndexRanking } from "../sqlite/rank.ts";
import type { Document, Passage } from "../text/document.ts";
import { fold } from "../text/tokens.ts";
import type { Embedding } from "../vectors/vectors.ts";
import { confirmShown, isShown } from "../visible-hits.ts";
import { topHitsOfEntries, type RankRequest, type View } from "../scoring/top-hits.ts";
import type { NameFinder } from "./named-people.ts";
import { entryOf, personKey, termsIn } from "../scoring/outline.ts";
import type { ParsedQuestion } from "./parse.ts";

/** How many fetched messages are cut into terms before the event loop gets a turn. */
const DOCUMENTS_PER_TURN = 500;

export interface RankOptions {
  question: ParsedQuestion & Question;
  names: NameFinder;
  /** Later messages are left out, in seconds. */
  notAfter: number;
  count: number;
  embedding: Embedding | undefined;
}

const keyOf = ({ target, seq }: { target: string; seq: number }): string => `${target} ${seq}`;

/**
 * Ranks one question over the index and what was fetched for it. To save requests, a group is first ranked as the asker
 * will see it if its check passes, and is checked only if it has one of the best hits. If a check fails, ranking starts again without it.
 */
export class Ranker {
  readonly #sources: Sources;
  readonly #selection: Selection;
  readonly #options: RankOptions;
  readonly #index: OpenIndex | undefined;
  readonly #fetched = new Map<string, Document>();
  readonly #views = new Map<string, View & { channel: Channel }>();

  constructor(sources: Sources, selection: Selection, options: RankOptions, index: OpenIndex | undefined) {
    this.#sources = sources;
    this.#selection = selection;
    this.#options = options;
    this.#index = index;
  }

  /** `fetched` have passed the asker's filter. */
  async rank(fetched: Document[]): Promise<{ answers: Found[] } & Pick<IndexRanking, "behind">> {
    await this.#addViews(fetched);
    for (;;) {
      this.#selection.call.signal.throwIfAborted();
      const { hits, documents, behind } = await this.#rankOnce();
      const fetchedAt = performance.now();
      const stored = new Map(documents.map((document) => [keyOf(document), document]));
      const documentAt = (target: string, seq: number): Document[] => {
        const document = this.#fetched.get(keyOf({ target, seq })) ?? stored.get(keyOf({ target, seq }));
        return document ? [document] : [];
      };
      const answers = hits.flatMap(({ target, seq, isWeak, context, passage }) =>
        documentAt(target, seq).map((document) => ({
          ...document,
          isWeak,
          passage: passage && this.#tellsMore(passage, document) ? passage : undefined,
          context: context.toSorted((a, b) => a - b).flatMap((it) => documentAt(target, it)),
        })),
      );
      if (await this.#allMayBeShown(answers, fetchedAt)) return { answers, behind };
    }
  }

  /** Whether to show a file's passage in place of what its message says, which may be the answer itself. */
  #tellsMore(passage: Passage, { text }: Document): boolean {
    const countIn = (words: string): number => termsIn(fold(words), this.#options.question.terms).length;
    const inMessage = countIn(text.replaceAll(passage.fileName, " "));
    return inMessage === 0 || countIn(passage.text) > inMessage;
  }

  async #addViews(fetched: Document[]): Promise<void> {
    const { directory, access } = this.#sources;
    const { scope, call, filter, threads } = this.#selection;
    const { question, names } = this.#options;
    const targets = new Set([...(this.#index?.targets ?? []), ...fetched.map(({ target }) => target)]);
    const channels = [...targets].map((target) => parseTarget(target)).filter((channel) => scope.includes(channel));
    // Where the asker's view starts when they joined, it cannot be foreseen without the check.
    const isCut = (groupNo: string | undefined): boolean =>
      groupNo !== undefined && rulesForGroup(access.rules, groupNo).sinceJoin;
    await Promise.all([scope.settle(), ...channels.filter((it) => isCut(groupOf(it))).map((it) => scope.confirm(it))]);

    const namedAmong = names.in(question.folded);
    for (const channel of channels) {
      const { decision, facts } = scope.grantOf(channel) ?? {};
      const roster = facts?.roster ?? directory.members.lastKnown(groupOf(channel) ?? "");
      const target = formatTarget(channel);
      const title = threads.nameOf(channel) ?? this.#index?.threadName(channel);
      this.#views.set(target, {
        channel,
        target,
        viewers: decision?.viewers ?? (call.person === undefined ? [] : [call.person]),
        notBefore: decision?.notBefore ?? 0,
        named: namedAmong(typeof roster === "object" ? roster.values() : []),
        titleTerms: title === undefined ? [] : termsIn(fold(title), question.terms),
        hidden: [],
        entries: [],
        only: (filter.mentions ?? filter.has) === undefined ? undefined : [],
      });
    }
    for (const [at, document] of fetched.entries()) {
      if (at % DOCUMENTS_PER_TURN === DOCUMENTS_PER_TURN - 1) await nextTurn();
      if (this.#fetched.has(keyOf(document)) || call.questionIds.includes(document.message_id)) continue;
      this.#fetched.set(keyOf(document), document);
      const view = this.#views.get(document.target);
      view?.entries.push(entryOf(document, question.terms));
      if (view?.only && passes(filter, document)) view.only.push(document.seq);
    }
  }

  async #rankOnce(): Promise<Omit<IndexRanking, "generation">> {
    const { scope, call, filter } = this.#selection;
    const { from, mentions, has, since = 0, until = Infinity } = filter;
    const { question, notAfter, count, embedding } = this.#options;
    const { botId } = this.#sources.access.identity;
    const request: RankRequest = {
      question,
      views: [...this.#views.values()].filter(({ channel }) => scope.includes(channel)),
      wanted: { speaker: from === undefined ? undefined : personKey(from), since, until },
      notAfter,
      bot: botId === undefined ? undefined : personKey(botId),
      count,
    };
    if (!this.#index) return { hits: topHitsOfEntries(request), documents: [], behind: [] };
    const askedIn = { target: call.origin && formatTarget(call.origin), ids: call.questionIds.map(String) };
    return this.#index.unchanged(
      await this.#index.file.call("rank", {
        ...request,
        askedIn,
        mentions,
        has,
        embedding,
        withFiles: this.#index.hasFiles,
      }),
    );
  }

  /** Whether all of these may be shown. If not, what may not is taken out of the next ranking. */
  async #allMayBeShown(answers: Found[], fetchedAt: number): Promise<boolean> {
    const selection = this.#selection;
    const failed = await confirmShown(
      selection,
      answers.map((match) => ({ match, fetchedAt })),
    );
    for (const target of failed) this.#views.delete(target);
    const wrong = answers.flatMap((answer) => [
      ...(failed.has(answer.target) || !isShown(selection, answer) || !passes(selection.filter, answer)
        ? [answer]
        : []),
      ...(answer.context ?? []).filter((document) => !isShown(selection, document)),
    ]);
    for (const { target, seq } of wrong) this.#views.get(target)?.hidden.push(seq);
    return wrong.length === 0;
  }
}
