import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Fault } from "../../src/testing/index.ts";
import { ANN, clientOf, codeOf, open, sample, temporaryFolder } from "./harness.ts";

const READ = { ...ANN, target: "group:g1" };

const FAULTS: [Fault, RegExp][] = [
  [{ kind: "refuse", code: "auth_failed" }, /check botToken/],
  [{ kind: "html" }, /check apiUrl/],
  [{ kind: "html", status: 404 }, /check apiUrl/],
  [{ kind: "rewrite", change: () => '{"messages":7}' }, /check apiUrl/],
  [{ kind: "status", status: 502 }, /server failed/],
  [{ kind: "refuse", code: "query_failed" }, /server failed/],
  [{ kind: "rateLimit", retryAfter: 600 }, /limiting requests/],
  [{ kind: "reset" }, /cannot be reached/],
  [{ kind: "cutBody" }, /cannot be reached/],
];

describe.each(["current", "older"] as const)("on the %s server generation", (generation) => {
  describe.each(["listGroups", "listGroupMembers", "syncMessages"] as const)("when %s fails", (operation) => {
    test.each(FAULTS)("with %j, the answer is unavailable and names the cause", async (fault, cause) => {
      const fake = sample({ generation });
      fake.fault(operation, fault);
      const { recall, records, errors } = open(fake);
      const failure = { ok: false, code: "unavailable", error: expect.stringMatching(cause) };
      expect(await recall.read(READ)).toEqual(failure);
      expect(records).toMatchObject([{ result: "denied", code: "unavailable", target: "g1" }]);
      expect(errors).not.toEqual([]);
      if (operation !== "syncMessages") expect(await open(fake).recall.search(ANN)).toEqual(failure);
    });

    test("by hanging, the time limit ends the call", async () => {
      const fake = sample({ generation });
      fake.fault(operation, { kind: "hang" });
      const result = await open(fake, { timeoutMs: 50 }).recall.read(READ);
      expect(result).toMatchObject({ code: "unavailable", error: expect.stringContaining("in time") });
    });
  });

  test("the server's not-a-member refusal is no failure", async () => {
    const { recall, errors } = open(sample({ generation }));
    expect(codeOf(await recall.read({ ...ANN, target: "group:nowhere" }))).toBe("not_member");
    expect([codeOf(await recall.read(READ)), errors]).toEqual(["ok", []]);
  });
});

test("a wrong token is named and never shown", async () => {
  const fake = sample();
  const { recall, records, errors } = open(fake, {
    client: clientOf(fake, { botToken: "bf_wrong" }),
    preload: true,
    locale: "zh",
  });
  const result = await recall.read({ ...ANN, target: "user:ann" });
  expect(result).toMatchObject({ code: "unavailable", error: expect.stringContaining("botToken") });
  expect(JSON.stringify([result, records, errors.map(String)])).not.toContain("bf_wrong");
});

test("a later page that fails does not pass for the end of history", async () => {
  const fake = sample();
  for (let index = 0; index < 40; index++) fake.post("olga", "group:g1", { type: 1, content: "", visibles: ["olga"] });
  fake.fault("syncMessages", { kind: "status", status: 502 }, { when: ({ body }) => body["start_message_seq"] !== 0 });
  expect(codeOf(await open(fake).recall.read(READ))).toBe("unavailable");
});

test("a logger that throws does not make a call throw", async () => {
  const fake = sample();
  fake.fault("listGroupMembers", { kind: "reset" });
  const onError = () => {
    throw new Error("broken logger");
  };
  expect(codeOf(await open(fake, { onError }).recall.read(READ))).toBe("unavailable");
});

test("the caller's signal ends one call, not those that share its member list", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const [hold, controller] = [fake.hold("listGroupMembers"), new AbortController()];
  const [given, kept] = [recall.read(READ, { signal: controller.signal }), recall.read(READ)];
  await hold.arrived;
  controller.abort();
  expect(codeOf(await given)).toBe("unavailable");
  hold.release();
  expect(codeOf(await kept)).toBe("ok");
});

test("a closed recall refuses, and asks the server nothing", async () => {
  const fake = sample();
  const { recall } = open(fake);
  await recall.close();
  await recall.close();
  expect([codeOf(await recall.read(READ)), codeOf(await recall.search(ANN))]).toEqual(["unavailable", "unavailable"]);
  expect(fake.requests).toEqual([]);
});

test("close ends calls in flight and leaves nothing that keeps the process alive", async () => {
  const fake = await sample().listen();
  onTestFinished(() => fake.close());
  fake.fault(["listGroupMembers", "getGroupMd"], { kind: "hang" });
  const source = (path: string) => JSON.stringify(new URL(`../../src/${path}`, import.meta.url).href);
  const program = `
    import { DmworkClient } from ${source("index.ts")};
    import { createRecall } from ${source("recall/index.ts")};
    const [apiUrl, botToken, stateDir] = process.argv.slice(1);
    const client = new DmworkClient({ apiUrl, botToken, timeoutMs: 600_000 });
    const recall = createRecall({ client, stateDir, timeoutMs: 600_000 });
    const calls = [recall.read(${JSON.stringify(READ)}), recall.search(${JSON.stringify(ANN)})];
    await new Promise((resolve) => process.stdin.on("end", resolve).resume());
    await recall.close();
    const codes = (await Promise.all(calls)).map((result) => result.code);
    await new Promise((resolve) => setImmediate(resolve));
    console.log(codes.join(), process.getActiveResourcesInfo().includes("Timeout"));`;
  const args = ["--input-type=module", "-e", program, fake.apiUrl, fake.botToken, temporaryFolder()];
  const running = promisify(execFile)(process.execPath, args, { timeout: 25_000 });
  await fake.waitForRequest("getGroupMd", { timeoutMs: 20_000 });
  running.child.stdin?.end();
  expect((await running).stdout.trim()).toBe("unavailable,unavailable false");
});
