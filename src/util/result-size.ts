import { clip } from "./text.ts";

/** OpenClaw cuts a result at 64,000 for a 200,000-token model. */
export const DEFAULT_RESULT_SIZE = 60_000;
/** Room for the header, the footer, notes and cursors. */
export const WRAPPER_SIZE = 2000;

/** The size of a value's JSON as hosts estimate it for a model: a character outside ASCII counts as four. */
export function sizeOf(value: unknown): number {
  const json = JSON.stringify(value);
  return json.length + 3 * json.replace(/[ -~]+/g, "").length;
}

export function fits(value: unknown, resultSize: number): boolean {
  return sizeOf(value) + WRAPPER_SIZE <= resultSize;
}

/**
 * The first items that fit in a result of this size. It is always at least one, or paging would never get past a large
 * item.
 */
export function fitting<Item>(
  items: readonly Item[],
  resultSize: number,
  measure: (item: Item) => number = sizeOf,
): Item[] {
  let room = resultSize - WRAPPER_SIZE;
  const end = items.findIndex((item) => (room -= measure(item) + 1) < 0);
  return end === -1 ? [...items] : items.slice(0, Math.max(1, end));
}

/** As much of a text from `offset` on as fits in a result of this size, and where the rest starts if there is any. */
export function partOf(
  text: string,
  offset: number,
  resultSize: number,
): { part: string; nextOffset: number | undefined } {
  // Some progress is made even in a result that has no room, or paging would never end.
  const room = Math.max(resultSize - WRAPPER_SIZE, 100);
  let length = Math.min(text.length - offset, Math.floor(room));
  while (length > 2 && sizeOf(text.slice(offset, offset + length)) > room) length = Math.floor(length * 0.95);
  // Never between the two halves of one character.
  const end =
    offset + length - Number(offset + length < text.length && /[\ud800-\udbff]/.test(text.charAt(offset + length - 1)));
  return { part: text.slice(offset, end), nextOffset: end < text.length ? end : undefined };
}

/** The text, or as much of its start as fits in a result of this size, marked `…`. */
export function fittingText(text: string, resultSize: number): string {
  const room = Math.max(resultSize - WRAPPER_SIZE, 0);
  let shown = text;
  for (let max = Math.min(text.length, room); sizeOf(shown) > room && shown.length > 1; max = Math.floor(max * 0.9)) {
    shown = clip(text, max);
  }
  return shown;
}

/** The sizes to try in turn until texts fit: all of them at each of the falling `lengths`, and then ever fewer at the last. */
export function* shorterThenFewer(
  total: number,
  lengths: readonly number[],
): Generator<{ count: number; length: number }> {
  for (let count = total; count > 0; count--)
    for (const length of count === total ? lengths : lengths.slice(-1)) yield { count, length };
}
