// What it costs to index 1,000 documents, and what they add to a search.
import { execFileSync } from "node:child_process";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { parseFile } from "../src/files/documents/parse.ts";
import { writtenFile } from "../src/files/writing/write-file.ts";
import type { InternalRecall } from "../src/recall/internal.ts";
import { ASKER, LoadedChat, type SharedFile } from "./loaded-chat.ts";
import { count, interleaved, median, millis, NO_TARGET, print, type Row, timed, times, verify } from "./measure.ts";
import type { Conversation } from "./retrieval-data.ts";
import { Corpus } from "./search-corpus.ts";
import { dataOf } from "./world.ts";

const [GROUPS, MESSAGES, DOCUMENTS] = [20, 20_000, 1000];
/** Making a file takes a thread of its own, so this many different ones are each shared several times. */
const DIFFERENT = 200;
const PARAGRAPHS = 300;
const START = Date.parse("2026-01-01T00:00:00Z");
const MB = 1024 * 1024;
/** One document in a hundred has this word, and no message has. */
const NEEDLE = "tomcat";

const corpus = new Corpus(GROUPS * 100);

function sentenceAt(group: number, at: number): string {
  const { words, isEnglish } = corpus.wordsOf(group, at);
  return isEnglish ? `${words.join(" ")}.` : `${words.join("")}。`;
}

const conversations = Array.from({ length: GROUPS }, (_, group): Conversation => {
  const messages = Array.from({ length: MESSAGES / GROUPS }, (_, at) => ({
    id: String(at),
    speaker: `person${at % 20}`,
    text: sentenceAt(group, at),
    time: new Date(START + (at * GROUPS + group) * 30_000).toISOString(),
  }));
  return { id: String(group), messages, questions: [] };
});

/** Three in five are Word files, and the others workbooks and plain text. */
async function documentAt(number: number): Promise<Omit<SharedFile, "group">> {
  const lines = Array.from({ length: PARAGRAPHS }, (_, at) => sentenceAt(GROUPS + number, at));
  if (number % 100 === 0) lines.splice(PARAGRAPHS / 2, 0, `It runs on ${NEEDLE}.`);
  const kind = ["docx", "docx", "docx", "xlsx", "txt"][number % 5];
  const text =
    kind === "xlsx" ? `item,amount\n${lines.map((line, at) => `${line},${at}`).join("\n")}` : lines.join("\n\n");
  const { name, bytes } = await writtenFile(text, `report-${number}.${kind}`);
  return { name, bytes: Buffer.from(bytes) };
}

const different = await Promise.all(Array.from({ length: DIFFERENT }, (_, number) => documentAt(number)));
const files = Array.from({ length: DOCUMENTS / DIFFERENT }, () => different)
  .flat()
  .map((file, at) => ({ ...file, group: Math.floor(at / 7) % GROUPS }));

/** What reading them costs with no process of their own, no download and no index. */
async function parsedHere(): Promise<{ ms: number; textBytes: number }> {
  let textBytes = 0;
  const ms = await timed(async () => {
    for (const { name, bytes } of files) {
      const outcome = await parseFile(bytes, name);
      textBytes += "text" in outcome ? Buffer.byteLength(outcome.text) : NaN;
    }
  });
  return { ms, textBytes };
}

async function searchRows(withFiles: InternalRecall, without: InternalRecall): Promise<Row[]> {
  const [common = "", ...others] = corpus.english;
  const requests = {
    "a word that ten documents have": { query: NEEDLE },
    "a common word": { query: common },
    "a common word, in files only": { query: common, has: "file" },
    "a word that nothing has": { query: "zqabsent" },
    "a question of five words": { question: [20, 100, 400, 2000, 9000].map((rank) => others[rank]).join(" ") },
  } as const;
  verify("Documents found", dataOf(await withFiles.search({ ...ASKER, query: NEEDLE })).count, DOCUMENTS / 100);
  const rows: Row[] = [];
  for (const [what, request] of Object.entries(requests)) {
    const run = (recall: InternalRecall) => (): Promise<number> =>
      timed(async () => verify("Success", (await recall.search({ ...ASKER, ...request })).ok, true));
    const { own, bare } = await interleaved({ rounds: 21, warmUp: 3 }, { own: run(withFiles), bare: run(without) });
    const baseline = `${millis(bare)} without their text`;
    rows.push({
      work: `1,000 documents: ${what}`,
      measured: millis(own),
      baseline,
      ratio: times(own / bare),
      ...NO_TARGET,
    });
  }
  return rows;
}

print(
  await new LoadedChat(conversations, undefined, { files, areIndexed: false }).use(async (without) => {
    const stalls = monitorEventLoopDelay({ resolution: 1 });
    const chat = new LoadedChat(conversations, undefined, { files, areIndexed: true });
    stalls.enable();
    const startedAt = performance.now();
    return chat.use(async ({ recall }): Promise<Row[]> => {
      const each = (performance.now() - startedAt) / DOCUMENTS;
      stalls.disable();
      const [status, bare] = [await recall.index.status(), await without.recall.index.status()];
      verify("Documents read", status.files?.read, DOCUMENTS);
      const searches = await searchRows(recall, without.recall);
      const start = (): Promise<number> => timed(async () => execFileSync(process.execPath, ["-e", ""]));
      const starts: number[] = [];
      while (starts.length < 21) starts.push(await start());
      const { ms, textBytes } = await parsedHere();
      const floor = ms / DOCUMENTS + median(starts);
      const added = status.bytes - bare.bytes;
      return [
        {
          work: "1,000 documents: indexing, for each",
          measured: millis(each),
          baseline: `${millis(floor)}: ${millis(median(starts))} to start Node, and ${millis(ms / DOCUMENTS)} to parse`,
          ratio: times(each / floor),
          ...NO_TARGET,
        },
        {
          work: "1,000 documents: the longest stall while indexing",
          measured: millis(stalls.max / 1e6),
          baseline: `${millis(each)} for each`,
          ratio: times(stalls.max / 1e6 / each),
          ...NO_TARGET,
        },
        {
          work: "1,000 documents: added size on disk",
          measured: `${count(added / MB)} MB`,
          baseline: `${count(textBytes / MB)} MB of text`,
          ratio: times(added / textBytes),
          ...NO_TARGET,
        },
        ...searches,
      ];
    });
  }),
);
