// Usage: node bench/search.ts [messages] [--json]. Without a count it runs at 100,000 and at 1,000,000.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { DatabaseSync } from "node:sqlite";
import { setImmediate as nextTurn } from "node:timers/promises";
import { parseArgs } from "node:util";
import { getHeapSpaceStatistics } from "node:v8";
import { LAST_SECOND } from "../src/access/time-range.ts";
import { DmworkClient } from "../src/client/client.ts";
import { MAX_PAGE_SIZE } from "../src/client/routes/history.ts";
import { parseTarget } from "../src/client/target.ts";
import { readRecallOptions } from "../src/recall/options.ts";
import { assemble } from "../src/recall/parts.ts";
import type { Indexer } from "../src/search/indexer/indexer.ts";
import { parseQuery } from "../src/search/text/query.ts";
import { windowFor } from "../src/search/literal/order.ts";
import { count, millis, NO_TARGET, percentile, type Row, times } from "./measure.ts";
import { measureQuestions, questionRows, type QuestionTimes } from "./questions.ts";
import { Corpus, GROUPS, seeded } from "./search-corpus.ts";

interface Query {
  words: string[];
  roots: string[];
}

interface Timed {
  ms: number[];
  hits: number[];
}

const SCOPES = [1, 20, 200, GROUPS];
const QUERIES_PER_SCOPE = 25;
/** The scan is slow, so it runs every fifth query. */
const SCAN_EVERY = 5;
/** Between the backfill's four and a scan's sixteen. */
const PAGES_AT_ONCE = 8;
const NEEDED = windowFor(undefined, 20).needed;
/** The most that a rare word may take of a scan's time. */
const RARE_WORD_SHARE = 0.02;
const MB = 1024 * 1024;

/** V8 grows this space in any busy process, whatever it keeps. */
function youngHeapBytes(): number {
  return getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.physical_space_size ?? 0;
}

function queriesOf(corpus: Corpus): Map<string, Query[]> {
  const random = seeded(2);
  const among = (words: string[], from: number, to: number): string =>
    words[from + Math.floor(random() * (to - from))] ?? "";
  const kinds: Record<string, () => string[]> = {
    "a rare word": () => [among(corpus.rare, 0, corpus.rare.length)],
    "a middling word": () => [among(corpus.chinese, 100, 1000)],
    "a common word": () => [among(corpus.chinese, 0, 10)],
    "one character": () => [among(corpus.chinese, 0, 1000).charAt(0)],
    "two English words": () => [among(corpus.english, 0, 10), among(corpus.english, 10, 300)],
  };
  const scopeOf = (size: number): string[] => {
    const groups = new Set<string>();
    while (groups.size < size) groups.add(`group:g${Math.floor(random() * GROUPS)}`);
    return [...groups];
  };
  const sizes = SCOPES.flatMap((size) => Array.from({ length: QUERIES_PER_SCOPE }, () => size));
  return new Map(
    Object.entries(kinds).map(([kind, words]) => [
      kind,
      sizes.map((size) => ({ words: words(), roots: scopeOf(size) })),
    ]),
  );
}

/** Gives the seconds taken. Making the messages is counted too. */
async function fillIndex(index: Indexer, corpus: Corpus): Promise<number> {
  const startedAt = performance.now();
  const storing: Promise<unknown>[] = [];
  for (const messages of corpus.pages(MAX_PAGE_SIZE)) {
    const [first, last] = [messages[0], messages.at(-1)];
    if (!first || !last) continue;
    storing.push(index.store(parseTarget(first), { messages, span: [first.message_seq, last.message_seq] }, []));
    if (storing.length === PAGES_AT_ONCE) await storing.shift();
    // Pages arrive one to a turn, as they do from a socket.
    await nextTurn();
  }
  await Promise.all(storing);
  return (performance.now() - startedAt) / 1000;
}

