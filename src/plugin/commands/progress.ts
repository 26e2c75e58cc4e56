import type { Terminal } from "./terminal.ts";

const WIDTH = 24;
const REDRAW_MS = 100;
/** A log cannot redraw a line, so it gets one this often. */
const LOG_MS = 5000;

export class ProgressBar {
  readonly #terminal: Terminal;
  #latest = "";
  #drawn = "";
  #drawnAt = -Infinity;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  show(done: number, total: number, label: string): void {
    const filled = total > 0 ? Math.floor(WIDTH * Math.min(1, done / total)) : 0;
    this.#latest = `[${"#".repeat(filled).padEnd(WIDTH, "-")}] ${done}/${total} ${label}`;
    if (performance.now() - this.#drawnAt >= (this.#terminal.interactive ? REDRAW_MS : LOG_MS)) this.#draw();
  }

  end(): void {
    this.#draw();
    if (this.#terminal.interactive && this.#drawn !== "") this.#terminal.err("\n");
  }

  #draw(): void {
    if (this.#latest === this.#drawn) return;
    this.#terminal.err(
      this.#terminal.interactive ? `\r${this.#latest.padEnd(this.#drawn.length)}` : `${this.#latest}\n`,
    );
    this.#drawn = this.#latest;
    this.#drawnAt = performance.now();
  }
}
