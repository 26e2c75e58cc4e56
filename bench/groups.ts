import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { LOAD_CONCURRENCY } from "../src/directory/members.ts";
import { GROUPS, listBare, timeListing } from "./listings.ts";
import { interleaved, millis, NO_TARGET, print, type Row, timed, times, verify } from "./measure.ts";
import { startApi } from "./world.ts";

/** What checking and indexing the lists may add to fetching them. */
const MAX_RATIO = 1.5;

const api = await startApi({ groups: GROUPS, latencyMs: 20, limited: true });

/** The report also refills the server's rate limit, so no run waits for the one before it. */
async function withEveryList(run: () => Promise<number> | number): Promise<number> {
  const ms = await run();
  verify("Member lists", (await api.report()).memberLists, GROUPS);
  return ms;
}

function inNewProcess(way: "bare" | "recall"): number {
  const args = [join(import.meta.dirname, "first-listing.ts"), way, api.url];
  return Number(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function besideFetch(work: string, { ours, bare }: Record<"ours" | "bare", number>): Row {
  return {
    work,
    measured: millis(ours),
    baseline: `${millis(bare)}, bare fetch`,
    ratio: times(ours / bare),
    target: `≤ ${MAX_RATIO}×`,
    met: ours <= MAX_RATIO * bare,
  };
}

try {
  const later = await interleaved(
    { rounds: 11, warmUp: 2 },
    {
      ours: () => withEveryList(() => timeListing(api)),
      bare: () => withEveryList(() => timed(() => listBare(api, LOAD_CONCURRENCY))),
    },
  );
  const first = await interleaved(
    { rounds: 11, warmUp: 0 },
    { ours: () => withEveryList(() => inNewProcess("recall")), bare: () => withEveryList(() => inNewProcess("bare")) },
  );
  // This one mostly waits for the server, so one run tells its time.
  const serial = await withEveryList(() => timed(() => listBare(api, 1)));
  const work = `Shared groups from cold, ${GROUPS} groups, 20 ms`;
  print([
    besideFetch(work, later),
    besideFetch("The same, the first time in a process", first),
    {
      work,
      measured: millis(later.ours),
      baseline: `${millis(serial)}, one request at a time`,
      ratio: times(later.ours / serial),
      ...NO_TARGET,
    },
  ]);
} finally {
  api.stop();
}
