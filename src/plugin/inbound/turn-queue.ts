import { processWide } from "../../util/process-wide.ts";

/** After this many turns in a row, a sender lets whoever else is waiting go first. */
const MAX_STREAK = 5;
const MAX_RUNNING_PER_SENDER = 2;

interface Job {
  /** The same for one person in every conversation. */
  sender: string;
  /** It neither counts towards its sender's share, nor waits for it. */
  passesShare?: boolean;
  run: () => Promise<void>;
  stop?: () => void;
}

interface Line {
  waiting: Job[];
  running?: Job | undefined;
  lastSender: string;
  streak: number;
}

/**
 * Runs one turn at a time for each session. The host would let a second sender join a running turn, and their tool
 * calls would then carry the first sender's name. It also keeps one person from taking all of the host's slots.
 */
export class TurnQueue {
  /** A line that has just been served comes last, so that a sender's conversations take turns. */
  readonly #lines = new Map<string, Line>();

  waitingFrom(sessionKey: string, sender: string): number {
    return this.#lines.get(sessionKey)?.waiting.filter((job) => job.sender === sender).length ?? 0;
  }

  /** Stops a session's running turn, whichever account's it is, or else the one that waits there for its sender's share. */
  stopRunning(sessionKey: string): void {
    const line = this.#lines.get(sessionKey);
    const job = line?.running ?? line?.waiting[0];
    job?.stop?.();
    if (job && !line?.running) job.passesShare = true;
    this.#startTurns();
  }

  /** When the signal ends, work that has not started leaves the line without running. */
  enqueue(sessionKey: string, turn: Job, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return Promise.resolve();
    const line = this.#lines.get(sessionKey) ?? { waiting: [], lastSender: turn.sender, streak: 0 };
    this.#lines.set(sessionKey, line);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        line.waiting.splice(line.waiting.indexOf(job), 1);
        if (!line.running && line.waiting.length === 0) this.#lines.delete(sessionKey);
        resolve();
      };
      const job: Job = {
        ...turn,
        run: () => {
          signal.removeEventListener("abort", leave);
          return Promise.resolve().then(turn.run).then(resolve, reject);
        },
      };
      signal.addEventListener("abort", leave, { once: true });
      line.waiting.push(job);
      this.#startTurns();
    });
  }

  #startTurns(): void {
    const counted = [...this.#lines.values()].flatMap(({ running }) =>
      running && !running.passesShare ? running : [],
    );
    const mayStart = ({ sender, passesShare }: Job): boolean =>
      passesShare === true || counted.filter((job) => job.sender === sender).length < MAX_RUNNING_PER_SENDER;
    for (const [sessionKey, line] of this.#lines) {
      const ready = line.running ? [] : line.waiting.filter(mayStart);
      const other = line.streak < MAX_STREAK ? undefined : ready.find(({ sender }) => sender !== line.lastSender);
      const job = other ?? ready[0];
      if (!job) continue;
      if (!job.passesShare) counted.push(job);
      void this.#run(sessionKey, line, job);
    }
  }

  async #run(sessionKey: string, line: Line, job: Job): Promise<void> {
    line.waiting.splice(line.waiting.indexOf(job), 1);
    line.streak = job.sender === line.lastSender ? line.streak + 1 : 1;
    line.lastSender = job.sender;
    line.running = job;
    await job.run();
    line.running = undefined;
    this.#lines.delete(sessionKey);
    if (line.waiting.length > 0) this.#lines.set(sessionKey, line);
    this.#startTurns();
  }
}

/** A group's session key names no account, so every account must wait in the same line. */
export function sharedTurnQueue(): TurnQueue {
  return processWide("turn-queue", () => new TurnQueue());
}
