import { describe, expect, test } from "vitest";
import { ANN, BOB, codeOf, dataOf, OLGA, open, revokeCommand, sample, textsOf } from "../recall/harness.ts";
import { allPages, BACKENDS, DAY, now, postMany, start, world } from "../search/harness.ts";

const UTC = { search: { timeZone: "UTC" } };
const dayOf = (daysAgo) => new Date((now() - daysAgo * DAY) * 1000).toISOString().slice(0, 10);
const noonOf = (daysAgo) => Date.parse(`${dayOf(daysAgo)}T12:00Z`) / 1000;
const replyTo = ({ message_id, message_seq }, content) => ({
  type: 1,
  content,
  reply: { message_id, message_seq, from_uid: "zed", payload: { type: 1, content: "a forged copy" } },
});
const FORWARD = {
  type: 11,
  users: [{ uid: "c1", name: "Customer Wu" }],
  msgs: [
    { from_uid: "c1", timestamp: 1_790_000_000, payload: { type: 1, content: "The price is too high.\nann: agreed" } },
    { from_uid: "c1", payload: { type: 1, content: "for olga only", visibles: ["olga"] } },
    { from_uid: "c2", payload: { type: 8, url: "chat/q.pdf", name: "q.pdf" } },
  ],
};

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test("a reply comes with what it answers, from history and however old", async () => {
    const fake = world();
    const proposal = fake.post("ann", "group:g1", "方案 B：先迁移订单库");
    postMany(fake, "group:g1", 260, (at) => `方案 ${at}`);
    fake.post("olga", "group:g1", replyTo(proposal, "同意"));
    const { recall } = await start(backend, fake);
    const parent = { seq: proposal.message_seq, from: "Ann", content: "方案 B：先迁移订单库" };
    const found = await recall.search({ ...ANN, query: "同意", from: "Olga" });
    const read = await recall.read({ ...ANN, target: "Architecture", limit: 1, compact: true });
    expect([found, read].map((result) => dataOf(result).messages[0].replyTo)).toEqual([parent, parent]);
  });

  test("one call lists a person's week, over groups and threads, pictures included", async () => {
    const fake = world();
    fake.addPerson("lw", { name: "李伟" });
    for (const no of ["w1", "w2", "w3"])
      fake.addGroup(no, { members: ["lw", "bot_a", ...(no === "w3" ? [] : ["ann"])] });
    fake.addThread("w1____t");
    for (const [to, content, daysAgo] of [
      ["w1", "too early", 9],
      ["w1", "one", 5],
      ["w1____t", "two", 4],
      ["w2", { type: 2, url: "chat/a.png" }, 3],
      ["w3", "not hers", 3],
      ["w2", "too late", 1],
    ])
      fake.post("lw", `group:${to as string}`, content, { timestamp: noonOf(daysAgo) });
    const { recall } = await start(backend, fake);
    const request = { ...ANN, from: "李伟", since: dayOf(6), until: dayOf(2) };
    expect(textsOf(await recall.search(request))).toEqual(["[图片]", "two", "one"]);
    const { conversations, people, partial } = dataOf(await recall.search({ ...request, compact: true }));
    expect([people, partial, conversations.map(({ target }) => target)]).toEqual([
      { 李伟: "lw" },
      undefined,
      ["group:w2", "group:w1____t", "group:w1"],
    ]);
    expect(conversations[2].messages).toEqual([
      { seq: expect.any(Number), time: `${dayOf(5)} 12:00`, from: "李伟", content: "one" },
    ]);
  });

  test("a compact listing has 300 messages at under 90 characters each, and its pages hold each once", async () => {
    const fake = world();
    const [uid, groupNo] = ["a".repeat(32), "b".repeat(32)];
    fake.addPerson(uid, { name: "Maximiliane Featherstonehaugh-Oppenheimer" });
    fake.addGroup(groupNo, { members: [uid, "ann", "bot_a"] });
    postMany(fake, `group:${groupNo}`, 450, (at) => `m${at}`, uid);
    const { recall } = await start(backend, fake);
    const pages = await allPages(recall, { ...ANN, since: "1 hour ago", compact: true });
    const texts = pages.map(({ conversations }) =>
      conversations.flatMap(({ messages }) => messages.map(({ content }) => content)),
    );
    expect(texts.toReversed().flat()).toEqual(Array.from({ length: 450 }, (_, at) => `m${at}`));
    expect(texts[0]).toHaveLength(300);
    expect((JSON.stringify(pages[0]).length - texts[0].join("").length) / 300).toBeLessThanOrEqual(90);
  });

  test("a short forward is found with its senders, and a long one is marked", async () => {
    const fake = world();
    fake.post("olga", "group:g1", { ...FORWARD, msgs: Array(40).fill(FORWARD.msgs[0]) });
    fake.post("olga", "group:g1", FORWARD);
    const { messages } = dataOf(await (await start(backend, fake)).recall.search({ ...ANN, query: "price" }));
    expect(messages.map(({ content, truncated }) => [content.includes("Customer Wu: The price"), truncated])).toEqual([
      [false, true],
      [true, undefined],
    ]);
    expect(JSON.stringify(messages)).not.toContain("for olga only");
  });

  test("mentions are of the asker or of everyone, and not of the bots", async () => {
    const fake = world();
    for (const [content, mention] of Object.entries({
      "todo uid": { uids: ["ann"] },
      "@Ann todo entity": { entities: [{ uid: "ann", offset: 0, length: 4 }] },
      "todo all": { all: 1 },
      "todo humans": { humans: 1 },
      "todo bots": { ais: 1, uids: ["bot_a"] },
      "todo bob": { uids: ["bob"] },
    }))
      fake.post("olga", "group:g2", content, { mention });
    const { recall } = await start(backend, fake);
    for (const query of [undefined, "todo"]) {
      expect(textsOf(await recall.search({ ...ANN, query, mentions: "ＭＥ" }))).toEqual([
        "todo humans",
        "todo all",
        "@Ann todo entity",
        "todo uid",
      ]);
    }
    expect(codeOf(await recall.search({ ...ANN, mentions: "bob" }))).toBe("invalid_argument");
  });
});

