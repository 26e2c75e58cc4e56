import type { Call } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import { parseTarget } from "../client/target.ts";
import { wrap, type Wrapper } from "../history/envelope.ts";
import type { Sources } from "../history/sources.ts";
import { type Caveats, caveatsOf, type Shortfall } from "./caveats.ts";
import { checkedPage } from "./checked-page.ts";
import type { Findings } from "./findings.ts";
import { HitCheck } from "./hit-check.ts";
import { findLiteral } from "./literal/find.ts";
import { looseWordsOf, MATCHED_LOOSELY } from "./literal/loosely.ts";
import { type ParsedSearch, parseSearch } from "./parse.ts";
import { countMessages, totalOf } from "./period/counts.ts";
import { survey } from "./period/overview.ts";
import { findUnanswered } from "./period/unanswered.ts";
import type { QuestionBackends } from "./question/answer.ts";
import { findAnswers } from "./question/find.ts";
import type { SearchArguments } from "./request.ts";
import { type AnySearchData, resultOf, type Total, type Understood, understood } from "./results.ts";
import { select, type Selection, type SelectionEvents } from "./selection.ts";
import { unknownSender } from "./sender.ts";
import { Matcher } from "./text/matcher.ts";

const WITHOUT_OWN_CHAT: Phrase = {
  zh: '未包含提问者与机器人的私信；要包含它，请把 target 写成 "me"。',
  en: 'The asker\'s own chat with the bot was left out. For that, pass target "me".',
};

/** One search, once its arguments are read and its scope is known. */
interface Search {
  sources: Sources;
  selection: Selection;
  parsed: ParsedSearch;
  backends: QuestionBackends;
  checks: HitCheck;
}

interface Tallies {
  /** How many messages of each conversation were counted, by target. */
  sources: Map<string, number>;
  shortfall: Shortfall;
}

/** "No hits" must never stand for "could not search", or for a sender whom nobody knows. */
function refuseFalseEmpty({ selection: { scope, sender, call }, parsed }: Search): void {
  if (scope.errors.length > 0) throw scope.errors[0];
  if (sender && sender.name === undefined && !parsed.isLaterPage)
    throw unknownSender(parsed.criteria.from, sender.nearest);
  if (scope.hasSkippedOwnChat) call.addNote(WITHOUT_OWN_CHAT);
}

/** `counts` has how many messages of each conversation were shown or counted, by target. */
async function audit({ call, scope }: Selection, counts: Map<string, number>): Promise<void> {
  call.count = [...counts.values()].reduce((sum, count) => sum + count, 0);
  call.signal.throwIfAborted();
  for (const place of scope.listed) await call.recordSource("search", place, 0);
  for (const [target, count] of counts) await call.recordSource("search:hits", parseTarget(target), count);
}

function find({ sources, selection, parsed, backends }: Search): Promise<Findings> {
  const { limit, askedLimit } = parsed;
  if (parsed.answer === "unanswered") return findUnanswered(sources, selection, parsed.sought, backends);
  return parsed.sought.kind === "question"
    ? findAnswers(sources, selection, parsed.sought, backends, { limit, isAskedFor: askedLimit !== undefined })
    : findLiteral(selection, parsed.sought, backends, limit);
}

async function totalFor({ selection, parsed, backends }: Search, { total }: Findings): Promise<Total> {
  if (total !== undefined) return { total };
  if (parsed.sought.kind !== "listing") return {};
  const { count, isExact } = await totalOf(selection, backends);
  return isExact ? { total: count } : { totalAtLeast: count };
}

async function messagesOf(search: Search): Promise<AnySearchData> {
  const { sources, selection, parsed, checks } = search;
  const page = await checkedPage(selection, checks, parsed, () => find(search));
  const total = await totalFor(search, page.findings);
  if (page.findings.matches.length === 0) refuseFalseEmpty(search);
  const caveats = await caveatsOf(sources, selection, page.findings.shortfall);
  const writing = { form: parsed.form, keepsContext: parsed.answer === "unanswered" };
  const { data, given } = await resultOf(sources, selection, page, { caveats, total, ...writing });
  const counts = new Map<string, number>();
  for (const { target } of given) counts.set(target, (counts.get(target) ?? 0) + 1);
  await audit(selection, counts);
  return data;
}

/** The result of a count or an overview. Names and words in it are other people's, so it is always marked as a quotation. */
async function summaryOf<Data extends { total: number }>(
  search: Search,
  { sources: counts, shortfall, ...data }: Data & Tallies,
): Promise<Omit<Data & Tallies, keyof Tallies> & Understood & Caveats & Wrapper> {
  const { sources, selection } = search;
  if (counts.size === 0) refuseFalseEmpty(search);
  const caveats = await caveatsOf(sources, selection, shortfall);
  await audit(selection, counts);
  return wrap({ ...data, ...understood(sources, selection, shortfall), ...caveats }, selection.call.locale);
}

/** The steps of a search: parse, select, and then one of the kinds of answer. */
export async function searchMessages(
  sources: Sources,
  call: Call,
  args: SearchArguments,
  backends: QuestionBackends & SelectionEvents,
): Promise<AnySearchData> {
  const parsed = parseSearch(call, args, sources.zone);
  const selection = await select(sources, call, parsed.criteria, backends);
  const checks = new HitCheck(sources, selection, backends.local.indexer);
  const search = { sources, selection, parsed, backends, checks };
  if (parsed.answer === "messages" || parsed.answer === "unanswered") return messagesOf(search);

  const wanted = { words: new Matcher(...parsed.sought.wordings), limit: parsed.askedLimit };
  if (parsed.answer !== "count") return summaryOf(search, await survey(sources, selection, wanted, checks, backends));
  const counted = await countMessages(sources, selection, { ...wanted, by: parsed.by }, backends);
  const words = counted.total === 0 && selection.scope.errors.length === 0 ? looseWordsOf(parsed.sought) : undefined;
  const loosely = words && (await countMessages(sources, selection, { ...wanted, words, by: parsed.by }, backends));
  if (loosely?.total) call.addNote(MATCHED_LOOSELY);
  return summaryOf(search, loosely?.total ? loosely : counted);
}
