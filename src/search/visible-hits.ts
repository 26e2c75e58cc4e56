import pLimit from "p-limit";
import { type Channel, parseTarget } from "../client/target.ts";
import { groupedBy } from "../util/lists.ts";
import type { Selection } from "./selection.ts";
import { type Document, messageOf } from "./text/document.ts";

const LOOKUP_CONCURRENCY = 16;

/** Whether the asker may see a document, by the checks made so far. */
export function isShown(
  { scope }: Selection,
  document: Document,
  channel: Channel = parseTarget(document.target),
): boolean {
  return scope.grantOf(channel)?.shows(messageOf(document, channel)) ?? false;
}

/**
 * Checks the asker's right to these candidates' conversations. Gives the targets of threads that no longer exist, or
 * could not be checked.
 */
export async function confirmShown(
  selection: Selection,
  candidates: { match: Document; fetchedAt: number }[],
): Promise<Set<string>> {
  const { scope, threads, call } = selection;
  const byTarget = groupedBy(candidates, ({ match }) => match.target);
  const ifShown = async ([target, own]: [string, typeof candidates]): Promise<[string, Channel][]> => {
    const channel = parseTarget(target);
    const fetchedAt = own.reduce((latest, it) => Math.max(latest, it.fetchedAt), 0);
    if (!(await scope.confirm(channel, fetchedAt))) return [];
    return own.some(({ match }) => isShown(selection, match, channel)) ? [[target, channel]] : [];
  };
  const shown = new Map((await Promise.all([...byTarget].map(ifShown))).flat());
  await threads.learnOf([...shown.values()], call.signal);
  const failed = new Set<string>();
  await pLimit(LOOKUP_CONCURRENCY).map(shown, async ([target, channel]) => {
    const exists = await threads.exists(channel, call.signal).catch((error: unknown) => {
      scope.errors.push(error);
    });
    if (!exists) failed.add(target);
  });
  return failed;
}