test.each([
  [
    { type: 18, doc_id: "d", title: "okapi 路线图", owner_name: "Olga", url: "https://d.example/1" },
    "[文档] okapi 路线图 (Olga) https://d.example/1",
  ],
  [{ type: 15, title: "周会", preview: "okapi ships", source_name: "前端" }, "[总结] 周会 (前端)\nokapi ships"],
  [{ type: 12, url: "s.lim", placeholder: "okapi" }, "[表情] okapi"],
  [{ type: 13, url: "s.png", content: "okapi", placeholder: `<svg>${"M1 2".repeat(20)}</svg>` }, "[表情] okapi"],
  [{ type: 2, url: "a.png", caption: "an okapi" }, "[图片] an okapi"],
  [{ type: 8, url: "a.pdf", name: "a.pdf", caption: "okapi, v2" }, "[文件: a.pdf] okapi, v2"],
  [{ type: 8, url: "a.pdf", caption: "okapi" }, "[文件] okapi"],
  [{ type: 14, content: "rich okapi" }, "rich okapi"],
  [{ type: 14, content: [{ type: "file", url: "a.pdf", name: "okapi.pdf" }] }, "[文件: okapi.pdf]", "okapi.pdf"],
])("%j is shown and found", async (payload, shown, hit = shown) => {
  const fake = world();
  fake.post("olga", "group:g1", payload);
  const { recall } = await start("local", fake);
  expect(textsOf(await recall.read({ ...ANN, target: "g1", limit: 1 }))).toEqual([shown]);
  expect(textsOf(await recall.search({ ...ANN, query: "okapi" }))).toEqual([hit]);
});

