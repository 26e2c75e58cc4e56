import { NO_TARGET, type Row } from "./measure.ts";

const HEADINGS = ["Work", "Measured", "Baseline", "Ratio", "Target", "Met"];

function cellsOf({ work, measured, baseline, ratio, target, met }: Row): string[] {
  const verdict = target === NO_TARGET.target ? ["", ""] : [target, met ? "yes" : "NO"];
  return [work, measured, baseline, ratio, ...verdict];
}

function inMarkdown(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function markdownTable(rows: readonly Row[]): string {
  return inMarkdown(HEADINGS, rows.map(cellsOf));
}

/** The short table of docs/performance.md, which names a target only where it is missed. */
export function manualTable(rows: readonly Row[]): string {
  return inMarkdown(
    HEADINGS.slice(0, 4),
    rows.map(({ work, measured, baseline, ratio, target, met }) => [
      work,
      measured,
      baseline,
      met ? ratio : `${ratio} (misses ${target})`,
    ]),
  );
}

export function textTable(rows: readonly Row[]): string {
  const lines = [HEADINGS, ...rows.map(cellsOf)];
  const widths = HEADINGS.map((_, column) => Math.max(...lines.map((cells) => cells[column]?.length ?? 0)));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return lines
    .map((cells) =>
      cells
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
