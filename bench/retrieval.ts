// Usage: node bench/retrieval.ts FILE_OR_FOLDER... [--plain] [--embeddings JSON]. --plain gives only each file's first row.
// README.md has the files' format.
import { DatabaseSync } from "node:sqlite";
import { parseArgs } from "node:util";
import MiniSearch from "minisearch";
import type { EmbeddingsOptions } from "../src/recall/options.ts";
import { ASKER, LoadedChat, targetOf } from "./loaded-chat.ts";
import { NO_TARGET, print, type Row, times } from "./measure.ts";
import { Bm25, miniSearchOptions } from "./peers.ts";
import { type Conversation, interleaved, readSets } from "./retrieval-data.ts";

const SHOWN = 10;
/** Recall@10 to reach, by the start of a file's name: as it is, and with three topics interleaved. Those that are interleaved here must also beat both baselines. */
const TARGETS: Record<string, [plain: number, interleaved?: number]> = {
  locomo: [80.4, 73],
  kdconv: [81.4, 45],
  friendsqa: [71.1, 63],
  vcsum: [22.6, 19],
  "irc-written": [58],
  irc: [86],
  diaasq: [96],
  molweni: [71],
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

/** Through the fake server, the backfill, the index and the access checks: in the question's group, and if wanted in all. */
function ofProduct(
  conversations: Conversation[],
  { inAll, embeddings }: { inAll?: boolean; embeddings?: EmbeddingsOptions },
): Promise<[aimed: number, everywhere: number | undefined]> {
  return new LoadedChat(conversations, embeddings).use(async (chat) => {
    const finder =
      (isAimed: boolean): Finder =>
      async (question, number) => {
        const target = targetOf(number);
        const result = await chat.recall.search({
          ...ASKER,
          question,
          target: isAimed ? target : undefined,
          limit: SHOWN,
        });
        if (!result.ok || result.data.partial)
          throw new Error(`A question was not answered in full: ${JSON.stringify(result)}`);
        const own = (result.data.messages ?? []).filter((hit) => hit.target === target);
        return chat.at(target, own).map(({ id }) => id);
      };
    return [
      await recallAt10(conversations, finder(true)),
      inAll ? await recallAt10(conversations, finder(false)) : undefined,
    ];
  });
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

const options = { embeddings: { type: "string" }, plain: { type: "boolean" } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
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
    inAll = false,
  ): ReturnType<typeof ofProduct> => {
    const [[aimed, everywhere], [miniSearch, bm25]] = [await ofProduct(chat, { inAll }), await ofPeers(chat)];
    const best = Math.max(miniSearch, bm25);
    add(
      work,
      aimed,
      `${miniSearch.toFixed(1)} MiniSearch, ${bm25.toFixed(1)} bm25()`,
      best,
      target && (mixedTarget ? Math.max(target, best) : target),
    );
    return [aimed, everywhere];
  };
  const [byWords, everywhere] = await besidePeers("", conversations, plainTarget, !isAcross && !values.plain);
  if (everywhere !== undefined) {
    add(", with no target", everywhere, `${byWords.toFixed(1)} with one`, byWords, undefined);
    if (mixedTarget) await besidePeers(", three topics interleaved", conversations.map(interleaved), mixedTarget);
  }
  if (!embeddings || values.plain) continue;
  const [withVectors] = await ofProduct(conversations, { embeddings });
  add(
    ", with vectors",
    withVectors,
    `${byWords.toFixed(1)} by words`,
    byWords,
    isAcross ? ACROSS_LANGUAGES.target : byWords,
  );
}
print(rows);
