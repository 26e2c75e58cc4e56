import { setImmediate as nextTurn } from "node:timers/promises";

/** How long items are worked on before the event loop gets a turn. */
const TURN_MS = 5;

/** Does the work for each item, in turns that leave room for the rest of the process. */
export async function inTurns<Item>(
  items: Iterable<Item>,
  signal: AbortSignal,
  work: (item: Item) => void,
): Promise<void> {
  let turnAt = performance.now();
  for (const item of items) {
    work(item);
    if (performance.now() - turnAt < TURN_MS) continue;
    await nextTurn();
    signal.throwIfAborted();
    turnAt = performance.now();
  }
}
