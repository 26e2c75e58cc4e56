import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { FakeDmwork } from "../../src/testing/index.ts";

export async function startFake(options = {}) {
  const fake = await FakeDmwork.sample(options).listen();
  onTestFinished(() => fake.close());
  return fake;
}

export function startVerify(args, token) {
  const env = { DMWORK_BOT_TOKEN: token, NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE };
  const child = spawn(process.execPath, ["src/cli/main.ts", "verify", ...args], { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  const parts = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { child, ended: parts.then(([stdout, stderr, [code]]) => ({ stdout, stderr, code })) };
}

/** Runs the command against a fake, and reads its JSON. */
export async function verify(fake, ...args) {
  const run = await startVerify(["--url", fake.apiUrl, "--json", ...args], fake.botToken).ended;
  const report = JSON.parse(run.stdout || "{}");
  const having = (wanted) => report.results?.filter(({ status }) => status === wanted);
  return { ...run, report, passed: having("passed"), failed: having("failed"), skipped: having("skipped") };
}

export function rewrite(fake, operation, change) {
  fake.fault(operation, { kind: "rewrite", change });
}

/** Turns a page round without parsing its ids, which would round them. */
export function reverseHistory(fake) {
  rewrite(fake, "syncMessages", (body) =>
    body.replace(/"messages":\[(.+)\]/, (_all, list) => {
      return `"messages":[${list.split(/(?<=\}),(?=\{"header")/).reverse().join(",")}]`;
    }),
  );
}
