import { availableParallelism } from "node:os";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { processWide } from "../../util/process-wide.ts";

// A turn that waits for a person keeps one of the host's slots for runs. If all of them waited, nobody would be answered.

interface Wait {
  session: string;
  kind: "ask_user" | "confirmation";
  /** The wait is over by then, even if nothing says so. */
  until: number;
}

function waits(): Set<Wait> {
  return processWide("waits", () => new Set<Wait>());
}

/** Half of the slots, and at least one. The default is the one that the host documents. */
function mostWaiting(cfg: OpenClawConfig): number {
  const slots = cfg.agents?.defaults?.maxConcurrent ?? Math.max(8, 4 * availableParallelism());
  return Math.max(1, Math.floor(slots / 2));
}

/** False if too many turns are waiting already. */
export function beginWait(cfg: OpenClawConfig, session: string, kind: Wait["kind"], forMs: number): boolean {
  for (const wait of waits()) if (wait.until < performance.now()) waits().delete(wait);
  const sessions = new Set([...waits()].map((wait) => wait.session));
  if (!sessions.has(session) && sessions.size >= mostWaiting(cfg)) return false;
  waits().add({ session, kind, until: performance.now() + forMs });
  return true;
}

/** Without a kind, it ends all of the session's waits. */
export function endWait(session: string, kind?: Wait["kind"]): void {
  for (const wait of waits()) if (wait.session === session && wait.kind === (kind ?? wait.kind)) waits().delete(wait);
}
