import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import MiniSearch from "minisearch";
import type { Indexer } from "../src/search/indexer/indexer.ts";
import { parseQuestion } from "../src/search/question/parse.ts";
import { MAX_BATCH_SIZE } from "../src/search/vectors/batches.ts";
import { count, millis, NO_TARGET, percentile, type Row, timed, times, verify } from "./measure.ts";
import { Bm25, miniSearchOptions } from "./peers.ts";
import { type Corpus, GROUPS, seeded, OPEN_VIEW } from "./search-corpus.ts";

const QUESTIONS = 100;
/** The peers are slow, so they get every fifth question. */
const PEER_EVERY = 5;
const SCOPE = 200;
const HITS = 21;
const DIMENSIONS = 384;
/** The commonest words of a real language are stop words, which a question drops. */
const STOP_WORDS = 30;
const MODEL = { name: "bench", centre: new Float32Array(DIMENSIONS) };

interface Asked {
  text: string;
  groups: number[];
}

export interface QuestionTimes {
  asked: Asked[];
  byWords: number[];
  withVectors: number[];
}

const targetOf = (group: number): string => `group:g${group}`;

/** Five words of one message in scope, in Chinese or English as the message is. */
function questionsOf(corpus: Corpus): Asked[] {
  const random = seeded(3);
  const stopWords = new Set([...corpus.chinese.slice(0, STOP_WORDS), ...corpus.english.slice(0, STOP_WORDS)]);
  return Array.from({ length: QUESTIONS }, () => {
    const scope = new Set<number>();
    while (scope.size < SCOPE) scope.add(Math.floor(random() * GROUPS));
    for (;;) {
      const group = [...scope][Math.floor(random() * SCOPE)] ?? 0;
      const { words, isEnglish } = corpus.wordsOf(group, 1 + Math.floor(random() * (corpus.sizes[group] ?? 1)));
      const telling = words.filter((word) => !stopWords.has(word)).slice(0, 5);
      if (telling.length === 5) return { text: `${telling.join(isEnglish ? " " : "")}?`, groups: [...scope] };
    }
  });
}

/** From the question's text to its best hits on the main thread: all of a search but its requests. */
async function ask(index: Indexer, asked: Asked[], vectorOf?: () => Float32Array): Promise<number[]> {
  const ms: number[] = [];
  for (const { text, groups } of asked) {
    const embedding = vectorOf && { model: MODEL.name, vector: vectorOf() };
    const work = async (): Promise<void> => {
      const { hits } = await index.file.call("rank", {
        question: { ...parseQuestion(text), period: undefined },
        views: groups.map((group) => ({ ...OPEN_VIEW, target: targetOf(group) })),
        wanted: { speaker: undefined, since: 0, until: Infinity },
        notAfter: Infinity,
        bot: undefined,
        count: HITS,
        askedIn: { target: undefined, ids: [] },
        mentions: undefined,
        embedding,
      });
      verify("A strong first hit", hits.length === HITS && hits.some(({ isWeak }) => !isWeak), true);
    };
    ms.push(await timed(work));
  }
  return ms;
}

/** The vectors are random, and go straight to the index. */
export async function measureQuestions(index: Indexer, corpus: Corpus): Promise<QuestionTimes> {
  const asked = questionsOf(corpus);
  const byWords = await ask(index, asked);
  const random = seeded(4);
  const vectorOf = (): Float32Array => new Float32Array(DIMENSIONS).map(() => random() + random() - 1);
  await index.file.call("useModel", MODEL);
  for (
    let rows = await index.file.call("unembedded", [], MAX_BATCH_SIZE);
    rows.length > 0;
    rows = await index.file.call("unembedded", [], MAX_BATCH_SIZE)
  )
    await index.file.call(
      "addVectors",
      MODEL,
      rows.map((row) => ({ row, vector: vectorOf() })),
    );
  return { asked, byWords, withVectors: await ask(index, asked, vectorOf) };
}

function* messagesOf(
  corpus: Corpus,
  groups: Iterable<number>,
): Generator<{ id: string; key: string; target: string; text: string }> {
  for (const group of groups) {
    for (let seq = 1; seq <= (corpus.sizes[group] ?? 0); seq++) {
      const { message_id: id, payload } = corpus.message(group, seq);
      yield { id, key: id, target: targetOf(group), text: String(payload.content) };
    }
  }
}

/** Runs the peers, and gives the rows. MiniSearch keeps everything in memory, so it gets only one scope's messages. */
export async function questionRows(
  folder: string,
  corpus: Corpus,
  { asked, byWords, withVectors }: QuestionTimes,
): Promise<Row[]> {
  const sample = asked.filter((_, at) => at % PEER_EVERY === 0);
  const p95Of = async (search: (question: Asked) => unknown): Promise<number> => {
    const ms: number[] = [];
    for (const question of sample) ms.push(await timed(async () => search(question)));
    return percentile(ms, 0.95);
  };
  const database = new DatabaseSync(join(folder, "bm25.sqlite"));
  const bm25 = new Bm25(database);
  bm25.add(messagesOf(corpus, corpus.sizes.keys()));
  const bm25Ms = await p95Of(({ text, groups }) => bm25.best(text, groups.map(targetOf), HITS));
  database.close();

  globalThis.gc?.();
  const heapBefore = process.memoryUsage().heapUsed;
  const miniSearch = new MiniSearch(miniSearchOptions);
  for (const message of messagesOf(corpus, asked[0]?.groups ?? [])) miniSearch.add(message);
  globalThis.gc?.();
  const miniSearchMb = (process.memoryUsage().heapUsed - heapBefore) / 2 ** 20;
  const miniSearchMs = await p95Of(({ text }) => miniSearch.search(text));

  const [words, vectors] = [percentile(byWords, 0.95), percentile(withVectors, 0.95)];
  const row = (
    work: string,
    ms: number,
    baseline: string,
    base: number,
    verdict: Pick<Row, "target" | "met">,
  ): Row => ({
    work: `a question in ${SCOPE} groups${work}, p95`,
    measured: millis(ms),
    baseline: `${millis(base)}, ${baseline}`,
    ratio: times(ms / base),
    ...verdict,
  });
  const held = `MiniSearch, holding ${count(miniSearch.documentCount)} messages in ${count(miniSearchMb)} MB`;
  return [
    row("", words, "bm25()", bm25Ms, { target: "≤ 1×", met: words <= bm25Ms }),
    row("", words, held, miniSearchMs, NO_TARGET),
    row(" with vectors", vectors, "bm25()", bm25Ms, NO_TARGET),
  ];
}
