import { Findings } from "../markup/findings.ts";
import { type Span, textOf } from "../markup/spans.ts";

export type { Look, Span } from "../markup/spans.ts";

/** For a reader that keeps its own account of the marks that it has used. */
export function withMarks(spans: readonly Span[]): string {
  return textOf(spans, new Findings());
}
