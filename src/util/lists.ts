/** The items by their keys, both in the order in which they came. */
export function groupedBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The first `max` of the texts, and `…` for any others. */
export function firstFew(texts: readonly string[], max: number): string[] {
  return [...texts.slice(0, max), ...(texts.length > max ? ["…"] : [])];
}

/** Whole numbers in rising order, with those that follow each other as one range, such as `1-3` and `7`. */
export function rangesOf(numbers: readonly number[], dash: string): string[] {
  const sorted = numbers.toSorted((a, b) => a - b);
  const starts = sorted.filter((number, at) => sorted[at - 1] !== number - 1);
  const ends = sorted.filter((number, at) => sorted[at + 1] !== number + 1);
  return starts.map((start, at) => (start === ends[at] ? String(start) : `${start}${dash}${ends[at]}`));
}
