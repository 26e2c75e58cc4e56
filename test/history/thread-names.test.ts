import { expect, test } from "vitest";
import { ANN, codeOf, dataOf, open, sample } from "../recall/harness.ts";

function crowded(nameOf) {
  const fake = sample();
  fake.addGroup("a0", { members: ["bob", "bot_a"] });
  for (let at = 0; at < 60; at++) fake.addThread(`a0____w${at}`, { name: nameOf(at) });
  const archive = (id, name) => [fake.addThread(id, { name }), fake.archiveThread(id)];
  return { fake, archive, read: (target) => open(fake).recall.read({ ...ANN, target }) };
}

test.each([
  ["Weekly N", "Weekly", "Weekly"],
  ["Weekly N", "Weekly", "the weekly thread"],
  ["Weekly N", "Weekly", "Architecture / Weekly"],
  ["Weekly N", "Weekly report", "Weekly"],
  ["Weekly", "Weekly", "Weekly"],
  ["周报N", "周报", "周报子区"],
])("sixty threads %j elsewhere do not hide her archived %j from %j", async (others, own, target) => {
  const { archive, read } = crowded((at) => others.replace("N", at));
  archive("g1____mine", own);
  expect(dataOf(await read(target)).target).toBe("group:g1____mine");
});

test("nor do they hide that two of hers fit, or change the answer for a name that none of hers has", async () => {
  const { fake, archive, read } = crowded((at) => `Weekly ${at}`);
  fake.post("bob", "group:g2", { type: 1100, short_id: "forged", thread_name: "Weekly" });
  expect(await read("Weekly")).toEqual(await read("Monthly"));
  archive("g1____one", "Weekly plan");
  fake.addThread("g2____two", { name: "Weekly lunch" });
  expect(codeOf(await read("Weekly"))).toBe("invalid_target");
});
