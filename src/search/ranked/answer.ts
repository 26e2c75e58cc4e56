import type { Phrase } from "../../access/phrases.ts";
import { parseTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { type Backends, isLeftToServer } from "../backends/choose.ts";
import { readLocally } from "../backends/local.ts";
import { scanLatest } from "../backends/scan.ts";
import type { Coverage } from "../caveats.ts";
import type { Search } from "../request.ts";
import { isWithheld } from "../vectors/embedder.ts";
import { proposedByServer } from "./proposals.ts";
import { type Answer, type Asking, type Ranked, Ranker } from "./ranker.ts";

/** With the server's search, this many of the newest messages are read too: in a few conversations, and in many. */
const LATEST = { few: 2000, many: 100 };

const NOTES = {
  serviceDown: {
    zh: "向量服务暂时不可用，本次只按字面排序，措辞完全不同的消息可能没有找到。",
    en: "The embedding service is not answering, so this was ranked by words alone. A message in quite other words may be missing.",
  },
  unverified: {
    zh: "暂时读不到本群的 GROUP.md，无法确认能否把问题发给向量服务，本次只按字面排序。",
    en: "This group's GROUP.md could not be read just now, so the question was kept from the embedding service and ranked by words alone.",
  },
  behind: {
    zh: "部分消息还没有生成向量，这些消息只按字面排序。",
    en: "Some messages have no vector yet, and were ranked by their words alone.",
  },
} as const satisfies Record<string, Phrase>;

export interface Answered extends Coverage {
  answers: Answer[];
}

/** The note may only tell of a conversation that the asker may read, so one of them is checked. */
async function isAnyReadable(sources: Sources, { scope }: Search, targets: string[]): Promise<boolean> {
  for (const target of targets)
    if (!isWithheld(sources, target) && (await scope.confirm(parseTarget(target)))) return true;
  return false;
}

/** The messages most likely to answer a question, best first, from whichever backend can give them. */
export async function answerQuestion(
  sources: Sources,
  search: Search,
  asking: Omit<Asking, "embedding">,
  backends: Backends,
): Promise<Answered> {
  const { call, scope } = search;
  const { question } = asking;
  // Every message may lend to a hit, so only the period narrows what is fetched.
  const everything = { ...search, from: undefined, mentions: undefined, needed: Infinity };
  const propose = (): ReturnType<typeof proposedByServer> => proposedByServer(everything, question, backends.server);

  const proposed = backends.local.indexer ? undefined : await propose();
  if (proposed) {
    const needed = scope.isFew ? LATEST.few : LATEST.many;
    const { matches, gaps } = await scanLatest({ ...everything, needed }, backends.lately(), search.since ?? 0);
    const ranker = new Ranker(sources, search, { ...asking, embedding: undefined }, undefined);
    return { ...(await ranker.rank([...matches, ...proposed])), gaps, cutShort: [], byServer: true };
  }

  const vectors = backends.local.indexer && backends.vectors;
  const embedding = vectors?.ofQuestion(call, question.text);
  // If ranking fails first, nobody waits for this.
  embedding?.catch(() => undefined);
  return readLocally(everything, backends.local, async ({ since, index, scanned, keptSince }) => {
    const older = index && isLeftToServer(search, scanned) ? await propose() : undefined;
    const vector = await embedding;
    const withVector = { ...asking, embedding: typeof vector === "object" ? vector : undefined };
    await index?.applyWithdrawals();
    const ranker = new Ranker(sources, { ...search, since }, withVector, index);
    const { answers, behind, unfinished }: Ranked = await ranker.rank([...scanned.matches, ...(older ?? [])]);
    if (vector === "failed") call.addNote(NOTES.serviceDown);
    else if (vector === "unverified") call.addNote(NOTES.unverified);
    else if (withVector.embedding && (!index || (await isAnyReadable(sources, search, behind))))
      call.addNote(NOTES.behind);
    const upgrading = unfinished.map(({ target, before }) => ({ channel: parseTarget(target), before }));
    await Promise.all(upgrading.map(({ channel }) => scope.confirm(channel)));
    const gaps = [...(older ? [] : scanned.gaps), ...upgrading];
    return { answers, gaps, cutShort: scanned.cutShort, keptSince, byServer: older !== undefined };
  });
}
