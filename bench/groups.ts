import type { Recall } from "../src/recall/index.ts";
import { interleaved, millis, print, timed, times, verify } from "./measure.ts";
import { ANN_EVERY, ASKER, bareRequest, dataOf, recallOn, startApi } from "./world.ts";

const GROUPS = 400;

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

/** The first run also pays for compiling the client's code, as after a real start. */
let firstMs: number | undefined;

async function fromCold(): Promise<number> {
  await api.report();
  const recall = recallOn(api);
  const ms = await timed(() => listShared(recall)).finally(() => recall.close());
  verify("Member lists", (await api.report()).memberLists, GROUPS);
  firstMs ??= ms;
  return ms;
}

try {
  const { serial, cold } = await interleaved(
    { rounds: 5, warmUp: 1 },
    { serial: () => timed(oneAtATime), cold: fromCold },
  );
  print([
    {
      work: `Shared groups from cold, ${GROUPS} groups, 20 ms`,
      measured: millis(cold),
      baseline: `${millis(serial)}, one request at a time`,
      ratio: `${times(serial / cold)} faster`,
      target: "≥ 15× faster",
      met: serial >= 15 * cold,
    },
    {
      work: "The same, the first time in a process",
      measured: millis(firstMs ?? NaN),
      baseline: `${millis(serial)}, one request at a time`,
      ratio: `${times(serial / (firstMs ?? NaN))} faster`,
      target: "≥ 15× faster",
      met: serial >= 15 * (firstMs ?? NaN),
    },
  ]);
} finally {
  api.stop();
}
