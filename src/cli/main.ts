#!/usr/bin/env node
import { createRequire } from "node:module";
import { parseArgs } from "node:util";
import { z } from "zod";
import { describeError, DmworkInputError } from "../client/errors.ts";
import { quote } from "../util/text.ts";

interface Command {
  summary: string;
  /** `run` gives the exit code. For wrong use it throws `DmworkInputError`, or lets `parseArgs` throw. */
  load: () => Promise<{ run: (args: string[]) => Promise<number> }>;
}

// Each is loaded only when it is run, because `mock` needs an optional peer.
const COMMANDS = new Map<string, Command>([
  ["verify", { summary: "Replay the Bot API's contracts against a server", load: () => import("./verify/index.ts") }],
  [
    "mock",
    { summary: "Serve a fake DMWork with sample data, and chat with your bot", load: () => import("./mock.ts") },
  ],
]);

const WRONG_USE = 2;

const manifest = z
  .object({ version: z.string(), peerDependencies: z.record(z.string(), z.string()) })
  .parse(createRequire(import.meta.url)("dmwork-bot/package.json"));

const HELP = `Usage: dmwork-bot <command> [options]

Commands:
${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(15)}${summary}`).join("\n")}

Options:
  -h, --help     Show this help, or a command's
  -v, --version  Show the version`;

async function run([name = "", ...rest]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  if (command) return (await command.load()).run(rest);
  if (name === "")
    throw new DmworkInputError("invalid_argument", `Name a command: ${[...COMMANDS.keys()].join(" or ")}.`);
  if (!name.startsWith("-")) throw new DmworkInputError("invalid_argument", `${quote(name)} is not a command.`);
  const { values } = parseArgs({
    args: [name, ...rest],
    options: { help: { type: "boolean", short: "h" }, version: { type: "boolean", short: "v" } },
  });
  console.log(values.version ? manifest.version : HELP);
  return 0;
}

function report(error: unknown, name = ""): number {
  const { code = "", message = "" } = z.object({ code: z.string(), message: z.string() }).safeParse(error).data ?? {};
  const peer = Object.entries(manifest.peerDependencies).find(([it]) => message.includes(`package '${it}'`));
  if (code === "ERR_MODULE_NOT_FOUND" && peer) {
    console.error(`dmwork-bot ${name} needs the package ${peer[0]}. Install it: npm install -D "${peer.join("@")}"`);
    return WRONG_USE;
  }
  if (error instanceof DmworkInputError || code.startsWith("ERR_PARSE_ARGS")) {
    console.error(`${message}\nSee: dmwork-bot ${COMMANDS.has(name) ? `${name} ` : ""}--help`);
    return WRONG_USE;
  }
  console.error(`dmwork-bot failed: ${describeError(error)}`);
  return 1;
}

const args = process.argv.slice(2);
process.exitCode = await run(args).catch((error: unknown) => report(error, args[0]));
