import { mkdirSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { DmworkError } from "../../client/errors.ts";
import { explainDiskFault, systemCode } from "../../util/disk.ts";
import { readState, stateDirOf, writeState } from "../state.ts";

/** A change takes a millisecond, so a lock this old was left by a process that died. */
const STALE_LOCK_MS = 5000;

const jobSchema = z.looseObject({
  id: z.string().regex(/^[a-z\d]+$/),
  /** The server and bot that it was made on. On another, the same uid is another person. */
  apiUrl: z.string(),
  botId: z.string(),
  maker: z.string(),
  /** Where it was made, and posts. */
  target: z.string(),
  prompt: z.string(),
  /** Absent for a job that runs once. */
  cron: z.string().optional(),
  timeZone: z.string(),
  /** Its next run, in milliseconds since 1970. */
  due: z.number(),
  /** Set while its maker has left or cannot be reached. */
  paused: z.boolean().optional(),
  /** The groups, as targets, that its maker has let it read although not everyone where it posts may. */
  sources: z.array(z.string()).optional(),
  /** Set once its maker has been told that it was refused a group. */
  isToldOfSources: z.boolean().optional(),
});
const fileSchema = z.object({ v: z.literal(1), jobs: z.array(jobSchema) });

export type Job = z.infer<typeof jobSchema>;

/** One account's `schedules.json`. The gateway and the command line both change it, so nothing is cached. */
export class ScheduleStore {
  readonly path: string;
  /** Called after each change by this object. */
  onChange: () => void = () => undefined;

  constructor(accountId: string) {
    this.path = join(stateDirOf(accountId), "schedules.json");
  }

  /** A file that cannot be read is an error, so that it is never taken for an empty one and overwritten. */
  all(): Job[] {
    const stored = readState(this.path, fileSchema);
    if (stored !== "damaged") return stored === "missing" ? [] : stored.jobs;
    const advice = "Repair it, or move it away to start with no schedules.";
    throw new DmworkError("state_unreadable", `${this.path} is damaged, or a newer release wrote it. ${advice}`);
  }

  async change(work: (jobs: Job[]) => Job[]): Promise<void> {
    const lock = `${this.path}.lock`;
    while (!this.#take(lock)) await sleep(20);
    try {
      writeState(this.path, { v: 1, jobs: work(this.all()) });
    } finally {
      rmSync(lock, { recursive: true, force: true });
    }
    this.onChange();
  }

  update(id: string, changes: Partial<Job>): Promise<void> {
    return this.change((jobs) => jobs.map((job) => (job.id === id ? { ...job, ...changes } : job)));
  }

  remove(id: string): Promise<void> {
    return this.change((jobs) => jobs.filter((job) => job.id !== id));
  }

  #take(lock: string): boolean {
    try {
      mkdirSync(dirname(lock), { recursive: true, mode: 0o700 });
      mkdirSync(lock);
      return true;
    } catch (cause) {
      const found = systemCode(cause) === "EEXIST" && statSync(dirname(lock)).isDirectory();
      if (!found)
        throw new DmworkError("state_unwritable", `Cannot write ${this.path} ${explainDiskFault(cause)}`, { cause });
      const madeAt = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Math.abs(Date.now() - madeAt) > STALE_LOCK_MS) rmSync(lock, { recursive: true, force: true });
      return false;
    }
  }
}
