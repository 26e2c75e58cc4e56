import { LAST_SECOND } from "../../access/time-range.ts";
import { ChannelType, formatTarget, rootOf } from "../../client/target.ts";
import type { Selection } from "../selection.ts";
import type { Match } from "../text/document.ts";
import type { Words } from "../text/matcher.ts";
import type { Material } from "./local.ts";
import { type Candidates, END } from "./newest-matches.ts";

/** What was fetched, and then the index's matches, newest first and `count` at a time. */
export async function* candidatesIn(
  { scope, filter }: Selection,
  { wordings: [terms = [], ...also], isLoose }: Words,
  count: number,
  { index, fetched, shortfall }: Material<Match>,
): Candidates {
  yield { matches: fetched, reached: index ? Infinity : END };
  if (!index) return;
  const { from, mentions, has, since = shortfall.keptSince ?? 0, until = LAST_SECOND } = filter;
  const wanted = { terms, also, isLoose, from, mentions, has, since, until, count };
  let next: bigint | undefined;
  do {
    const open = scope.open.filter(index.takes);
    const [only, second] = open;
    const target = only && !second && only.channel_type === ChannelType.THREAD ? formatTarget(only) : undefined;
    const found = index.unchanged(await index.file.call("find", { ...wanted, roots: open.map(rootOf), target, next }));
    next = found.next;
    yield { matches: found.matches, reached: found.reached ?? END };
  } while (next !== undefined);
}
