import type { Coverage } from "../sqlite/coverage.ts";
import { newestGap, topOf } from "./seq-ranges.ts";

/** Whether there may be messages above those that the index has. */
export function isStale(coverage: Coverage | undefined, freshSince: number): boolean {
  return !coverage || coverage.checkedAt < freshSince || coverage.liveSeq > topOf(coverage.spans);
}

/** Whether there is nothing to fetch. */
export function isSettled(coverage: Coverage | undefined, freshSince: number): boolean {
  return !isStale(coverage, freshSince) && newestGap(coverage?.spans ?? []) === undefined;
}
