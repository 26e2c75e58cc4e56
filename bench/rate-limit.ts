import { setTimeout as sleep } from "node:timers/promises";
import type { Recall } from "../src/recall/index.ts";
import { count, median, millis, print, timed, times, verify } from "./measure.ts";
import { ANN_EVERY, ASKER, dataOf, recallOn, startApi } from "./world.ts";

const GROUPS = 2000;
const ROUNDS = 5;
/** The server's default limit. The group list is one more request. */
const LIMIT = { perSecond: 500, burst: 1000 };
const FLOOR_MS = ((GROUPS + 1 - LIMIT.burst) / LIMIT.perSecond) * 1000;
/** By now the burst is spent, and no load that keeps to the limit can have ended. */
const READ_AFTER_MS = 1500;

const api = await startApi({ groups: GROUPS, latencyMs: 20, limited: true });

function timedRead(recall: Recall): Promise<number> {
  return timed(async () => dataOf(await recall.read({ ...ASKER, target: "group:g0" })));
}

async function round(): Promise<Record<"load" | "busyRead" | "idleRead" | "tooManyRequests", number>> {
  const recall = recallOn(api);
  try {
    const [load, busyRead] = await Promise.all([
      timed(async () => verify("Shared groups", dataOf(await recall.search(ASKER)).total, GROUPS / ANN_EVERY)),
      sleep(READ_AFTER_MS).then(() => timedRead(recall)),
    ]);
    const idleRead = await timedRead(recall);
    return { load, busyRead, idleRead, tooManyRequests: (await api.report()).tooManyRequests };
  } finally {
    await recall.close();
  }
}

try {
  const rounds: Awaited<ReturnType<typeof round>>[] = [];
  while (rounds.length < ROUNDS) rounds.push(await round());
  const middle = (name: "load" | "busyRead" | "idleRead"): number => median(rounds.map((one) => one[name]));
  const [load, busyRead, idleRead] = [middle("load"), middle("busyRead"), middle("idleRead")];
  const refused = rounds.reduce((sum, one) => sum + one.tooManyRequests, 0);
  print([
    {
      work: `Shared groups from cold, ${count(GROUPS)} groups, 20 ms, under the rate limit`,
      measured: `${millis(load)}, ${refused} answers of 429`,
      baseline: `${millis(FLOOR_MS)}, the limit's floor`,
      ratio: times(load / FLOOR_MS),
      target: "≤ 2×, no 429",
      met: load <= 2 * FLOOR_MS && refused === 0,
    },
    {
      work: "A person's read during that load",
      measured: millis(busyRead),
      baseline: `${millis(idleRead)} after it`,
      ratio: times(busyRead / idleRead),
      target: "≤ 2×",
      met: busyRead <= 2 * idleRead,
    },
  ]);
} finally {
  api.stop();
}
