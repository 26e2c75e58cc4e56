import type { Phrase } from "../../access/phrases.ts";
import { parseTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { type Backends, type Demand, gather } from "../backends/choose.ts";
import type { Shortfall } from "../caveats.ts";
import { noteUnreadFiles } from "../file-coverage.ts";
import type { Found } from "../findings.ts";
import { type Selection, withFilter } from "../selection.ts";
import type { Document } from "../text/document.ts";
import { isWithheld } from "../vectors/embedder.ts";
import type { Vectors } from "../vectors/vectors.ts";
import type { NameFinder } from "./named-people.ts";
import { proposedByServer } from "./proposals.ts";
import { Ranker, type RankOptions } from "./ranker.ts";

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

export interface QuestionBackends extends Backends {
  /** Undefined without an index or a model, and where the question must not leave this machine. */
  vectors: Vectors | undefined;
  names: NameFinder;
}

/** The note may only tell of a conversation that the asker may read, so one of them is checked. */
async function isAnyReadable(sources: Sources, { scope }: Selection, targets: string[]): Promise<boolean> {
  for (const target of targets)
    if (!isWithheld(sources, target) && (await scope.confirm(parseTarget(target)))) return true;
  return false;
}

/** The messages most likely to answer a question, best first, from whichever backend can give them. */
export async function answerQuestion(
  sources: Sources,
  selection: Selection,
  wanted: Pick<RankOptions, "question" | "notAfter" | "count">,
  backends: QuestionBackends,
): Promise<{ answers: Found[]; shortfall: Shortfall }> {
  const { call, scope, filter } = selection;
  // A message also scores by its neighbours' words, whoever wrote those. So only the period narrows what is fetched.
  const wholePeriod = withFilter(selection, { from: undefined, mentions: undefined, has: undefined });
  const demand: Demand<Document> = {
    keep: (document) => document,
    needsDetails: (filter.mentions ?? filter.has) !== undefined,
    askServer: () => proposedByServer(wholePeriod, wanted.question, backends.server),
    latest: scope.isFew ? LATEST.few : LATEST.many,
  };
  const embedded = backends.vectors?.ofQuestion(call, wanted.question.text);
  // If gathering fails first, nobody waits for this.
  embedded?.catch(() => undefined);
  return gather(wholePeriod, demand, backends, async (material) => {
    const { index, fetched, shortfall } = material;
    const vector = await embedded;
    const embedding = typeof vector === "object" ? vector : undefined;
    await index?.applyWithdrawals();
    const bounded = withFilter(selection, { since: filter.since ?? shortfall.keptSince });
    const ranker = new Ranker(sources, bounded, { ...wanted, names: backends.names, embedding }, index);
    const { answers, behind } = await ranker.rank(fetched);
    if (vector === "failed") call.addNote(NOTES.serviceDown);
    else if (vector === "unverified") call.addNote(NOTES.unverified);
    else if (embedding && (!index || (await isAnyReadable(sources, selection, behind)))) call.addNote(NOTES.behind);
    const lacksFiles = await noteUnreadFiles(
      bounded,
      material,
      answers.every(({ isWeak }) => isWeak),
    );
    return { answers, shortfall: { ...shortfall, lacksFiles } };
  });
}