/** From the query's text to its newest matches on the main thread: all of a search but its requests to the server. */
async function searchIndex(index: Indexer, queries: Query[]): Promise<Timed> {
  const timed: Timed = { ms: [], hits: [] };
  for (const { words, roots } of queries) {
    const startedAt = performance.now();
    const request = { terms: parseQuery(words.join(" ")), roots, target: undefined, from: undefined };
    let hits = 0;
    let next: bigint | undefined;
    do {
      const found = await index.file.call("find", { ...request, since: 0, until: LAST_SECOND, count: NEEDED, next });
      hits += found.matches.length;
      next = found.next;
    } while (next !== undefined && hits < NEEDED);
    timed.ms.push(performance.now() - startedAt);
    timed.hits.push(Math.min(hits, NEEDED));
  }
  return timed;
}

/** The baseline's store: the same messages in a plain table. Gives the seconds taken. */
function fillTable(table: DatabaseSync, corpus: Corpus): number {
  const startedAt = performance.now();
  table.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
  table.exec("CREATE TABLE messages (target, message_id, from_uid, timestamp, text)");
  const insert = table.prepare("INSERT INTO messages VALUES (?, ?, ?, ?, ?)");
  for (const page of corpus.pages(MAX_PAGE_SIZE)) {
    table.exec("BEGIN");
    for (const it of page) insert.run(it.target, it.message_id, it.from_uid, it.timestamp, String(it.payload.content));
    table.exec("COMMIT");
  }
  return (performance.now() - startedAt) / 1000;
}

function scanTable(table: DatabaseSync, queries: Query[]): Timed {
  const scan = table.prepare(`SELECT * FROM messages WHERE text LIKE ? AND text LIKE ?
    AND target IN (SELECT value FROM json_each(?)) ORDER BY timestamp DESC LIMIT ${NEEDED}`);
  const timed: Timed = { ms: [], hits: [] };
  for (const { words, roots } of queries) {
    const startedAt = performance.now();
    timed.hits.push(scan.all(`%${words[0]}%`, `%${words[1] ?? ""}%`, JSON.stringify(roots)).length);
    timed.ms.push(performance.now() - startedAt);
  }
  return timed;
}

async function measureIndex(
  folder: string,
  corpus: Corpus,
  queries: Map<string, Query[]>,
): Promise<{
  seconds: number;
  timings: Map<string, Timed>;
  stallMs: number;
  addedBytes: number;
  youngBytes: number;
  fileBytes: number;
  questions: QuestionTimes;
  withVectors: { addedBytes: number; fileBytes: number };
}> {
  // No request is made: the pages go straight to the index.
  const client = new DmworkClient({ apiUrl: "http://dmwork.invalid", botToken: "bf_bench" });
  const parts = assemble(readRecallOptions({ client, stateDir: folder, preload: false }));
  const { indexer: index } = parts.search;
  if (!index) throw new Error("A recall with a state folder has an index.");
  const [rssBefore, youngBefore] = [process.memoryUsage.rss(), youngHeapBytes()];
  const stalls = monitorEventLoopDelay({ resolution: 1 });
  stalls.enable();
  const seconds = await fillIndex(index, corpus);
  const timings = new Map<string, Timed>();
  for (const [kind, list] of queries) timings.set(kind, await searchIndex(index, list));
  stalls.disable();
  const addedBytes = process.resourceUsage().maxRSS * 1024 - rssBefore;
  const youngBytes = youngHeapBytes() - youngBefore;
  const fileBytes = index.file.bytes;
  const questions = await measureQuestions(index, corpus);
  const withVectors = { addedBytes: process.resourceUsage().maxRSS * 1024 - rssBefore, fileBytes: index.file.bytes };
  await parts.close();
  return { seconds, timings, stallMs: stalls.max / 1e6, addedBytes, youngBytes, fileBytes, questions, withVectors };
}

