import pLimit from "p-limit";
import { timed, verify } from "./measure.ts";
import { type Address, ANN_EVERY, ASKER, bareRequest, dataOf, recallOn } from "./world.ts";

export const GROUPS = 400;

/** Finds Ann's groups with `fetch` and `JSON.parse` alone. */
export async function listBare(api: Address, concurrency: number): Promise<void> {
  const groups = await bareRequest<{ group_no: string }[]>(api, "/groups");
  const isShared = await pLimit(concurrency).map(groups, async ({ group_no }) => {
    const members = await bareRequest<{ uid: string }[]>(api, `/groups/${group_no}/members`);
    return members.some(({ uid }) => uid === ASKER.requester);
  });
  verify("Shared groups", isShared.filter(Boolean).length, GROUPS / ANN_EVERY);
}

/** The milliseconds in which a new recall finds them. */
export function timeListing(api: Address): Promise<number> {
  const recall = recallOn(api);
  const list = async (): Promise<void> =>
    verify("Shared groups", dataOf(await recall.search(ASKER)).total, GROUPS / ANN_EVERY);
  return timed(list).finally(() => recall.close());
}
