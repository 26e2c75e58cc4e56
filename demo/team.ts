import type { Phrase } from "../src/access/phrases.ts";
import type { Locale } from "../src/access/rules.ts";
import { writtenFile } from "../src/files/writing/write-file.ts";
import { FakeDmwork } from "../src/testing/index.ts";

export const BOT = "bot_a";

/** People by uid, and groups and threads by id. */
export const NAMES = {
  [BOT]: { en: "Pip", zh: "小派" },
  olga: { en: "Olga", zh: "李娜" },
  ann: { en: "Ann", zh: "安琪" },
  bob: { en: "Bob", zh: "王博" },
  zed: { en: "Zed", zh: "周泽" },
  g1: { en: "Architecture", zh: "架构群" },
  g2: { en: "General", zh: "全员群" },
  g1____t7: { en: "Storage", zh: "存储" },
} satisfies Record<string, Phrase>;

export type Person = "olga" | "ann" | "bob" | "zed";
export type Group = "g1" | "g2";

export const INTRODUCTION: Phrase = {
  en: "Pip is the bot. Olga and Ann are in Architecture and General, and Bob is only in General.",
  zh: "小派是机器人。李娜和安琪在架构群和全员群里，王博只在全员群里。",
};

export const SAID = {
  plan: { en: "I have written the rollout plan, and suggest Kafka.", zh: "部署方案我已经写好了，建议用 Kafka。" },
  decision: { en: "Decided: we use Kafka, and ship on Friday.", zh: "定了：消息队列用 Kafka，周五上线。" },
  migration: { en: "Who is going to look after the database migration?", zh: "数据库迁移谁来负责？" },
  volunteer: { en: "Leave it with me. I'll be done by Wednesday.", zh: "交给我吧，周三之前做完。" },
  proposal: { en: "Let's move the party to Monday.", zh: "聚餐改到周一吧。" },
  agreement: { en: "Agreed.", zh: "同意。" },
  announcement: { en: "The rollout plan is ready. Lunch is on me!", zh: "部署方案好了，中午我请客！" },
  review: { en: "My review is on Thursday at ten.", zh: "我的述职安排在周四上午十点。" },
  runbook: { en: "The portal runs on Tomcat 9, behind the proxy.", zh: "门户运行在 Tomcat 9 上，前面有反向代理。" },
} satisfies Record<string, Phrase>;

const REGIONS = { en: ["North", "West", "South"], zh: ["华北", "华东", "华南"] };
const AMOUNTS = Array.from({ length: 3000 }, (_, at) => 100 + ((at * 37) % 900));

/** The sales of the second region, worked out apart from the plugin to check its sum. */
export const REGION_TOTAL: number = AMOUNTS.reduce((sum, amount, at) => sum + (at % 3 === 1 ? amount : 0), 0);

/** Each file's name, with the Markdown or the CSV that it is made from. */
function documentsIn(locale: Locale): [name: string, text: string][] {
  const heading = { en: "Order,Region,Amount", zh: "订单,地区,金额" }[locale];
  const orders = AMOUNTS.map((amount, at) => `A-${at},${REGIONS[locale][at % 3]},${amount}`);
  return [
    [{ en: "runbook.docx", zh: "运维手册.docx" }[locale], SAID.runbook[locale]],
    [{ en: "sales.xlsx", zh: "销售表.xlsx" }[locale], [heading, ...orders].join("\n")],
  ];
}

/** A fake server with a small team, and its last day of talk. */
export async function teamServer(locale: Locale): Promise<FakeDmwork> {
  const fake = new FakeDmwork({ features: { cards: true } });
  const nameOf = (id: keyof typeof NAMES): string => NAMES[id][locale];
  const createdAt = Math.floor(Date.now() / 1000) - 24 * 3600;
  for (const uid of ["olga", "ann", "bob", "zed"] as const) fake.addPerson(uid, { name: nameOf(uid) });
  fake.addBot(BOT, { name: nameOf(BOT), owner: "olga", friends: ["ann", "bob", "zed"] });
  fake.addGroup("g1", { name: nameOf("g1"), members: ["olga", "ann", BOT], createdAt });
  fake.addGroup("g2", { name: nameOf("g2"), members: ["olga", "ann", "bob", BOT], createdAt });
  fake.addThread("g1____t7", { name: nameOf("g1____t7"), by: "ann", createdAt });

  let timestamp = createdAt;
  const post = (
    from: Person,
    target: string,
    payload: Parameters<FakeDmwork["post"]>[2],
  ): ReturnType<FakeDmwork["post"]> =>
    fake.post(from, target, payload, { timestamp: (timestamp += 300), silent: true });
  for (const [name, text] of documentsIn(locale)) {
    const url = fake.addFile(`chat/${timestamp}/${name}`, Buffer.from((await writtenFile(text, name)).bytes));
    post("olga", "group:g1", { type: 8, name, url });
  }
  post("ann", `user:${BOT}`, SAID.review[locale]);
  post("ann", "group:g1", SAID.plan[locale]);
  post("olga", "group:g1", SAID.decision[locale]);
  const { message_id, message_seq } = post("bob", "group:g2", SAID.proposal[locale]);
  post("olga", "group:g2", { type: 1, content: SAID.agreement[locale], reply: { message_id, message_seq } });
  post("ann", "group:g2", SAID.announcement[locale]);
  post("ann", "group:g1____t7", SAID.migration[locale]);
  post("olga", "group:g1____t7", SAID.volunteer[locale]);
  return fake;
}
