import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ANN, codeOf, live, open, sample, temporaryFolder, textsOf } from "../recall/harness.ts";
import { BACKENDS, textOnDisk, eventually, filled, indexing, post, postMany, start, world } from "../search/harness.ts";

const READ = { ...ANN, target: "group:g2" };

/** The command as the socket would bring it, with an id from the fake's own count. */
function clearCommand(fake, by, target, param = {}) {
  const payload = { type: 99, cmd: "messageErase", param: { erase_type: "all", from_uid: "olga", ...param } };
  return { ...live(by, target, payload), ...fake.imitateCommand(by, target, "messageErase") };
}

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test("a manager's clearing hides what came before it, and nothing after it or in a thread", async () => {
    const fake = world();
    fake.setRole("g1", "ann", "manager");
    fake.post("olga", "group:g1", "Kafka, just before");
    fake.post("olga", "group:g1____t7", "Kafka, in a thread");
    const { recall } = await start(backend, fake);
    recall.observe(clearCommand(fake, "ann", "group:g1"));
    recall.observe(await post(fake, "olga", "group:g1", "Kafka, just after"));
    expect(textsOf(await recall.read({ ...ANN, target: "group:g1" }))).toEqual(["Kafka, just after"]);
    expect(textsOf(await recall.search({ ...ANN, query: "Kafka" }))).toEqual([
      "Kafka, just after",
      "Kafka, in a thread",
    ]);
  });

  test("a plain member's imitation hides nothing, whomever it names", async () => {
    const fake = world();
    const { recall, parts } = await start(backend, fake);
    await parts.observe(clearCommand(fake, "bob", "group:g2", { channel_id: "g1" }));
    expect(textsOf(await recall.search({ ...ANN, query: "lunch" }))).toEqual(["Lunch at noon, anyone?"]);
    expect(textsOf(await recall.search({ ...ANN, query: "Friday" }))).toHaveLength(1);
  });
});

test("while the sender's role cannot be checked, the history is unavailable but not erased", async () => {
  const fake = world();
  const opened = await start("local", fake);
  const fault = fake.fault("listGroupMembers", { kind: "status", status: 502 });
  opened.recall.observe(clearCommand(fake, "bob", "group:g2"));
  expect(codeOf(await opened.recall.read({ origin: "group:g2", target: "group:g2" }))).toBe("unavailable");
  fault.clear();
  expect(textsOf(await opened.recall.search({ ...ANN, query: "lunch" }))).toHaveLength(1);
});

test("a clearing lasts through a restart, and through its sender's demotion and later imitation", async () => {
  const [fake, stateDir] = [sample(), temporaryFolder()];
  const { parts } = open(fake, { stateDir });
  await parts.observe(clearCommand(fake, "olga", "group:g2"));
  fake.post("ann", "group:g2", "after");
  fake.setRole("g2", "ann", "creator");
  await parts.observe(clearCommand(fake, "olga", "group:g2"));
  expect(textsOf(await open(fake, { stateDir }).recall.read(READ))).toEqual(["after"]);
});

test("either party clears a DM, and a clearing of one author leaves the others", async () => {
  const fake = sample();
  const { recall } = open(fake);
  recall.observe(clearCommand(fake, "ann", "user:ann"));
  recall.observe(clearCommand(fake, "olga", "group:g2", { erase_type: "from", from_uid: "ann" }));
  expect(textsOf(await recall.read({ ...ANN, target: "user:ann" }))).toEqual([]);
  expect(textsOf(await recall.read(READ)).slice(1)).toEqual(["Lunch at noon, anyone?"]);
});

test.each(["running", "stopped"])(
  "cleared text leaves the disk, and does not come back, with the index %s",
  async (state) => {
    const fake = world();
    postMany(fake, "group:g2", 2300, (at) => `zebrafish${at % 7} 斑马鱼`);
    let opened = await start("local", fake);
    const { stateDir } = opened;
    if (state === "stopped") await opened.recall.close();
    const hearer = state === "stopped" ? open(fake, { stateDir, search: { backend: "server" } }) : opened;
    await hearer.parts.observe(clearCommand(fake, "olga", "group:g2"));
    if (state === "stopped") opened = indexing(fake, { stateDir });
    await filled(opened);
    await eventually(() => expect(textOnDisk(stateDir)).not.toMatch(/zebrafish|斑马|Lunch/));
    expect(textOnDisk(stateDir)).toContain("PostgreSQL");

    await opened.parts.search.indexer.file.purge();
    await opened.recall.close();
    await filled(indexing(fake, { stateDir }));
    expect(textOnDisk(stateDir)).not.toMatch(/zebrafish|斑马|Lunch/);
  },
);

test("a list of clearings that cannot be read makes a read unavailable", async () => {
  const stateDir = temporaryFolder();
  mkdirSync(join(stateDir, "cleared.jsonl", "in-the-way"), { recursive: true });
  expect(codeOf(await open(sample(), { stateDir }).recall.read(READ))).toBe("unavailable");
});

test("the stored sample opens", async () => {
  const [fake, stateDir] = [sample(), temporaryFolder()];
  copyFileSync(new URL("../samples/cleared-v1.jsonl", import.meta.url), join(stateDir, "cleared.jsonl"));
  for (const [from, to] of [
    ["ann", "group:g1"],
    ["ann", "group:g2"],
    ["bob", "group:g2"],
  ]) {
    fake.post(from, to, `old, by ${from}`, { timestamp: 1_797_731_000 });
    fake.post(from, to, `new, by ${from}`, { timestamp: 1_797_731_280 });
  }
  const { recall, errors } = open(fake, { stateDir });
  const read = async (target) => textsOf(await recall.read({ ...ANN, target })).filter((text) => text.includes(", by"));
  expect([await read("group:g1"), await read("group:g2"), errors]).toEqual([
    ["new, by ann"],
    ["new, by ann", "old, by bob", "new, by bob"],
    [],
  ]);
});