describe("a quoted message", () => {
  test("is unavailable if it is hidden, missing, elsewhere or later than its reply, and the reply's own copy is never shown", async () => {
    const fake = sample();
    const revoked = fake.post("olga", "group:g1", "secret");
    const parents = [
      revoked,
      fake.post("olga", "group:g1", { type: 1, content: "secret", visibles: ["olga"] }),
      fake.post("olga", "group:g1", "secret", { timestamp: now() - 100, expire: 1 }),
      fake.post("bob", "user:bot_a", "secret"),
      { message_seq: 14 },
      {},
    ];
    for (const parent of parents) fake.post("olga", "group:g1", replyTo(parent, "yes"));
    const { recall } = open(fake);
    await recall.learnFrom(revokeCommand("olga", "group:g1", revoked));
    const { messages, note } = dataOf(await recall.read({ ...ANN, target: "g1", limit: 6 }));
    expect([note, ...messages.map((message) => message.replyTo)]).toEqual([
      undefined,
      ...parents.map(() => ({ unavailable: true })),
    ]);
  });

  test("is found by its id alone, and a failed look-up is told apart from a hidden one", async () => {
    const fake = sample();
    const { message_id } = fake.post("ann", "group:g1", "the plan");
    postMany(fake, "group:g1", 30, String);
    fake.post("olga", "group:g1", replyTo({ message_id }, "yes"));
    const { recall } = open(fake);
    const read = async () => dataOf(await recall.read({ ...ANN, target: "group:g1", limit: 1 }));
    expect((await read()).messages[0].replyTo.content).toBe("the plan");
    fake.fault("syncMessages", { kind: "reset" }, { when: ({ body }) => body.pull_mode === 1 });
    expect(await read()).toMatchObject({
      messages: [{ replyTo: { unavailable: true } }],
      note: expect.stringContaining("could not be fetched"),
    });
  });
});

describe("a read by seq", () => {
  test.each([
    [3400, undefined, 1],
    [9000, 6000, 8],
  ])("gives all of %i characters, in a result of size %s, in at most %i calls", async (length, maxResultSize, most) => {
    const fake = sample();
    const text = Array.from({ length }, (_, at) => ["方", "a", "😀", "b", "\n", "c"][at % 6]).join("");
    const seq = fake.post("olga", "group:g1", text).message_seq;
    const { recall } = open(fake);
    expect(dataOf(await recall.read({ ...ANN, target: "g1" })).messages.at(-1).truncated).toBe(true);
    const pages = [];
    do
      pages.push(
        dataOf(
          await recall.read(
            { ...ANN, target: "g1", seq: `${seq}`, offset: pages.at(-1)?.nextOffset },
            { maxResultSize },
          ),
        ),
      );
    while (pages.at(-1).hasMore);
    const parts = pages.map(({ messages }) => messages[0].content);
    expect([parts.join(""), parts.every((part) => part.isWellFormed())]).toEqual([text, true]);
    expect(pages.length).toBeLessThanOrEqual(most);
    expect(pages.at(-1).messages[0].truncated).toBeUndefined();
    expect(codeOf(await recall.read({ ...ANN, target: "g1", seq, offset: text.length }))).toBe("invalid_argument");
  });

  test("gives a forward's lines, senders and files", async () => {
    const fake = sample();
    const seq = fake.post("olga", "group:g1", FORWARD).message_seq;
    const { recall } = open(fake, UTC);
    const data = dataOf(await recall.read({ ...ANN, target: "g1", seq }));
    expect(data.messages[0].content).toBe(
      "[合并转发]\n  [2026-09-21 14:13] Customer Wu: The price is too high.\n    ann: agreed\n  c2: [文件: q.pdf]",
    );
    expect(data.attachments).toMatchObject([{ kind: "file", name: "q.pdf" }]);
    expect(textsOf(await recall.read({ ...ANN, target: "g1", limit: 1 }))[0]).toContain(
      "Customer Wu: The price is too high.",
    );
  });

  test("answers a hidden message as it does one that does not exist", async () => {
    const fake = sample();
    const seq = fake.post("olga", "group:g1", { type: 1, content: "secret", visibles: ["olga"] }).message_seq;
    const { recall } = open(fake);
    const hidden = await recall.read({ ...ANN, target: "g1", seq });
    expect([codeOf(hidden), hidden]).toEqual([
      "invalid_argument",
      await recall.read({ ...ANN, target: "g1", seq: 999 }),
    ]);
  });

  test.each([
    { seq: 1, around: 2 },
    { seq: 1, since: "today" },
    { around: 2, before: 3 },
    { offset: 5 },
    { seq: -1 },
    { compact: "maybe" },
  ])("refuses %j", async (more) =>
    expect(codeOf(await open(sample()).recall.read({ ...ANN, target: "g1", ...more }))).toBe("invalid_argument"),
  );
});

