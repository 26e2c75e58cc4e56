import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { readTarget } from "../../client/target.ts";
import { OPERATOR } from "../../recall/internal.ts";
import { withDeadline } from "../../util/deadline.ts";
import { quote, tidy } from "../../util/text.ts";
import { withBot } from "../bot.ts";
import { listAccountIds, resolveAccount } from "../config/accounts.ts";
import { describeJob, jobsOf } from "../schedules/listing.ts";
import { tellMaker } from "../schedules/posting.ts";
import { type Job, ScheduleStore } from "../schedules/store.ts";
import { timeOf } from "../schedules/timing.ts";
import { isCancelledByOperator } from "../schedules/wording.ts";
import { namedAccount } from "./accounts.ts";
import { NameBooks, withName } from "./name-book.ts";
import { Exit, json, lines, type Terminal, UsageError } from "./terminal.ts";

const TELL_MS = 30_000;

export interface ScheduleFlags {
  account?: string;
  cancel?: string;
  json?: boolean;
}

interface Listed {
  account: string;
  job: Job;
}

function describe({ account, job }: Listed, [makerName, targetName]: (string | undefined)[] = []): string[] {
  const { id, maker, target, cron = "once", due, timeZone, paused, prompt, sources = [], watch } = job;
  const whose = `by ${withName(maker, makerName)} in ${withName(target, targetName)}`;
  if (watch) {
    const where = watch.places?.map((place) => withName(place.target, place.name)).join(", ") ?? "all their groups";
    const whom = watch.from ? `, from ${withName(watch.from.uid, watch.from.name)}` : "";
    return [
      `${id}  account ${account}, ${whose}, watch${paused ? ", paused" : ""}`,
      `  ${prompt}`,
      `  It watches ${where}${whom}.`,
    ];
  }
  const state = paused ? "paused, next try" : "next";
  return [
    `${id}  account ${account}, ${whose}, ${cron}, ${state} ${timeOf(due, timeZone)}`,
    `  ${prompt.replace(/\s+/g, " ")}`,
    ...(sources.length > 0 ? [`  Its maker lets it read ${sources.join(", ")}.`] : []),
  ];
}

async function list(cfg: OpenClawConfig, listed: Listed[], flags: ScheduleFlags, terminal: Terminal): Promise<Exit> {
  const books = new NameBooks(cfg);
  // On another server, the same uid is another person.
  const targetsOf = ({ account, job }: Listed): string[] =>
    job.apiUrl === resolveAccount(cfg, account).settings.apiUrl ? [`user:${job.maker}`, job.target] : [];
  const names = await books.namesIn(listed.map((entry) => ({ account: entry.account, targets: targetsOf(entry) })));
  const entries = listed.map(({ account, job }, at) => {
    const [makerName, targetName] = names[at] ?? [];
    return { account, maker: job.maker, makerName, ...describeJob(job), targetName };
  });
  const text =
    listed.length > 0 ? listed.flatMap((entry, at) => describe(entry, names[at])) : ["There are no schedules."];
  terminal.out(flags.json ? json({ schedules: entries }) : lines(...text));
  terminal.err(lines(...books.problems));
  return Exit.OK;
}

/** Resolves to whether its maker was told. */
function cancel(cfg: OpenClawConfig, { account, job }: Listed): Promise<boolean> {
  return withBot(cfg, account, async (bot) => {
    const { recall, schedules: store } = bot;
    const audit = await recall.audited("schedule:cancel", { requester: OPERATOR }, async () => undefined, {
      target: readTarget(job.target),
    });
    if (!audit.ok) throw new Error(audit.error);
    await store.remove(job.id);
    // On another server, the same uid is another person.
    if (jobsOf(bot, [job]).length === 0) return false;
    const tell = (signal: AbortSignal): Promise<boolean> => tellMaker(bot, job, isCancelledByOperator(job), { signal });
    return (await withDeadline(TELL_MS, [], tell).catch(bot.report)) === true;
  });
}

/** Lists people's schedules, or cancels one. A running gateway reads the file again before each run. */
export async function schedules(cfg: OpenClawConfig, flags: ScheduleFlags, terminal: Terminal): Promise<Exit> {
  const accounts = flags.account === undefined ? listAccountIds(cfg) : [namedAccount(cfg, flags.account).accountId];
  const listed = accounts.flatMap((account) => new ScheduleStore(account).all().map((job) => ({ account, job })));
  if (flags.cancel === undefined) return list(cfg, listed, flags, terminal);
  const id = tidy(flags.cancel).toLowerCase();
  const found = listed.find(({ job }) => job.id === id);
  if (!found)
    throw new UsageError(`There is no schedule ${quote(id)}. Run the command without --cancel for their ids.`);
  if (!(await cancel(cfg, found)))
    terminal.err(lines(`Its maker, ${found.job.maker}, could not be reached. Please tell them yourself.`));
  terminal.out(flags.json ? json({ cancelled: id }) : lines(`Schedule ${id} is cancelled.`));
  return Exit.OK;
}
