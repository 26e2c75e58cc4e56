import fc from "fast-check";
import { expect, test } from "vitest";
import { Scope } from "../../src/search/scope.ts";
import { findSender } from "../../src/search/sender.ts";
import { ANN, codeOf, dataOf, open, sample } from "../recall/harness.ts";

function addGroup(fake, groupNo, names, members = ["ann"]) {
  const uids = names.map((name, at) => {
    fake.addPerson(`${groupNo}-${at}`, { name });
    return `${groupNo}-${at}`;
  });
  fake.addGroup(groupNo, { members: ["olga", "bot_a", ...members, ...uids] });
}

function senderOf({ parts: { calls, sources } }, from, asker = ANN) {
  return calls.run("search", asker, undefined, async (call) => {
    const scope = await Scope.of(sources, call, { targets: [], exclude: [], skipsOwnChat: false }, () => undefined);
    return findSender({ directory: sources.directory, botId: "bot_a", call, scope }, from);
  });
}

function among(...names) {
  const fake = sample();
  addGroup(fake, "team", names);
  return { fake, ...open(fake) };
}

const namesOf = (people = []) => people.map(({ name }) => name);

test.each([
  ["Chen Wei", "Wei Chen"],
  ["CHEN, Wei", "Wei Chen"],
  ["wei.chen", "Wei Chen"],
  ["ｃｈｅｎ＿ｗｅｉ", "Wei Chen"],
  ["Colin Clark", "colinclark"],
  ["Li Wei", "李伟"],
  ["Wei Li", "李伟"],
  ["liwei", "李偉"],
  ["Lǐ Wěi", "李伟"],
  ["Li Wei", "产品部-李伟（休假）"],
  ["李伟", "Li Wei"],
  ["李伟", "Wei Li (Finance)"],
  ["李伟", "伟 李"],
  ["Xiaoming Wang", "王小明"],
  ["Xiaoming", "王小明"],
  ["Na Ouyang", "欧阳娜"],
  ["Zeng Yi", "曾毅"],
  ["Shan Tianfang", "单田芳"],
  ["解晓东", "Xie Xiaodong"],
  ["Lyu Bu", "吕布"],
  ["老王", "王建国"],
  ["小李", "李伟"],
  ["王总", "销售 王建国"],
  ["欧阳老师", "欧阳娜"],
  ["Tony哥", "Tony Wang"],
  ["Dr. Chen", "Wei Chen"],
  ["Lao Wang", "Tony Wang"],
])("%j is taken as %j", async (from, name) => {
  const { fake, recall } = among(name, "张三", "Maria Lopez");
  fake.post("team-0", "group:team", "okapi");
  fake.post("team-1", "group:team", "okapi");
  const { messages } = dataOf(await recall.search({ ...ANN, query: "okapi", from }));
  expect(messages.map((it) => it.from)).toEqual([name]);
});

test.each([
  ["Colin", "Colin", ["colinclark"]],
  ["Wei", "Wei Chen", ["Weiss"]],
  ["Li Wei", "李伟", ["魏丽", "Li Weiming"]],
  ["李伟", "李伟", ["李伟明", "Li Wei"]],
  ["老王", "王建国", ["Tony Wang"]],
])("%j is %j, and the others who fit are named", async (from, name, others) => {
  const sender = dataOf(await senderOf(among(...others.toReversed(), name), from));
  expect([sender.name, namesOf(sender.others)]).toEqual([name, others]);
});

test("at most five others are named, and none for the asker herself", async () => {
  const opened = among("Ann Lee", "Mel", ...Array.from({ length: 9 }, (_, at) => `Anna ${at}`));
  expect(dataOf(await senderOf(opened, "Ann")).others).toHaveLength(5);
  expect(dataOf(await senderOf(opened, "me"))).toEqual({ uid: "ann", name: "Ann" });
});

test.each([
  ["Li Wei", ["李伟", "李薇"]],
  ["王总", ["王建国", "王芳"]],
  ["Chen Wei", ["Wei Chen", "wei.chen"]],
])("%j is refused when %j fit alike", async (from, names) => {
  const { code, error } = await among(...names).recall.search({ ...ANN, from });
  expect([code, error.match(/team-\d/g)]).toEqual(["invalid_argument", ["team-0", "team-1"]]);
});

