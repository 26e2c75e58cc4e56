import { invalid } from "../../recall/internal.ts";
import { quote } from "../../util/text.ts";
import { isInGroup, type Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import type { Job } from "./store.ts";
import { timeOf } from "./timing.ts";

// Which schedules and watches are whose, and what is told of each.

type Data = Record<string, unknown>;

/** This bot's jobs. The file may also hold those of a bot that the account used before. */
export function jobsOf({ schedules, settings, identity }: Bot, jobs: Job[] = schedules.all()): Job[] {
  return jobs.filter(({ apiUrl, botId }) => apiUrl === settings.apiUrl && botId === identity?.botId);
}

export function describeJob({ id, prompt, isText, cron, timeZone, due, target, paused, sources, watch }: Job): Data {
  if (watch) return { id, watch: prompt, in: watch.places, from: watch.from, target, paused };
  return {
    id,
    [isText ? "text" : "prompt"]: prompt,
    cron,
    timeZone,
    nextRun: timeOf(due, timeZone),
    target,
    paused,
    sources,
  };
}

/** A group is not told where and whom a watch watches, which can be her other groups and their people. */
export function describeFor(asker: Person, job: Job): Data {
  return describeJob(job.watch && isInGroup(asker) ? { ...job, watch: {} } : job);
}

/** In a group, only those made there, since the answer is for everyone to read. */
export function ownJobs(bot: Bot, asker: Person): Job[] {
  const isListed = ({ target, watch }: Job): boolean => !isInGroup(asker) || (watch?.madeIn ?? target) === asker.origin;
  return jobsOf(bot).filter((job) => job.maker === asker.uid && isListed(job));
}

export function ownJob(bot: Bot, asker: Person, id: string): Job {
  const job = ownJobs(bot, asker).find((it) => it.id === id);
  if (job) return job;
  throw invalid(
    `你在这里没有定时任务 ${quote(id)}。可用 list 查看；私信中能看到你的全部任务`,
    `You have no schedule ${quote(id)} here. list gives the ids, and in a private chat it has all of yours.`,
  );
}
