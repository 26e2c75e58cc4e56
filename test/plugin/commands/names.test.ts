import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AuditLog } from "../../../src/access/audit.ts";
import { audit } from "../../../src/plugin/commands/audit.ts";
import { explain } from "../../../src/plugin/commands/explain.ts";
import { findNamed } from "../../../src/plugin/commands/find-named.ts";
import { NameBook } from "../../../src/plugin/commands/name-book.ts";
import { schedules } from "../../../src/plugin/commands/schedules.ts";
import { search } from "../../../src/plugin/commands/search.ts";
import { UsageError } from "../../../src/plugin/commands/terminal.ts";
import { ScheduleStore } from "../../../src/plugin/schedules/store.ts";
import { stateDirOf } from "../../../src/plugin/state.ts";
import { run, sampleSetup } from "./support.ts";

const [WEI, SAM, OTHER_SAM, GUEST, LEFT, LAUNCH] = Array.from("abcdef", (digit) => digit.repeat(32));

async function setUp(options) {
  const { fake, configWith } = await sampleSetup({ rateLimits: false, ...options });
  fake.addPerson(WEI, { name: "Wei Chen" });
  for (const uid of [SAM, OTHER_SAM]) fake.addPerson(uid, { name: "Sam" });
  fake.addPerson(GUEST, { name: "Ｇｕｅｓｔ", spaces: [] });
  fake.addPerson(LEFT, { name: "Lena", spaces: [] });
  fake.addFriend(WEI, "bot_a");
  fake.addGroup(LAUNCH, { name: "发布 Launch", members: [WEI, GUEST, "bot_a"] });
  return { fake, cfg: configWith({ locale: "en" }) };
}

function log(record) {
  const usual = { v: 1, ts: "2026-01-31T08:00:00Z", action: "read", result: "allowed", code: "allowed" };
  const whole = { ...usual, account: "default", origin: "", channelType: 2, ownerPrivilege: false, ...record };
  new AuditLog(stateDirOf(whole.account)).write(whole);
}

describe.each(["current", "older"])("on the %s server", (generation) => {
  test("ids and whole names are found however they are typed", async () => {
    const { cfg } = await setUp({ generation });
    const cases = {
      "wei chen": `user:${WEI}`,
      "＠Ｗｅｉ　Ｃｈｅｎ": `user:${WEI}`,
      "user:Wei Chen": `user:${WEI}`,
      [WEI.toUpperCase()]: `user:${WEI}`,
      guest: `user:${GUEST}`,
      发布launch: `group:${LAUNCH}`,
      "group：architecture": "group:g1",
      G1____t7: "group:g1____t7",
      storage: "group:g1____t7",
      "Architecture / Storage": "group:g1____t7",
    };
    for (const [text, target] of Object.entries(cases))
      expect(await findNamed([new NameBook(cfg, "default")], { flag: "--target", text }), text).toBe(target);
  });
});

test("any text is a real target or wrong use", async () => {
  const { cfg } = await setUp();
  const pieces = fc.constantFrom("user:", "group：", "@", " ", "Sam", "g1", "____", "/", "\u0000", "%", "ann");
  const isReal = /^(user:ann|group:g1(____.+)?)$/;
  await fc.assert(
    fc.asyncProperty(fc.array(pieces, { maxLength: 3 }), async (typed) => {
      const sought = { flag: "--target", text: typed.join("") };
      const found = await findNamed([new NameBook(cfg, "default")], sought).catch((error) => error);
      expect(found instanceof UsageError || isReal.test(found), String(found)).toBe(true);
    }),
    { numRuns: 20 },
  );
});

test("explain takes names, and shows them beside the ids", async () => {
  const { cfg } = await setUp();
  const flags = { requester: "wei chen", target: "发布 launch" };
  expect((await run(explain, cfg, flags)).out).toContain(
    "Wei Chen (aaaaaaaa…) asks in Wei Chen (user:aaaaaaaa…) for 发布 Launch (group:ffffffff…).\nAllowed",
  );
  expect((await run(explain, cfg, { ...flags, origin: "发布 Launch", json: true })).data).toMatchObject({
    requester: WEI,
    requesterName: "Wei Chen",
    origin: `group:${LAUNCH}`,
    targetName: "发布 Launch",
    row: 2,
  });
});

