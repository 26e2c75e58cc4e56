const QUIET_MS = 5 * 60_000;
/** A watch that has brought this many alerts within a day slows down. */
const MAX_PROMPT_ALERTS = 12;
const SLOW_MS = 3_600_000;

export const isSlowed = (alertsToday: number): boolean => alertsToday >= MAX_PROMPT_ALERTS;

/** When a watch may next bring an alert, given the times of those of the last day. */
export function quietUntil(toldAt: readonly number[]): number {
  return (toldAt.at(-1) ?? -Infinity) + (isSlowed(toldAt.length) ? SLOW_MS : QUIET_MS);
}
