import { describe, expect, test } from "vitest";
import { recallTools } from "../../../src/tools/index.ts";
import { sizeOf } from "../../../src/util/result-size.ts";
import { ANN, BOB, codeOf, controlClock, dataOf, OLGA, open, textsOf } from "../../recall/harness.ts";
import { addTeam, OFFICE, postChat } from "../../support/chat.ts";
import { allPages, BACKENDS, now, postMany, start, world } from "../harness.ts";

async function office(backend, prepare = () => {}, options = {}) {
  const fake = world();
  const target = addTeam(fake, "team", "Office");
  const seqs = postChat(fake, target, OFFICE);
  prepare(fake, target);
  const opened = await start(backend, fake, options);
  return { ...opened, fake, target, seqs, search: (args, more) => opened.recall.search({ ...ANN, ...args }, more) };
}

const picture = { type: 2, url: "chat/a.png" };
const file = (name) => ({ type: 8, name, url: `chat/${name}` });
const rich = (...types) => ({
  type: 14,
  content: [{ type: "text", text: types.join("+") }, ...types.map((type) => ({ type, url: "chat/x", name: "x" }))],
});

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test("an overview counts each conversation, and gives the asker's discussions first and then the largest", async () => {
    const { search, target, seqs } = await office(backend);
    const data = dataOf(await search({ overview: true, since: "3 days ago" }));
    expect(data).toMatchObject({ total: 21, omitted: 0 });
    expect(Object.fromEntries(data.conversations.map((it) => [it.conversation, it.count]))).toEqual({
      Office: 14,
      Architecture: 3,
      "Architecture / Storage": 2,
      General: 2,
    });
    const [own, largest, ...rest] = data.conversations.find((it) => it.target === target).discussions;
    expect(own).toEqual({
      seq: seqs[0],
      time: expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d$/),
      count: 3,
      people: ["Ann", "Bob"],
      involvesAsker: true,
      opening: "Which port does staging use?",
      closing: "@ann 6432",
    });
    expect([largest.seq, rest.map(({ count }) => count)]).toEqual([seqs[1], [2, 2, 1, 1, 1, 1]]);
  });

  test.each([60_000, 8000])(
    "an overview of thousands is one result, within %i, that says what it left out",
    async (maxResultSize) => {
      const lines = Array.from({ length: 500 }, (_, at) => [
        `+40 cy: How do we fix defect d${at}x in the 支付 module?`,
        ...Array(at === 77 ? 30 : 4).fill(`dee>LINE: detail`),
      ]);
      let line = 1;
      const script = lines.map((own) => own.join("\n").replaceAll("LINE", String((line += own.length) - own.length)));
      const { search } = await office(backend, (fake) => postChat(fake, addTeam(fake, "busy"), script.join("\n")));
      const result = await search({ overview: true, target: "group:busy" }, { maxResultSize });
      const [{ discussions, omitted }] = dataOf(result).conversations;
      expect(discussions[0]).toMatchObject({ count: 31, opening: expect.stringContaining("d77x") });
      expect([result.data.total, discussions.length + omitted > 490, result.data.omitted]).toEqual([
        2526,
        true,
        omitted,
      ]);
      expect([
        JSON.stringify(result).length <= 25_000,
        sizeOf(result) <= maxResultSize,
        discussions.length > 20,
      ]).toEqual([true, true, true]);
    },
  );

  test("an overview with a filter has the discussions with such a message", async () => {
    const { search } = await office(backend);
    const { total, conversations } = dataOf(await search({ overview: true, query: "6432" }));
    expect([total, conversations.flatMap((it) => it.discussions.map(({ count }) => count))]).toEqual([1, [3]]);
  });

  test("unanswered questions are a short list, which pages and says that it is a guess", async () => {
    const { search, recall, target } = await office(backend);
    const result = await search({ unanswered: true, target });
    expect(textsOf(result)).toEqual(["发票怎么报销", "Who has the key to the server room?"]);
    expect(result.data).toMatchObject({ total: 2, note: expect.stringContaining("a guess") });
    const pages = await allPages(recall, { ...ANN, unanswered: true, target, limit: 1 });
    expect(pages.flatMap(({ messages }) => messages)).toEqual(result.data.messages);
    expect(textsOf(await search({ unanswered: true, target, from: "cy" }))).toHaveLength(1);
  });

  test("an answer after the period still counts", async () => {
    const { search, target } = await office(backend);
    const [{ timestamp }] = dataOf(await search({ query: "staging" })).messages;
    expect(textsOf(await search({ unanswered: true, target, until: new Date(timestamp) }))).toEqual([]);
  });

  test("what waits for the asker leaves out what she has answered, and a bare mention brings its line in every form", async () => {
    const { search } = await office(backend, (fake) =>
      postChat(
        fake,
        addTeam(fake, "ops"),
        `bob: @ann can you review the billing PR?
        cy: the deploy script is broken
        cy: @ann
        ann>1: approved
        +30 eve: @all the office closes early today
        +30 dee: @all please fill in the survey`,
      ),
    );
    const ask = async (compact) => dataOf(await search({ unanswered: true, mentions: "me", compact }));
    const bare = { content: "@ann", context: [{ from: "Cy", content: "the deploy script is broken" }] };
    expect((await ask()).messages).toMatchObject([{ content: "@all please fill in the survey" }, bare]);
    expect((await ask(true)).conversations[0].messages[0]).toMatchObject(bare);
    expect((await ask("lines")).conversations[0].lines).toMatch(/Cy: @ann \(\d+ Cy: the deploy script is broken\)\n/);
  });

  test("counts are by the bot's own calendar, by person and by conversation, over all wordings", async () => {
    const times = ["2026-01-31T15:59:59Z", "2026-01-31T16:00:00Z", "2026-02-01T15:00:00Z", "2026-02-01T16:00:00Z"];
    const prepare = (fake) => {
      const target = addTeam(fake, "net", "Network");
      for (const [at, timestamp] of times.entries())
        fake.post(at ? "cy" : "dee", target, at % 2 ? "WiFi is down" : "无线断了", { timestamp });
      fake.post("ann", "user:bot_a", "wifi?");
    };
    const { search } = await office(backend, prepare, { search: { timeZone: "Asia/Shanghai" } });
    const count = async (countBy, more) => {
      const { total, counts, partial } = dataOf(await search({ query: "wifi", also: ["无线"], countBy, ...more }));
      return [total, partial, ...counts.map(({ key, count }) => `${key} ${count}`)];
    };
    expect(await count("day")).toEqual([4, undefined, "2026-01-31 1", "2026-02-01 2", "2026-02-02 1"]);
    expect(await count(" Week ")).toEqual([4, undefined, "2026-01-26 3", "2026-02-02 1"]);
    expect(await count("month")).toEqual([4, undefined, "2026-01 1", "2026-02 3"]);
    expect(await count("from")).toEqual([4, undefined, "Cy 3", "Dee 1"]);
    expect(await count("conversation", { target: ["Network", "me"] })).toEqual([5, undefined, "Network 4", "Ann 1"]);
    expect(dataOf(await search({ query: "wifi", also: "无线", countBy: "from", limit: 1 }))).toMatchObject({
      total: 4,
      omitted: 1,
      counts: [{ uid: "cy" }],
    });
  });

  test("has finds files, images and links, alone or together, in a listing, a query, a question and a count", async () => {
    const { search } = await office(backend, (fake, target) => {
      const links = [
        "plan at https://a.example/x",
        "HTTP://B.EXAMPLE",
        "见www.example.com",
        "github.com/a/b",
        `${"word ".repeat(200)}http://late.example`,
      ];
      for (const payload of [
        file("plan.pdf"),
        file("shot.PNG"),
        picture,
        rich("image", "file"),
        rich("image"),
        ...links,
        "http is a plan and/or a.b",
      ])
        fake.post("cy", target, payload);
    });
    const total = async (has) => dataOf(await search({ has, from: "cy" })).total;
    expect(
      await Promise.all(["file", "image", "link", ["file", "link"], "Files，链接", '["image"]'].map(total)),
    ).toEqual([3, 4, 5, 8, 8, 4]);
    expect(textsOf(await search({ has: "link", limit: 1 }))[0]).toContain("http://late.example");
    expect(textsOf(await search({ has: "file", query: "plan" }))).toEqual(["[文件: plan.pdf]"]);
    expect(textsOf(await search({ has: "link", question: "Where is the plan?", limit: 1 }))).toEqual([
      "plan at https://a.example/x",
    ]);
    expect(dataOf(await search({ has: "image", countBy: "from" })).total).toBe(4);
  });

  test("a listing says its total on every page", async () => {
    const { recall, target } = await office(backend, (fake, to) => postMany(fake, to, 106, String));
    const pages = await allPages(recall, { ...ANN, target, since: "1d", limit: 50 });
    expect(pages.map(({ count, total }) => [count, total])).toEqual([
      [50, 120],
      [50, 120],
      [20, 120],
    ]);
  });

  test("a list of targets and exclude narrow a search, down to one thread", async () => {
    const { search } = await office(backend);
    const where = async (args) =>
      [
        ...new Set(dataOf(await search({ since: "3d", limit: 50, ...args })).messages.map((it) => it.conversation)),
      ].sort((a, b) => a.localeCompare(b));
    expect(await where({ target: ["General", "storage"] })).toEqual(["Architecture / Storage", "General"]);
    expect(await where({ target: "group:g2，group:g1____t7" })).toEqual(["Architecture / Storage", "General"]);
    expect(await where({ target: ["Storage", "Architecture", "g1"] })).toEqual([
      "Architecture",
      "Architecture / Storage",
    ]);
    expect(await where({ exclude: ["Architecture", "me"] })).toEqual(["General", "Office"]);
    expect(await where({ target: "Architecture", exclude: "Storage" })).toEqual(["Architecture"]);
    expect(
      textsOf(await search({ question: "How long do we keep backups?", exclude: "Storage" })).join(),
    ).not.toContain("30 days");
  });

  test("the tools' listings leave out the asker's chat with the bot, and the library's keep it", async () => {
    const { recall, search } = await office(backend, (fake) =>
      postMany(fake, "user:bot_a", 58, (at) => `my own ${at}`),
    );
    const [, tool] = recallTools(recall, ANN);
    const own = (result) => dataOf(result).messages.filter(({ target }) => target === "user:ann").length;
    expect([own(await tool.execute({ since: "2h" })), own(await search({ since: "2h" }))]).toEqual([0, 20]);
    expect([own(await tool.execute({ since: "2h", target: "me" })), own(await tool.execute({ query: "own" }))]).toEqual(
      [20, 20],
    );
    expect(dataOf(await tool.execute({ has: "file" })).note).toContain('target "me"');
  });

  test("a group that she has silently left is neither counted nor surveyed", async () => {
    const { fake, search, target } = await office(backend);
    await search({ overview: true });
    fake.removeMember("team", "ann", { silent: true });
    for (const args of [{ overview: true }, { countBy: "conversation" }, { since: "3d", limit: 1, exclude: "me" }])
      expect(dataOf(await search(args)).total).toBe(7);
    expect(codeOf(await search({ countBy: "day", target }))).toBe("not_member");
  });

  test("a group that cannot be checked makes a count partial, and a count of nothing a failure", async () => {
    const { fake, search } = await office(backend);
    await search({ overview: true });
    fake.fault("listGroupMembers", { kind: "reset" }, { when: ({ path }) => path.includes("/team/") });
    expect(dataOf(await search({ countBy: "day" }))).toMatchObject({ total: 7, partial: true });
    for (const args of [{ countBy: "day" }, { overview: true }, { unanswered: true }])
      expect(codeOf(await search({ ...args, query: "key" }))).toBe("unavailable");
  });
});

