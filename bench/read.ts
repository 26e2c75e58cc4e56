import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Message } from "../src/client/message.ts";
import { PayloadType } from "../src/client/payloads/payload.ts";
import { count, interleaved, millis, NO_TARGET, print, timed, times, verify } from "./measure.ts";
import { ASKER, bareHistory, dataOf, recallOn, startApi } from "./world.ts";

const PAGE = 20;
const READERS = 20;
const MEMBER_EVENT: Message = {
  message_id: "1",
  message_seq: 0,
  from_uid: "",
  channel_id: "g0",
  channel_type: 2,
  target: "group:g0",
  timestamp: 0,
  payload: { type: PayloadType.COMMAND, cmd: "memberUpdate" },
};

const api = await startApi({ groups: 10, latencyMs: 50 });
const stateDir = mkdtempSync(join(tmpdir(), "dmwork-bench-"));
const recall = recallOn(api, { stateDir });

async function read(origin: string = ASKER.origin): Promise<void> {
  verify("Messages read", dataOf(await recall.read({ ...ASKER, origin, target: "group:g0" })).count, PAGE);
}

async function memberListsFor(work: () => Promise<unknown>): Promise<number> {
  await api.report();
  await work();
  return (await api.report()).memberLists;
}

const readers = Array.from({ length: READERS }, (_, index) => index);

try {
  const { bare, permitted, here, unexpected } = await interleaved(
    { rounds: 100, warmUp: 30 },
    {
      bare: () => timed(async () => verify("Messages fetched", (await bareHistory(api, PAGE)).length, PAGE)),
      permitted: () => timed(read),
      here: () => timed(() => read("group:g0")),
      unexpected: () => (recall.observe(MEMBER_EVENT), timed(read)),
    },
  );
  const lists = await interleaved(
    { rounds: 3, warmUp: 0 },
    {
      inTurn: () => memberListsFor(() => readers.reduce((last) => last.then(() => read()), Promise.resolve())),
      together: () => memberListsFor(() => Promise.all(readers.map(() => read()))),
      spread: () => memberListsFor(() => Promise.all(readers.map((index) => sleep(2 * index).then(() => read())))),
    },
  );
  verify("Member lists for reads in turn", lists.inTurn, READERS);
  const baseline = `${millis(bare)}, one bare request`;
  print([
    {
      work: "A permitted read, 50 ms to the server",
      measured: millis(permitted),
      baseline,
      ratio: times(permitted / bare),
      target: "≤ 1.15×",
      met: permitted <= 1.15 * bare,
    },
    {
      work: "The same, asked in the group itself",
      measured: millis(here),
      baseline,
      ratio: times(here / bare),
      target: "≤ 1.15×",
      met: here <= 1.15 * bare,
    },
    {
      work: "The same, with the group not in the cache",
      measured: millis(unexpected),
      baseline,
      ratio: times(unexpected / bare),
      ...NO_TARGET,
    },
    ...Object.entries({ "at once": lists.together, "2 ms apart": lists.spread }).map(([how, found]) => ({
      work: `Member lists for ${READERS} reads ${how}`,
      measured: count(found),
      baseline: `${count(lists.inTurn)}, one read after another`,
      ratio: times(found / lists.inTurn),
      target: `< ${READERS}`,
      met: found < READERS,
    })),
  ]);
} finally {
  await recall.close();
  api.stop();
  rmSync(stateDir, { recursive: true, force: true });
}
