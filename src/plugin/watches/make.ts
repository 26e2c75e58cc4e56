import { isOutOfReach } from "../../client/errors.ts";
import { dmChannel, formatTarget, readSpelling } from "../../client/target.ts";
import { invalid, isBlank, Refusal, type Result, type WatchPlan } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { Zone } from "../../util/dates/zone.ts";
import { tidy } from "../../util/text.ts";
import { askerOfSchedule, isInGroup, type Person, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { add, announce, beginJob, type Calling, checkMayAdd } from "../schedules/adding.ts";
import { describeFor, describeJob } from "../schedules/listing.ts";
import { confirmationMarkOf, postFor } from "../schedules/posting.ts";
import type { Job } from "../schedules/store.ts";
import { watchOf } from "./stored.ts";
import { isSetInPrivate, isTooCommon, isWatchSet } from "./wording.ts";

// The parts of `dmwork_schedule` that only a watch needs.

const NO_DM: Phrase = {
  zh: "提醒要通过私信发送，但我无法给你发私信。请先加我为好友再试",
  en: "Alerts go to the asker in private, but I cannot message them. They must add me as a friend first.",
};

function readQuery(args: Record<string, unknown>): string {
  if (["at", "cron", "prompt", "text"].some((name) => !isBlank(args[name]))) {
    throw invalid(
      "watch 不能和 at、cron、prompt 或 text 同用：有消息符合时就会提醒，不需要时间或任务",
      "watch takes no at, cron, prompt or text: its alert comes whenever a message matches.",
    );
  }
  const { watch } = args;
  const given = typeof watch === "string" || typeof watch === "number" ? String(watch).slice(0, 1000) : "";
  return tidy(given.replace(/\p{Default_Ignorable_Code_Point}/gu, "").replace(/[\s\p{Cc}]+/gu, " "));
}

/** A watch's own part of its job. It posts in her DM wherever it was made. */
function watchFields(
  bot: Bot,
  asker: Person,
  query: string,
  { places, from }: WatchPlan,
): Pick<Job, "target" | "prompt" | "timeZone" | "due" | "watch"> {
  const watch = {
    ...(places.length > 0 && { places }),
    ...(from && { from }),
    ...(isInGroup(asker) && { madeIn: asker.origin }),
  };
  const timeZone = new Zone(bot.settings.search.timeZone).name;
  return { target: formatTarget(dmChannel(asker.uid)), prompt: query, timeZone, due: Date.now(), watch };
}

/** It is counted as from her DM, over all that the watch covers, so it is for her alone. */
async function warningFor(bot: Bot, job: Job, signal: AbortSignal | undefined): Promise<string | undefined> {
  const { query, targets, from } = watchOf(job);
  const request = { query, target: targets, from: from && formatTarget(dmChannel(from)) };
  const counted = await bot.recall.commonnessOf(rightsOf(askerOfSchedule(job), "read"), request, signal);
  return counted.ok && counted.data ? bot.say(isTooCommon(counted.data)) : undefined;
}

/** Posts in the maker's DM while her turn is in a group. */
async function confirmInPrivate(bot: Bot, job: Job, text: string, signal: AbortSignal | undefined): Promise<void> {
  await postFor(bot, job, dmChannel(job.maker), { text, signal }, confirmationMarkOf(job)).catch((error: unknown) => {
    throw isOutOfReach(error) ? new Refusal("invalid_target", NO_DM) : error;
  });
}

export async function createWatch(
  bot: Bot,
  asker: Person,
  args: Record<string, unknown>,
  calling: Calling,
): Promise<Result<Record<string, unknown>>> {
  const prepare = (): { query: string; target: unknown; from: unknown } => {
    checkMayAdd(bot, asker);
    return { query: readQuery(args), target: args["target"], from: args["from"] };
  };
  const plan = await bot.recall.planWatch(rightsOf(asker, "read"), prepare, calling);
  if (!plan.ok) return plan;
  const job = { ...beginJob(bot, asker), ...watchFields(bot, asker, readQuery(args), plan.data) };
  const warning = await warningFor(bot, job, calling.signal);
  const text = [bot.say(isWatchSet(job)), warning].filter(Boolean).join("\n\n");
  if (!isInGroup(asker)) {
    await add(bot, job, (settle) => announce(bot, asker, { text, settle }, calling));
    return { ok: true, data: { ...describeJob(job), warning } };
  }
  // Even how common the words are comes from her other groups.
  await add(bot, job, (settle) => confirmInPrivate(bot, job, text, calling.signal).then(() => settle(true)));
  await announce(bot, asker, { text: bot.say(isSetInPrivate(job)) }, calling).catch(bot.report);
  return { ok: true, data: describeFor(asker, job) };
}

/**
 * The named places that a watch can no longer see, by their targets. She learns of that when she lists her watches, since a
 * notice at the next match would tell her of a message that she may not read.
 */
export async function closedPlacesOf(bot: Bot, job: Job): Promise<string[]> {
  const closed = watchOf(job).targets.map(async (target) => {
    const { decision } = await bot.recall.explain(job.maker, readSpelling(job.target), readSpelling(target));
    return (decision.verdict === "allow" ? decision.ownerPrivilege : decision.code !== "unavailable") ? [target] : [];
  });
  return (await Promise.all(closed)).flat();
}