test("a scan that runs out of time says how far it got, and a listing gives no total as if it were all", async () => {
  const fake = world();
  postMany(fake, "group:g2", 600, (at) => `note ${at}`);
  const { recall } = open(fake, { timeoutMs: 4000, search: { backend: "off" } });
  fake.hold("syncMessages", { when: ({ body }) => body.channel_id === "g2" && body.start_message_seq > 0, times: 100 });
  const search = async (args) => dataOf(await recall.search({ ...ANN, target: "General", ...args }));
  for (const args of [{ countBy: "day" }, { overview: true }, { unanswered: true }])
    expect(await search(args)).toMatchObject({
      partial: true,
      uncovered: [{ target: "group:g2", before: expect.any(String) }],
    });
  const { total, totalAtLeast, count } = await search({ since: "1h" });
  expect([total, totalAtLeast > 100, count]).toEqual([undefined, true, 20]);
});

test("a count that outlasts a group's check checks it again", async () => {
  const fake = world();
  postMany(fake, "group:g1", 50, String);
  const { recall, parts } = await start("local", fake);
  const wait = controlClock();
  const { file } = parts.search.indexer;
  const during = file.during.bind(file);
  file.during = (signal) => ({
    async call(operation, ...values) {
      if (operation === "find") fake.removeMember("g1", "ann", { silent: true });
      if (operation === "find") wait(1500);
      return during(signal).call(operation, ...values);
    },
  });
  expect(dataOf(await recall.search({ ...ANN, countBy: "conversation" })).counts).toMatchObject([{ key: "General" }]);
});

