import { describe, expect, test } from "vitest";
import { OPERATOR } from "../../src/access/policy.ts";
import { sizeOf } from "../../src/util/result-size.ts";
import { ANN, BOB, codeOf, dataOf, OLGA, revokeCommand, textsOf } from "../recall/harness.ts";
import { allPages, BACKENDS, DAY, now, postMany, start, world } from "./harness.ts";

const targetsOf = (result) =>
  dataOf(result)
    .messages.map((hit) => hit.target)
    .sort((a, b) => a.localeCompare(b));

/** The word `okapi` is said once in each conversation. Ann is not in g3, and neither is the owner. */
function everywhere() {
  const fake = world();
  fake.addGroup("g3", { name: "Secret", members: ["bob", "zed", "bot_a"] });
  for (const target of ["group:g1", "group:g1____t7", "group:g2", "user:ann"]) fake.post("ann", target, "okapi");
  for (const target of ["group:g3", "user:bob"]) fake.post("bob", target, "okapi");
  return fake;
}

describe.each(BACKENDS)("with the %s backend", (backend) => {
  async function finder(texts, options) {
    const fake = world();
    for (const text of texts) fake.post("ann", "group:g1", text);
    const { recall } = await start(backend, fake, options);
    return async (query) => textsOf(await recall.search({ ...ANN, query })).sort((a, b) => a.localeCompare(b));
  }

  describe("a query", () => {
    test("finds a Chinese word across groups, with all that is needed to open each hit", async () => {
      const fake = world();
      const { recall } = await start(backend, fake, { search: { timeZone: "Asia/Shanghai" } });
      const data = dataOf(await recall.search({ ...ANN, query: "部署方案" }));
      expect(data).toMatchObject({ count: 2, hasMore: false, timeZone: "Asia/Shanghai" });
      expect(data.partial).toBeUndefined();
      expect(data.messages).toMatchObject([
        { target: "group:g2", conversation: "General", from: "Ann", from_uid: "ann" },
        { target: "group:g1", conversation: "Architecture", content: "部署方案我已经写好了，建议用 Kafka。" },
      ]);
      for (const { target, conversation: _, ref: _ref, ...hit } of data.messages) {
        expect([Date.parse(hit.time), hit.time.slice(-6)]).toEqual([hit.timestamp, "+08:00"]);
        expect(dataOf(await recall.read({ ...ANN, target, before: hit.seq + 1, limit: 1 })).messages).toEqual([hit]);
      }
      expect(fake.requestsTo("searchGlobalMessages").length > 0).toBe(backend === "server");
    });

    test("finds one and two characters anywhere in a word", async () => {
      const find = await finder(["熊猫馆开门", "小熊", "猫"]);
      expect(await find("熊")).toHaveLength(2);
      expect(await find("猫")).toHaveLength(2);
      expect(await find("猫馆")).toEqual(["熊猫馆开门"]);
      expect(await find("猫熊")).toEqual([]);
    });

    test("ignores case, width and the space between Chinese and Latin", async () => {
      const find = await finder(["升级Redis集群", "升级 redis 集群"]);
      for (const query of ["REDIS", "ｒｅｄｉｓ", "升级redis", '"Redis 集群"', "集群　升级"]) {
        expect(await find(query), query).toHaveLength(2);
      }
    });

    test("needs every word, whole, and a quoted phrase in its order", async () => {
      const find = await finder(["blue whale song", "whale blue", "blue bird", "bluewhale"]);
      expect(await find("blue whale")).toEqual(["blue whale song", "whale blue"]);
      for (const query of ['"blue whale"', "“blue  whale”", "「blue whale」"]) {
        expect(await find(query)).toEqual(["blue whale song"]);
      }
    });

    test("takes punctuation as text", async () => {
      const find = await finder(["I write c++", "I write c", "I write C#", "foo-bar", "foo bar", "a OR b*", "好 👍"]);
      expect(await find("c++")).toEqual(["I write c++"]);
      expect(await find("c#")).toEqual(["I write C#"]);
      expect(await find("foo-bar")).toEqual(["foo-bar"]);
      expect(await find("OR b*")).toEqual(["a OR b*"]);
      expect(await find("++")).toEqual(["I write c++"]);
      expect(await find("👍")).toEqual(["好 👍"]);
      expect(await find("NEAR(a, tokens:b) ^'%")).toEqual([]);
    });

    test("may be longer than the server's limit on keywords", async () => {
      const long = "这是一段很长的话".repeat(10);
      const find = await finder([`${long}甲`, `${long}乙`]);
      expect(await find(`${long}甲`)).toEqual([`${long}甲`]);
    });

    test("finds file names, rich text and forwards, but not a quoted message", async () => {
      const text = (content) => ({ type: 1, content });
      const fake = world();
      fake.post("ann", "group:g1", { type: 8, name: "季度预算.xlsx", url: "https://files.example/a.xlsx" });
      fake.post("ann", "group:g1", { type: 14, content: [{ type: "text", text: "新预算如下" }] });
      fake.post("ann", "group:g1", { type: 11, msgs: [{ payload: text("早") }, { payload: text("预算批了") }] });
      fake.post("ann", "group:g1", { ...text("好的"), reply: { payload: text("预算") } });
      const { recall } = await start(backend, fake);
      const result = await recall.search({ ...ANN, query: "预算" });
      expect(textsOf(result)).toEqual(["[合并转发]\n  ?: 早\n  ?: 预算批了", "新预算如下", "[文件: 季度预算.xlsx]"]);
      expect(dataOf(result).messages[2].mediaUrl).toBe("https://files.example/a.xlsx");
    });

    test("shows the text around a match deep in a long message", async () => {
      const [snippet] = await (
        await finder([`${"㈱ 👨‍👩‍👧 ".repeat(900)}the Needle is here${"尾".repeat(900)}`])
      )("needle");
      expect(snippet).toMatch(/^…[㈱ 👨].*the Needle is here尾+…$/u);
      expect(snippet.length).toBeLessThan(400);
    });

    test("ranks by relevance, then by recency", async () => {
      const fake = world();
      const texts = ["red fox", "fox fox, red", "old fox, red", "new fox, red"];
      texts.forEach((text, at) => fake.post("ann", "group:g1", text, { timestamp: now() - 100 + at }));
      const { recall } = await start(backend, fake);
      expect(textsOf(await recall.search({ ...ANN, query: "red fox" }))).toEqual([0, 1, 3, 2].map((at) => texts[at]));
    });
  });

  describe("filters", () => {
    test("from is a uid, a name, part of one, or the asker", async () => {
      const fake = world();
      fake.addPerson("u17", { name: "张伟 Wei" });
      fake.addMember("g2", "u17");
      for (const uid of ["u17", "ann", "bob"]) fake.post(uid, "group:g2", `okapi of ${uid}`);
      const { recall } = await start(backend, fake);
      const by = async (from) => textsOf(await recall.search({ ...ANN, query: "okapi", from }));
      for (const from of ["u17", "U17", "user:u17", "张伟 wei", "@张伟", "ＷＥＩ"]) {
        expect(await by(from), from).toEqual(["okapi of u17"]);
      }
      expect(await by("我")).toEqual(["okapi of ann"]);
    });

    test("from names namesakes to choose from, refuses a misspelling, and finds someone who left by uid", async () => {
      const fake = world();
      for (const uid of ["li1", "li2"]) fake.addPerson(uid, { name: "Li" });
      fake.addMember("g2", ["li1", "li2"]);
      fake.post("bob", "group:g2", "okapi");
      fake.removeMember("g2", "bob");
      const { recall } = await start(backend, fake);
      const by = (from) => recall.search({ ...ANN, query: "okapi", from });
      expect(await by("li")).toMatchObject({ code: "invalid_argument", error: expect.stringMatching(/li1.*li2/) });
      expect(await by("Olgga")).toMatchObject({ code: "invalid_argument", error: expect.stringContaining("Nobody") });
      expect(textsOf(await by("bob"))).toEqual(["okapi"]);
    });

    test("since and until take in whole days of the stated zone", async () => {
      const fake = world();
      const times = ["2026-03-01T15:59:59Z", "2026-03-01T16:00:00Z", "2026-03-02T15:59:59Z", "2026-03-02T16:00:00Z"];
      for (const timestamp of times) fake.post("ann", "group:g1", `okapi ${timestamp}`, { timestamp });
      const { recall } = await start(backend, fake, { search: { timeZone: "Asia/Shanghai" } });
      const result = await recall.search({ ...ANN, query: "okapi", since: "2026年3月2日", until: "2026-03-02" });
      expect(textsOf(result)).toEqual([`okapi ${times[2]}`, `okapi ${times[1]}`]);
      expect(result.data).toMatchObject({ since: "2026-03-02T00:00:00+08:00", until: "2026-03-02T23:59:59+08:00" });
    });
  });

  describe("scope", () => {
    test.each([
      ["a DM: shared groups, their threads, that DM", ANN, ["group:g1", "group:g1____t7", "group:g2", "user:ann"]],
      ["another DM", BOB, ["group:g2", "group:g3", "user:bob"]],
      ["the owner's DM: no more than she shares", OLGA, ["group:g1", "group:g1____t7", "group:g2"]],
      ["a group: it and its threads", { ...ANN, origin: "group:g1" }, ["group:g1", "group:g1____t7"]],
      ["a thread: the same", { ...ANN, origin: "group:g1____t7" }, ["group:g1", "group:g1____t7"]],
      ["a named group", { ...ANN, target: "G1" }, ["group:g1", "group:g1____t7"]],
      ["a named thread", { ...ANN, target: "group:g1____t7" }, ["group:g1____t7"]],
      ["her own DM, named in a group", { ...ANN, origin: "group:g2", target: "user:ann" }, ["user:ann"]],
      ["a group that the owner names", { ...OLGA, target: "group:g3" }, ["group:g3"]],
      ["a DM that the owner names", { ...OLGA, target: "user:bob" }, ["user:bob"]],
      ["a scheduled job: where it posts", { origin: "group:g1" }, ["group:g1"]],
      ["the operator: all groups", { requester: OPERATOR }, ["group:g1", "group:g1____t7", "group:g2", "group:g3"]],
      ["an outsider: nothing", { requester: "zed", origin: "group:g3", query: "部署方案" }, []],
    ])("%s", async (_, request, expected) => {
      const { recall } = await start(backend, everywhere());
      expect(targetsOf(await recall.search({ query: "okapi", ...request }))).toEqual(expected);
    });

    test("a named target is refused as a read is", async () => {
      const fake = everywhere();
      fake.setMd("g2", "crossChannelQueryable: false");
      const { recall } = await start(backend, fake);
      const targets = ["user:bob", "group:g3", "group:nowhere", "group:g2", "group:a b", "group:g1____t8"];
      const codes = await Promise.all(targets.map((target) => recall.search({ ...ANN, query: "okapi", target })));
      expect(codes.map(codeOf)).toEqual([
        "foreign_dm",
        "not_member",
        "not_member",
        "opted_out",
        "invalid_target",
        "invalid_target",
      ]);
      expect(codeOf(await recall.search({ query: "okapi" }))).toBe("unknown_requester");
    });

    test("a removal, an opt-out and the bot's own removal count at once, though nothing announced them", async () => {
      const fake = everywhere();
      const { recall } = await start(backend, fake);
      const found = async (asker) => targetsOf(await recall.search({ ...asker, query: "okapi" }));
      expect(await found(ANN)).toHaveLength(4);
      fake.removeMember("g1", "ann", { silent: true });
      expect(await found(ANN)).toEqual(["group:g2", "user:ann"]);
      fake.setMd("g2", "crossChannelQueryable: false", { silent: true });
      fake.removeMember("g3", "bot_a");
      expect(await found(BOB)).toEqual(["user:bob"]);
    });

    test("the owner's wider access does not outlive her membership in a search with no target", async () => {
      const fake = everywhere();
      const { recall } = await start(backend, fake);
      await recall.search(OLGA);
      fake.removeMember("g1", "olga", { silent: true });
      expect(targetsOf(await recall.search({ ...OLGA, query: "okapi" }))).toEqual(["group:g2"]);
    });

    test("where only the current conversation is open, it is searched and the note says so", async () => {
      const fake = everywhere();
      const { recall } = await start(backend, fake, { enabled: false });
      for (const origin of ["user:ann", "group:g1", "group:g1____t7"]) {
        const result = await recall.search({ ...ANN, origin, query: "okapi" });
        expect(targetsOf(result)).toEqual([origin]);
        expect(result.data.note).toContain("Only the current conversation");
      }
    });

    test("hidden messages stay hidden", async () => {
      const fake = world();
      fake.post("olga", "group:g1", "okapi before joining", { timestamp: now() - DAY });
      fake.addMember("g1", "bob", { joinedAt: now() - 1000 });
      fake.post("olga", "group:g1", { type: 1, content: "okapi for others", visibles: ["olga", "bot_a"] });
      fake.post("olga", "group:g1", { type: 1, content: "okapi for bob", visibles: ["bob", "bot_a"] });
      fake.post("olga", "group:g1", "okapi expired", { timestamp: now() - 100, expire: 50 });
      const revoked = fake.post("olga", "group:g1", "okapi revoked");
      const { recall } = await start(backend, fake, { sinceJoin: true });
      recall.observe(revokeCommand("olga", "group:g1", revoked));
      expect(dataOf(await recall.search({ ...BOB, query: "okapi" })).messages).toMatchObject([
        { content: "okapi for bob", restricted: true },
      ]);
    });

    test("an archived thread is searched, and a deleted one is not", async () => {
      const fake = everywhere();
      fake.addThread("g1____old", { name: "Old" });
      fake.post("ann", "group:g1____old", "okapi");
      fake.archiveThread("g1____old");
      const { recall } = await start(backend, fake);
      fake.deleteThread("g1____t7");
      const result = await recall.search({ ...ANN, query: "okapi", target: "group:g1" });
      expect(targetsOf(result)).toEqual(["group:g1", "group:g1____old"]);
      expect(result.data.messages[0].conversation).toBe("Architecture / Old");
    });

    test("what never arrived live is found: a new message, a new thread, a group just joined", async () => {
      const fake = world();
      const { recall } = await start(backend, fake);
      expect(textsOf(await recall.search({ ...ANN, query: "okapi" }))).toEqual([]);
      fake.post("bot_a", "group:g2", "okapi");
      fake.addThread("g1____t8", { silent: true });
      fake.post("ann", "group:g1____t8", "okapi");
      fake.addGroup("g4", { members: ["ann", "bot_a"] });
      fake.post("ann", "group:g4", "okapi");
      expect(targetsOf(await recall.search({ ...ANN, query: "okapi" }))).toEqual([
        "group:g1____t8",
        "group:g2",
        "group:g4",
      ]);
    });
  });

  describe("results", () => {
    test("pages hold each match once, across windows, whatever is said or revoked in between", async () => {
      const fake = world();
      postMany(fake, "group:g1", 230, (at) => `${"okapi ".repeat(1 + (at % 3))}#${at}`);
      const last = fake.post("ann", "group:g2", "okapi okapi okapi, revoked later");
      const { recall } = await start(backend, fake);
      const request = { ...ANN, query: "okapi", limit: 50 };
      const pages = [dataOf(await recall.search(request))];
      fake.post("ann", "group:g1", "okapi, said later");
      recall.observe(revokeCommand("ann", "group:g2", last));
      while (pages.at(-1).hasMore) pages.push(dataOf(await recall.search({ ...request, cursor: pages.at(-1).cursor })));
      const texts = pages.flatMap(({ messages }) => messages.map(({ content }) => content));
      expect([texts.length, new Set(texts).size]).toEqual([231, 231]);
      expect(texts).not.toContain("okapi, said later");
    });

    test("the limits, the size and the wrapper are those of reading", async () => {
      const fake = world();
      postMany(fake, "group:g2", 120, (at) => `okapi ${at} ${"长".repeat(200)}`);
      const { recall } = await start(backend, fake);
      const search = async (request, options) =>
        dataOf(await recall.search({ ...ANN, query: "okapi", ...request }, options));
      expect(await search({})).toMatchObject({ count: 20, hasMore: true, metadata: { trustLevel: "untrusted-data" } });
      expect((await search({ limit: 500 })).count).toBe(50);
      const here = await search({ origin: "group:g2", limit: "500" }, { maxResultSize: 200_000 });
      expect([here.count, here.header]).toEqual([100, undefined]);
      const small = await search({ limit: 50 }, { maxResultSize: 8000 });
      expect(sizeOf(small)).toBeLessThan(8000);
      expect(Object.keys(small).at(-1)).toBe("footer");
      const following = await search({ cursor: small.cursor, limit: 1 });
      expect(following.messages[0].seq).toBe(small.messages.at(-1).seq - 1);
    });

    test("many matches in one second are all paged through", async () => {
      const fake = world();
      const timestamp = now();
      for (let at = 0; at < 260; at++) fake.post("ann", "group:g1", `okapi ${at}`, { timestamp });
      const { recall } = await start(backend, fake);
      const pages = await allPages(recall, { ...ANN, origin: "group:g1", query: "okapi", limit: 100 });
      expect(new Set(pages.flatMap(({ messages }) => messages.map(({ seq }) => seq))).size).toBe(260);
    });

    test("the audit has the search, each conversation that text left, and no query", async () => {
      const { recall, records } = await start(backend, everywhere());
      await recall.search({ ...BOB, query: "okapi" });
      await recall.search({ ...OLGA, query: "okapi", target: "group:g3" });
      await recall.search({ ...ANN, query: "okapi", target: "group:g3" });
      await recall.search({ ...ANN, query: "okapi", target: "user:ann" });
      expect(records.map((it) => [it.action, it.requester, it.target, it.code, it.count, it.ownerPrivilege])).toEqual([
        ["search:hits", "bob", "g3", "allowed", 1, false],
        ["search:hits", "bob", "g2", "allowed", 1, false],
        ["search", "bob", "", "allowed", 3, false],
        ["search", "olga", "g3", "allowed", 1, true],
        ["search", "ann", "g3", "not_member", undefined, false],
      ]);
      expect(JSON.stringify(records)).not.toContain("okapi");
    });

    test("nothing leaves if the audit cannot be written", async () => {
      const { recall } = await start(backend, everywhere(), { audit: () => Promise.reject(new Error("disk full")) });
      expect(codeOf(await recall.search({ ...ANN, query: "okapi" }))).toBe("unavailable");
    });

    test("a group that cannot be checked makes hits partial, and no hits a failure", async () => {
      const fake = everywhere();
      const { recall } = await start(backend, fake);
      expect(dataOf(await recall.search({ ...ANN, query: "absent" }))).toMatchObject({ messages: [], hasMore: false });
      fake.fault("listGroupMembers", { kind: "reset" }, { when: (request) => request.path.includes("/g1/") });
      const result = await recall.search({ ...ANN, query: "okapi" });
      expect(targetsOf(result)).toEqual(["group:g2", "user:ann"]);
      expect(result.data).toMatchObject({ partial: true, note: expect.stringContaining("could not be checked") });
      expect(codeOf(await recall.search({ ...ANN, query: "absent" }))).toBe("unavailable");
    });

    test("a server that is down is never an empty answer", async () => {
      const fake = everywhere();
      const { recall } = await start(backend, fake);
      fake.fault("*", { kind: "reset" });
      for (const origin of ["user:ann", "group:g1"]) {
        expect(codeOf(await recall.search({ ...ANN, origin, query: "absent" }))).toBe("unavailable");
      }
    });
  });
});