test.each([
  ["Colin Clarke", "colinclark"],
  ["Wei Chne", "Wei Chen"],
  ["Chen Wie", "Wei Chen"],
  ["Jon Smyth", "John Smith"],
  ["Robert Chen", "Wei Chen"],
  ["李炜", "李伟"],
  ["王小名", "王小明"],
  ["王大明", "王小明"],
  ["Zang Wei", "张伟"],
  ["Li Wei", "李伟明"],
  ["老魏", "Wei Chen"],
  ["伟哥", "李伟"],
  ["W. Chen", "Wei Chen"],
])("%j is not taken as %j, who is suggested", async (from, name) => {
  const { recall, records } = among(name, "Maria Lopez");
  const { code, error } = await recall.search({ ...ANN, from });
  expect([code, error]).toEqual(["invalid_argument", expect.stringContaining(`names: "${name}" ("team-0"). If`)]);
  expect(JSON.stringify(records)).not.toMatch(new RegExp(`${name}|team-0`));
});

test.each([
  ["colinclarke", ["colinclark"]],
  ["wxm", ["王小明"]],
  ["Ogla", ["Olga"]],
  ["zebedee", []],
])("%j may be the uid of someone who left, and carries the nearest names", async (from, nearest) => {
  const sender = dataOf(await senderOf(among("colinclark", "王小明"), from));
  expect([sender.uid, sender.name, namesOf(sender.nearest)]).toEqual([from, undefined, nearest]);
});

test("a loose fit is not taken while a group that may have a closer one cannot be checked", async () => {
  const opened = among("王建国");
  addGroup(opened.fake, "other", ["老王"]);
  opened.fake.fault("listGroupMembers", { kind: "reset" }, { when: ({ path }) => path.includes("/other/") });
  expect(codeOf(await senderOf(opened, "老王"))).toBe("unavailable");
});

test.each(["Colin", "Olga", "Colin Clarke"])("%j costs a few checks for someone in many groups", async (from) => {
  const fake = sample();
  for (let at = 0; at < 100; at++) addGroup(fake, `m${at}`, [at === 70 ? "Colin" : `colinclark${at}`]);
  const opened = open(fake);
  await opened.recall.search(ANN);
  fake.clearRecords();
  expect(JSON.stringify(await senderOf(opened, from))).toContain(from === "Olga" ? "olga" : "colinclark");
  expect(fake.requestsTo("listGroupMembers").length).toBeLessThanOrEqual(6);
});

test("groups that she may not read, and their members, change no word", async () => {
  const NAMES = ["Colin", "colinclark", "Colin Clarke", "Collin", "Wei Chen", "李伟", "Li Wei", "李薇", "王芳", "老王"];
  const names = fc.array(fc.constantFrom(...NAMES), { maxLength: 8 });
  const hidden = fc.record({ foreign: names, left: names, opted: names });
  const asked = fc.array(fc.constantFrom(...NAMES, "Chen Wei", "Colni", "李炜", "王总"), {
    minLength: 4,
    maxLength: 4,
  });
  const asker = fc.constantFrom(ANN, ANN, { requester: "ann", origin: "group:own0" });
  let suggestions = 0;
  const property = fc.asyncProperty(fc.tuple(names, names), hidden, asked, asker, async (own, closed, froms, who) => {
    const answers = async (others) => {
      const fake = sample();
      own.forEach((people, at) => addGroup(fake, `own${at}`, people));
      for (const [no, people] of Object.entries(others)) addGroup(fake, no, people, no === "foreign" ? [] : ["ann"]);
      const opened = open(fake);
      await opened.recall.search(ANN);
      if (others.left) fake.removeMember("left", "ann", { silent: true });
      if (others.opted) fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
      const results = [];
      for (const from of froms) results.push(await senderOf(opened, from, who));
      await opened.recall.close();
      return results;
    };
    const told = await answers(closed);
    expect(told).toEqual(await answers({}));
    suggestions += JSON.stringify(told).match(/nearest|others/g)?.length ?? 0;
  });
  await fc.assert(property, { seed: 10, numRuns: 30 });
  expect(suggestions).toBeGreaterThan(20);
}, 60_000);
