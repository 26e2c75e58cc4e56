import { describeError } from "../../client/errors.ts";
import { readTarget } from "../../client/target.ts";
import { type Detail, invalid, isBlank, Refusal, type Result, type TurnCallOptions } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { withoutCitations } from "../../tools/citations/pointers.ts";
import { parseJson } from "../../util/json.ts";
import { tidy } from "../../util/text.ts";
import { type Caller, isInGroup, type Person, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { UNSEEN } from "../consent/wording.ts";
import { closedPlacesOf, createWatch } from "../watches/make.ts";
import { add, announce, beginJob, type Calling, checkMayAdd } from "./adding.ts";
import { describeFor, describeJob, ownJob, ownJobs } from "./listing.ts";
import type { Job } from "./store.ts";
import { readTiming } from "./timing.ts";
import { isCancelled, isSet } from "./wording.ts";

const MAX_PROMPT_LENGTH = 1000;
const MAX_SOURCES = 20;
const WEBHOOK = /^iwh_/;

const NO_PERSON: Phrase = {
  zh: "定时任务只能由成员本人在 DMWork 聊天中管理",
  en: "Only a person in a DMWork chat can have schedules.",
};

type Data = Record<string, unknown>;

function wordIn(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? tidy(String(value).slice(0, 100)).toLowerCase() : "";
}

/** Without characters that a model can read and a person cannot see. A reminder keeps its lines. */
function readTask({ prompt, text }: Data): Pick<Job, "prompt" | "isText"> {
  const isText = !isBlank(text);
  if (isText && !isBlank(prompt)) {
    throw invalid(
      "text 和 prompt 只能给一个：原样发出的提醒用 text，到时需要查阅或撰写的任务用 prompt",
      "Give one of text and prompt: text for a reminder that is posted as it is, prompt for a task that needs reading or writing.",
    );
  }
  const given = isText ? text : prompt;
  const typed = typeof given === "string" || typeof given === "number" ? String(given) : "";
  // A reminder is posted with no session, in which no citation could be checked.
  const written = isText ? withoutCitations(typed) : typed;
  const lines = written.replace(/\r\n?|[\v\f\u0085]/g, "\n").replace(UNSEEN, "");
  const words = (isText ? lines : lines.replace(/\p{Default_Ignorable_Code_Point}/gu, "").replace(/\s+/g, " ")).trim();
  if (words !== "" && words.length <= MAX_PROMPT_LENGTH) return { prompt: words, ...(isText && { isText }) };
  throw invalid(
    `请在 prompt 中写明到时要做什么，或在 text 中写出提醒的原话，最多 ${MAX_PROMPT_LENGTH} 个字符`,
    `Write in prompt what is to be done then, or in text the words of a reminder, in at most ${MAX_PROMPT_LENGTH} characters.`,
  );
}

/** A schedule in a DM reads all that its maker may, so only one in a group has sources. */
function readSources(value: unknown, asker: Person): string[] {
  const names = [typeof value === "string" ? (parseJson(value) ?? value) : value]
    .flat()
    .filter((name) => !isBlank(name));
  if (names.length <= MAX_SOURCES && names.every((name) => typeof name === "string" || typeof name === "number"))
    return isInGroup(asker) ? names.map(String) : [];
  throw invalid(
    `sources 必须是群名或群 ID 的列表，最多 ${MAX_SOURCES} 个`,
    `sources must be a list of at most ${MAX_SOURCES} groups, by name or id.`,
  );
}

function detailsOf({ prompt, cron }: Pick<Job, "prompt" | "cron">): Detail[] {
  const task = { label: { zh: "任务", en: "Task" }, text: prompt };
  return cron === undefined ? [task] : [task, { label: { zh: "重复（cron）", en: "Repeats (cron)" }, text: cron }];
}

async function create(bot: Bot, asker: Person, args: Data, calling: Calling): Promise<Result<Data>> {
  const checked = await bot.recall.audited(
    "schedule:create",
    rightsOf(asker, "read"),
    async (_signal, confirmSources): Promise<Job> => {
      checkMayAdd(bot, asker);
      const [start, timing, task] = [beginJob(bot, asker), readTiming(args, bot.settings, Date.now()), readTask(args)];
      const names = task.isText ? [] : readSources(args["sources"], asker);
      const sources = await confirmSources(names, detailsOf({ ...task, ...timing }));
      return { ...start, target: asker.origin ?? "", ...task, ...timing, ...(sources.length > 0 && { sources }) };
    },
    calling,
  );
  if (!checked.ok) return checked;
  const job = checked.data;
  await add(bot, job, (settle) => announce(bot, asker, { text: bot.say(isSet(job)), settle }, calling));
  return { ok: true, data: describeJob(job) };
}

function list(bot: Bot, asker: Person): Promise<Data[]> {
  const described = ownJobs(bot, asker).map(async (job) => {
    const isOff = job.watch !== undefined && !bot.settings.recall.enabled;
    const closed = isInGroup(asker) ? [] : await closedPlacesOf(bot, job);
    return {
      ...describeFor(asker, job),
      ...(isOff && { paused: true }),
      ...(closed.length > 0 && { noLongerReadable: closed }),
    };
  });
  return Promise.all(described);
}

async function cancel(bot: Bot, asker: Person, args: Data, calling: Calling): Promise<Result<Data>> {
  const id = wordIn(args["id"]);
  const checked = await bot.recall.audited("schedule:cancel", rightsOf(asker, "read"), async () =>
    ownJob(bot, asker, id),
  );
  if (!checked.ok) return checked;
  await bot.schedules.remove(id);
  await announce(bot, asker, { text: bot.say(isCancelled(checked.data)) }, calling).catch(bot.report);
  return { ok: true, data: { cancelled: id } };
}

/** Lets a schedule that exists read more groups. */
async function allow(bot: Bot, asker: Person, args: Data, options: TurnCallOptions): Promise<Result<Data>> {
  const checked = await bot.recall.audited(
    "schedule:allow",
    rightsOf(asker, "read"),
    async (_signal, confirmSources) => {
      const [job, names] = [ownJob(bot, asker, wordIn(args["id"])), readSources(args["sources"], asker)];
      if (names.length === 0 || job.watch) {
        throw invalid(
          "allow 需要 sources，并且只能在设定该任务的群里使用。私信里的任务不需要它",
          "allow needs sources, and works only in the group where the schedule was made. One in a private chat needs none.",
        );
      }
      const sources = await confirmSources(names, detailsOf(job));
      return { ...job, sources: [...new Set([...(job.sources ?? []), ...sources])] };
    },
    options,
  );
  if (!checked.ok) return checked;
  await bot.schedules.update(checked.data.id, { sources: checked.data.sources, isToldOfSources: undefined });
  return { ok: true, data: describeJob(checked.data) };
}

/** The `dmwork_schedule` tool. */
export async function manageSchedules(bot: Bot, asker: Caller, args: Data, options: Calling): Promise<Result<Data>> {
  if (asker.kind !== "person" || !readTarget(asker.origin ?? "") || !bot.identity || WEBHOOK.test(asker.uid))
    return { ok: false, code: "unknown_requester", error: bot.say(NO_PERSON) };
  const action = wordIn(args["action"]);
  try {
    if (action === "create") return await (isBlank(args["watch"]) ? create : createWatch)(bot, asker, args, options);
    if (action === "allow") return await allow(bot, asker, args, options);
    if (action === "cancel") return await cancel(bot, asker, args, options);
    if (action === "list") return { ok: true, data: { schedules: await list(bot, asker) } };
    throw invalid(
      "action 必须是 create、list 或 cancel；要让已有任务读取别的群，用 allow",
      "action must be create, list or cancel, or allow to let a schedule read more groups.",
    );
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
