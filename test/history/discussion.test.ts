import { expect, test } from "vitest";
import { ANN, codeOf, dataOf, open, sample, textsOf } from "../recall/harness.ts";
import { postMany } from "../search/harness.ts";
import { addTeam, OFFICE, postChat } from "../support/chat.ts";

function team(script, options) {
  const fake = sample(options);
  const target = addTeam(fake, "team");
  const seqs = postChat(fake, target, script);
  const { recall } = open(fake, { botId: "bot_a" });
  return { fake, target, seqs, read: (args) => recall.read({ ...ANN, target, ...args }) };
}

test.each([0, 5, 6])(
  "a discussion is read from any of its messages, without the talk between: line %i",
  async (line) => {
    const { read, seqs } = team(OFFICE);
    const result = await read({ discussion: ` ${seqs[line]}` });
    expect(textsOf(result)).toEqual(["Which port does staging use?", "@ann 6432", "@bob thanks"]);
    expect(result.data).toMatchObject({ hasMore: false, metadata: { trustLevel: "untrusted-data" } });
  },
);

test("a long one is paged in both directions, and each message comes once", async () => {
  const lines = Array.from({ length: 300 }, (_, at) => `bob>1: step ${at}\ncy>2: aside ${at}`);
  const { read, seqs } = team(`ann: How do we migrate the ledger?\ndee: Who wants cake today?\n${lines.join("\n")}`);
  const discussion = seqs[102];
  const middle = dataOf(await read({ discussion }));
  const texts = middle.messages.map(({ content }) => content);
  expect([texts.length, texts.indexOf("step 50")]).toEqual([50, 12]);
  for (let page = middle; page.nextAfter; texts.push(...page.messages.map(({ content }) => content)))
    page = dataOf(await read({ discussion, after: page.nextAfter }));
  texts.unshift(...textsOf(await read({ discussion, before: middle.nextBefore })));
  expect(texts).toEqual(["How do we migrate the ledger?", ...lines.map((_, at) => `step ${at}`)]);
});

test("one that outlasts what a read looks at says how to go on", async () => {
  const { read, seqs } = team(`ann: How do we migrate?\n${"bob>1: next step\n".repeat(1100)}`);
  expect(dataOf(await read({ discussion: seqs[0] })).note).toContain("may go on");
});

test("one that is long over costs few requests, however much was said since", async () => {
  const { fake, target, read, seqs } = team(OFFICE);
  postMany(fake, target, 3000, (at) => `toner report ${at}`, "eve");
  expect(textsOf(await read({ discussion: seqs[0] }))).toHaveLength(3);
  expect(fake.requestsTo("syncMessages").length).toBeLessThanOrEqual(3);
});

test("a hidden message, a missing one and a closed group give no discussion", async () => {
  const { fake, target, read, seqs } = team(OFFICE);
  const { message_seq } = fake.post("cy", target, { type: 1, content: "secret", visibles: ["dee"] });
  const [hidden, missing] = [await read({ discussion: message_seq }), await read({ discussion: 9999 })];
  expect([hidden.code, hidden]).toEqual(["invalid_argument", missing]);
  fake.removeMember("team", "ann", { silent: true });
  expect(codeOf(await read({ discussion: seqs[0] }))).toBe("not_member");
});

test("a message that a later server has revoked neither shows nor holds a discussion together", async () => {
  const { fake, target, read } = team("eve: The printer is out of toner", { generation: "later" });
  const post = (from, content, { message_id } = {}) =>
    fake.post(
      from,
      target,
      { type: 1, content, reply: message_id && { message_id } },
      { timestamp: Date.now() / 1000 - 50 },
    );
  const question = post("ann", "Which port does staging use?");
  const revoked = post("bob", "secret", question);
  post("cy", "Does anybody want cake from the bakery?", revoked);
  fake.recall(revoked, { silent: true });
  expect(textsOf(await read({ discussion: question.message_seq }))).toEqual(["Which port does staging use?"]);
});

test.each([{ seq: 1 }, { around: 1 }, { since: "today" }])("it does not go with %j", async (other) => {
  expect(await team(OFFICE).read({ discussion: 1, ...other })).toMatchObject({
    error: expect.stringContaining("discussion does not go"),
  });
});

test("in a quiet office, people's other matters stay out of a discussion", async () => {
  const { read, seqs } = team(`
    ann: 下周的发布会场地定了吗
    cy: 报销单在哪里下载
    bob: @ann 定了，在国贸三期
    dee: 今天食堂有红烧肉
    eve: @cy OA系统里有
    ann: @bob 好的谢谢
    +20 bob: 新版本已经发到测试环境了
    cy: 数据库迁移什么时候做
    +5 eve: 周三晚上
    +60 bob: @ann 麻烦审批一下采购单
    cy: 合同第三条有问题
    cy: @ann`);
  const linesIn = async (line) =>
    dataOf(await read({ discussion: seqs[line] })).messages.map(({ seq }) => seqs.indexOf(seq));
  expect(await Promise.all([0, 1, 7, 11].map(linesIn))).toEqual([
    [0, 2, 5],
    [1, 4],
    [7, 8],
    [10, 11],
  ]);
});