test.each([
  ["explain", explain, { target: "g1" }, "requester"],
  ["explain", explain, { requester: "ann" }, "target"],
  ["audit", audit, {}, "requester"],
  ["audit", audit, {}, "target"],
  ["search", search, { query: "Kafka" }, "target"],
])("%s refuses an unclear name, and fails without the server (%#)", async (_name, command, flags, flag) => {
  const { fake, cfg } = await setUp();
  const given = (text) => run(command, cfg, { ...flags, [flag]: text });
  const wrongUse = (pattern) => ({ exit: 2, out: "", err: expect.stringMatching(pattern) });
  expect(await given("sam")).toMatchObject(wrongUse(`fits several[^]*user:${SAM}[^]*user:${OTHER_SAM}`));
  expect(await given("Wei")).toMatchObject(wrongUse(`Did you mean:\n  "Wei Chen"  user:${WEI}`));
  expect(await given("user:Nobody")).toMatchObject(wrongUse("The bot knows:"));
  fake.fault("*", { kind: "html" });
  expect(await given("Wei Chen")).toMatchObject({ exit: 3, out: "", err: expect.stringContaining("HTML") });
});

test("search takes a person's name for their DM, a part of a group's, and no unknown sender", async () => {
  const { fake, cfg } = await setUp();
  fake.post(WEI, "user:bot_a", "a private okapi");
  expect((await run(search, cfg, { query: "okapi", target: "wei chen" })).out).toContain("Wei Chen: a private okapi");
  expect((await run(search, cfg, { query: "Kafka", target: "archit" })).out).toContain("Architecture (group:g1");
  expect((await run(search, cfg, { query: "Kafka", from: "user:Olga" })).out).toContain("Olga: Decided");
  expect(await run(search, cfg, { query: "Kafka", from: "Nobody" })).toMatchObject({ exit: 2, out: "" });
});

describe("audit", () => {
  async function withRecords() {
    const setup = await setUp();
    log({ count: 1, requester: WEI, origin: `user:${WEI}`, target: LAUNCH });
    log({ count: 2, requester: LEFT, target: "g1____t7", channelType: 5 });
    log({ count: 3, requester: "bob", target: "Architecture", channelType: 1, result: "denied", code: "not_member" });
    return setup;
  }
  const counts = async (cfg, flags) =>
    (await run(audit, cfg, { ...flags, json: true })).data.records?.map((it) => it.count);

  test("finds records by name, even of someone who has left", async () => {
    const { cfg } = await withRecords();
    expect(await counts(cfg, { requester: "WEI CHEN" })).toEqual([1]);
    expect(await counts(cfg, { requester: "lena" })).toEqual([2]);
    expect(await counts(cfg, { target: "architecture" })).toEqual([2, 3]);
    expect(await counts(cfg, { requester: "Olga" })).toEqual([]);
    expect(await counts(cfg, { requester: "9".repeat(32) })).toEqual([]);
    expect(await run(audit, cfg, { target: "group:Architekture" })).toMatchObject({ exit: 2, out: "" });
  });

  test("shows names, and keeps whole ids in JSON", async () => {
    const { cfg } = await withRecords();
    const { out, err } = await run(audit, cfg, {});
    expect(out).toMatch(/Wei Chen \(aaaaaaaa…\) +Wei Chen \(user:aaaaaaaa…\) +read +发布 Launch \(group:ffffffff…\)/);
    expect([out, err]).toEqual([expect.stringContaining("Architecture / Storage (group:g1____t7)"), ""]);
    const { records } = (await run(audit, cfg, { json: true })).data;
    expect(records[0]).toMatchObject({ requester: WEI, requesterName: "Wei Chen", target: LAUNCH });
  });

  test("has ids, and says why, with the server down or the account removed", async () => {
    const { fake, cfg } = await withRecords();
    log({ account: "gone", requester: SAM, target: "g1" });
    expect(await run(audit, cfg, { account: "gone" })).toMatchObject({
      exit: 0,
      out: expect.stringContaining(SAM),
      err: expect.stringContaining("no longer in the config"),
    });
    expect(fake.requests).toEqual([]);
    fake.fault("*", { kind: "html" });
    expect(await run(audit, cfg, { requester: WEI })).toMatchObject({
      exit: 0,
      out: expect.stringContaining(`group:${LAUNCH}`),
      err: expect.stringMatching(/names could be looked up.*HTML/),
    });
    for (const flags of [{ requester: GUEST }, { target: GUEST }, { requester: "user:zed" }])
      expect(await counts(cfg, flags)).toEqual([]);
  });

  test("asks for each person once, and for no more than 200", async () => {
    const { fake, cfg } = await setUp();
    for (let at = 0; at < 420; at++) log({ requester: `p${at % 210}`, target: "g1" });
    for (let at = 0; at < 210; at++) fake.addPerson(`p${at}`);
    const { exit, err } = await run(audit, cfg, { limit: "all" });
    expect([exit, err, fake.requests.length]).toEqual([0, expect.stringContaining("at most 200 people"), 201]);
  });
});

