import { setTimeout as sleep } from "node:timers/promises";
import type { Recall } from "../src/recall/index.ts";
import { count, median, millis, print, timed, times, verify } from "./measure.ts";
import { ANN_EVERY, ASKER, dataOf, recallOn, startApi } from "./world.ts";

const GROUPS = 2000;
const ROUNDS = 5;
/** The server's default limit. The group list is one more request. */
const LIMIT = { perSecond: 500, burst: 1000 };
const FLOOR_MS = ((GROUPS + 1 - LIMIT.burst) / LIMIT.perSecond) * 1000;
const READ_EVERY_MS = 200;
const IDLE_READS = 5;

const api = await startApi({ groups: GROUPS, latencyMs: 20, limited: true });

function timedRead(recall: Recall): Promise<number> {
  return timed(async () => dataOf(await recall.read({ ...ASKER, target: "group:g0" })));
}

const samples = { load: [] as number[], busyRead: [] as number[], idleRead: [] as number[] };

/** Gives the number of 429s. */
async function round(): Promise<number> {
  const recall = recallOn(api);
  const loaded = new AbortController();
  const load = async (): Promise<void> => {
    verify("Shared groups", dataOf(await recall.search(ASKER)).total, GROUPS / ANN_EVERY);
  };
  const keepReading = async (): Promise<void> => {
    for (await sleep(READ_EVERY_MS); !loaded.signal.aborted; await sleep(READ_EVERY_MS)) {
      samples.busyRead.push(await timedRead(recall));
    }
  };
  try {
    const [ms] = await Promise.all([timed(load).finally(() => loaded.abort()), keepReading()]);
    samples.load.push(ms);
    for (let read = 0; read < IDLE_READS; read++) samples.idleRead.push(await timedRead(recall));
    return (await api.report()).tooManyRequests;
  } finally {
    await recall.close();
  }
}

try {
  let refused = 0;
  for (let done = 0; done < ROUNDS; done++) refused += await round();
  const [load, busyRead, idleRead] = [median(samples.load), median(samples.busyRead), median(samples.idleRead)];
  print([
    {
      work: `Shared groups from cold, ${count(GROUPS)} groups, 20 ms, under the rate limit`,
      measured: `${millis(load)}, ${refused} refused`,
      baseline: `${millis(FLOOR_MS)}, the limit's floor`,
      ratio: times(load / FLOOR_MS),
      target: "≤ 2×, none refused",
      met: load <= 2 * FLOOR_MS && refused === 0,
    },
    {
      work: "A person's read during that load",
      measured: `${millis(busyRead)}, at worst ${millis(Math.max(...samples.busyRead))}`,
      baseline: `${millis(idleRead)}, afterwards`,
      ratio: times(busyRead / idleRead),
      target: "≤ 2×",
      met: busyRead <= 2 * idleRead,
    },
  ]);
} finally {
  api.stop();
}