test("an overview has the new text of an edited opening, and does without a revoked one", async () => {
  const fake = world({ generation: "later" });
  const target = addTeam(fake, "team");
  const edited = fake.post("cy", target, "The old price is far too high", { timestamp: now() - 9000 });
  const revoked = fake.post("dee", target, "Who leaked the zqsecret memo?", { timestamp: now() - 100 });
  const { recall } = await start("local", fake);
  fake.editMessage(edited, "The new price is fine by me", { silent: true });
  fake.recall(revoked, { silent: true });
  const { total, conversations } = dataOf(await recall.search({ ...ANN, target, overview: true }));
  expect([total, conversations[0].discussions.map(({ opening }) => opening)]).toEqual([
    1,
    ["The new price is fine by me"],
  ]);
});

test.each([
  { has: "link" },
  { has: ["file", "link"] },
  { has: "link", query: "rollout" },
  { has: "link", question: "Who can review the rollout plan?" },
  { has: "link", unanswered: true },
  { has: "link", overview: true },
])("a message whose link was edited out is not given for %j", async (args) => {
  const fake = world({ generation: "later" });
  const target = addTeam(fake, "team");
  const ask = (what) => `Can anyone review the rollout plan for ${what} today?`;
  const edited = fake.post("cy", target, `https://a.example/x ${ask("billing")}`, { timestamp: now() - 90_000 });
  fake.post("cy", target, `https://a.example/y ${ask("storage")}`, { timestamp: now() - 100 });
  const { recall } = await start("local", fake);
  fake.editMessage(edited, ask("billing"), { silent: true });
  const given = JSON.stringify(dataOf(await recall.search({ ...ANN, target, ...args })));
  expect(given).toContain("storage");
  expect(given).not.toContain("billing");
});

