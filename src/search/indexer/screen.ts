import pLimit from "p-limit";
import { isOutOfReach } from "../../client/errors.ts";
import { MAX_PAGE_SIZE } from "../../client/routes/history.ts";
import { parseTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import type { Unscreened } from "../sqlite/screening.ts";
import type { Indexer } from "./indexer.ts";
import { CONCURRENCY, paced } from "./pace.ts";

/** A full page would cost a second request, to learn whether more follows. */
const PAGE_SIZE = MAX_PAGE_SIZE - 1;

/**
 * One round of reading again what an earlier release stored, oldest first, to erase what is burnt after reading. Its
 * progress is in the index, so a later round goes on from any page that failed. Gives the failures.
 */
export async function screen({ client, signal }: Sources, index: Indexer): Promise<unknown[]> {
  const errors: unknown[] = [];
  const nextRequest = paced(signal, errors);
  let pages = 0;
  const readFrom = async (start: Unscreened): Promise<void> => {
    const channel = parseTarget(start.target);
    if (!index.takes(channel)) return;
    for (let left: Unscreened | undefined = start; left; [left] = await index.file.call("unscreened", start.target)) {
      const [first, last] = left.span;
      const limit = Math.min(PAGE_SIZE, last - first + 1);
      const { messages } = await client.historyPage(channel, { ...(await nextRequest()), after: first - 1, limit });
      // A short page vouches only for what it reaches, and an empty one for what was asked: the server may have pruned that.
      await index.screen(channel, messages, [first, messages.at(-1)?.message_seq ?? first + limit - 1]);
      pages++;
    }
  };
  await pLimit(CONCURRENCY).map(await index.file.call("unscreened"), (start) =>
    // The backfill erases a conversation that is out of reach.
    readFrom(start).catch((error: unknown) => isOutOfReach(error) || errors.push(error)),
  );
  signal.throwIfAborted();
  // Not after each page, since every look for messages to embed passes over all that are still held back.
  if (pages > 0) index.onAdded?.();
  return errors;
}