async function run(messages: number, folder: string): Promise<Row[]> {
  const corpus = new Corpus(messages);
  const queries = queriesOf(corpus);
  const { seconds, timings, stallMs, addedBytes, youngBytes, fileBytes, questions, withVectors } = await measureIndex(
    folder,
    corpus,
    queries,
  );
  const table = new DatabaseSync(join(folder, "plain.sqlite"));
  const tableSeconds = fillTable(table, corpus);
  const textBytes = Number(table.prepare("SELECT sum(octet_length(text)) AS bytes FROM messages").get()?.["bytes"]);

  const rows: Row[] = [];
  const add = (work: string, measured: string, baseline: string, ratio: number, most?: number): void => {
    const verdict = most === undefined ? NO_TARGET : { target: `≤ ${most}×`, met: ratio <= most };
    rows.push({ work: `${count(messages)} messages: ${work}`, measured, baseline, ratio: times(ratio), ...verdict });
  };
  const besideScan = (work: string, ms: number, scanMs: number, most?: number): void =>
    add(work, millis(ms), `${millis(scanMs)}, scanning`, ms / scanMs, most);
  const [rate, tableRate] = [messages / seconds, messages / tableSeconds];
  add("indexing", `${count(rate)}/s`, `${count(tableRate)}/s, a plain table`, rate / tableRate);
  let longestScanMs = 0;
  for (const [kind, indexed] of timings) {
    const sampled = <Item>(items: Item[]): Item[] => items.filter((_, at) => at % SCAN_EVERY === 0);
    const scanned = scanTable(table, sampled(queries.get(kind) ?? []));
    // A scan also finds an English word inside a longer one.
    if (!kind.includes("English") && String(scanned.hits) !== String(sampled(indexed.hits))) {
      throw new Error(`The index and the scan disagree about ${kind}.`);
    }
    longestScanMs = Math.max(longestScanMs, ...scanned.ms);
    besideScan(`${kind}, p95`, percentile(indexed.ms, 0.95), percentile(scanned.ms, 0.95));
    if (kind === "a rare word")
      besideScan(`${kind}, median`, percentile(indexed.ms, 0.5), percentile(scanned.ms, 0.5), RARE_WORD_SHARE);
  }
  table.close();
  besideScan("longest event-loop stall", stallMs, longestScanMs);
  const sizes = {
    "added memory at its peak": addedBytes,
    "of that, the main thread's young heap": youngBytes,
    "size on disk": fileBytes,
    "added memory, with questions and vectors": withVectors.addedBytes,
    "size on disk with vectors": withVectors.fileBytes,
  };
  for (const [work, bytes] of Object.entries(sizes))
    add(work, `${count(bytes / MB)} MB`, `${count(textBytes / MB)} MB of text`, bytes / textBytes);
  for (const row of await questionRows(folder, corpus, questions))
    rows.push({ ...row, work: `${count(messages)} messages: ${row.work}` });
  return rows;
}

async function rowsFor(size: string | undefined): Promise<Row[]> {
  // Each size has a process of its own, so that one's memory is not counted for the other.
  const inOwnProcess = (messages: string): Row[] =>
    JSON.parse(
      execFileSync(process.execPath, ["--expose-gc", import.meta.filename, messages, "--json"], { encoding: "utf8" }),
    );
  if (size === undefined) return ["100000", "1000000"].flatMap(inOwnProcess);
  const messages = Number(size.replace(/[,_]/g, ""));
  if (!Number.isInteger(messages) || messages < GROUPS) {
    console.error(`The message count must be a whole number from ${GROUPS}, such as 100000.`);
    process.exit(2);
  }
  const folder = mkdtempSync(join(tmpdir(), "dmwork-bench-"));
  return run(messages, folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

const { values, positionals } = parseArgs({ options: { json: { type: "boolean" } }, allowPositionals: true });
const rows = await rowsFor(positionals[0]);
if (values.json) console.log(JSON.stringify(rows, undefined, 2));
else console.table(rows);
