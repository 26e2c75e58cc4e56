import * as fs from "node:fs";
import { mkdir, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { statePath } from "../../../src/realtime/state/file-format.ts";
import { FileStore } from "../../../src/realtime/state/file-store.ts";
import { tempDir } from "../harness.ts";

// A disk cannot be filled from a test, so its refusal is put into the one call that every write path ends with.
vi.mock("node:fs", async (original) => {
  const real = await original();
  return { ...real, appendFileSync: vi.fn(real.appendFileSync) };
});

const OWNER = { apiUrl: "https://chat.example.com/api", botId: "bot_a" };
const SAMPLE = await readFile(new URL("../../samples/inbox-v1.jsonl", import.meta.url), "utf8");

async function open(dir, owner = OWNER) {
  const reports = [];
  const store = await FileStore.open(dir, owner, ({ type, error }) => reports.push(`${type} ${error.code}`));
  onTestFinished(() => store.close().catch(() => undefined));
  return { store, reports, positions: store.positions };
}

async function dirWith(text) {
  const dir = await tempDir();
  await writeFile(statePath(dir, OWNER), text);
  return dir;
}

const contentsOf = ({ since, cursors, floors, open }) => ({ since, cursors, floors, open });

describe("the inbox's state", () => {
  it.each([
    ["as written", SAMPLE],
    ["after an editor added a BOM and CRLF", `\ufeff${SAMPLE.replaceAll("\n", "\r\n")}`],
  ])("opens version 1 %s", async (_, text) => {
    const dir = await dirWith(text);
    const { positions, reports } = await open(dir);
    expect(basename(statePath(dir, OWNER))).toBe("inbox-f6e1caa3bd19b6f9.jsonl");
    expect(contentsOf(positions)).toEqual({
      since: 1797731241002,
      cursors: new Map([
        ["group:g1", { seq: 18, timestamp: 1797731248 }],
        ["user:ann", { seq: 7, timestamp: 1797731247 }],
      ]),
      floors: new Map([["group:g2", 1797731275228]]),
      open: new Map([
        ["2134465645524193280", { id: "2134465645524193280", target: "user:ann", seq: 6, timestamp: 1797731241 }],
      ]),
    });
    expect(reports).toEqual([]);
  });

  it("is private", async () => {
    const dir = join(await tempDir(), "new", "state");
    await open(dir);
    expect((await stat(dir)).mode & 0o777).toBe(0o700);
    expect((await stat(statePath(dir, OWNER))).mode & 0o777).toBe(0o600);
  });

  it("opens version 2, and rewrites version 1 as that", async () => {
    const sample = await readFile(new URL("../../samples/inbox-v2.jsonl", import.meta.url), "utf8");
    const dir = await dirWith(SAMPLE);
    const [older, newer] = [await open(dir), await open(await dirWith(sample))];
    expect(newer.reports).toEqual([]);
    expect(contentsOf(newer.positions)).toEqual(contentsOf(older.positions));
    expect([...newer.positions.handled]).toEqual(["1000001:5d41402abc4b"]);
    expect(await readFile(statePath(dir, OWNER), "utf8")).toMatch(/^\{"format":"dmwork-inbox","version":2,/);
  });

  it("keeps the newest 5,000 handled events through a rewrite", async () => {
    const dir = await dirWith(SAMPLE);
    const { store } = await open(dir);
    for (let key = 0; key <= 5000; key++) store.record(["handled", String(key)]);
    await open(dir);
    const { handled } = (await open(dir)).positions;
    expect([handled.size, handled.has("0"), handled.has("5000")]).toEqual([5000, false, true]);
  });

  it("comes back the same after any changes, from its appended and its rewritten form", async () => {
    const target = fc.constantFrom("user:ann", "group:g1", 'group:"\n');
    const id = fc.constantFrom("1", "2", "3");
    const change = fc.oneof(
      fc.tuple(fc.constant("cursor"), target, fc.nat(9), fc.nat()),
      fc.tuple(fc.constant("open"), target, fc.integer({ min: 1, max: 9 }), fc.nat(), id),
      fc.tuple(fc.constant("done"), id),
      fc.tuple(fc.constant("floor"), target, fc.nat()),
      fc.tuple(fc.constant("forget"), target),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(change, { size: "medium" }), async (changes) => {
        const dir = await dirWith(SAMPLE);
        const { store, positions } = await open(dir);
        for (const one of changes) store.record(one);
        for (let round = 0; round < 2; round++)
          expect(contentsOf((await open(dir)).positions)).toEqual(contentsOf(positions));
      }),
      { numRuns: 30 },
    );
  });

  it("stays small, and keeps what is recorded during a rewrite", async () => {
    const dir = await dirWith(SAMPLE);
    const { store, positions } = await open(dir);
    for (let seq = 100; seq < 16_000; seq++) {
      store.record(["open", "group:g1", seq, 0, String(seq)]);
      if (seq % 50 !== 0) store.record(["done", String(seq)]);
      else await new Promise(setImmediate);
    }
    await store.close();
    expect((await readFile(statePath(dir, OWNER), "utf8")).split("\n").length).toBeLessThan(11_000);
    expect(contentsOf((await open(dir)).positions)).toEqual(contentsOf(positions));
  });

  it("drops a half-written last line and a half-written rewrite, and says so", async () => {
    const dir = await dirWith(`${SAMPLE}["done","21344656455`);
    await writeFile(`${statePath(dir, OWNER)}.tmp`, SAMPLE.slice(0, 20));
    const { positions, reports } = await open(dir);
    expect(reports).toEqual(["state_recovered state_cut_short"]);
    expect(positions.open.size).toBe(1);
    expect(await readdir(dir)).toHaveLength(1);
    expect((await open(dir)).reports).toEqual([]);
  });

  it("reads past a damaged line, reports it and keeps a copy", async () => {
    const damaged = SAMPLE.replace('["floor"', "\0\0\0");
    const dir = await dirWith(damaged);
    const { positions, reports } = await open(dir);
    expect(reports).toEqual(["state_recovered state_damaged"]);
    expect([positions.cursors.size, positions.open.size]).toEqual([2, 1]);
    expect(await readFile(`${statePath(dir, OWNER)}.damaged`, "utf8")).toBe(damaged);
  });

  it("reports any other content, and goes on from the file's last write", async () => {
    await fc.assert(
      fc.asyncProperty(fc.oneof(fc.uint8Array(), fc.json()), async (content) => {
        const dir = await dirWith(content);
        fs.utimesSync(statePath(dir, OWNER), 1000, 1000);
        const { positions, reports } = await open(dir);
        expect(reports).toEqual(["state_recovered state_damaged"]);
        expect(positions.since).toBe(1_000_000);
      }),
      { numRuns: 20, examples: [[""]] },
    );
  });

  it.each([
    ["a newer format", SAMPLE.replace('"version":1', '"version":3'), "state_too_new"],
    ["another bot's file", SAMPLE.replace("bot_a", "bot_b"), "state_mismatch"],
  ])("refuses %s and leaves it alone", async (_, text, code) => {
    const dir = await dirWith(text);
    await expect(open(dir)).rejects.toMatchObject({ code });
    expect(await readFile(statePath(dir, OWNER), "utf8")).toBe(text);
  });

  it("starts afresh for another server, and says so", async () => {
    const dir = await dirWith(SAMPLE);
    const { positions, reports } = await open(dir, { ...OWNER, apiUrl: "https://other.example.com" });
    expect(reports).toEqual(["state_recovered state_foreign"]);
    expect(positions.cursors.size).toBe(0);
    expect(await readFile(statePath(dir, OWNER), "utf8")).toBe(SAMPLE);
  });

  it("names the path and the fix when the directory is unusable", async () => {
    const dir = await dirWith(SAMPLE);
    await expect(open(statePath(dir, OWNER))).rejects.toThrow(/inbox-.*\(EEXIST\). Check that stateDir is a directory/);
    const other = await tempDir();
    await mkdir(statePath(other, OWNER));
    await expect(open(other)).rejects.toMatchObject({ code: "state_unusable" });
  });

  it("refuses to open on a read-only file system, and leaves the state whole", async () => {
    const dir = await dirWith(SAMPLE);
    vi.mocked(fs.appendFileSync).mockImplementationOnce(() => {
      throw Object.assign(new Error("read-only"), { code: "EROFS" });
    });
    await expect(open(dir)).rejects.toThrow(/\(EROFS\). The file system is read-only/);
    expect(await readFile(statePath(dir, OWNER), "utf8")).toBe(SAMPLE);
  });

  it("reports a full disk, keeps a true earlier state, and catches up once there is room", async () => {
    const dir = await dirWith(SAMPLE);
    const { store, positions, reports } = await open(dir);
    const append = vi.mocked(fs.appendFileSync).mockImplementation((fd, text) => {
      fs.writeSync(fd, text.slice(0, 9));
      throw Object.assign(new Error("no space"), { code: "ENOSPC" });
    });
    onTestFinished(() => append.mockReset());
    store.record(["open", "group:g1", 19, 0, "19"]);
    store.record(["cursor", "group:g1", 20, 0]);
    expect(reports).toEqual(["error state_unusable"]);
    await expect(store.flush()).rejects.toThrow(/The disk is full/);
    append.mockReset();

    const afterCrash = await open(await dirWith(await readFile(statePath(dir, OWNER))));
    expect(afterCrash.positions.cursors.get("group:g1").seq).toBe(18);
    await store.flush();
    expect(contentsOf((await open(dir)).positions)).toEqual(contentsOf(positions));
  });

  it("writes itself again when its directory is removed", async () => {
    const dir = await dirWith(SAMPLE);
    const { store, positions, reports } = await open(dir);
    await rm(dir, { recursive: true });
    await store.flush();
    expect(reports).toEqual(["state_recovered state_replaced"]);
    expect(contentsOf((await open(dir)).positions)).toEqual(contentsOf(positions));
  });
});
