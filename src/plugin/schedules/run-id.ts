/** The id of one run of a schedule. It also ends the key of that run's session. */
export function runIdOf(jobId: string, due: number): string {
  return `sched-${jobId}-${due}`;
}

export function jobIdOf(sessionKey: string): string {
  return /:sched-([a-z\d]+)[\w-]*$/.exec(sessionKey)?.[1] ?? "";
}
