import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { digest } from "../../../src/plugin/state.ts";
import { fake, stateDir, WAIT } from "../running.ts";
import { call } from "../schedules/support.ts";

export const MINUTE = 60_000;
export const watch = (who, args = {}, where = `user:${who}`) =>
  call(who, where, { action: "create", watch: "Jenkins", ...args });
export const isAlert = ({ payload }) => "bot_alert" in payload;
export const alerts = (who = "ann") => fake.sent.filter((it) => isAlert(it) && it.target === `user:${who}`);
export const quotesOf = ({ text }) => text.split("\n").flatMap((line) => (line.startsWith("> ") ? line.slice(2) : []));
export const alertNumber = (number, who) =>
  eventually(`alert ${number}`, () => alerts(who)[number - 1], WAIT.timeoutMs);

export const queuePath = () => join(stateDir, "dmwork/default", `alerts-${digest(fake.apiUrl, "bot_a")}.json`);
const stored = () =>
  existsSync(queuePath()) ? JSON.parse(readFileSync(queuePath(), "utf8")) : { watches: [], sending: [] };
const waiting = () => stored().watches.flatMap(({ backlogs }) => backlogs.flatMap((it) => it.waiting));

/** Resolves once the watcher has stored that this message matched. */
export const heard = (target, { message_seq }) =>
  eventually(
    "the match to be stored",
    () => stored().heard?.some((it) => it.target === target && it.seq >= message_seq),
    WAIT.timeoutMs,
  );
export const nothingWaits = () =>
  eventually("the queue to empty", () => waiting().length + stored().sending.length === 0, WAIT.timeoutMs);

/** Gives a function that moves the wall clock on. The watcher sees that at its next match. */
export function wallClock() {
  const now = Date.now;
  let aheadMs = 0;
  const spy = vi.spyOn(Date, "now").mockImplementation(() => now() + aheadMs);
  onTestFinished(() => spy.mockRestore());
  return (ms) => void (aheadMs += ms);
}
