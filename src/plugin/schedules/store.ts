import { mkdirSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { DmworkError } from "../../client/errors.ts";
import { explainDiskFault, systemCode } from "../../util/disk.ts";
import { parseJson } from "../../util/json.ts";
import { processWide } from "../../util/process-wide.ts";
import { readText, stateDirOf, writeState } from "../state.ts";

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
  /** Set if `prompt` is a reminder's own words, which are posted with no model. */
  isText: z.boolean().optional(),
  /** Absent for a job that runs once. */
  cron: z.string().optional(),
  timeZone: z.string(),
  /** Its next run, in milliseconds since 1970. */
  due: z.number(),
  /** Set while its maker has left or cannot be reached. */
  paused: z.boolean().optional(),
  isToldOfPause: z.boolean().optional(),
  /** Set until the chat has been shown it. It does not run before that. */
  unconfirmed: z.boolean().optional(),
  /** Set while the run at `due` is being tried again: when it first failed, and how many turns it has used up. */
  failing: z.object({ since: z.number(), retry: z.int().min(0) }).optional(),
  /** The groups, as targets, that its maker has let it read although not everyone where it posts may. */
  sources: z.array(z.string()).optional(),
  /** Set once its maker has been told that it was refused a group. */
  isToldOfSources: z.boolean().optional(),
  /** Set for a watch, which has no runs. `prompt` is then its query, `due` when it was made, and `target` its maker's DM. */
  watch: z
    .object({
      /** With none, it covers all her groups. The names are those of when it was made. */
      places: z.array(z.object({ target: z.string(), name: z.string() })).optional(),
      from: z.object({ uid: z.string(), name: z.string() }).optional(),
      /** The group or thread in which it was made, if that was not her DM. */
      madeIn: z.string().optional(),
    })
    .optional(),
});
const fileSchema = z.object({ v: z.literal(1), jobs: z.array(jobSchema) });

export type Job = z.infer<typeof jobSchema>;

interface Shared {
  held: Set<string>;
  onChange?: (() => void) | undefined;
}

/** One account's `schedules.json`. The gateway and the command line both change it, so it is read for each use. */
export class ScheduleStore {
  readonly path: string;
  /** Checking a thousand schedules takes far longer than reading them, so the same text is checked once. */
  #checked: { text: string; jobs: Job[] } | undefined;

  /** A run outlasts a restart of its account, whose new scheduler must neither begin it again nor miss its end. */
  readonly #shared: Shared;

  constructor(accountId: string) {
    this.path = join(stateDirOf(accountId), "schedules.json");
    this.#shared = processWide(`schedules ${this.path}`, () => ({ held: new Set<string>() }));
  }

  /** Until the signal ends, the listener is told of each change that this process makes, and of each hold's end. */
  watch(listener: () => void, signal: AbortSignal): void {
    const shared = this.#shared;
    shared.onChange = listener;
    signal.addEventListener("abort", () => shared.onChange === listener && delete shared.onChange);
  }

  /** A file that cannot be read is an error, so that it is never taken for an empty one and overwritten. */
  all(): Job[] {
    const text = readText(this.path);
    if (text === "missing") return [];
    if (text !== "damaged" && text.text !== this.#checked?.text) {
      const jobs = fileSchema.safeParse(parseJson(text.text)).data?.jobs;
      this.#checked = jobs && { ...text, jobs };
    }
    if (text !== "damaged" && this.#checked) return [...this.#checked.jobs];
    const advice = "Repair it, or move it away to start with no schedules.";
    throw new DmworkError("state_unreadable", `${this.path} is damaged, or a newer release wrote it. ${advice}`);
  }

  /** Changes whenever the file does, and is far cheaper than reading it. */
  stamp(): string {
    const { ino, mtimeMs, size } = statSync(this.path, { throwIfNoEntry: false }) ?? {};
    return `${ino} ${mtimeMs} ${size}`;
  }

  find(id: string): Job | undefined {
    return this.all().find((job) => job.id === id);
  }

  /** Keeps every scheduler of this process away from a schedule, until the function that it gives is called. */
  hold(id: string): () => void {
    this.#shared.held.add(id);
    return () => {
      this.#shared.held.delete(id);
      this.#shared.onChange?.();
    };
  }

  isHeld(id: string): boolean {
    return this.#shared.held.has(id);
  }

  async change(work: (jobs: Job[]) => Job[]): Promise<void> {
    const lock = `${this.path}.lock`;
    while (!this.#take(lock)) await sleep(20);
    try {
      const file = { v: 1, jobs: work(this.all()) };
      writeState(this.path, file);
      this.#checked = { text: JSON.stringify(file), jobs: file.jobs };
    } finally {
      rmSync(lock, { recursive: true, force: true });
    }
    this.#shared.onChange?.();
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
