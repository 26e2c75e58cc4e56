import type { Call } from "../access/call.ts";
import { parseTarget } from "../client/target.ts";
import type { Sources } from "../history/sources.ts";
import { caveatsOf } from "./caveats.ts";
import { checkedPage } from "./checked-page.ts";
import { HitCheck } from "./hit-check.ts";
import type { SearchHit } from "./hits.ts";
import { findLiteral } from "./literal/find.ts";
import { type ParsedSearch, parseSearch } from "./parse.ts";
import type { QuestionBackends } from "./question/answer.ts";
import { findAnswers } from "./question/find.ts";
import type { SearchArguments } from "./request.ts";
import { type CompactSearchData, resultOf, type SearchData } from "./results.ts";
import { select, type Selection, type SelectionEvents } from "./selection.ts";
import { unknownSender } from "./sender.ts";

/** "No hits" must never stand for "could not search", or for a sender whom nobody knows. */
function refuseFalseEmpty({ scope, sender }: Selection, { criteria, isLaterPage }: ParsedSearch): void {
  if (scope.errors.length > 0) throw scope.errors[0];
  if (sender && sender.name === undefined && !isLaterPage) throw unknownSender(criteria.from);
}

async function auditHits(call: Call, hits: SearchHit[]): Promise<void> {
  call.count = hits.length;
  call.signal.throwIfAborted();
  for (const target of new Set(hits.map((hit) => hit.target))) {
    await call.recordSource("search:hits", parseTarget(target), hits.filter((hit) => hit.target === target).length);
  }
}

/** The steps of a search. Another kind of answer, such as a count, would share the first two and `gather`. */
export async function searchMessages(
  sources: Sources,
  call: Call,
  args: SearchArguments,
  services: QuestionBackends & SelectionEvents,
): Promise<SearchData | CompactSearchData> {
  const parsed = parseSearch(call, args, sources.zone);
  const { sought, criteria, limit, isCompact } = parsed;
  const selection = await select(sources, call, criteria, services);
  const page = await checkedPage(selection, new HitCheck(sources, selection, services.local.indexer), parsed, () =>
    sought.kind === "question"
      ? findAnswers(sources, selection, sought, services, limit)
      : findLiteral(selection, sought, services, limit),
  );
  const caveats = await caveatsOf(sources, selection, page.findings.shortfall);
  if (page.findings.matches.length === 0) refuseFalseEmpty(selection, parsed);
  const { data, given } = await resultOf(sources, selection, page, { caveats, isCompact });
  await auditHits(call, given);
  return data;
}
