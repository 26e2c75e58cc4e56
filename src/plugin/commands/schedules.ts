import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { readTarget } from "../../client/target.ts";
import { OPERATOR } from "../../recall/internal.ts";
import { quote, tidy } from "../../util/text.ts";
import { withBot } from "../bot.ts";
import { listAccountIds } from "../config/accounts.ts";
import { describeJob } from "../schedules/manage.ts";
import { type Job, ScheduleStore } from "../schedules/store.ts";
import { timeOf } from "../schedules/timing.ts";
import { namedAccount } from "./accounts.ts";
import { Exit, json, lines, type Terminal, UsageError } from "./terminal.ts";

export interface ScheduleFlags {
  account?: string;
  cancel?: string;
  json?: boolean;
}

interface Listed {
  account: string;
  job: Job;
}

function describe({
  account,
  job: { id, maker, target, cron = "once", due, timeZone, paused, prompt },
}: Listed): string[] {
  const state = paused ? "paused, next try" : "next";
  return [
    `${id}  account ${account}, by ${maker} in ${target}, ${cron}, ${state} ${timeOf(due, timeZone)}`,
    `  ${prompt}`,
  ];
}

async function cancel(cfg: OpenClawConfig, { account, job }: Listed): Promise<void> {
  await withBot(cfg, account, async ({ recall, schedules: store }) => {
    const audit = await recall.audited(
      "schedule:cancel",
      { requester: OPERATOR },
      async () => undefined,
      readTarget(job.target),
    );
    if (!audit.ok) throw new Error(audit.error);
    await store.remove(job.id);
  });
}

/** Lists people's schedules, or cancels one. A running gateway reads the file again before each run. */
export async function schedules(cfg: OpenClawConfig, flags: ScheduleFlags, terminal: Terminal): Promise<Exit> {
  const accounts = flags.account === undefined ? listAccountIds(cfg) : [namedAccount(cfg, flags.account).accountId];
  const listed = accounts.flatMap((account) => new ScheduleStore(account).all().map((job) => ({ account, job })));
  if (flags.cancel === undefined) {
    const entries = listed.map(({ account, job }) => ({ account, maker: job.maker, ...describeJob(job) }));
    const text = listed.length > 0 ? listed.flatMap(describe) : ["There are no schedules."];
    terminal.out(flags.json ? json({ schedules: entries }) : lines(...text));
    return Exit.OK;
  }
  const id = tidy(flags.cancel).toLowerCase();
  const found = listed.find(({ job }) => job.id === id);
  if (!found)
    throw new UsageError(`There is no schedule ${quote(id)}. Run the command without --cancel for their ids.`);
  await cancel(cfg, found);
  terminal.out(flags.json ? json({ cancelled: id }) : lines(`Schedule ${id} is cancelled.`));
  return Exit.OK;
}
