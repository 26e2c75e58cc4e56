/** The payload field that says which run of a schedule a message is from, so that no run is posted twice. */
export const RUN_FIELD = "bot_schedule";

/** The id of one run of a schedule. It also ends the key of that run's session. The host takes an id once, so a retry has its own. */
export function runIdOf(jobId: string, due: number, retry = 0): string {
  return `sched-${jobId}-${due}${retry > 0 ? `-retry${retry}` : ""}`;
}

export function withoutRetry(runId: string): string {
  return runId.replace(/-retry\d+$/, "");
}

export function jobIdOf(sessionKey: string): string {
  return /:sched-([a-z\d]+)[\w-]*$/.exec(sessionKey)?.[1] ?? "";
}