test("each conversation that is counted or named is audited", async () => {
  const { search, records } = await office("scan");
  await search({ countBy: "day", query: "Kafka", target: ["Architecture", "General"] });
  expect(records.map(({ action, target, count }) => `${action} ${target} ${count}`)).toEqual([
    "search g1 0",
    "search g2 0",
    "search:hits g1 2",
    "search  2",
  ]);
});

test("one refused target refuses the search, and says which", async () => {
  const { recall, records } = open(world());
  const result = await recall.search({ ...BOB, query: "Kafka", target: ["General", "group:g1"] });
  expect(result).toMatchObject({ code: "not_member", error: expect.stringContaining("entry 2 of target") });
  expect(records).toMatchObject([{ result: "denied", target: "g1" }]);
});

test("the owner's wider access holds for each target that she names, and for none that she does not", async () => {
  const fake = world();
  fake.post("cy", addTeam(fake, "team"), "an okapi");
  const { recall } = open(fake);
  const total = async (target) =>
    dataOf(await recall.search({ ...OLGA, query: "okapi", countBy: "day", target })).total;
  expect([await total(["group:team", "General"]), await total(undefined)]).toEqual([1, 0]);
});

test.each([
  [{ countBy: "year" }, "one of day, week, month, from, conversation"],
  [{ has: "video" }, "one of file, image, link"],
  [{ overview: true, countBy: "day" }, "only one of"],
  [{ unanswered: true, question: "Why?" }, "only one of"],
  [{ overview: "maybe" }, "true or false"],
  [{ overview: true, cursor: "x" }, "no pages"],
  [{ since: "1d", compact: "table" }, '"lines"'],
  [{ also: "queue" }, "Pass one of those too"],
  [{ query: "a", also: ["b", "c", "d", "e"] }, "at most 3"],
  [{ target: Array.from({ length: 21 }, String) }, "at most 20"],
  [{ target: [["g1"]] }, "at most 20"],
  [{ exclude: { name: "g1" } }, "at most 20"],
  [{ target: "General", exclude: "General" }, "leaves no conversation"],
  [{ exclude: "Genral" }, "General"],
])("%j is refused with advice", async (args, advice) => {
  expect(await open(world()).recall.search({ ...ANN, ...args })).toMatchObject({
    ok: false,
    error: expect.stringContaining(advice),
  });
});

