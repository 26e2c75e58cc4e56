import { DmworkError, hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import { MAX_PAGE_SIZE } from "../../client/routes/history.ts";
import type { Message } from "../../client/message.ts";
import { type Channel, dmChannel, groupOf, parseTarget } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { askerOfSchedule, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { isGroupExcluded } from "../config/groups.ts";
import { markPosted } from "../inbound/context-mark.ts";
import { type Post, post } from "../outbound/post.ts";
import { RUN_FIELD } from "./run-id.ts";
import type { Job } from "./store.ts";

const FIRST_PAGE_SIZE = 30;
/** Past this a run counts as not posted, since a reminder is better doubled than lost. */
const MAX_PAGES = 10;
const CLOCK_SLACK_MS = 10 * 60_000;

export const cannotPost = (error: unknown): boolean => isOutOfReach(error) || hasErrorCode(error, "unknown_thread");

export const confirmationMarkOf = ({ id }: Pick<Job, "id">): string => `set-${id}`;

/** How all that a schedule posts is sent. In a group it mentions the maker. */
export function asScheduled(maker: string, runId: string | undefined): Pick<Post, "addressee" | "caption" | "fields"> {
  const fields = runId === undefined ? undefined : { [RUN_FIELD]: runId };
  return { addressee: maker, caption: { for: maker, kind: "schedule" }, fields };
}

/** Posts for a schedule, and has the next turn there shown it. */
export async function postFor(
  bot: Bot,
  job: Pick<Job, "maker">,
  channel: Channel,
  content: Post,
  runId?: string,
): Promise<void> {
  const { fields, ...manner } = asScheduled(job.maker, runId);
  const { messageIds } = await post(
    bot,
    { channel },
    { ...content, ...manner, fields: { ...content.fields, ...fields } },
  );
  markPosted(bot, channel, messageIds);
}

/** Whether history has a message of this run, from a try whose outcome was never stored. It throws if it cannot tell. */
export async function wasPosted(
  bot: Bot,
  job: Pick<Job, "target" | "botId" | "due">,
  runId: string,
  signal: AbortSignal,
): Promise<boolean> {
  const channel = parseTarget(job.target);
  const isOfRun = ({ from_uid, payload }: Message): boolean =>
    from_uid === job.botId && RUN_FIELD in payload && payload[RUN_FIELD] === runId;
  let before: number | undefined;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const window = { before, limit: pages === 0 ? FIRST_PAGE_SIZE : MAX_PAGE_SIZE, signal };
    const page = await bot.client.historyPage(channel, window).catch((error: unknown) => {
      if (!isOutOfReach(error)) throw error;
    });
    const found = page?.messages.filter(isOfRun).map(({ message_id }) => message_id) ?? [];
    markPosted(bot, channel, found);
    const oldest = page?.hasMore ? page.messages[0] : undefined;
    if (found.length > 0 || !oldest || oldest.timestamp * 1000 < job.due - CLOCK_SLACK_MS) return found.length > 0;
    before = oldest.message_seq;
  }
  return false;
}

/** Whether the maker is still in the schedule's group, and the bot may speak there. */
async function isAtHome(bot: Bot, job: Job, groupNo: string, signal: AbortSignal): Promise<boolean> {
  if (isGroupExcluded(bot.settings, groupNo)) return false;
  const standing = await bot.recall.confirmAsker(rightsOf(askerOfSchedule(job), "read"), signal);
  if (!standing.ok && standing.code === "unavailable") throw new DmworkError("network", standing.error);
  return standing.ok;
}

/**
 * Tells a schedule's maker: where it posts while she is there, and else in private. It resolves to false if neither
 * can reach her, and throws if a later try might.
 */
export async function tellMaker(
  bot: Bot,
  job: Job,
  phrase: Phrase,
  { runId, prefersDm = false, signal }: { runId?: string; prefersDm?: boolean; signal: AbortSignal },
): Promise<boolean> {
  const [home, dm] = [parseTarget(job.target), dmChannel(job.maker)];
  const failures: unknown[] = [];
  for (const channel of groupOf(home) === undefined ? [dm] : prefersDm ? [dm, home] : [home, dm]) {
    try {
      const groupNo = groupOf(channel);
      if (groupNo !== undefined && !(await isAtHome(bot, job, groupNo, signal))) continue;
      await postFor(bot, job, channel, { text: bot.say(phrase), signal }, runId);
      return true;
    } catch (error) {
      if (error instanceof DmworkError && error.outcomeUnknown) throw error;
      if (!cannotPost(error)) failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  bot.log.warn(`the maker of schedule ${job.id} cannot be reached, and was not told what became of it`);
  return false;
}
