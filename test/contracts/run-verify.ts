import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, vi } from "vitest";
import { StatesEndpoint } from "../../src/cli/mock-states/endpoint.ts";
import { ProviderStates } from "../../src/cli/mock-states/index.ts";
import { DmworkClient } from "../../src/index.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

export function newFile(name) {
  const folder = mkdtempSync(join(tmpdir(), "dmwork-verify-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

export async function startMock(...args) {
  const child = spawn(process.execPath, ["src/cli/main.ts", "mock", ...args]);
  onTestFinished(() => void child.kill());
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  const shows = (text) => vi.waitFor(() => expect(output).toContain(text), { timeout: 25_000 });
  await shows("Type a message");
  const [, apiUrl, botToken] = /DMWORK_API_URL=(\S+)\s+export DMWORK_BOT_TOKEN=(\S+)/.exec(output);
  const [statesUrl] = /http\S+\/states/.exec(output);
  const client = new DmworkClient({ apiUrl, botToken });
  return { child, shows, output: () => output, client, apiUrl, botToken, statesUrl };
}

export async function startFake(options = {}) {
  const fake = await FakeDmwork.sample(options).listen();
  onTestFinished(() => fake.close());
  return fake;
}

/** A fake that a test can break, with the mock's own provider states. */
export async function startWithStates(generation = "current") {
  const settings = { generation, features: { search: "disabled", cards: false, speech: false, cos: false } };
  const fake = await startFake(settings);
  const endpoint = new StatesEndpoint(new ProviderStates(fake, settings));
  onTestFinished(() => endpoint.close());
  return { fake, statesUrl: await endpoint.listen(0) };
}

/** A state-change endpoint for one test. A handler that gives a `Response` chooses the whole answer. */
export async function serveStates(handle) {
  const requests = [];
  const server = createServer((incoming, outgoing) => {
    void (async () => {
      const body = await text(incoming);
      requests.push({ headers: incoming.headers, body: JSON.parse(body) });
      const result = await handle(JSON.parse(body));
      const response = result instanceof Response ? result : Response.json(result ?? {});
      outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
    })();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return { url: `http://127.0.0.1:${server.address().port}/states`, requests };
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
