import { asCodeBlock } from "../../chat/markdown.ts";
import type { Phrase } from "../../recall/options.ts";
import { isWatchSet } from "../watches/wording.ts";
import { datesOf, inWords } from "./in-words.ts";
import type { Job } from "./store.ts";
import { runAfter, timeOf } from "./timing.ts";

// What the plugin tells a schedule's maker. Each notice ends with the schedule's words, so that they are never lost.

const SHOWN_RUNS = 3;

function notice({ prompt }: Job, zh: string, en: string): Phrase {
  return { zh: `${zh}\n${asCodeBlock(prompt)}`, en: `${en}\n${asCodeBlock(prompt)}` };
}

function nextRunOf(job: Job, next: number | undefined): Phrase {
  if (next === undefined) return { zh: "它不会再运行。", en: "It will not run again." };
  return { zh: `下次运行：${timeOf(next, job.timeZone)}。`, en: `Its next run is at ${timeOf(next, job.timeZone)}.` };
}

function nameOf({ id, watch }: Job): Phrase {
  return watch ? { zh: `关注 ${id}`, en: `watch ${id}` } : { zh: `定时任务 ${id}`, en: `schedule ${id}` };
}

export function isSet(job: Job): Phrase {
  if (job.watch) return isWatchSet(job);
  const runs = [job.due];
  for (let next; runs.length < SHOWN_RUNS && (next = runAfter(job, runs.at(-1) ?? 0)) !== undefined;) runs.push(next);
  const [when, dates] = [inWords(job, Date.now()), datesOf(runs, job.timeZone)];
  const [zh, en] = job.cron === undefined ? ["，即", ", which is "] : ["。接下来的运行时间：", ". Its next runs are "];
  return notice(
    job,
    `已设定定时任务 ${job.id}：${when.zh}${zh}${dates.zh}。不需要时告诉我取消即可。`,
    `Schedule ${job.id} is set to run ${when.en}${en}${dates.en}. Tell me if you want it cancelled.`,
  );
}

export function isNotSet(job: Job): Phrase {
  return notice(
    job,
    `定时任务 ${job.id} 没有设定成功，因为我无法在设定它的地方发出确认。它不会运行。`,
    `Schedule ${job.id} was not set, because I could not confirm it where you made it. It will not run.`,
  );
}

export function isCancelled(job: Job): Phrase {
  return notice(job, `已取消${nameOf(job).zh}。`, `${job.watch ? "Watch" : "Schedule"} ${job.id} is cancelled.`);
}

export function isCancelledByOperator(job: Job): Phrase {
  return notice(job, `管理员已取消你的${nameOf(job).zh}。`, `Your ${nameOf(job).en} was cancelled by the operator.`);
}

/** `next` is the run that follows, if there is one. */
export function wasNotRun(job: Job, next: number | undefined): Phrase {
  const [time, then] = [timeOf(job.due, job.timeZone), nextRunOf(job, next)];
  const [zh, en] = job.paused
    ? ["已跳过，因为它暂停了一天以上", "was skipped, because the schedule was paused for over a day"]
    : job.failing
      ? ["多次尝试后仍没能完成", "could not be done, although I kept trying"]
      : ["已跳过，因为我当时不在线，现在已经太晚", "was skipped, because I was offline and it is too late now"];
  const later = job.cron !== undefined && next !== undefined && runAfter(job, job.due) !== next;
  return notice(
    job,
    `定时任务 ${job.id} 原定 ${time} 的运行${zh}。${later ? "其后错过的几次也已跳过。" : ""}${then.zh}`,
    `The run of schedule ${job.id} at ${time} ${en}. ${later ? "The runs missed since then were skipped too. " : ""}${then.en}`,
  );
}

export function isPaused(job: Job, areSchedulesOn: boolean): Phrase {
  const [zh, en] = areSchedulesOn
    ? [
        "你已不在那个会话里，或者我不能再在那里为你发言",
        "you have left its conversation, or I may no longer post there for you",
      ]
    : ["管理员关闭了定时任务", "the operator has turned schedules off"];
  return notice(
    job,
    `你的定时任务 ${job.id} 已暂停：${zh}。情况恢复后它会自动继续；不需要时告诉我取消即可。`,
    `Your schedule ${job.id} is paused: ${en}. It goes on by itself if that changes. Tell me if you want it cancelled.`,
  );
}

export function isLate({ due, timeZone }: Job): Phrase {
  return { zh: `（原定 ${timeOf(due, timeZone)}）`, en: `(This was due at ${timeOf(due, timeZone)}.)` };
}
