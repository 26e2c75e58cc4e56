import { formatTarget, isSameChannel } from "../client/target.ts";
import type { Form } from "../history/compact.ts";
import { MAX_LIMIT } from "../history/read-request.ts";
import type { Findings, Found } from "./findings.ts";
import type { HitCheck } from "./hit-check.ts";
import type { Selection } from "./selection.ts";

/** The first of a search's findings, which have been through the last check. */
export interface CheckedPage {
  findings: Findings;
  matches: Found[];
  checks: HitCheck;
  /** Whether the search was aimed at the current conversation, and the page has nothing from elsewhere. */
  isAllHere: boolean;
}

/** Searches again while some of the page proves revoked or burnt, so that the next matches take its place. */
export async function checkedPage(
  { call, scope }: Selection,
  checks: HitCheck,
  { limit: most, form }: { limit: number; form: Form },
  find: () => Promise<Findings>,
): Promise<CheckedPage> {
  const here = call.origin && isSameChannel(call.origin, call.target) ? formatTarget(call.origin) : undefined;
  for (;;) {
    const findings = await find();
    await scope.settle();
    const limit = Math.min(most, findings.pageSize ?? most);
    const isAllHere = here !== undefined && findings.matches.slice(0, limit).every(({ target }) => target === here);
    const matches = findings.matches.slice(0, isAllHere || form !== "full" ? limit : Math.min(limit, MAX_LIMIT));
    if (!(await checks.run(matches))) return { findings, matches, checks, isAllHere };
  }
}
