/** One line of the table. Each program here prints a JSON list of them. */
export interface Row {
  work: string;
  measured: string;
  baseline: string;
  /** The measured figure over the baseline's. */
  ratio: string;
  /** A count or a ratio. A time, a speed or a size would hold for one machine only. */
  target: string;
  met: boolean;
}

/** For a row that only reports. */
export const NO_TARGET: Pick<Row, "target" | "met"> = { target: "none", met: true };

export const count = (value: number): string => Math.round(value).toLocaleString("en");
export const millis = (value: number): string => `${value < 100 ? value.toPrecision(3) : count(value)} ms`;
export const times = (ratio: number): string => `${ratio < 100 ? ratio.toPrecision(3) : count(ratio)}×`;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? NaN;
}

/** Milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Gives each contender's median. They take turns, and each round has another first, so that drift hits all alike. */
export async function interleaved<Name extends string>(
  { rounds, warmUp }: { rounds: number; warmUp: number },
  contenders: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contenders);
  const runs = entries.map(([name, run]) => ({ name, run, samples: [] as number[] }));
  for (let round = 0; round < warmUp + rounds; round++) {
    const first = round % runs.length;
    for (const { run, samples } of [...runs.slice(first), ...runs.slice(0, first)]) samples.push(await run());
  }
  const medians = runs.map(({ name, samples }) => [name, median(samples.slice(warmUp))]);
  return Object.fromEntries(medians) as Record<Name, number>;
}

/** A run that did not do its work must not be timed as if it had. */
export function verify(what: string, found: unknown, expected: unknown): void {
  if (found !== expected) throw new Error(`${what}: expected ${String(expected)}, found ${String(found)}.`);
}

/** Whether the program's arguments name this part of its work. With no arguments, all are picked. */
export function isPicked(part: string): boolean {
  const parts = process.argv.slice(2);
  return parts.length === 0 || parts.includes(part);
}

export function print(rows: readonly Row[]): void {
  console.log(JSON.stringify(rows, undefined, 2));
}
