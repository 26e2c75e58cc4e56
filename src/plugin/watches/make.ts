import { asCodeBlock } from "../../chat/markdown.ts";
import { isOutOfReach } from "../../client/errors.ts";
import { dmChannel, formatTarget } from "../../client/target.ts";
import { HintedRefusal, invalid, isBlank, readWatchTerms, Refusal } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { Zone } from "../../util/dates/zone.ts";
import { tidy } from "../../util/text.ts";
import { isInGroup, type Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { confirmationMarkOf, postFor } from "../schedules/posting.ts";
import type { Job } from "../schedules/store.ts";
import { isTooCommon } from "./wording.ts";

const NO_DM: Phrase = {
  zh: "提醒要通过私信发送，但我无法给你发私信。请先加我为好友再试",
  en: "Alerts go to the asker in private, but I cannot message them. They must add me as a friend first.",
};
const NOT_SET: Phrase = { zh: "没有设定关注。", en: "No watch was set. " };
const SENT_IN_PRIVATE: Phrase = {
  zh: "target 或 from 无法使用，没有设定关注。原因已私信告诉提问者",
  en: "target or from could not be used, so no watch was set. The asker has been told why in private.",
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
  const query = tidy(given.replace(/[\s\p{Cc}]+/gu, " ")).replace(/\p{Default_Ignorable_Code_Point}/gu, "");
  // A fault in the words gives nothing away, so it is found before the names are looked up.
  readWatchTerms(query);
  return query;
}

/** Posts in the maker's DM while her turn is in a group. */
export async function tellInPrivate(
  bot: Bot,
  job: Pick<Job, "id" | "maker">,
  text: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  await postFor(bot, job, dmChannel(job.maker), { text, signal }, confirmationMarkOf(job)).catch((error: unknown) => {
    throw isOutOfReach(error) ? new Refusal("invalid_target", NO_DM) : error;
  });
}

/**
 * Makes a watch of the tool's arguments. Its places and sender are looked up as from her DM, where its alerts go. So a group is not
 * told the refusal, which can name her other groups and their people. Under `audience: "everyone"` a group may not even
 * learn whether a name is one of hers, so there they are looked up as from the group.
 */
export async function planWatch(
  bot: Bot,
  asker: Person,
  start: Pick<Job, "id" | "apiUrl" | "botId" | "maker">,
  args: Record<string, unknown>,
  signal: AbortSignal,
): Promise<{ job: Job; warning: string | undefined }> {
  const request = { query: readQuery(args), target: args["target"], from: args["from"] };
  const [dm, due] = [formatTarget(dmChannel(asker.uid)), Date.now()];
  const origin = bot.settings.recall.audience === "everyone" ? asker.origin : dm;
  const plan = await bot.recall.planWatch({ requester: asker.uid, origin }, request, signal);
  if (plan.ok) {
    const { places, from, common } = plan.data;
    const watch = {
      ...(places.length > 0 && { places }),
      ...(from && { from }),
      ...(isInGroup(asker) && { madeIn: asker.origin }),
    };
    const job = {
      ...start,
      target: dm,
      prompt: request.query,
      timeZone: new Zone(bot.settings.search.timeZone).name,
      due,
      watch,
    };
    return { job, warning: common && bot.say(isTooCommon(common)) };
  }
  const hasNames = !isBlank(request.target) || !isBlank(request.from);
  if (origin === asker.origin || !hasNames || plan.code === "unavailable")
    throw new HintedRefusal(plan.code, NOT_SET, { zh: plan.error, en: plan.error });
  await tellInPrivate(bot, start, `${bot.say(NOT_SET)}\n${asCodeBlock(plan.error)}`, signal);
  throw new Refusal("invalid_argument", SENT_IN_PRIVATE);
}
