/** A stretch of a text, in UTF-16 units. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** Puts `text` in the span's place. */
export interface Edit extends Span {
  text: string;
}

export interface Edited {
  text: string;
  /** The new position of a character that was not replaced. */
  moved: (offset: number) => number;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** The edits must be in order, and must not overlap. */
export function applyEdits(source: string, edits: readonly Edit[]): Edited {
  const text =
    edits.map(({ start, text }, at) => source.slice(edits[at - 1]?.end ?? 0, start) + text).join("") +
    source.slice(edits.at(-1)?.end ?? 0);
  const moved = (offset: number): number =>
    edits.reduce((sum, { start, end, text }) => (end <= offset ? sum + text.length - (end - start) : sum), offset);
  return { text, moved };
}
