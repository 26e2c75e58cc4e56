import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { ScheduleStore } from "../../../src/plugin/schedules/store.ts";
import { callAs, fake } from "../running.ts";

export const HOUR = 3_600_000;
export const EN = { locale: "en" };
export const store = () => new ScheduleStore("default");
export const call = async (who, where, args) =>
  JSON.parse((await callAs(who, where, "dmwork_schedule", args)).content[0].text);
export const create = (who, where, args = {}) =>
  call(who, where, { action: "create", prompt: "Remind me.", cron: "0 9 * * *", ...args });
// The log does not exist until its first record, and `a+` reads that as empty.
export const audit = () =>
  readFileSync(`${dirname(store().path)}/audit.jsonl`, { encoding: "utf8", flag: "a+" })
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line))
    .filter(({ action }) => action.startsWith("schedule:"))
    .map(({ action, requester, code }) => `${action} ${requester} ${code}`);

export function plant(...jobs) {
  const usual = {
    apiUrl: fake.apiUrl,
    botId: "bot_a",
    maker: "ann",
    target: "user:ann",
    timeZone: "UTC",
    due: Date.now() - 1000,
  };
  return store().change(() => jobs.map((job, at) => ({ id: `j${at}`, prompt: `job ${at}`, ...usual, ...job })));
}
