import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { withoutToken } from "../../client/pasted.ts";
import { describeError } from "../../client/errors.ts";
import { quote } from "../../util/text.ts";
import { HELP, type Options, readOptions, wrongUse } from "./options.ts";
import { Pins } from "./pins.ts";
import { exitCodeOf, type Report, toJson, toJunit, toTable } from "./report.ts";
import { Runner } from "./runner.ts";

/** Anything shorter is no token, and would blot out ordinary words. */
const MIN_TOKEN_LENGTH = 8;

function redact(text: string, tokens: Iterable<string>): string {
  const real = [...tokens].filter(({ length }) => length >= MIN_TOKEN_LENGTH);
  return real.reduce((rest, token) => withoutToken(rest, token, "[token]"), text);
}

async function writeJunit(file: string, content: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
  } catch (error) {
    wrongUse(`Cannot write --junit ${quote(file, 200)} (${describeError(error)}). Name a file in a writable folder.`);
  }
}

/** The first Ctrl-C lets the run put back what it has changed. */
async function verify(options: Options, tokens: Set<string>): Promise<Report> {
  const interruption = new AbortController();
  const interrupt = (): void => {
    console.error("\nStopping once this contract is done and its changes are put back.");
    interruption.abort();
  };
  const show = (line: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}`);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await new Runner(options, tokens, interruption.signal).run((done, total) =>
      show(`Checked ${done} of ${total}`),
    );
  } finally {
    show("");
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}

async function verifyAndReport(options: Options, tokens: Set<string>): Promise<number> {
  const { junit } = options;
  // Before anything is sent: a bad path is found out, and no earlier run's report can pass for this one's.
  if (junit !== undefined) await writeJunit(junit, toJunit({ results: [], problems: ["The run did not finish."] }));
  const pins = await Pins.open(options);
  const report = await pins.save(pins.hold(await verify(options, tokens)));
  console.log(redact(options.json ? toJson(report) : toTable(report), tokens));
  for (const problem of report.problems) console.error(redact(problem, tokens));
  if (junit !== undefined) await writeJunit(junit, redact(toJunit(report), tokens));
  return exitCodeOf(report);
}

export async function run(args: string[]): Promise<number> {
  const token = process.env["DMWORK_BOT_TOKEN"];
  const tokens = new Set([token?.trim() ?? ""]);
  try {
    const options = readOptions(args, token);
    if (options) return await verifyAndReport(options, tokens.add(options.token));
    console.log(HELP);
    return 0;
  } catch (error) {
    if (error instanceof Error) error.message = redact(error.message, tokens);
    throw error;
  }
}
