import { spawnSync } from "node:child_process";
import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { describeError } from "../src/client/errors.ts";
import { systemCode } from "../src/util/disk.ts";
import { tidy } from "../src/util/text.ts";
import { dataOfPart, MANUAL, rowsOfPart } from "./manual.ts";
import { NO_TARGET, type Row } from "./measure.ts";
import { manualTable, markdownTable, textTable } from "./table.ts";

/** Each runs in a process of its own, so that none inherits another's heap or compiled code. */
const PROGRAMS: Record<string, [file: string, ...args: string[]]> = {
  read: ["read.ts"],
  groups: ["groups.ts"],
  "rate-limit": ["rate-limit.ts"],
  requests: ["requests.ts"],
  listen: ["listen.ts"],
  page: ["page.ts"],
  members: ["members.ts"],
  marks: ["marks.ts"],
  commands: ["commands.ts"],
  retrieval: ["retrieval.ts"],
  discussions: ["discussions.ts"],
  week: ["week.ts"],
  documents: ["documents.ts"],
  watches: ["watches.ts"],
  "busy-index": ["busy-index.ts"],
  "search-100k": ["search.ts", "100000", "--json"],
  "search-1m": ["search.ts", "1000000", "--json"],
};
/** Those that need `--data`, with what they measure. */
const ON_DATA: Record<string, string> = { retrieval: "Recall@10", discussions: "Discussions" };
const NAMES = Object.keys(PROGRAMS);
const USAGE = `Usage: npm run bench -- [--markdown | --manual] [--data FILE_OR_FOLDER]... [--embeddings JSON] [NAME ...]\nA name, or part of one, picks rows: ${NAMES.join(", ")}.`;
const PROGRAM_LIMIT_MS = 20 * 60_000;

interface Request {
  names: string[];
  markdown: boolean;
  /** Runs only what docs/performance.md shows, and prints its table. */
  manual: boolean;
  data: string[];
  embeddings: string[];
}

function readArguments(): Request {
  const options = {
    markdown: { type: "boolean" },
    manual: { type: "boolean" },
    data: { type: "string", multiple: true },
    embeddings: { type: "string" },
  } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const filters = positionals.map((filter) => tidy(filter).toLowerCase());
  const stray = filters.find((filter) => !NAMES.some((name) => name.includes(filter)));
  if (stray !== undefined) throw new Error(`No benchmark is called "${stray}".`);
  const names = NAMES.filter((name) => filters.length === 0 || filters.some((filter) => name.includes(filter)));
  const { manual = false, data = [] } = values;
  if (manual && values.embeddings) throw new Error("The page has no row with vectors. Leave out --embeddings.");
  // Missing data is told now, and not after the benchmarks that need none.
  for (const part of manual ? MANUAL : []) if (names.includes(part.name)) dataOfPart(part, data);
  if (manual && !MANUAL.some(({ name }) => names.includes(name)))
    throw new Error("The page has no row of that benchmark.");
  return {
    names,
    manual,
    markdown: values.markdown ?? false,
    data,
    embeddings: values.embeddings ? ["--embeddings", values.embeddings] : [],
  };
}

function failed(work: string): Row {
  process.exitCode = 1;
  return { work, measured: "failed to run", baseline: "", ratio: "", ...NO_TARGET };
}

function run(name: string, moreArgs: string[]): Row[] {
  const [file = "", ...args] = [...(PROGRAMS[name] ?? []), ...moreArgs];
  console.error(`Running ${name}…`);
  const { status, stdout, error } = spawnSync(
    process.execPath,
    ["--expose-gc", join(import.meta.dirname, file), ...args],
    {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
      timeout: PROGRAM_LIMIT_MS,
    },
  );
  if (status === 0) return JSON.parse(stdout);
  if (systemCode(error) === "ETIMEDOUT")
    console.error(
      `${name} was stopped after ${PROGRAM_LIMIT_MS / 60_000} minutes. Use a quieter machine, or less --data at a time.`,
    );
  return [failed(name)];
}

function rowsOf(name: string, { data, embeddings }: Request): Row[] {
  const work = ON_DATA[name];
  if (work && data.length === 0)
    return [{ work, measured: "not run: give --data", baseline: "", ratio: "", ...NO_TARGET }];
  return run(name, [...(work ? data : []), ...(name === "retrieval" ? embeddings : [])]);
}

function manualRows({ names, data }: Request): Row[] {
  return MANUAL.filter(({ name }) => names.includes(name)).flatMap((part) => {
    const given = run(part.name, [...(part.args ?? []), ...dataOfPart(part, data)]);
    return rowsOfPart(part, given).map(([work, row]) => (row ? { ...row, work } : failed(work)));
  });
}

let request: Request;
try {
  request = readArguments();
} catch (error) {
  console.error(`${describeError(error)}\n${USAGE}`);
  process.exit(2);
}

const [load = 0] = loadavg();
const rows = request.manual ? manualRows(request) : request.names.flatMap((name) => rowsOf(name, request));
const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
const runtime = `${process.platform} ${process.arch}, Node ${process.versions.node}`;
console.log((request.manual ? manualTable : request.markdown ? markdownTable : textTable)(rows));
console.log(
  `\n${machine}; ${runtime}. The run took ${Math.round(process.uptime())} s, from a load average of ${load.toFixed(1)}.`,
);
