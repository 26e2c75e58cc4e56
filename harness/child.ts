import { spawn } from "node:child_process";

const STOP_GRACE_MS = 20_000;

export interface Finished {
  code: number | null;
  stdout: string;
  /** Both streams, in order. */
  output: string;
}

/** A program in a process group of its own, so that stopping it reaches its children and nothing else. */
export class Child {
  stdout = "";
  output = "";
  running = true;
  readonly finished: Promise<Finished>;
  readonly #pid: number | undefined;

  constructor(command: string, args: readonly string[], options: { cwd: string; env?: NodeJS.ProcessEnv }) {
    const child = spawn(command, args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    this.#pid = child.pid;
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      this.stdout += text;
      this.output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => (this.output += text));
    child.on("error", (error) => (this.output += `${error.message}\n`));
    const kill = (): void => this.#signal("SIGKILL");
    const interrupted = (): void => process.exit(130);
    process.on("exit", kill).on("SIGINT", interrupted).on("SIGTERM", interrupted);
    this.finished = new Promise((resolve) => {
      child.on("close", (code) => {
        this.running = false;
        process.off("exit", kill).off("SIGINT", interrupted).off("SIGTERM", interrupted);
        resolve({ code, stdout: this.stdout, output: this.output });
      });
    });
  }

  async stop(signal: "SIGTERM" | "SIGKILL" = "SIGTERM"): Promise<void> {
    this.#signal(signal);
    const timer = setTimeout(() => this.#signal("SIGKILL"), STOP_GRACE_MS);
    await this.finished;
    clearTimeout(timer);
  }

  #signal(signal: NodeJS.Signals): void {
    try {
      if (this.running && this.#pid !== undefined) process.kill(-this.#pid, signal);
    } catch {
      // It ended in the meantime.
    }
  }
}

export async function run(
  command: string,
  args: readonly string[],
  options: { cwd: string; env?: NodeJS.ProcessEnv },
  timeoutMs = 300_000,
): Promise<Finished> {
  const child = new Child(command, args, options);
  const timer = setTimeout(() => void child.stop(), timeoutMs);
  return child.finished.finally(() => clearTimeout(timer));
}

export function succeeded(what: string, finished: Finished): Finished {
  if (finished.code !== 0) throw new Error(`${what} failed with exit code ${finished.code}:\n${finished.output}`);
  return finished;
}
