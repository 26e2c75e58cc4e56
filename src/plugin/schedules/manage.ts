import { randomBytes } from "node:crypto";
import { describeError } from "../../client/errors.ts";
import { groupOf, parseTarget, readTarget } from "../../client/target.ts";
import { invalid, Refusal, type Result } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { quote, tidy } from "../../util/text.ts";
import { type Asker, type Person, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { post } from "../outbound/post.ts";
import type { Job } from "./store.ts";
import { readTiming, timeOf } from "./timing.ts";

const MAX_PROMPT_LENGTH = 1000;
const WEBHOOK = /^iwh_/;

const OFF: Phrase = { zh: "管理员已关闭定时任务", en: "The operator has turned schedules off." };
const NO_PERSON: Phrase = {
  zh: "定时任务只能由成员本人在 DMWork 聊天中管理",
  en: "Only a person in a DMWork chat can have schedules.",
};

type Data = Record<string, unknown>;

function wordIn(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? tidy(String(value).slice(0, 100)).toLowerCase() : "";
}

/** This bot's jobs. The file may also hold those of a bot that the account used before. */
export function jobsOf({ schedules, settings, identity }: Bot, jobs: Job[] = schedules.all()): Job[] {
  return jobs.filter(({ apiUrl, botId }) => apiUrl === settings.apiUrl && botId === identity?.botId);
}

export function describeJob({ id, prompt, cron, timeZone, due, target, paused }: Job): Data {
  return { id, prompt, cron, timeZone, nextRun: timeOf(due, timeZone), target, paused };
}

/** In a group, only those made there, since the answer is for everyone to read. */
function ownJobs(bot: Bot, { uid, origin = "" }: Person): Job[] {
  const isInGroup = groupOf(readTarget(origin)) !== undefined;
  return jobsOf(bot).filter(({ maker, target }) => maker === uid && (!isInGroup || target === origin));
}

/** Without characters that a model can read and a person cannot see. */
function readPrompt(prompt: unknown): string {
  const text =
    typeof prompt === "string"
      ? prompt
          .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
          .replace(/[\s\p{Cc}]+/gu, " ")
          .trim()
      : "";
  if (text !== "" && text.length <= MAX_PROMPT_LENGTH) return text;
  throw invalid(
    `请在 prompt 中写明到时要做什么，最多 ${MAX_PROMPT_LENGTH} 个字符`,
    `Write in prompt what is to be done then, in at most ${MAX_PROMPT_LENGTH} characters.`,
  );
}

function checkRoom(bot: Bot, maker: string, jobs?: Job[]): void {
  const most = bot.settings.schedules.maxPerPerson;
  if (jobsOf(bot, jobs).filter((job) => job.maker === maker).length < most) return;
  throw invalid(
    `每人最多 ${most} 个定时任务，请先取消一个`,
    `One person may have ${most} schedules. Cancel one first.`,
  );
}

/** The prompt is shown as code, so that no Markdown in it can hide a part of it. */
async function tell(bot: Bot, origin: string, heading: Phrase, { prompt }: Job, signal?: AbortSignal): Promise<void> {
  const fence = "`".repeat(Math.max(2, ...(prompt.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  const text = [bot.say(heading), fence, prompt, fence].join("\n");
  await post(bot, { channel: parseTarget(origin) }, { text, plain: true, signal });
}

async function create(bot: Bot, asker: Person, args: Data, signal?: AbortSignal): Promise<Result<Data>> {
  const { uid: maker, origin: target = "" } = asker;
  const checked = await bot.recall.audited("schedule:create", rightsOf(asker, "read"), async (): Promise<Job> => {
    if (!bot.settings.schedules.enabled) throw new Refusal("disabled", OFF);
    const [timing, prompt] = [readTiming(args, bot.settings, Date.now()), readPrompt(args["prompt"])];
    checkRoom(bot, maker);
    const home = { apiUrl: bot.settings.apiUrl, botId: bot.identity?.botId ?? "" };
    return { id: randomBytes(4).toString("hex"), ...home, maker, target, prompt, ...timing };
  });
  if (!checked.ok) return checked;
  const job = checked.data;
  const [next, repeats] = [timeOf(job.due, job.timeZone), job.cron === undefined ? "" : ` \`${job.cron}\``];
  const heading = {
    zh: `已设定定时任务 ${job.id}${repeats}，下次运行：${next}。不需要时告诉我取消即可。`,
    en: `Schedule ${job.id}${repeats} is set, and next runs at ${next}. Tell me if you want it cancelled.`,
  };
  // The chat is told first, by the plugin and not the model, so that quoted text cannot plant a job unseen.
  await tell(bot, target, heading, job, signal);
  await bot.schedules
    .change((jobs) => {
      checkRoom(bot, maker, jobs);
      return [...jobs, job];
    })
    .catch(async (error: unknown) => {
      await tell(
        bot,
        target,
        {
          zh: `定时任务 ${job.id} 未能保存，不会运行。`,
          en: `Schedule ${job.id} could not be saved, and will not run.`,
        },
        job,
      );
      throw error;
    });
  return { ok: true, data: describeJob(job) };
}

async function cancel(bot: Bot, asker: Person, args: Data, signal?: AbortSignal): Promise<Result<Data>> {
  const id = wordIn(args["id"]);
  const checked = await bot.recall.audited("schedule:cancel", rightsOf(asker, "read"), async () => {
    const job = ownJobs(bot, asker).find((it) => it.id === id);
    if (job) return job;
    throw invalid(
      `你在这里没有定时任务 ${quote(id)}。可用 list 查看；私信中能看到你的全部任务`,
      `You have no schedule ${quote(id)} here. list gives the ids, and in a private chat it has all of yours.`,
    );
  });
  if (!checked.ok) return checked;
  await bot.schedules.remove(id);
  const heading = { zh: `已取消定时任务 ${id}。`, en: `Schedule ${id} is cancelled.` };
  await tell(bot, asker.origin ?? "", heading, checked.data, signal).catch(bot.report);
  return { ok: true, data: { cancelled: id } };
}

/** The `dmwork_schedule` tool. */
export async function manageSchedules(bot: Bot, asker: Asker, args: Data, signal?: AbortSignal): Promise<Result<Data>> {
  if (asker.kind !== "person" || !readTarget(asker.origin ?? "") || !bot.identity || WEBHOOK.test(asker.uid))
    return { ok: false, code: "unknown_requester", error: bot.say(NO_PERSON) };
  const action = wordIn(args["action"]);
  try {
    if (action === "create") return await create(bot, asker, args, signal);
    if (action === "cancel") return await cancel(bot, asker, args, signal);
    if (action === "list") return { ok: true, data: { schedules: ownJobs(bot, asker).map(describeJob) } };
    throw invalid("action 必须是 create、list 或 cancel", "action must be create, list or cancel.");
  } catch (error) {
    if (error instanceof Refusal) return { ok: false, code: error.code, error: bot.say(error.phrase) };
    bot.log.error(describeError(error));
    const failed = {
      zh: "定时任务暂时无法读写，没有做任何改动。详情见网关日志",
      en: "Schedules cannot be read or changed just now, and nothing was changed. The gateway's log has the details.",
    };
    return { ok: false, code: "unavailable", error: bot.say(failed) };
  }
}
