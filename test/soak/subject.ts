import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Usage } from "./wire.ts";

const KEPT_OUTPUT = 4000;
const ANSWER_MS = 60_000;

/** The parent's handle on the process under test, and on its state directory. */
export class Subject {
  /** Which start this is, from 0. Each earlier one ended in a kill. */
  life = -1;
  readonly folder: string = mkdtempSync(join(tmpdir(), "dmwork-soak-"));
  #child: ChildProcess | undefined;
  #closed: Promise<unknown> = Promise.resolve();
  #output = "";

  constructor(accounts: object) {
    const logging = { file: join(this.folder, "gateway.log"), level: "warn", consoleLevel: "warn" };
    writeFileSync(join(this.folder, "openclaw.json"), JSON.stringify({ logging, channels: { dmwork: { accounts } } }));
  }

  /** The end of what it has logged. */
  get output(): string {
    return this.#output;
  }

  start(): void {
    const env = {
      HOME: this.folder,
      OPENCLAW_STATE_DIR: join(this.folder, "state"),
      OPENCLAW_CONFIG_PATH: join(this.folder, "openclaw.json"),
      NODE_COMPILE_CACHE: process.env["NODE_COMPILE_CACHE"] ?? join(this.folder, "compiled"),
    };
    const options = { env, execArgv: ["--expose-gc"], silent: true };
    const child = fork(join(import.meta.dirname, "program.ts"), [String(++this.life)], options);
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text) => (this.#output = (this.#output + text).slice(-KEPT_OUTPUT)));
    }
    this.#child = child;
    this.#closed = once(child, "exit");
  }

  requireRunning(): void {
    const ending = this.#child?.exitCode ?? this.#child?.signalCode;
    if (ending !== null) throw new Error(`The process ended by itself (${ending}):\n${this.#output}`);
  }

  async kill(): Promise<void> {
    this.#child?.kill("SIGKILL");
    await this.#closed;
  }

  async usage({ collections = 0 } = {}): Promise<Usage> {
    this.requireRunning();
    this.#child!.send(collections);
    const [usage] = await once(this.#child!, "message", { signal: AbortSignal.timeout(ANSWER_MS) });
    return usage;
  }

  /** Stops the accounts, and says whether the process then ended by itself, with nothing left running. */
  async stop(): Promise<boolean> {
    this.requireRunning();
    this.#child!.disconnect();
    const timer = setTimeout(() => void this.kill(), ANSWER_MS);
    await this.#closed;
    clearTimeout(timer);
    return this.#child!.exitCode === 0;
  }

  async remove(): Promise<void> {
    await this.kill();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
