import type { Scenario } from "./scenario.ts";
import { seconds } from "./world.ts";

const HOUR = 3600;

const TALK = [
  ["olga", "group:g1", "We need to pick a message queue this week."],
  ["ann", "group:g1", "部署方案我已经写好了，建议用 Kafka。"],
  ["olga", "group:g1", "Decided: we use Kafka, and ship on Friday."],
  ["ann", "group:g1____t7", "存储先用 PostgreSQL，数据量大了再分库。"],
  ["olga", "group:g1____t7", "Agreed. Keep backups for 30 days."],
  ["bob", "group:g2", "Lunch at noon, anyone?"],
  ["ann", "group:g2", "周五上线，部署方案见架构群。"],
  ["ann", "user:bot_a", "Remind me: my review is on Thursday."],
  ["bot_a", "user:ann", "Noted: your review is on Thursday."],
  ["bob", "user:bot_a", "你好，Pip！"],
] as const;

/** The small team that `dmwork-bot mock` and the docs use. */
export function addSampleData(scenario: Scenario): void {
  const createdAt = seconds() - 24 * HOUR;
  for (const uid of ["olga", "ann", "bob", "zed"]) scenario.addPerson(uid);
  scenario.addBot("bot_a", { name: "Pip", owner: "olga", friends: ["ann", "bob"] });
  scenario.addGroup("g1", { name: "Architecture", members: ["olga", "ann"], botAdmins: ["bot_a"], createdAt });
  scenario.addGroup("g2", { name: "General", members: ["olga", "ann", "bob", "bot_a"], createdAt });
  scenario.addThread("g1____t7", { name: "Storage", by: "ann", createdAt });
  TALK.forEach(([from, to, text], index) => {
    scenario.post(from, to, text, { timestamp: createdAt + (index + 1) * HOUR, silent: true });
  });
}
