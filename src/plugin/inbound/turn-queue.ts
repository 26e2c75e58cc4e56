import { processWide } from "../process-wide.ts";

/** After this many turns in a row, a sender lets whoever else is waiting go first. */
const MAX_STREAK = 5;

interface Job {
  sender: string;
  run: () => Promise<void>;
  stop?: () => void;
}

interface Line {
  waiting: Job[];
  running?: Job;
  lastSender: string;
  streak: number;
}

/**
 * Runs one turn at a time for each session. The host would let a second sender join a running turn, and their tool
 * calls would then carry the first sender's name.
 */
export class TurnQueue {
  readonly #lines = new Map<string, Line>();

  waitingFrom(sessionKey: string, sender: string): number {
    return this.#lines.get(sessionKey)?.waiting.filter((job) => job.sender === sender).length ?? 0;
  }

  /** Stops the turn that is running in a session, whichever account's it is. */
  stopRunning(sessionKey: string): void {
    this.#lines.get(sessionKey)?.running?.stop?.();
  }

  /** When the signal ends, work that has not started leaves the line without running. */
  enqueue(sessionKey: string, turn: Job, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return Promise.resolve();
    const running = this.#lines.get(sessionKey);
    const line = running ?? { waiting: [], lastSender: turn.sender, streak: 0 };
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        line.waiting.splice(line.waiting.indexOf(job), 1);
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
      if (!running) void this.#drain(sessionKey, line);
    });
  }

  async #drain(sessionKey: string, line: Line): Promise<void> {
    this.#lines.set(sessionKey, line);
    for (;;) {
      const other = line.streak < MAX_STREAK ? 0 : line.waiting.findIndex((job) => job.sender !== line.lastSender);
      const [job] = line.waiting.splice(Math.max(0, other), 1);
      if (!job) break;
      line.streak = job.sender === line.lastSender ? line.streak + 1 : 1;
      line.lastSender = job.sender;
      line.running = job;
      await job.run();
    }
    this.#lines.delete(sessionKey);
  }
}

/** A group's session key names no account, so every account must wait in the same line. */
export function sharedTurnQueue(): TurnQueue {
  return processWide("turn-queue", () => new TurnQueue());
}
