import { randomBytes } from "node:crypto";
import { invalid, Refusal, type TurnCallOptions } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import type { Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { postNotices } from "../outbound/notices.ts";
import type { Notice, TurnState } from "../turn-state.ts";
import { jobsOf } from "./listing.ts";
import type { Job } from "./store.ts";

// The steps that a new schedule and a new watch have in common.

const OFF: Phrase = { zh: "管理员已关闭定时任务", en: "The operator has turned schedules off." };

export interface Calling extends TurnCallOptions {
  turn?: TurnState | undefined;
}

function checkRoom(bot: Bot, maker: string, jobs?: Job[]): void {
  const most = bot.settings.schedules.maxPerPerson;
  if (jobsOf(bot, jobs).filter((job) => job.maker === maker).length < most) return;
  throw invalid(
    `每人最多 ${most} 个定时任务（含关注），请先取消一个`,
    `One person may have ${most} schedules, watches included. Cancel one first.`,
  );
}

/** A running turn posts the notice with its answer, which would otherwise fold it out of sight. */
export async function announce(bot: Bot, asker: Person, notice: Notice, { turn, signal }: Calling): Promise<void> {
  if (turn?.over?.aborted === false) turn.notices.push(notice);
  else await postNotices(bot, asker, [notice], signal);
}

export function checkMayAdd(bot: Bot, { uid }: Person): void {
  if (!bot.settings.schedules.enabled) throw new Refusal("disabled", OFF);
  checkRoom(bot, uid);
}

/** What every new schedule and watch has. */
export function beginJob(bot: Bot, { uid: maker }: Person): Pick<Job, "id" | "apiUrl" | "botId" | "maker"> {
  return { id: randomBytes(4).toString("hex"), apiUrl: bot.settings.apiUrl, botId: bot.identity?.botId ?? "", maker };
}

/**
 * Stores a job, which runs only once `tell` has posted its notice. The plugin and not the model words that, so that quoted
 * text cannot plant a job unseen.
 */
export async function add(
  bot: Bot,
  job: Job,
  tell: (settle: Required<Notice>["settle"]) => Promise<void>,
): Promise<void> {
  const { schedules } = bot;
  const release = schedules.hold(job.id);
  const settle = async (isPosted: boolean): Promise<void> => {
    if (isPosted) await schedules.update(job.id, { unconfirmed: undefined }).catch(bot.report);
    release();
  };
  try {
    await schedules.change((jobs) => {
      checkRoom(bot, job.maker, jobs);
      return [...jobs, { ...job, unconfirmed: true }];
    });
    await tell(settle).catch(async (error: unknown) => {
      await schedules.remove(job.id);
      throw error;
    });
  } catch (error) {
    release();
    throw error;
  }
}