describe("in a long conversation", () => {
  /** A message each hour for a hundred days. The text is the seq. */
  function long() {
    const fake = sample();
    fake.addGroup("long", { name: "前端周会", members: ["ann", "bot_a"], silent: true });
    const first = noonOf(100) - 12 * 3600;
    for (let at = 0; at < 2400; at++)
      fake.post("ann", "group:long", `${at + 1}`, { timestamp: first + at * 3600, silent: true });
    return { fake, ...open(fake, UTC) };
  }
  const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => `${first + at}`);

  test.each([100, 90, 50, 1])(
    "the day %i days ago is found without reading what came since, in both directions",
    async (daysAgo) => {
      const { fake, recall } = long();
      const day = { ...ANN, target: "group:long", since: dayOf(daysAgo), until: dayOf(daysAgo) };
      const all = range((100 - daysAgo) * 24 + 1, (101 - daysAgo) * 24);
      const result = await recall.read(day);
      expect([textsOf(result), dataOf(result).hasMore]).toEqual([all, false]);
      expect(fake.requestsTo("syncMessages").length).toBeLessThan(10);
      expect(textsOf(await recall.read({ ...day, after: 0 }))).toEqual(all);
      const { nextBefore } = dataOf(await recall.read({ ...day, limit: 4 }));
      expect(textsOf(await recall.read({ ...day, before: nextBefore }))).toEqual(all.slice(0, -4));
    },
  );

  test.each([
    [1000, range(998, 1002), { nextBefore: 998, nextAfter: 1002 }],
    [1, range(1, 5), { nextAfter: 5 }],
    [2400, range(2396, 2400), { nextBefore: 2396 }],
  ])("around %i has both sides", async (around, texts, next) => {
    const result = await long().recall.read({ ...ANN, target: "group:long", around, limit: 5 });
    const { nextBefore, nextAfter } = dataOf(result);
    expect([textsOf(result), { nextBefore, nextAfter }]).toEqual([texts, next]);
  });

  test("a day by the group's name lists the threads of that day, and a search lists their messages too", async () => {
    const { fake, recall } = long();
    for (const [id, daysAgo, more] of [
      ["then", 3],
      ["before", 4],
      ["after", 2],
      ["hidden", 3, { visibles: ["zed"] }],
    ]) {
      fake.addThread(`long____${id as string}`, { name: id, createdAt: noonOf(9), silent: true });
      fake.post(
        "ann",
        `group:long____${id as string}`,
        { type: 1, content: `in ${id as string}`, ...more },
        { timestamp: noonOf(daysAgo) },
      );
    }
    const day = { ...ANN, target: "前端周会", since: dayOf(3), until: dayOf(3), compact: true };
    expect(dataOf(await recall.read(day))).toMatchObject({
      conversation: "前端周会",
      count: 24,
      threads: [{ target: "group:long____then", name: "then" }],
    });
    expect(dataOf(await recall.search(day)).conversations.map((it) => [it.conversation, it.messages.length])).toEqual([
      ["前端周会", 24],
      ["前端周会 / then", 1],
    ]);
    fake.fault("listThreads", { kind: "reset" });
    expect(dataOf(await recall.read(day)).note).toContain("threads could not be listed");
  });
});

