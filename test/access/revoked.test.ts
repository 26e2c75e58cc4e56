import { appendFileSync, copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseTarget } from "../../src/client/target.ts";
import {
  ANN,
  codeOf,
  OLGA,
  open,
  type Options,
  revokeCommand,
  sample,
  temporaryFolder,
  textsOf,
} from "../recall/harness.ts";

/** ann made g3 and max manages it. olga, the bot's owner, and bob are plain members. */
function world(options: Options = {}) {
  const fake = sample();
  for (const uid of ["max", "cy"]) fake.addPerson(uid);
  fake.addGroup("g3", { members: ["ann", "olga", "bob", "cy", "bot_a"], managers: ["max"], silent: true });
  fake.addThread("g3____t1", { silent: true });
  return { fake, ...open(fake, options) };
}

const READ = { ...ANN, target: "group:g3" };

test.each(
  ["group:g3", "group:g3____t1"].flatMap((target) => [
    { target, author: "bob", by: "bob", shown: [] },
    { target, author: "bob", by: "max", shown: [] },
    { target, author: "bob", by: "ann", shown: [] },
    { target, author: "bot_a", by: "olga", shown: [] },
    { target, author: "bob", by: "cy", shown: ["oops"] },
    { target, author: "bob", by: "olga", shown: ["oops"] },
    { target, author: "bot_a", by: "cy", shown: ["oops"] },
  ]),
)(
  "$by revokes $author's message in $target, leaving $shown, also after a restart",
  async ({ target, author, by, shown }) => {
    const stateDir = temporaryFolder();
    const { fake, recall } = world({ stateDir });
    recall.observe(revokeCommand(by, target, fake.post(author, target, "oops")));
    expect(textsOf(await recall.read({ ...ANN, target }))).toEqual(shown);
    await recall.close();
    fake.setRole("g3", "max", "member");
    expect(textsOf(await open(fake, { stateDir }).recall.read({ ...ANN, origin: target, target }))).toEqual(shown);
  },
);

test("in a DM people recall their own messages, and the owner the bot's too", async () => {
  const { fake, recall } = world();
  for (const uid of ["ann", "olga"]) {
    recall.observe(revokeCommand(uid, `user:${uid}`, fake.post(uid, "user:bot_a", "mine")));
    recall.observe(revokeCommand(uid, `user:${uid}`, fake.post("bot_a", `user:${uid}`, "the bot's")));
  }
  expect(textsOf(await recall.read({ ...ANN, target: "user:ann", after: 2 }))).toEqual(["the bot's"]);
  expect(textsOf(await recall.read({ ...OLGA, target: "user:olga" }))).toEqual([]);
});

test("the creator of one group cannot recall a message of another", async () => {
  const { fake, recall } = world();
  recall.observe(revokeCommand("olga", "group:g1", fake.post("bob", "group:g3", "stays")));
  expect(textsOf(await recall.read(READ))).toEqual(["stays"]);
});

test("an imitator does not undo the author's recall", async () => {
  const { fake, recall } = world();
  const message = fake.post("bob", "group:g3", "oops");
  for (const by of ["cy", "bob", "cy"]) recall.observe(revokeCommand(by, "group:g3", message));
  expect(textsOf(await recall.read(READ))).toEqual([]);
});

test("while the recaller's role cannot be checked, the message stays hidden", async () => {
  const { fake, recall } = world();
  const fault = fake.fault("listGroupMembers", { kind: "status", status: 502 });
  recall.observe(revokeCommand("cy", "group:g3", fake.post("bob", "group:g3", "stays")));
  // With no requester the read itself needs no member list.
  const here = { origin: "group:g3", target: "group:g3" };
  expect(textsOf(await recall.read(here))).toEqual([]);
  fault.clear();
  expect(textsOf(await recall.read(here))).toEqual(["stays"]);
});

test("a revocation that the bot never heard of stays readable", async () => {
  const { fake, recall } = world();
  fake.recall(fake.post("bob", "group:g3", "oops"), { silent: true });
  expect(textsOf(await recall.read(READ))).toEqual(["oops"]);
});

test("another process of the account sees a revocation at once, past a half-written line", async () => {
  const stateDir = temporaryFolder();
  const { fake, recall } = world({ stateDir });
  const other = open(fake, { stateDir });
  const message = fake.post("bob", "group:g3", "oops");
  appendFileSync(join(stateDir, "recalled.jsonl"), '{"v":1,"scope":"gro');
  expect(textsOf(await other.recall.read(READ))).toEqual(["oops"]);
  recall.observe(revokeCommand("bob", "group:g3", message));
  expect(textsOf(await other.recall.read(READ))).toEqual([]);
  expect(other.errors).toMatchObject([{ code: "state_damaged" }]);
});

test("a revocation that cannot be saved holds, is reported, and is saved later", async () => {
  const stateDir = join(temporaryFolder(), "state");
  writeFileSync(stateDir, "a file in the folder's place");
  const { fake, recall, errors } = world({ stateDir });
  recall.observe(revokeCommand("bob", "group:g3", fake.post("bob", "group:g3", "oops")));
  expect(textsOf(await recall.read({ ...READ, origin: "group:g3" }))).toEqual([]);
  expect(errors[0]).toMatchObject({ code: "state_unwritable" });
  rmSync(stateDir);
  await recall.close();
  expect(textsOf(await open(fake, { stateDir }).recall.read(READ))).toEqual([]);
});

test("nothing is shown while the file of revocations cannot be read", async () => {
  const stateDir = temporaryFolder();
  mkdirSync(join(stateDir, "recalled.jsonl", "in-the-way"), { recursive: true });
  expect(codeOf(await world({ stateDir }).recall.read(READ))).toBe("unavailable");
});

test("the stored sample opens", async () => {
  const stateDir = temporaryFolder();
  copyFileSync(new URL("../samples/recalled-v1.jsonl", import.meta.url), join(stateDir, "recalled.jsonl"));
  const { parts, errors } = world({ stateDir });
  parts.sources.access.revoked.catchUp();
  await parts.sources.access.revoked.judge(parseTarget("group:g1"));
  const has = (target: string, id: number, from_uid: string) =>
    parts.sources.access.revoked.has({ ...parseTarget(target), message_id: `203100000000000000${id}`, from_uid });
  const hidden = [has("user:ann", 1, "ann"), has("group:g1____t7", 2, "ann"), has("group:g2", 4, "bot_b")];
  expect([hidden, has("group:g2", 3, "ann"), errors]).toEqual([[true, true, true], false, []]);
});
