// How long a quick search waits while the index's worker has many questions to rank. No request is made.
import { setMaxListeners } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LAST_SECOND } from "../src/access/time-range.ts";
import { DmworkClient } from "../src/client/client.ts";
import { MAX_PAGE_SIZE } from "../src/client/routes/history.ts";
import { parseTarget } from "../src/client/target.ts";
import { readRecallOptions } from "../src/recall/options.ts";
import { assemble } from "../src/recall/parts.ts";
import type { Indexer } from "../src/search/indexer/indexer.ts";
import { parseQuestion } from "../src/search/question/parse.ts";
import type { IndexView } from "../src/search/sqlite/index-file.ts";
import type { AnswerOf } from "../src/search/sqlite/operations.ts";
import { parseQuery } from "../src/search/text/query.ts";
import { count, millis, NO_TARGET, print, type Row, timed, times, verify } from "./measure.ts";
import { Corpus, OPEN_VIEW, GROUPS } from "./search-corpus.ts";

const MESSAGES = 300_000;
const QUESTIONS = 50;
const ROOTS = Array.from({ length: GROUPS }, (_, group) => `group:g${group}`);

const corpus = new Corpus(MESSAGES);

async function fill(index: Indexer): Promise<void> {
  const storing: Promise<unknown>[] = [];
  for (const messages of corpus.pages(MAX_PAGE_SIZE)) {
    const [first, last] = [messages[0], messages.at(-1)];
    if (!first || !last) continue;
    storing.push(index.store(parseTarget(first), { messages, span: [first.message_seq, last.message_seq] }, []));
    if (storing.length === 16) await storing.shift();
  }
  await Promise.all(storing);
}

/** Each has five words of one message, and is asked of all groups. */
function askQuestions(file: IndexView): Promise<unknown>[] {
  return Array.from({ length: QUESTIONS }, (_, at) =>
    file.call("rank", {
      question: {
        ...parseQuestion(
          corpus
            .wordsOf(0, at + 1)
            .words.slice(0, 5)
            .join(" "),
        ),
        period: undefined,
      },
      views: ROOTS.map((target) => ({ ...OPEN_VIEW, target })),
      wanted: { speaker: undefined, since: 0, until: Infinity },
      notAfter: Infinity,
      bot: undefined,
      count: 21,
      askedIn: { target: undefined, ids: [] },
      mentions: undefined,
      embedding: undefined,
    }),
  );
}

/** The calls that a search for one word makes. */
async function findRareWord(file: IndexView): Promise<void> {
  await file.call("survey", ROOTS);
  const request = { terms: parseQuery(corpus.rare[0] ?? ""), roots: ROOTS, since: 0, until: LAST_SECOND, count: 220 };
  let [hits, next]: [number, bigint | undefined] = [0, undefined];
  do {
    const found: AnswerOf<"find"> = await file.call("find", { ...request, target: undefined, from: undefined, next });
    [hits, next] = [hits + found.matches.length, found.next];
  } while (next !== undefined);
  verify("Any hit", hits > 0, true);
}

function row(work: string, ms: number, baseline: number, how: string): Row {
  const figures = { measured: millis(ms), baseline: `${millis(baseline)}, ${how}`, ratio: times(ms / baseline) };
  return { work, ...figures, ...NO_TARGET };
}

async function measure(index: Indexer): Promise<Row[]> {
  const { file } = index;
  await fill(index);
  await Promise.all([findRareWord(file), ...askQuestions(file)]);

  const inOrder = await timed(() => Promise.all(askQuestions(file)).then(() => findRareWord(file)));
  const waiting = askQuestions(file);
  const passing = await timed(() => findRareWord(file));
  await Promise.all(waiting);

  const cancelling = new AbortController();
  setMaxListeners(0, cancelling.signal);
  const cancelled = Promise.allSettled(askQuestions(file.during(cancelling.signal)));
  cancelling.abort();
  const firstOfMany = async (): Promise<number> => {
    const stopping = new AbortController();
    setMaxListeners(0, stopping.signal);
    const asked = askQuestions(file.during(stopping.signal));
    const ms = await timed(() => Promise.race(asked));
    stopping.abort();
    await Promise.allSettled(asked);
    return ms;
  };
  const afterCancelled = await firstOfMany();
  await cancelled;
  const wanted = askQuestions(file);
  const afterWanted = await firstOfMany();
  await Promise.all(wanted);

  const size = `${count(MESSAGES)} messages`;
  return [
    row(`Index: a rare word while ${QUESTIONS} questions wait, ${size}`, passing, inOrder, "waiting for them all"),
    row(`Index: a question after ${QUESTIONS} cancelled ones, ${size}`, afterCancelled, afterWanted, "when they run"),
  ];
}

const stateDir = mkdtempSync(join(tmpdir(), "dmwork-bench-"));
const client = new DmworkClient({ apiUrl: "http://dmwork.invalid", botToken: "bf_bench" });
const parts = assemble(readRecallOptions({ client, stateDir, preload: false }));
try {
  if (!parts.search.indexer) throw new Error("A recall with a state folder has an index.");
  print(await measure(parts.search.indexer));
} finally {
  await parts.close();
  rmSync(stateDir, { recursive: true, force: true });
}
