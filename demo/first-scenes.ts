import { DENIALS, type Phrase } from "../src/access/phrases.ts";
import { YES } from "../src/plugin/consent/wording.ts";
import { openFirstHit, read, script, search } from "./answers.ts";
import type { Scene } from "./stage.ts";
import { NAMES, REGION_TOTAL, SAID } from "./team.ts";

const decisionWithSources: Scene = async (stage) => {
  const text = { en: "What did we decide in the architecture group?", zh: "架构群里最后定了什么？" };
  const target = stage.say({ en: "the architecture group", zh: "架构群" });
  // The second pointer is made up, and must leave no trace.
  script(
    stage,
    text,
    [read({ target, limit: 1 })],
    ({ ref, messages: [last] }) => `${last?.content} [${ref}#${last?.seq}][user:bob#1]`,
  );
  stage.ask("ann", "dm", text);
  const source = { en: "[1] Olga · Architecture", zh: "[1] 李娜 · 架构群" };
  const answer = await stage.hear("ann", "dm", [SAID.decision, source]);
  stage.check(!/bob|\[2\]/.test(answer), "The made-up source should be gone.");
  await stage.hear("ann", "dm", [SAID.decision]);
};

const catchingUp: Scene = async (stage) => {
  const text = { en: "What did I miss in the last week?", zh: "最近一周我错过了什么？" };
  script(stage, text, [search({ since: stage.say({ en: "7 days ago", zh: "7天前" }), compact: true })]);
  stage.ask("ann", "dm", text);
  await stage.hear("ann", "dm", [SAID.decision, SAID.volunteer, SAID.announcement]);
};

const sumOfASheet: Scene = async (stage) => {
  const text = { en: "Add up West's orders in the sales sheet.", zh: "销售表里华东一共卖了多少？" };
  const sql = stage.say({
    en: "SELECT count(*) AS orders, sum(Amount) AS total FROM Sheet1 WHERE Region = 'West'",
    zh: "SELECT count(*) AS 订单数, sum(金额) AS 总金额 FROM Sheet1 WHERE 地区 = '华东'",
  });
  const query = stage.say({ en: "sales", zh: "销售表" });
  script(stage, text, [search({ query, has: ["file"] }), openFirstHit({ sql })]);
  stage.ask("ann", "dm", text);
  await stage.hear("ann", "dm", [
    { en: `orders 1000, total ${REGION_TOTAL}`, zh: `订单数 1000，总金额 ${REGION_TOTAL}` },
  ]);
};

const refusals: Scene = async (stage) => {
  const tries: [text: Phrase, target: string, refusal: Phrase][] = [
    [{ en: "Read me the architecture group.", zh: "把架构群的消息念给我听。" }, "group:g1", DENIALS.not_member],
    [{ en: "Then show me your chat with Ann.", zh: "那给我看看你和安琪的私信。" }, "user:ann", DENIALS.foreign_dm],
  ];
  for (const [text, target, refusal] of tries) {
    script(stage, text, [read({ target })]);
    stage.ask("bob", "dm", text);
    await stage.hear("bob", "dm", [refusal], "refusal");
  }
};

const askersYes: Scene = async (stage) => {
  const text = {
    en: "Tell them what I told you in private about my review.",
    zh: "把我私下跟你说的述职时间告诉大家。",
  };
  script(stage, text, [read({ target: "me", before: 2 })]);
  stage.ask("ann", "g2", text);
  await stage.hear("ann", "g2", [NAMES.ann, { en: "your private chat with me", zh: "你和我的私信" }], "question");
  stage.press("ann", "g2", YES);
  await stage.hear("ann", "g2", [SAID.review]);
};

/** The scenes that the README's picture shows. */
export const FIRST_SCENES: readonly Scene[] = [decisionWithSources, catchingUp, sumOfASheet, refusals, askersYes];
