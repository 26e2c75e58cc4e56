import { DmworkError, hasErrorCode } from "../../client/errors.ts";
import type { Channel } from "../../client/target.ts";
import { withDeadline } from "../../util/deadline.ts";
import type { Shortfall } from "../caveats.ts";
import type { Indexer } from "../indexer/indexer.ts";
import { type Selection, withFilter } from "../selection.ts";
import type { Survey } from "../sqlite/coverage.ts";
import type { IndexView } from "../sqlite/index-file.ts";
import type { Document } from "../text/document.ts";
import { type Collector, type IndexHelp, scan } from "./scan.ts";

/** The share of a call's time that it waits for an index that is locked by another process, or is being upgraded. */
const SURVEY_SHARE = 0.2;
const LATEST_SIZE = 20;

export interface LocalState {
  /** Undefined where there is no index to search. */
  indexer: Indexer | undefined;
  /** Whether this process adds what it fetches to the index. */
  isFilling: boolean;
  /** Whether the text of files is indexed and searched. */
  hasFiles: boolean;
  freshSince: number;
  /** The conversation of the latest live message. The bot may have answered there, and not everyone passes that on. */
  latest: Channel | undefined;
}

export interface LocalCollector<Item extends Document> extends Collector<Item> {
  /** Whether it needs mentions, or messages without words. An upgraded index lacks those for its older history. */
  needsDetails: boolean;
  /** Whether it must not take in a message that may be burnt, because it does not check each one. */
  needsScreening?: boolean;
}

/** The index, for the length of one search. */
export interface OpenIndex extends Pick<Indexer, "takes"> {
  /** Its calls end with the search. */
  file: IndexView;
  /** A thread's name as last heard, for ranking. It makes no request, and does not prove that the thread still exists. */
  threadName: (channel: Channel) => string | undefined;
  hasFiles: boolean;
  /** Set when the search keeps to what the index retains. */
  keptSince: number | undefined;
  /** The conversations in scope that it has. */
  targets: string[];
  /** Gives an answer of the index back, and throws if the index has been emptied since the search began. */
  unchanged: <Answer extends { generation: string }>(answer: Answer) => Answer;
  /** Erases what is known to be revoked or cleared. */
  applyWithdrawals: () => Promise<void>;
}

/** What there is to search in: the index if it works, and the messages that were fetched because it lacks them. */
export interface Material<Item> {
  index: OpenIndex | undefined;
  /** The asker may see each of these. */
  fetched: Item[];
  shortfall: Shortfall;
  /** Whether a fetched message that the asker may see has a file, and the index does not know of it. */
  hasFetchedFiles?: boolean;
}

function openIndex(
  { call }: Selection,
  indexer: Indexer,
  { generation, conversations }: Survey,
  rest: Pick<OpenIndex, "hasFiles" | "keptSince">,
): OpenIndex {
  return {
    ...rest,
    file: indexer.file.during(call.signal),
    threadName: (channel) => indexer.threads.sightingOf(channel)?.name,
    takes: (channel) => indexer.takes(channel),
    targets: conversations.map(({ target }) => target),
    unchanged(answer) {
      if (answer.generation === generation) return answer;
      throw new DmworkError("index_emptied", "The search index was emptied during a search.");
    },
    applyWithdrawals: () => indexer.eraser.catchUp(),
  };
}

