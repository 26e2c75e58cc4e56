import { join } from "node:path";
import { z } from "zod";
import type { Channel } from "../../client/target.ts";
import { processWide } from "../../util/process-wide.ts";
import { digest, readState, stateDirOf, writeState } from "../state.ts";

// A model attaches a local file just by naming it in its answer. When the host resumes or queues a sender's turn, it
// sends that answer the way it sends a scheduled job's, without saying whose it is. So when such a run answers,
// the host's own sends to that conversation go without local files, and fetch no made-up address, for a while.
// The host's hook for outgoing replies would be exact, but registering it turns off the live previews of every other channel.

/** The host keeps an answer that it could not send, and tries again after a restart. */
const LONG_HOLD_MS = 24 * 3_600_000;
/** The host takes markup out of an answer before it looks for files, so even one that seems to name none is held. */
const SHORT_HOLD_MS = 10 * 60_000;

const holdSchema = z.object({ v: z.literal(1), until: z.number() });

function pathOf(accountId: string, { channel_id, channel_type }: Channel): string {
  // The host's session keys, from which a hold is made, have their ids in lower case.
  return join(stateDirOf(accountId), "held", `${digest(String(channel_type), channel_id.toLowerCase())}.json`);
}

/** Until when each file's hold lasts, in case it could not be written. */
function holdsInMemory(): Map<string, number> {
  return processWide("held-files", () => new Map<string, number>());
}

function heldUntil(path: string): number {
  const stored = readState(path, holdSchema);
  if (stored === "damaged") return Date.now() + LONG_HOLD_MS;
  return Math.max(holdsInMemory().get(path) ?? 0, stored === "missing" ? 0 : stored.until);
}

export function holdLocalFiles(accountId: string, channel: Channel, mayNameFile: boolean): void {
  const path = pathOf(accountId, channel);
  const until = Math.max(heldUntil(path), Date.now() + (mayNameFile ? LONG_HOLD_MS : SHORT_HOLD_MS));
  holdsInMemory().set(path, until);
  writeState(path, { v: 1, until });
}

export function areLocalFilesHeld(accountId: string, channel: Channel): boolean {
  return Date.now() < heldUntil(pathOf(accountId, channel));
}
