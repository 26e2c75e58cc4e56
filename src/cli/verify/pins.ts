import { describeError } from "../../client/errors.ts";
import type { Options } from "./options.ts";
import { interactionsFor } from "./pact.ts";
import { keyOf, type Pin, PinFile } from "./pin-file.ts";
import { ENDED_EARLY, exitCodeOf, type Report, type Result } from "./report.ts";

const UNKNOWN = "this version of dmwork-bot has no such contract. If it was renamed or dropped, delete its line";

function lost({ operation, description }: Pin, reason: string): Result {
  return { operation, description, status: "failed", lost: true, reason: `pinned, but ${reason}`, differences: [] };
}

function without(pins: Pin[], others: Pin[]): Pin[] {
  const keys = new Set(others.map(keyOf));
  return pins.filter((pin) => !keys.has(keyOf(pin)));
}

const checkedIn = ({ results }: Report): Result[] => results.filter(({ status }) => status !== "skipped");

/** Which contracts a run must check, and where to record those that it did. */
export class Pins {
  readonly #only: string[];
  readonly #required: Pin[] | undefined;
  readonly #record: PinFile | undefined;

  /** Refuses a bad file before anything is sent. */
  static async open({ pins, savePins, only }: Options): Promise<Pins> {
    const required = pins === undefined ? undefined : await new PinFile("pins", pins).read();
    const record = savePins === undefined ? undefined : new PinFile("save-pins", savePins);
    await record?.checkWritable();
    return new Pins(only, required, record);
  }

  private constructor(only: string[], required: Pin[] | undefined, record: PinFile | undefined) {
    this.#only = only;
    this.#required = required;
    this.#record = record;
  }

  /** The report, with each pinned contract that was not checked as a failure. */
  hold(report: Report): Report {
    if (!this.#required) return report;
    const pinned = new Set(this.#required.map(keyOf));
    // A run that ended early exits with 2, and says nothing about the contracts that it did not reach.
    const isLost = (it: Result): boolean =>
      it.status === "skipped" && it.reason !== ENDED_EARLY && pinned.has(keyOf(it));
    const results = [
      ...report.results.map((result) => (isLost(result) ? lost(result, `skipped: ${result.reason}`) : result)),
      ...this.#notRun(without(this.#required, report.results)),
    ];
    const fresh = without(checkedIn(report), this.#required).length;
    const notes = fresh > 0 && !this.#record ? [`Checked but not pinned: ${fresh}. --save-pins adds them.`] : [];
    return { ...report, results, notes: [...report.notes, ...notes] };
  }

  /** The report, with what became of `--save-pins`. */
  async save(report: Report): Promise<Report> {
    if (!this.#record) return report;
    const noting = (...notes: string[]): Report => ({ ...report, notes: [...report.notes, ...notes] });
    // One failure can turn other contracts into skips, and the list would be short from its first day.
    if (exitCodeOf(report) !== 0) return noting("--save-pins saved nothing, because the run did not pass.");
    const checked = checkedIn(report);
    try {
      const before = await this.#record.add(checked);
      const [added, kept] = [without(checked, before).length, without(before, checked).length];
      const summary = `--save-pins added ${added}, and the file now pins ${before.length + added}.`;
      return kept === 0 ? noting(summary) : noting(summary, `Still pinned, though not checked in this run: ${kept}.`);
    } catch (error) {
      return { ...report, problems: [...report.problems, describeError(error)] };
    }
  }

  #notRun(pins: Pin[]): Result[] {
    if (pins.length === 0) return [];
    const packaged = interactionsFor("older").map(({ comments, description }) => ({ ...comments, description }));
    return pins.map((pin) => {
      const contract = packaged.find((it) => keyOf(it) === keyOf(pin));
      if (!contract) return lost(pin, UNKNOWN);
      const isLeftOut = this.#only.length > 0 && !this.#only.includes(contract.operation);
      return lost(
        contract,
        isLeftOut ? "--only left it out" : "it is for the older generation, and this server is not",
      );
    });
  }
}
