import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Row } from "./measure.ts";

/** One benchmark's share of the table in docs/performance.md. */
export interface ManualPart {
  name: string;
  /** Arguments that leave out work which the page does not show. */
  args?: string[];
  /** Files of the `--data` folder, without `.json`. */
  data?: string[];
  /** The page's name for each row, and how that row's `work | baseline` is known among the benchmark's. */
  rows: Record<string, RegExp>;
}

export const MANUAL: readonly ManualPart[] = [
  { name: "read", rows: { "A permitted read, 50 ms away": /^A permitted read/ } },
  {
    name: "groups",
    rows: {
      "Listing 400 groups from cold": /^Shared groups from cold.*bare fetch/,
      "The same, in a new process": /^The same, the first time/,
    },
  },
  {
    name: "rate-limit",
    rows: { "Listing 2,000 groups, rate-limited": /^Shared groups/, "A read meanwhile": /^A person's read/ },
  },
  {
    name: "requests",
    args: ["rare-word", "large-bot", "2000-threads"],
    rows: {
      "Requests: searching 49 groups": /a rare word/,
      "Requests: an idle hour, 2,000 groups": /an idle hour/,
      "Requests: 20 hits among 2,000 threads": /2,000 threads/,
    },
  },
  {
    name: "listen",
    args: ["200 B"],
    rows: { "Receiving 200-byte messages": /wukongimjssdk/, "The same": /tuned/ },
  },
  {
    name: "search-100k",
    rows: {
      "100,000 messages: indexing": /: indexing/,
      "100,000 messages: a rare word": /a rare word, median/,
      "100,000 messages: a question, p95": /groups, p95.*bm25/,
      "100,000 messages: disk": /size on disk \|/,
      "100,000 messages: added memory": /added memory at its peak/,
    },
  },
  {
    name: "retrieval",
    args: ["--plain"],
    data: ["locomo", "kdconv", "irc-written", "molweni", "locomo-zh-questions"],
    rows: {
      "Recall@10: LoCoMo, English": /locomo \|/,
      "Recall@10: KdConv, Chinese": /kdconv \|/,
      "Recall@10: IRC, model-written questions": /irc-written \|/,
      "Recall@10: Molweni": /molweni \|/,
      "Recall@10: Chinese questions, English chat": /locomo-zh-questions \|/,
    },
  },
  {
    name: "discussions",
    data: ["irc"],
    rows: {
      "A discussion's replies shown": /its replies shown/,
      "Large discussions in an overview": /whose opening it has/,
      "Unanswered questions found": /irc: found/,
      "Those listed that are right": /irc: right/,
      "The same, without mentions": /removed: right/,
    },
  },
];

/** The part's data files. It throws if one is missing. */
export function dataOfPart({ data = [] }: ManualPart, folders: readonly string[]): string[] {
  return data.map((name) => {
    const path = folders.map((folder) => join(folder, `${name}.json`)).find((it) => existsSync(it));
    if (path === undefined) throw new Error(`--manual needs --data with a folder that has ${name}.json.`);
    return path;
  });
}

/** The page's rows under their names there. One that the benchmark did not give, or gave twice, is undefined. */
export function rowsOfPart({ rows }: ManualPart, given: readonly Row[]): [name: string, row: Row | undefined][] {
  return Object.entries(rows).map(([name, pattern]) => {
    const fitting = given.filter(({ work, baseline }) => pattern.test(`${work} | ${baseline}`));
    return [name, fitting.length === 1 ? fitting[0] : undefined];
  });
}
