import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../harness/child.ts";
import { Gateway, OPENCLAW } from "../harness/gateway.ts";
import { pack } from "../harness/pack.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import { interleaved, NO_TARGET, print, type Row, times, verify } from "./measure.ts";

/** A plugin whose only command prints one word. It shows what OpenClaw itself spends on any plugin's command. */
async function writeEmptyPlugin(folder: string): Promise<string> {
  const command = { name: "empty", description: "Prints a word", hasSubcommands: false };
  const files = {
    "package.json": JSON.stringify({ name: "empty", version: "1.0.0", openclaw: { extensions: ["./index.mjs"] } }),
    "openclaw.plugin.json": JSON.stringify({ id: "empty", cliCommands: [command], configSchema: { type: "object" } }),
    "index.mjs": `const add = ({ program }) => program.command("empty").action(() => console.log("nothing"));
      export default { id: "empty", register: (api) => api.registerCli(add, { descriptors: [${JSON.stringify(command)}] }) };`,
  };
  await mkdir(folder);
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
  return folder;
}

/** Seconds of processor time, with the command's child processes, as the shell's `times` gives them. */
async function secondsOf({ env, stateDir }: Gateway, command: string, expected: string): Promise<number> {
  const { stdout } = await run("sh", ["-c", '"$@"; times', "sh", OPENCLAW, ...command.split(" ")], {
    cwd: stateDir,
    env,
  });
  verify(`"${expected}" in the output of ${command}`, stdout.includes(expected), true);
  const userAndSystem = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return userAndSystem.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

const folder = await mkdtemp(join(tmpdir(), "dmwork-commands-"));
const fake = await FakeDmwork.sample().listen();
const ours = await Gateway.install(await pack(folder));
const other = await Gateway.install(await writeEmptyPlugin(join(folder, "empty")));
// The tests' help with the host's imports is left out, since an operator has none.
for (const { env } of [ours, other]) delete env["NODE_OPTIONS"];
try {
  await ours.configure({ channels: { dmwork: { apiUrl: fake.apiUrl, botToken: fake.botToken } } });
  const { empty, list, ...commands } = await interleaved(
    { rounds: 3, warmUp: 1 },
    {
      empty: () => secondsOf(other, "empty", "nothing"),
      list: () => secondsOf(ours, "plugins list", "dmwork"),
      audit: () => secondsOf(ours, "dmwork audit", "No record matches"),
      explain: () => secondsOf(ours, "dmwork explain --requester Bob --target Architecture", "row 9"),
      doctor: () => secondsOf(ours, "dmwork doctor", "Account default"),
    },
  );
  const rowOf = ([name, seconds]: [string, number]): Row => ({
    work: `Processor time of openclaw dmwork ${name}`,
    measured: `${seconds.toFixed(1)} s`,
    baseline: `${empty.toFixed(1)} s, an empty plugin's command; ${list.toFixed(1)} s, plugins list`,
    ratio: times(seconds / empty),
    ...NO_TARGET,
  });
  print(Object.entries(commands).map(rowOf));
} finally {
  await Promise.all([ours.close(), other.close(), fake.close(), rm(folder, { recursive: true, force: true })]);
}