test("the arguments that a model fills in as unused change nothing", async () => {
  const { recall } = open(world());
  const unused = { overview: false, unanswered: "false", countBy: "", has: [], also: [""], exclude: null, target: [] };
  expect(dataOf(await recall.search({ ...ANN, ...unused })).sharedGroups).toHaveLength(2);
  expect(textsOf(await recall.search({ ...ANN, ...unused, query: "Kafka" }))).toHaveLength(2);
});

test("a result names whom from was taken to mean, and who else fits", async () => {
  const fake = world();
  fake.addPerson("c1", { name: "Colin" });
  fake.addPerson("c2", { name: "colinclark" });
  fake.addMember("g2", ["c1", "c2"], { silent: true });
  const { recall } = open(fake);
  const taken = { from: "c1", fromName: "Colin", othersWhoFit: [{ uid: "c2", name: "colinclark" }] };
  for (const more of [{}, { countBy: "day" }])
    expect(dataOf(await recall.search({ ...ANN, from: "Colin", ...more }))).toMatchObject(taken);
  expect((await recall.search({ ...ANN, from: "colinclarke" })).error).toContain('"colinclark" ("c2")');
});

test("a partial overview of many groups still fits its result, with all that it must say", async () => {
  const fake = world();
  for (let at = 0; at < 12; at++) {
    const target = addTeam(fake, String(at).padStart(32, "a"), `第${at}个产品研发项目的日常沟通群`);
    postChat(fake, target, "+90 cy: 这个版本的发布计划是什么时候定下来的\n".repeat(220));
  }
  const { recall } = open(fake, { locale: "zh", timeoutMs: 8000, search: { backend: "off" } });
  fake.hold("syncMessages", { when: ({ body }) => body.start_message_seq > 0, times: 100 });
  const result = await recall.search({ ...ANN, overview: true }, { maxResultSize: 15_000 });
  expect([dataOf(result).uncovered.length, sizeOf(result) <= 15_000]).toEqual([10, true]);
});
