import type { Difference } from "./compare.ts";
import type { Generation } from "./pact.ts";

export interface Result {
  operation: string;
  description: string;
  status: "passed" | "failed" | "skipped";
  reason?: string;
  /** It failed because it is pinned and was not checked. */
  lost?: true;
  differences: Difference[];
}

export interface Report {
  url: string;
  generation: Generation;
  write: boolean;
  results: Result[];
  /** What kept the run from being whole. */
  problems: string[];
  notes: string[];
}

const JSON_VERSION = 1;
export const ENDED_EARLY = "the run ended early";

function summaryOf({ results }: Pick<Report, "results">): Record<Result["status"], number> {
  const count = (status: Result["status"]): number => results.filter((result) => result.status === status).length;
  return { passed: count("passed"), failed: count("failed"), skipped: count("skipped") };
}

export function exitCodeOf(report: Report): number {
  if (summaryOf(report).failed > 0) return 1;
  return report.problems.length > 0 ? 2 : 0;
}

function describe({ path, expected, actual }: Difference): string {
  return `${path}: expected ${expected}, got ${actual}`;
}

/** Failures come last, where a terminal or a CI log ends. */
export function toTable(report: Report): string {
  const width = Math.max(...report.results.map(({ operation }) => operation.length), "OPERATION".length);
  const row = (status: string, operation: string, text: string): string =>
    `${status.padEnd(9)}${operation.padEnd(width + 2)}${text}`;
  const rows = (["passed", "skipped", "failed"] as const).flatMap((wanted) =>
    report.results
      .filter(({ status }) => status === wanted)
      .flatMap(({ status, operation, description, reason, differences }) => [
        row(status === "failed" ? "FAILED" : status, operation, reason ? `${description} (${reason})` : description),
        ...differences.map((difference) => row("", "", `  ${describe(difference)}`)),
      ]),
  );
  const { passed, failed, skipped } = summaryOf(report);
  const lost = report.results.filter((result) => result.lost).length;
  return [
    `${report.url}: ${report.generation} server generation, ${report.write ? "reading and writing" : "reading only"}\n`,
    row("RESULT", "OPERATION", "CONTRACT"),
    ...rows,
    `\n${passed} passed, ${failed} failed${lost > 0 ? ` (${lost} pinned but not checked)` : ""}, ${skipped} skipped`,
    ...report.notes,
  ].join("\n");
}

export function toJson(report: Report): string {
  const head = { version: JSON_VERSION, exitCode: exitCodeOf(report), summary: summaryOf(report) };
  return JSON.stringify({ ...head, ...report }, undefined, 2);
}

function xml(text = ""): string {
  return text
    .replace(/(?!\n)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD")
    .replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function testCase(group: string, name: string, inner: string): string {
  return `    <testcase classname="${xml(group)}" name="${xml(name)}">${inner}</testcase>`;
}

export function toJunit(report: Pick<Report, "results" | "problems">): string {
  const { results, problems } = report;
  const cases = results.map(({ operation, description, status, reason, differences }) => {
    const failure = `<failure message="${xml(reason)}">${xml(differences.map(describe).join("\n"))}</failure>`;
    const inner = { passed: "", skipped: `<skipped message="${xml(reason)}"/>`, failed: failure };
    return testCase(operation, description, inner[status]);
  });
  const errors = problems.map((problem) => testCase("verify", "the run", `<error message="${xml(problem)}"/>`));
  const { failed, skipped } = summaryOf(report);
  const counts = `tests="${cases.length + errors.length}" failures="${failed}" errors="${errors.length}" skipped="${skipped}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="dmwork-bot verify" ${counts}>`,
    ...cases,
    ...errors,
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