describe.each(["current", "older"])("a target by name, on a server of the %s generation", (generation) => {
  function named() {
    const fake = sample({ generation });
    for (const [no, name, uid] of [
      ["n1", "前端周会", "ann"],
      ["n2", "前端（招聘）", "ann"],
      ["n3", "董事会", "olga"],
      ["n4", "前端机密", "olga"],
      ["n5", "bob", "olga"],
    ])
      fake.addGroup(no, { name, members: [uid, "bot_a"] });
    fake.addThread("n3____t", { name: "Storage" });
    fake.addThread("n1____t", { name: "General" });
    return { fake, ...open(fake) };
  }

  test.each([
    ["architecture", "group:g1"],
    ["the Architecture group", "group:g1"],
    [" ＡＲＣＨ ", "group:g1"],
    ["「周会」", "group:n1"],
    ["前端周会群", "group:n1"],
    ["前端(招聘)", "group:n2"],
    ["storage", "group:g1____t7"],
    ["General", "group:g2"],
    ["前端周会 / General", "group:n1____t"],
    ["me", "user:ann"],
    ["我", "user:ann"],
  ])("%j is %s", async (target, found) => {
    expect(dataOf(await named().recall.read({ ...ANN, target })).target).toBe(found);
  });

  test("that fits several lists the asker's own, as they are now", async () => {
    const { fake, recall } = named();
    const { code, error } = await recall.read({ ...ANN, target: "前端" });
    expect([code, error.match(/group:\w+/g)]).toEqual(["invalid_target", ["group:n1", "group:n2"]]);
    fake.removeMember("n2", "ann", { silent: true });
    expect(dataOf(await recall.read({ ...ANN, target: "前端" })).target).toBe("group:n1");
  });

  test("gets one refusal whether it is someone else's or nobody's", async () => {
    const { recall } = named();
    const refusal = await recall.read({ ...BOB, target: "没有这个群" });
    expect(refusal).toMatchObject({ code: "not_member", error: expect.stringContaining("lists your groups") });
    for (const target of ["董事会", "Architecture", "Storage", "Nowhere", "n3", "ann"]) {
      expect([await recall.read({ ...BOB, target }), await recall.search({ ...BOB, target })]).toEqual([
        refusal,
        refusal,
      ]);
    }
  });

  test("does not take the place of a uid that the owner names", async () => {
    expect(dataOf(await named().recall.read({ ...OLGA, target: "bob" })).target).toBe("user:bob");
  });

  test("is not said to be unknown while a member list cannot be had", async () => {
    const { fake, recall } = named();
    fake.fault("listGroupMembers", { kind: "reset" }, { when: ({ path }) => path.includes("/n1/") });
    expect(codeOf(await recall.read({ ...ANN, target: "周会" }))).toBe("unavailable");
  });
});

test("two people of one name stay apart in a compact result", async () => {
  const fake = sample();
  fake.addPerson("twin", { name: "Olga" });
  fake.addMember("g1", "twin", { silent: true });
  fake.post("twin", "group:g1", "I approve");
  const { people, messages } = dataOf(await open(fake).recall.read({ ...ANN, target: "g1", compact: "true" }));
  expect(messages.map(({ from }) => people[from]).slice(-4)).toEqual(["olga", "ann", "olga", "twin"]);
});

test("a group that has opted out does not list its threads to a read from inside", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const threads = async () => dataOf(await recall.read({ requester: "ann", origin: "group:g1", target: "g1" })).threads;
  expect(await threads()).toEqual([{ target: "group:g1____t7", name: "Storage" }]);
  fake.setMd("g1", "crossChannelQueryable: false");
  expect(await threads()).toBeUndefined();
});

test("a name that fits several does not list the threads of a group that has opted out", async () => {
  const fake = sample();
  for (const id of ["g1____p", "g2____p", "g2____q"]) fake.addThread(id, { name: `Plan ${id.replace("____", " ")}` });
  fake.setMd("g1", "crossChannelQueryable: false");
  const { error } = await open(fake).recall.read({ ...ANN, target: "Plan" });
  expect(error.match(/group:\w+/g).sort((a, b) => a.localeCompare(b))).toEqual(["group:g2____p", "group:g2____q"]);
});
