import { withoutToken } from "../client/pasted.ts";
import { DmworkError } from "../client/errors.ts";
import { createReport, type Report } from "../realtime/status.ts";
import { quote } from "../util/text.ts";

/** One line, with the place in the code if the fault is the program's own. */
export function logLineOf(error: unknown, target: string | undefined, token: string): string {
  const isOwnFault = error instanceof Error && !(error instanceof DmworkError);
  const place = (isOwnFault && /\n\s+(at .*)/.exec(error.stack ?? "")?.[1]) || "";
  const what = error instanceof Error ? `${error.name}: ${error.message} ${place}`.trim() : error;
  const where = target === undefined ? "" : ` in ${quote(target)}`;
  return `dmwork-bot: failed${where}: ${quote(typeof what === "string" ? withoutToken(what, token, "[token]") : what, 1000)}`;
}

/** Stands in for `onStatus`. A bot that waits for its server says so, once for each cause, and says when the wait is over. */
export function logWaiting(signal: AbortSignal): Report {
  const warnOfFault = createReport(undefined, signal);
  const causes = new Set<string>();
  let hasConnected = false;
  return (status) => {
    if (hasConnected) return warnOfFault(status);
    if (status.type === "connected") {
      hasConnected = true;
      if (causes.size > 0) console.error("dmwork-bot: connected.");
    } else if (status.type !== "error" && status.type !== "disconnected") warnOfFault(status);
    else if (!causes.has(status.error.code)) {
      causes.add(status.error.code);
      console.error(`dmwork-bot: waiting for the server, and trying again: ${status.error.message}`);
    }
  };
}
