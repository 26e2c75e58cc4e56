import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveTarget } from "../../src/history/targets.ts";
import { ANN, codeOf, open, sample } from "../recall/harness.ts";

const IN_G2 = { requester: "ann", origin: "group:g2" };

function addGroup(fake, groupNo, name, threads = [], members = ["ann"]) {
  fake.addGroup(groupNo, { name, members: ["olga", "bot_a", ...members] });
  threads.forEach((thread, at) => fake.addThread(`${groupNo}____t${at}`, { name: thread }));
}

/** The conversation that a name stands for, or all that its refusal says. */
async function lookUp({ parts: { calls, sources } }, target, asker = ANN, options = {}) {
  const said = (error) => `${error.code}: ${error.message}${error.hint?.en ?? ""}`;
  const result = await calls.run("read", asker, options, (call) =>
    resolveTarget(sources, call, target).then(({ channel_id }) => channel_id, said),
  );
  return result.data;
}

const targetsIn = (text) => text.match(/group:\w+/g) ?? [];

test.each([
  ["Fluid Desing", ["group:fluid"]],
  ["the ＦＬＵＩＤ desing group", ["group:fluid"]],
  ["Design Fluid", ["group:fluid"]],
  ["Desing", ["group:fluid"]],
  ["Architecure", ["group:g1"]],
  ["Architecture / Storgae", ["group:g1____t7"]],
  ["前端周例会", ["group:front"]],
  ["前段周会群", ["group:front"]],
  ["qianduan zhouhui", ["group:front"]],
  ["发布计画", ["group:front____t0"]],
  ["Payroll", []],
  ["董事会", []],
])("%j is refused with the nearest names, %j", async (target, nearest) => {
  const fake = sample();
  addGroup(fake, "fluid", "Fluid Design");
  addGroup(fake, "front", "前端周会", ["发布计划"]);
  const opened = open(fake);
  expect(targetsIn(await lookUp(opened, target))).toEqual(nearest);
  expect(codeOf(await opened.recall.read({ ...ANN, target }))).toBe("not_member");
  expect(JSON.stringify(opened.records)).not.toMatch(/Fluid|Architecture|Storage|前端|发布/);
});

test("in a group only what everyone may read is suggested, whatever she has agreed to", async () => {
  const fake = sample();
  addGroup(fake, "shared", "Fluid Designs", [], ["ann", "bob"]);
  addGroup(fake, "private", "Fluid Design");
  addGroup(fake, "stale", "Fluid Designer", [], ["ann", "bob"]);
  const opened = open(fake, { audience: "everyone" });
  await opened.recall.search(ANN);
  fake.removeMember("stale", "bob", { silent: true });
  const consent = { confirmsSources: true, sources: new Set(["group:private"]) };
  for (const options of [{}, { consent }])
    expect(targetsIn(await lookUp(opened, "Fluid Desing", IN_G2, options))).toEqual(["group:shared"]);
});

test("the owner is not offered a group that she has left", async () => {
  const fake = sample();
  fake.addGroup("fluid", { name: "Fluid Design", members: ["ann", "olga", "bot_a"] });
  const [opened, olga] = [open(fake), { requester: "olga", origin: "user:olga" }];
  expect(targetsIn(await lookUp(opened, "Fluid Desing", olga))).toEqual(["group:fluid"]);
  fake.removeMember("fluid", "olga", { silent: true });
  expect(targetsIn(await lookUp(opened, "Fluid Desing", olga))).toEqual([]);
});

test("many near names cost three checks", async () => {
  const fake = sample();
  for (let at = 0; at < 60; at++) addGroup(fake, `m${at}`, `Fluid Design ${at}`);
  const opened = open(fake);
  await opened.recall.search(ANN);
  fake.clearRecords();
  expect(targetsIn(await lookUp(opened, "Fluid Desing"))).toHaveLength(3);
  expect(fake.requestsTo("listGroupMembers")).toHaveLength(3);
});

test("groups that she has left or was never in change no word", async () => {
  const name = fc.constantFrom(
    "Fluid Design",
    "Fluid Designs",
    "Fluid Desing",
    "Design",
    "前端周会",
    "前段周会",
    "Ops",
  );
  const group = fc.tuple(name, fc.array(name, { maxLength: 3 }));
  const groups = fc.array(group, { minLength: 1, maxLength: 3 });
  const asked = fc.array(fc.oneof(name, fc.constantFrom("Fliud", "Desing", "前端周例会", "design")), {
    minLength: 3,
    maxLength: 3,
  });
  let suggestions = 0;
  const property = fc.asyncProperty(groups, groups, groups, asked, async (own, left, foreign, targets) => {
    const answers = async (hasOthers, target) => {
      const fake = sample();
      // The first one's id is also a name that she may ask for.
      const leftNos = hasOthers ? left.map((_, at) => (at === 0 ? "design" : `left${at}`)) : [];
      own.forEach((it, at) => addGroup(fake, `own${at}`, ...it));
      leftNos.forEach((no, at) => addGroup(fake, no, ...left[at]));
      if (hasOthers) foreign.forEach((it, at) => addGroup(fake, `foreign${at}`, ...it, []));
      const opened = open(fake);
      await opened.recall.search(ANN);
      for (const no of leftNos) fake.removeMember(no, "ann", { silent: true });
      const answer = await lookUp(opened, target);
      await opened.recall.close();
      return answer;
    };
    for (const target of targets) {
      const told = await answers(true, target);
      expect(told).toBe(await answers(false, target));
      suggestions += Number(told.includes("nearest"));
    }
  });
  await fc.assert(property, { seed: 10, numRuns: 25 });
  expect(suggestions).toBeGreaterThan(15);
}, 60_000);

test.each(["Fluid Desing", "Desing", "Fluid"])(
  "the names for %j reach the asker and not the audit log",
  async (target) => {
    const fake = sample();
    addGroup(fake, "one", "Fluid Design");
    addGroup(fake, "two", "Fluid Tokens");
    const { recall, records } = open(fake);
    for (const result of [await recall.read({ ...ANN, target }), await recall.search({ ...ANN, target })])
      expect(result.error).toContain(': "Fluid Design" (group:one)');
    expect([records.length, JSON.stringify(records)]).toEqual([2, expect.not.stringMatching(/Design|Tokens/)]);
  },
);
