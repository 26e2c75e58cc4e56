import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { GROUPS, listBare, timeListing } from "./listings.ts";
import { interleaved, millis, NO_TARGET, print, type Row, timed, times, verify } from "./measure.ts";
import { startApi } from "./world.ts";

const TIMES_FASTER = 15;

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

try {
  const { serial, later } = await interleaved(
    { rounds: 5, warmUp: 1 },
    {
      serial: () => withEveryList(() => timed(() => listBare(api, 1))),
      later: () => withEveryList(() => timeListing(api)),
    },
  );
  const firsts: number[] = [];
  const { first, bare } = await interleaved(
    { rounds: 11, warmUp: 0 },
    {
      first: () => withEveryList(() => inNewProcess("recall")).then((ms) => (firsts.push(ms), ms)),
      bare: () => withEveryList(() => inNewProcess("bare")),
    },
  );
  const rowOf = (work: string, ms: number): Row => ({
    work,
    measured: millis(ms),
    baseline: `${millis(serial)}, one request at a time`,
    ratio: `${times(serial / ms)} faster`,
    target: `≥ ${TIMES_FASTER}× faster`,
    met: serial >= TIMES_FASTER * ms,
  });
  print([
    rowOf(`Shared groups from cold, ${GROUPS} groups, 20 ms`, later),
    rowOf("The same, the first time in a process", first),
    rowOf(`The same, in the slowest of ${firsts.length} processes`, Math.max(...firsts)),
    {
      work: "The first time in a process, beside bare fetch",
      measured: millis(first),
      baseline: `${millis(bare)}, as many requests at a time`,
      ratio: times(first / bare),
      ...NO_TARGET,
    },
  ]);
} finally {
  api.stop();
}
