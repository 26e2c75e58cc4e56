/** The first and last of a run of sequence numbers. */
export type Span = readonly [first: number, last: number];

/** Sorted, with those that touch joined. */
export function joinSpans(spans: readonly Span[]): Span[] {
  const joined: [number, number][] = [];
  for (const [first, last] of [...spans].sort((a, b) => a[0] - b[0])) {
    const previous = joined.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else joined.push([first, last]);
  }
  return joined;
}

export function withoutSpan(spans: readonly Span[], [from, to]: Span): Span[] {
  return spans
    .flatMap(([first, last]): Span[] => [
      [first, Math.min(last, from - 1)],
      [Math.max(first, to + 1), last],
    ])
    .filter(([first, last]) => first <= last);
}

export function hasSeq(spans: readonly Span[], seq: number): boolean {
  return spans.some(([first, last]) => first <= seq && seq <= last);
}

export function topOf(spans: readonly Span[]): number {
  return spans.at(-1)?.[1] ?? 0;
}

/** The highest run of numbers from 1 to `ceiling` that joined spans lack. */
export function newestGap(spans: readonly Span[], ceiling: number = topOf(spans)): Span | undefined {
  let last = ceiling;
  for (const span of spans.toReversed()) {
    if (span[1] < last) return [span[1] + 1, last];
    last = Math.min(last, span[0] - 1);
  }
  return last >= 1 ? [1, last] : undefined;
}

/** A conversation's coverage as if it lacked these spans. The last sequence stays, to tell how far there is anything to fetch. */
export function toBeFetched<Row extends { spans: Span[]; checkedAt: number }>(row: Row, lacking: readonly Span[]): Row {
  const top = topOf(row.spans);
  return { ...row, spans: joinSpans([...lacking.reduce(withoutSpan, row.spans), [top, top]]), checkedAt: 0 };
}
