import { mkdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { AuditLog } from "../../src/access/audit.ts";
import { ANN, BOB, codeOf, open, revokeCommand, sample, temporaryFolder, textsOf } from "../recall/harness.ts";
import { breakDisk, DISK_FAULTS } from "./disk.ts";

const READ = { ...ANN, target: "group:g1" };
const codesOf = (errors) => errors.map(({ code }) => code).filter((code) => code.startsWith("state_"));

/** Each file holds a restriction on a group. `holds` asks in a way that only the file, or memory, can answer. */
const FILES = {
  "recalled.jsonl": {
    restrict: async (fake, { parts }, group) => {
      const message = fake.post("ann", `group:${group}`, "oops");
      await parts.sources.access.revoked.observe(revokeCommand("ann", `group:${group}`, message));
    },
    holds: async (_, { recall }, group) => {
      const target = `group:${group}`;
      return !textsOf(await recall.read({ requester: "ann", origin: target, target })).includes("oops");
    },
  },
  "opt-outs.jsonl": {
    restrict: async (fake, { parts }, group) => {
      fake.setMd(group, "crossChannelQueryable: false");
      await parts.sources.access.optOuts.fresh(group);
    },
    holds: async (fake, { recall }, group) => {
      const fault = fake.fault("getGroupMd", { kind: "status", status: 503 });
      const result = await recall.read({ ...ANN, target: `group:${group}` });
      fault.clear();
      return codeOf(result) === "opted_out";
    },
  },
};

describe.each(Object.entries(FILES))("%s", (name, { restrict, holds }) => {
  function start() {
    const [fake, stateDir] = [sample(), temporaryFolder()];
    const restart = () => open(fake, { stateDir });
    return { fake, stateDir, path: join(stateDir, name), restart, running: restart() };
  }

  test.each(DISK_FAULTS)("on %s an entry holds, the fix is named, and it is saved later", async (code, fix) => {
    const { fake, path, running, restart } = start();
    const mend = breakDisk(code);
    await restrict(fake, running, "g1");
    expect(await holds(fake, running, "g1")).toBe(true);
    expect(running.errors[0]).toMatchObject({ code: "state_unwritable", message: expect.stringContaining(path) });
    expect(running.errors[0].message).toContain(fix);
    mend();
    await running.recall.close();
    expect(await holds(fake, restart(), "g1")).toBe(true);
  });

  test("a half-written last line is reported once, and costs no other entry", async () => {
    const { fake, path, running, restart } = start();
    await restrict(fake, running, "g1");
    await running.recall.close();
    writeFileSync(path, '{"v":1,"', { flag: "a" });
    const next = restart();
    expect(await holds(fake, next, "g1")).toBe(true);
    expect(codesOf(next.errors)).toEqual(["state_damaged"]);
    await restrict(fake, next, "g2");
    expect(codesOf(next.errors)).toEqual(["state_damaged"]);
    expect(await holds(fake, restart(), "g2")).toBe(true);
  });

  test("wherever the file is cut within a line, the entry holds or the damage is reported", async () => {
    const { fake, path, running, restart } = start();
    await restrict(fake, running, "g1");
    await running.recall.close();
    for (let size = statSync(path).size; size > 0; size--) {
      truncateSync(path, size);
      const next = restart();
      const isKept = await holds(fake, next, "g1");
      expect(isKept || codesOf(next.errors).includes("state_damaged"), `cut at ${size}`).toBe(true);
      await next.recall.close();
    }
  });

  test.each([
    ["zeros, as after a power cut", (text) => `\0\0\0\0\n${text}`, ["state_damaged"]],
    ["a BOM and CRLF from an editor", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`, []],
  ])("it is read past %s", async (_, change, reported) => {
    const { fake, path, running, restart } = start();
    await restrict(fake, running, "g1");
    await running.recall.close();
    writeFileSync(path, change(readFileSync(path, "utf8")));
    const next = restart();
    expect(await holds(fake, next, "g1")).toBe(true);
    expect(codesOf(next.errors)).toEqual(reported);
  });

  describe.each([
    ["its directory is removed", ({ stateDir }) => rmSync(stateDir, { recursive: true })],
    ["it is emptied", ({ path }) => truncateSync(path)],
    ["it is replaced by a longer one", ({ path }) => writeFileSync(path, "\n".repeat(2000))],
  ])("when %s while in use", (_, damage) => {
    test.each([
      ["the next read", (fake, running) => holds(fake, running, "g1")],
      ["the next entry", (fake, running) => restrict(fake, running, "g2")],
      ["closing", (_, running) => running.recall.close()],
    ])("%s reports that, and writes it again", async (_, next) => {
      const world = start();
      const { fake, running, restart } = world;
      await restrict(fake, running, "g1");
      damage(world);
      await next(fake, running);
      expect(codesOf(running.errors)).toEqual(["state_replaced"]);
      expect(await holds(fake, restart(), "g1")).toBe(true);
    });
  });
});

describe("audit.jsonl", () => {
  test.each(DISK_FAULTS)("on %s an allow and a denial each report the file and the fix", async (code, fix) => {
    const stateDir = temporaryFolder();
    const { recall, errors } = open(sample(), { stateDir });
    breakDisk(code);
    expect(codeOf(await recall.read({ ...BOB, target: "group:g1" }))).toBe("not_member");
    expect(codeOf(await recall.read(READ))).toBe("unavailable");
    expect(errors.length).toBeGreaterThanOrEqual(2);
    for (const { message } of errors) expect(message).toMatch(new RegExp(`audit\\.jsonl \\(${code}\\).*${fix}`));
  });

  test("with a directory in its place, nothing is shown and the log does not pass for empty", async () => {
    const stateDir = temporaryFolder();
    mkdirSync(join(stateDir, "audit.jsonl"));
    const { recall, errors } = open(sample(), { stateDir });
    expect(codeOf(await recall.read(READ))).toBe("unavailable");
    expect(errors[0].message).toContain("move it away");
    await expect(Array.fromAsync(new AuditLog(stateDir).read(() => undefined))).rejects.toThrow("EISDIR");
  });

  test("a half-written line at its very end is reported", async () => {
    const stateDir = temporaryFolder();
    const { recall } = open(sample(), { stateDir });
    await recall.read(READ);
    writeFileSync(join(stateDir, "audit.jsonl"), '{"v":1,"ts', { flag: "a" });
    const damaged = [];
    expect(await Array.fromAsync(new AuditLog(stateDir).read((_, line) => damaged.push(line)))).toHaveLength(1);
    expect(damaged).toEqual([2]);
  });
});
