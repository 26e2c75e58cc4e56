// Usage: node bench/retrieval.ts FILE_OR_FOLDER... [--embeddings JSON]. README.md has the files' format.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { parseArgs } from "node:util";
import MiniSearch from "minisearch";
import { eventually } from "../harness/loopback.ts";
import { DmworkClient } from "../src/client/client.ts";
import { createInternalRecall } from "../src/recall/internal.ts";
import type { EmbeddingsOptions } from "../src/recall/options.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import { NO_TARGET, print, type Row, times } from "./measure.ts";
import { Bm25, miniSearchOptions } from "./peers.ts";
import { type Conversation, interleaved, readSets } from "./retrieval-data.ts";

const SHOWN = 10;
const FILLING_MS = 30 * 60_000;
/** Recall@10 to reach, by the start of a file's name: as it is, and with three topics interleaved. */
const TARGETS: Record<string, [plain: number, interleaved: number]> = {
  locomo: [77, 73],
  kdconv: [75, 45],
  friendsqa: [70, 63],
  vcsum: [22, 19],
};
const ACROSS_LANGUAGES = { name: /-zh-/, target: 40 };

/** Gives the ids of the first messages shown for a question about the conversation of this number. */
type Finder = (question: string, conversation: number) => Promise<string[]> | string[];

async function recallAt10(conversations: Conversation[], find: Finder): Promise<number> {
  let [sum, count] = [0, 0];
  for (const [number, { questions }] of conversations.entries()) {
    for (const { question, evidence } of questions.filter((it) => it.evidence.length > 0)) {
      const shown = await find(question, number);
      sum += evidence.filter((id) => shown.includes(id)).length / evidence.length;
      count++;
    }
  }
  return (100 * sum) / count;
}

/** Through the fake server, the backfill, the index and the access checks: in the question's group, and in all. */
async function ofProduct(conversations: Conversation[], embeddings?: EmbeddingsOptions): Promise<[number, number]> {
  const fake = new FakeDmwork({ rateLimits: false });
  const speakers = [...new Set(conversations.flatMap(({ messages }) => messages.map(({ speaker }) => speaker)))];
  const uidOf = (speaker: string): string => `u${speakers.indexOf(speaker)}`;
  for (const name of speakers) fake.addPerson(uidOf(name), { name });
  fake.addPerson("asker", { name: "?" });
  fake.addBot("bot_a", { name: "!", owner: "asker" });
  const ids = new Map<string, { id: string; number: number }>();
  for (const [number, { messages }] of conversations.entries()) {
    const members = ["asker", "bot_a", ...new Set(messages.map(({ speaker }) => uidOf(speaker)))];
    fake.addGroup(`g${number}`, { members, createdAt: 1 });
    for (const { id, speaker, text, time } of messages)
      ids.set(fake.post(uidOf(speaker), `group:g${number}`, text, { timestamp: time, silent: true }).message_id, {
        id,
        number,
      });
  }
  const stateDir = mkdtempSync(join(tmpdir(), "dmwork-bench-"));
  const rateLimit = { perSecond: 1e6, burst: 1e6 };
  const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch, rateLimit });
  const search = { backend: "local", timeZone: "UTC", embeddings } as const;
  const recall = createInternalRecall({ client, stateDir, botId: "bot_a", search, onError: console.error });
  const finder =
    (isAimed: boolean): Finder =>
    async (question, number) => {
      const target = isAimed ? `group:g${number}` : undefined;
      const result = await recall.search({ requester: "asker", origin: "user:asker", question, target, limit: SHOWN });
      if (!result.ok || result.data.partial)
        throw new Error(`A question was not answered in full: ${JSON.stringify(result)}`);
      const shown = (result.data.messages ?? []).flatMap(({ message_id }) => ids.get(message_id) ?? []);
      return shown.flatMap((it) => (it.number === number ? it.id : []));
    };
  try {
    const isFilled = async (): Promise<boolean> => {
      const { complete, vectors } = await recall.index.status();
      return complete && (!vectors || (vectors.started && vectors.waiting === 0));
    };
    await eventually("the index", isFilled, FILLING_MS);
    return [await recallAt10(conversations, finder(true)), await recallAt10(conversations, finder(false))];
  } finally {
    await recall.close();
    rmSync(stateDir, { recursive: true, force: true });
  }
}

async function ofPeers(conversations: Conversation[]): Promise<[miniSearch: number, bm25: number]> {
  const peers = conversations.map(({ messages }) => {
    const documents = messages.map(({ id, speaker, text }) => ({
      id,
      key: id,
      target: "",
      text: `${speaker}: ${text}`,
    }));
    const miniSearch = new MiniSearch(miniSearchOptions);
    miniSearch.addAll(documents);
    const bm25 = new Bm25(new DatabaseSync(":memory:"));
    bm25.add(documents);
    return { miniSearch, bm25 };
  });
  return [
    await recallAt10(conversations, (question, at) =>
      (peers[at]?.miniSearch.search(question) ?? []).slice(0, SHOWN).map(({ id }) => String(id)),
    ),
    await recallAt10(conversations, (question, at) => peers[at]?.bm25.best(question, [""], SHOWN) ?? []),
  ];
}

const { values, positionals } = parseArgs({ options: { embeddings: { type: "string" } }, allowPositionals: true });
const embeddings: EmbeddingsOptions | undefined = values.embeddings && JSON.parse(values.embeddings);
const rows: Row[] = [];
for (const { name, conversations } of readSets(positionals)) {
  const isAcross = ACROSS_LANGUAGES.name.test(name);
  const [plainTarget, mixedTarget] =
    (!isAcross && Object.entries(TARGETS).find(([start]) => name.startsWith(start))?.[1]) || [];
  const add = (work: string, measured: number, baseline: string, base: number, least: number | undefined): void => {
    const verdict = least === undefined ? NO_TARGET : { target: `≥ ${least.toFixed(1)}`, met: measured >= least };
    rows.push({
      work: `Recall@10, ${name}${work}`,
      measured: measured.toFixed(1),
      baseline,
      ratio: times(measured / base),
      ...verdict,
    });
  };
  const besidePeers = async (
    work: string,
    chat: Conversation[],
    target: number | undefined,
  ): Promise<[number, number]> => {
    const [[aimed, everywhere], [miniSearch, bm25]] = [await ofProduct(chat), await ofPeers(chat)];
    const best = Math.max(miniSearch, bm25);
    add(
      work,
      aimed,
      `${miniSearch.toFixed(1)} MiniSearch, ${bm25.toFixed(1)} bm25()`,
      best,
      target && Math.max(target, best),
    );
    return [aimed, everywhere];
  };
  const [byWords, everywhere] = await besidePeers("", conversations, plainTarget);
  if (!isAcross) {
    add(", with no target", everywhere, `${byWords.toFixed(1)} with one`, byWords, undefined);
    await besidePeers(", three topics interleaved", conversations.map(interleaved), mixedTarget);
  }
  if (!embeddings) continue;
  const [withVectors] = await ofProduct(conversations, embeddings);
  add(
    ", with vectors",
    withVectors,
    `${byWords.toFixed(1)} by words`,
    byWords,
    isAcross ? ACROSS_LANGUAGES.target : byWords,
  );
}
print(rows);