test("schedules are listed with names, unless they were made on another server", async () => {
  const { fake, cfg } = await setUp();
  const job = { id: "j1", maker: WEI, target: `group:${LAUNCH}`, prompt: "digest", timeZone: "UTC", due: Date.now() };
  await new ScheduleStore("default").change(() =>
    [fake.apiUrl, "https://old.invalid"].map((apiUrl) => ({ ...job, apiUrl, botId: "bot_a" })),
  );
  expect((await run(schedules, cfg, {})).out).toContain("by Wei Chen (aaaaaaaa…) in 发布 Launch (group:ffffffff…)");
  expect((await run(schedules, cfg, { json: true })).data.schedules).toMatchObject([
    { maker: WEI, makerName: "Wei Chen", target: job.target, targetName: "发布 Launch" },
    expect.not.objectContaining({ makerName: "Wei Chen" }),
  ]);
});

describe("every flag that takes a name", () => {
  const PLACES = {
    "group:g1": [
      "《Architecture》",
      "「ＡＲＣＨＩＴＥＣＴＵＲＥ」",
      "'architecture'",
      "Architecture群",
      "the Architecture group",
      "#architecture",
    ],
    "group:g1____t7": ["《Storage》", "Storage 子区", "《Architecture》/《Storage》"],
    "group:home": ["@home", "「@Home」"],
  };
  const PEOPLE = ["《Olga》", "“olga”", "＠Ｏｌｇａ", "「@Olga」", "@「Olga」"];
  const cases = Object.entries(PLACES).flatMap(([target, texts]) => texts.map((text) => [text, target]));

  async function commands() {
    const { fake, cfg } = await setUp();
    fake.addGroup("home", { name: "@home", members: ["olga", "ann", "bot_a"] });
    for (const target of Object.keys(PLACES)) fake.post("olga", target, "an okapi");
    fake.post("ann", "group:g2", "an okapi");
    return async (command, flags) => {
      const { exit, data } = await run(command, cfg, { ...flags, json: true });
      return { exit, ...data };
    };
  }
  const hitsOf = ({ data }) => data.messages.map(({ target }) => target).sort();

  test.each(cases)("takes %s for %s", async (text, target) => {
    const ask = await commands();
    log({ requester: "ann", target: target.slice("group:".length) });
    log({ requester: "ann", target: "g2" });
    expect(await ask(explain, { requester: "ann", target: text, origin: text })).toMatchObject({
      target,
      origin: target,
    });
    expect((await ask(audit, { target: text })).records.map((it) => `group:${it.target}`)).toEqual([target]);
    for (const flag of ["target", "exclude"]) {
      const [byName, byId] = [
        await ask(search, { query: "okapi", [flag]: [text] }),
        await ask(search, { query: "okapi", [flag]: [target] }),
      ];
      expect(hitsOf(byName), flag).toEqual(hitsOf(byId));
      expect(hitsOf(byName).includes(target), flag).toBe(flag === "target");
    }
  });

  test.each(PEOPLE)("takes %s for a person", async (text) => {
    const ask = await commands();
    for (const requester of ["olga", "ann"]) log({ requester, target: "g1" });
    expect(await ask(explain, { requester: text, target: text })).toMatchObject({
      requester: "olga",
      target: "user:olga",
    });
    expect((await ask(audit, { requester: text })).records.map((it) => it.requester)).toEqual(["olga"]);
    expect(hitsOf(await ask(search, { query: "okapi", from: text }))).toEqual(Object.keys(PLACES));
  });

  test("explain takes a part of a name and me, as a read does, and an audit's filter only a whole name", async () => {
    const ask = await commands();
    const meant = {
      "《Archi》": "group:g1",
      stor: "group:g1____t7",
      me: "user:ann",
      我: "user:ann",
      "group:arch": "group:arch",
    };
    for (const [text, target] of Object.entries(meant))
      expect(await ask(explain, { requester: "ann", target: text }), text).toMatchObject({ target });
    for (const target of ["me", "ra", "@Architecture"]) expect((await ask(explain, { target })).exit, target).toBe(2);
    expect((await ask(audit, { target: "Archi" })).exit).toBe(2);
  });
});

test.each([
  ["Bob", "group:fans"],
  ["Ops", "group:ops1"],
  ["「ops」", "group:ops1"],
  ["dmwork:me", "user:ann"],
])("explain takes %j for the requester's own %s, as her read does, and audits nothing", async (name, target) => {
  const { fake, cfg } = await setUp();
  fake.addGroup("fans", { name: "Bob fans", members: ["ann", "bot_a"] });
  fake.addGroup("ops1", { name: "Ops", members: ["ann", "bot_a"] });
  fake.addGroup("ops2", { name: "Ops", members: ["bob", "bot_a"] });
  const { data } = await run(explain, cfg, { requester: "ann", target: name, json: true });
  expect(data).toMatchObject({ target, allowed: true });
  expect(existsSync(join(stateDirOf("default"), "audit.jsonl"))).toBe(false);
});
