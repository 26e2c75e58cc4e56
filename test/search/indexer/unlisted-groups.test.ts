import { assert, expect, onTestFinished, test, vi } from "vitest";
import { ANN, textsOf } from "../../recall/harness.ts";
import { eventually, filled, start, textOnDisk, world } from "../harness.ts";

const BOX = "0c5e3f1b7a2d4c689e0f1a2b3c4d5e6f";
const BOB = { requester: "bob", origin: "user:bob" };

function withBox() {
  const fake = world({ generation: "later" });
  fake.addGroup(BOX, { members: ["ann", "bot_a"], unlisted: true, silent: true });
  fake.addThread(`${BOX}____t1`, { silent: true });
  fake.post("ann", `group:${BOX}____t1`, "Zyzzyva", { silent: true });
  return fake;
}

const find = async ({ recall }, target) => textsOf(await recall.search({ ...ANN, query: "zyzzyva", target }));
const isOnDisk = ({ stateDir }, text) => textOnDisk(stateDir).includes(text);

/** The bot leaves g1. Once that has left the disk, a whole round of erasing has been through. */
async function eraseRound(fake, opened) {
  fake.removeMember("g1", "bot_a");
  await opened.recall.search({ ...ANN, query: "kafka" });
  await eventually(() => assert.isFalse(isOnDisk(opened, "PostgreSQL")));
}

test.each([
  ["stays in the index while the bot is in it", () => {}, true],
  [
    "stays when the server cannot say",
    (fake) => fake.fault("listGroupMembers", { kind: "html" }, { when: ({ params }) => params.group_no === BOX }),
    true,
  ],
  ["leaves the index with the bot", (fake) => fake.removeMember(BOX, "bot_a"), false],
])("a group that the server does not list %s", async (_name, change, isKept) => {
  const fake = withBox();
  const opened = await start("local", fake);
  expect(await find(opened, `group:${BOX}`)).toEqual(["Zyzzyva"]);
  await eventually(() => assert.isTrue(isOnDisk(opened, "Zyzzyva")));
  change(fake);
  await eraseRound(fake, opened);
  await eventually(() => assert.equal(isOnDisk(opened, "Zyzzyva"), isKept));
});

test("such a group is brought up to date like the others, once it is in the index", async () => {
  const fake = withBox();
  const first = await start("local", fake);
  await find(first, `group:${BOX}`);
  await first.recall.close();
  fake.post("ann", `group:${BOX}`, "Quokka", { silent: true });
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 3_600_000);
  onTestFinished(() => clock.mockRestore());
  const second = await start("local", fake, { stateDir: first.stateDir });
  await eventually(() => assert.isTrue(isOnDisk(second, "Quokka")));
  await filled(second);
});

test("its bare id names it for a member, and tells an outsider nothing", async () => {
  const opened = await start("scan", withBox());
  for (const target of [BOX, BOX.toUpperCase()]) expect(await find(opened, target)).toEqual(["Zyzzyva"]);
  const unknown = "f".repeat(32);
  const [closed, absent] = [
    await opened.recall.read({ ...BOB, target: BOX }),
    await opened.recall.read({ ...BOB, target: unknown }),
  ];
  expect(closed.ok).toBe(false);
  expect(JSON.stringify(closed).replaceAll(BOX, unknown)).toBe(JSON.stringify(absent));
});
