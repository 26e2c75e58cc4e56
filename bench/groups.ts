import { execFileSync } from "node:child_process";
import { z } from "zod";
import type { Recall } from "../src/recall/index.ts";
import { interleaved, median, millis, print, type Row, timed, times, verify } from "./measure.ts";
import { ANN_EVERY, ASKER, bareRequest, dataOf, recallOn, startApi } from "./world.ts";

const GROUPS = 400;
const ROUNDS = 5;
const TIMES_FASTER = 15;

const timesSchema = z.object({ serial: z.number(), cold: z.number() });
type Times = z.infer<typeof timesSchema>;

const api = await startApi({ groups: GROUPS, latencyMs: 20, limited: true });

async function oneAtATime(): Promise<void> {
  let shared = 0;
  for (const { group_no } of await bareRequest<{ group_no: string }[]>(api, "/groups")) {
    const members = await bareRequest<{ uid: string }[]>(api, `/groups/${group_no}/members`);
    if (members.some(({ uid }) => uid === ASKER.requester)) shared++;
  }
  verify("Shared groups", shared, GROUPS / ANN_EVERY);
}

async function listShared(recall: Recall): Promise<void> {
  verify("Shared groups", dataOf(await recall.search(ASKER)).total, GROUPS / ANN_EVERY);
}

async function fromCold(): Promise<number> {
  await api.report();
  const recall = recallOn(api);
  const ms = await timed(() => listShared(recall)).finally(() => recall.close());
  verify("Member lists", (await api.report()).memberLists, GROUPS);
  return ms;
}

function measure(rounds: number, warmUp: number): Promise<Times> {
  return interleaved({ rounds, warmUp }, { serial: () => timed(oneAtATime), cold: fromCold });
}

/** A first listing also pays for compiling the client's code, as after a real start, so each needs a process. */
function inNewProcess(): Times {
  const printed = execFileSync(process.execPath, [import.meta.filename, "--once"], { encoding: "utf8" });
  return timesSchema.parse(JSON.parse(printed));
}

function rowOf(work: string, { serial, cold }: Times, more = ""): Row {
  return {
    work,
    measured: millis(cold) + more,
    baseline: `${millis(serial)}, one request at a time`,
    ratio: `${times(serial / cold)} faster`,
    target: `≥ ${TIMES_FASTER}× faster`,
    met: serial >= TIMES_FASTER * cold,
  };
}

async function rows(): Promise<Row[]> {
  const later = await measure(ROUNDS, 1);
  const firsts = Array.from({ length: ROUNDS }, inNewProcess);
  const colds = firsts.map(({ cold }) => cold);
  const first = { serial: median(firsts.map(({ serial }) => serial)), cold: median(colds) };
  return [
    rowOf(`Shared groups from cold, ${GROUPS} groups, 20 ms`, later),
    rowOf("The same, the first time in a process", first, `, at worst ${millis(Math.max(...colds))}`),
  ];
}

try {
  if (process.argv.includes("--once")) console.log(JSON.stringify(await measure(1, 0)));
  else print(await rows());
} finally {
  api.stop();
}
