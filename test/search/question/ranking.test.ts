import { describe, expect, test } from "vitest";
import { ANN, dataOf, textsOf } from "../../recall/harness.ts";
import { addTeam, OFFICE, postChat } from "../../support/chat.ts";
import { BACKENDS, postMany, start, world } from "../harness.ts";

async function asking(backend, prepare) {
  const fake = world();
  prepare(fake, addTeam(fake, "team"));
  const { recall } = await start(backend, fake);
  return (question, more) => recall.search({ ...ANN, question, ...more });
}

const chatter = (count) =>
  Array.from({ length: count }, (_, at) => `${["cy", "dee", "eve"][at % 3]}: small talk ${at}`).join("\n");
const CLAUSES = [
  "The licensor grants a licence",
  "Staging of copies is allowed",
  "No warranty is given",
  "A port to another system is a work",
];
const LICENCE = CLAUSES.map((clause) => `${clause}. ${"This is some legal filler without meaning. ".repeat(30)}`).join(
  "\n",
);

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test.each([
    ["45 minutes later", OFFICE, "Which port does staging use?"],
    [
      "after a hundred other messages",
      `ann: Which port does staging use?\n${chatter(100)}\nbob: @ann 6432`,
      "What is the staging port?",
    ],
    ["between two people", "ann: Which port does staging use?\n+45 bob: @ann 6432", "What is the staging port?"],
    [
      "to a question with no question mark",
      `ann: 测试环境用的哪个端口\n${chatter(9)}\n+45 bob: @ann 6432`,
      "测试环境的端口是多少？",
    ],
  ])("a reply is found %s", async (_, script, question) => {
    const ask = await asking(backend, (fake, target) => postChat(fake, target, script));
    const { messages } = dataOf(await ask(question, { limit: 3 }));
    expect(messages.find(({ content }) => content === "@ann 6432")).not.toHaveProperty("weak");
  });

  test.each([
    ["大家觉得首页怎么样？", "大家觉得周五聚餐好不好", "新版首页太慢了"],
    ["各位对搜索有什么看法", "各位有什么看法都可以说", "搜索太慢了"],
    [
      "What did the team think about Pulsar?",
      "I think the team should think about lunch",
      "Pulsar is too heavy for us",
    ],
    [
      "Summarize what people said regarding invoices",
      "People said that I should summarize more",
      "Invoices go out monthly",
    ],
  ])("%s goes by its subject and not its framing", async (question, framing, subject) => {
    const ask = await asking(backend, (fake, target) => postChat(fake, target, `cy: ${subject}\n+90 dee: ${framing}`));
    const [first] = dataOf(await ask(question)).messages;
    expect([first.content, first.weak]).toEqual([subject, undefined]);
  });

  test.each([
    ["Billing migration", "When is the billing migration?", false],
    ["ＢＩＬＬＩＮＧ migrations", "When do we migrate billing?", true],
    ["账单迁移", "账单迁移是什么时候？", false],
  ])("the name of the thread %s counts for its messages", async (name, question, isArchived) => {
    const ask = await asking(backend, (fake) => {
      fake.addThread("team____t1", { name });
      postChat(fake, "group:team____t1", "dee: Hello\ncy: We go live on Friday");
      if (isArchived) fake.archiveThread("team____t1");
    });
    expect(textsOf(await ask(question))[0]).toBe("We go live on Friday");
  });

  test("long texts count by their best passage, and do not push a short answer down", async () => {
    const ask = await asking(backend, (fake, target) => {
      postChat(fake, target, "+90 cy: Staging has port 6432");
      postMany(fake, target, 10, () => LICENCE, "dee");
      fake.post("eve", target, `${LICENCE} The quagga grazes at dawn. ${LICENCE}`);
    });
    expect(textsOf(await ask("Which port does staging work on, and is a warranty given?"))[0]).toBe(
      "Staging has port 6432",
    );
    const [{ content, weak }] = dataOf(await ask("When does the quagga graze?")).messages;
    expect([content.includes("grazes at dawn"), weak]).toEqual([true, undefined]);
  });

  test("a question with no answer gets three weak hits and a note, and the rest on request", async () => {
    const ask = await asking(backend, (fake, target) =>
      postMany(fake, target, 40, (at) => `the app got build ${at}`, "cy"),
    );
    const question = "Which database did we pick for the mobile app?";
    const { messages, note, cursor } = dataOf(await ask(question));
    expect([messages.map(({ weak }) => weak), note]).toEqual([
      [true, true, true],
      expect.stringContaining("No message matches"),
    ]);
    expect([
      textsOf(await ask(question, { cursor })).length,
      textsOf(await ask(question, { limit: 10 })).length,
    ]).toEqual([20, 10]);
  });

  test("another wording finds what the question's own words do not", async () => {
    const ask = await asking(backend, (fake, target) =>
      postChat(fake, target, "cy: 团建定在杭州\n+90 dee: The retreat has a budget now"),
    );
    const question = "Where is the offsite?";
    expect(textsOf(await ask(question))).toEqual([]);
    const texts = textsOf(await ask(question, { also: ["团建在哪里", "Where is the retreat?"], limit: 2 }));
    expect(texts.toSorted()).toEqual(["The retreat has a budget now", "团建定在杭州"]);
  });

  test("the bot's earlier answer, and the question that it answered, rank below their source", async () => {
    const ask = await asking(backend, (fake, target) => {
      postChat(fake, target, "+600 cy: The ledger moves to Aurora");
      fake.post("ann", "user:bot_a", "Which database does the ledger move to?");
      fake.post("bot_a", "user:ann", "The ledger database moves to Aurora, said Cy.");
      fake.post("ann", "user:bot_a", "thanks");
    });
    const texts = textsOf(await ask("Which database does the ledger move to?"));
    expect([texts[0], texts.length]).toEqual(["The ledger moves to Aurora", 3]);
  });
});
