import type { DmworkClient } from "../../src/client/client.ts";
import * as inbox from "../../src/realtime/inbox.ts";

/** At the defaults a silent socket costs 40 seconds, and a soak would see only a few. */
const TIMING = {
  pingIntervalMs: 500,
  pongTimeoutMs: 1000,
  minBackoffMs: 50,
  maxBackoffMs: 1000,
  stableAfterMs: 1000,
  eventsIntervalMs: 3000,
};

/** The real inbox, with shorter waits. The plugin has no setting for them. */
export function openInbox(client: DmworkClient, options: inbox.InboxOptions): Promise<inbox.Inbox> {
  return inbox.openInbox(client, { ...options, timing: TIMING });
}