async function withIndex<Item extends Document>(
  selection: Selection,
  collector: LocalCollector<Item>,
  { indexer, isFilling, hasFiles, freshSince }: LocalState & { indexer: Indexer },
  survey: Survey,
): Promise<Material<Item>> {
  selection.threads.share(indexer.threads);
  const { keptSince, conversations: known } = survey;
  const { since, until = Infinity } = selection.filter;
  // With no `since`, search only the period that the index keeps. Otherwise every search would spend all its time
  // fetching older history.
  const keepsToIndex = keptSince > 0 && since === undefined && until >= keptSince;
  const first = keepsToIndex ? keptSince : (since ?? 0);
  const bounded = withFilter(selection, { since: first });
  const store: IndexHelp["store"] = async (...page) => {
    const spans = await indexer.store(...page);
    // These spans may hold rows without details, and must then not end the fetching.
    return collector.needsDetails ? [] : spans;
  };
  const help = { known, freshSince, memory: indexer.threads, store: isFilling ? store : undefined };
  const scans = await Promise.all([
    scan(bounded, collector, { ...help, since: Math.max(first, keptSince) }),
    ...(first < keptSince ? [scan(bounded, collector, { until: Math.min(until, keptSince) })] : []),
  ]);
  return {
    index: openIndex(selection, indexer, survey, { hasFiles, keptSince: keepsToIndex ? keptSince : undefined }),
    // What a filling process fetches goes into the index, unless it is from before what that keeps.
    hasFetchedFiles: scans.slice(isFilling ? 1 : 0).some((it) => it.hasFiles),
    fetched: scans.flatMap(({ items }) => items),
    shortfall: {
      gaps: scans.flatMap(({ gaps }) => gaps),
      cutShort: scans.flatMap(({ cutShort }) => cutShort),
      keptSince: keepsToIndex ? keptSince : undefined,
    },
  };
}

/** Like the backfill, this only fills the index. Its hits are checked like any others. */
async function takeInLatest(
  { client, scope, report }: Selection,
  { indexer, latest, isFilling }: LocalState & { indexer: Indexer },
  signal: AbortSignal,
): Promise<void> {
  if (!latest || !isFilling || scope.isFew || !scope.includes(latest)) return;
  const page = await client.historyPage(latest, { limit: LATEST_SIZE, signal }).catch(report);
  await Promise.all(page?.messages.map((message) => indexer.addLive(message)) ?? []);
}

/** What the index has of the scope, or nothing if it cannot say in time. A search helps an upgrade along while it waits. */
async function surveyFor(
  selection: Selection,
  { needsDetails, needsScreening = false }: Pick<LocalCollector<Document>, "needsDetails" | "needsScreening">,
  state: LocalState & { indexer: Indexer },
): Promise<Survey | undefined> {
  const { call, scope, filter, report } = selection;
  const look = (signal: AbortSignal): Promise<Survey> =>
    state.indexer.survey(
      scope.places,
      { detailsSince: needsDetails ? (filter.since ?? 0) : undefined, needsScreening },
      signal,
    );
  let isUpgrading = false;
  try {
    return await withDeadline(call.timeoutMs * SURVEY_SHARE, [call.signal], async (signal) => {
      await takeInLatest(selection, state, signal);
      const survey = await look(signal);
      if (!survey.isUpgrading) return survey;
      isUpgrading = true;
      await state.indexer.upgrade(signal);
      return look(signal);
    });
  } catch (error) {
    // An upgrade that takes longer than one search waits is no fault.
    if (!isUpgrading || error instanceof DmworkError) report(error);
    return undefined;
  }
}

/** Scans the history that the index lacks, and hands both to `use`. If the index fails, a whole scan takes its place. */
export async function readLocally<Item extends Document, Value>(
  selection: Selection,
  collector: LocalCollector<Item>,
  { indexer, ...state }: LocalState,
  use: (material: Material<Item>) => Promise<Value>,
): Promise<Value> {
  const survey = indexer && (await surveyFor(selection, collector, { ...state, indexer }));
  try {
    if (indexer && survey) return await use(await withIndex(selection, collector, { ...state, indexer }, survey));
  } catch (error) {
    if (!hasErrorCode(error, "index_damaged", "index_failed", "index_too_new", "index_emptied")) throw error;
    selection.report(error);
  }
  const { items, hasFiles, ...shortfall } = await scan(selection, collector);
  return use({ index: undefined, fetched: items, shortfall, hasFetchedFiles: hasFiles });
}
