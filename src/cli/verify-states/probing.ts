import { setTimeout as sleep } from "node:timers/promises";
import { hasErrorCode } from "../../client/errors.ts";

const WAIT_MS = 20_000;
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;

/** Runs the work on the first call, and gives every call its outcome. */
export function once<Value>(work: () => Promise<Value>): () => Promise<Value> {
  let outcome: Promise<Value> | undefined;
  return () => (outcome ??= work());
}

/** Sending and indexing finish after the server has answered. Gives whether the condition came to hold. */
export async function eventually(holds: () => Promise<boolean>): Promise<boolean> {
  const deadline = performance.now() + WAIT_MS;
  for (let pause = FIRST_PAUSE_MS; !(await holds()); pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    if (performance.now() > deadline) return false;
    await sleep(pause);
  }
  return true;
}

/** Gives the code if the call is refused with one of these, and `undefined` if it succeeds. */
export async function refusalOf(call: Promise<unknown>, ...codes: string[]): Promise<string | undefined> {
  try {
    await call;
    return undefined;
  } catch (error) {
    if (hasErrorCode(error, ...codes)) return error.code;
    throw error;
  }
}
