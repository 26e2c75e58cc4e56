import { eventually } from "../harness/loopback.ts";
import type { Phrase } from "../src/access/phrases.ts";
import { NOTHING_FOUND, script, search } from "./answers.ts";
import type { Scene } from "./stage.ts";
import { NAMES, type Person, SAID } from "./team.ts";

const WEEK = search({ since: "7 days ago", compact: true });
const WILL_DO: Phrase = { en: "Will do.", zh: "好的。" };

/** A question in a DM that one search answers. */
function searching(person: Person, text: Phrase, args: Record<keyof Phrase, object>, expected: Phrase[]): Scene {
  return async (stage) => {
    script(stage, text, [search(args[stage.locale])]);
    stage.ask(person, "dm", text);
    await stage.hear(person, "dm", expected);
  };
}

const inBoth = <Value>(value: Value): Record<keyof Phrase, Value> => ({ en: value, zh: value });

const IN_CHARGE = { en: "Who is in charge of migrating the database?", zh: "迁移数据库是谁在负责？" };
const ROLLOUT = { en: "Who mentioned the rollout plan?", zh: "谁提到过部署方案？" };
// Without her own chat, in which the bot has repeated these words by now.
const ROLLOUT_WORDS = { en: { query: "rollout plan", exclude: "me" }, zh: { query: "部署方案", exclude: "me" } };

const outsider: Scene = async (stage) => {
  stage.narrate({ en: "Zed is in no group.", zh: "周泽不在任何群里。" });
  await searching("zed", ROLLOUT, ROLLOUT_WORDS, [NOTHING_FOUND])(stage);
};

const watch: Scene = async (stage) => {
  const text = { en: "Tell me whenever someone mentions Jenkins.", zh: "有人提到 Jenkins 就告诉我。" };
  const match = { en: "Jenkins is red again.", zh: "Jenkins 又构建失败了。" };
  const create = { tool: "dmwork_schedule", args: { action: "create", watch: "Jenkins" } };
  stage.model.when(stage.say(text), ({ results }) => (results.length === 0 ? create : stage.say(WILL_DO)));
  stage.ask("ann", "dm", text);
  await stage.hear("ann", "dm", [inBoth("Jenkins")]);
  stage.post("bob", "g2", match);
  await stage.hear("ann", "dm", [NAMES.g2, NAMES.bob, match]);
};

const progress: Scene = async (stage) => {
  const text = { en: "Go through everything, and take your time.", zh: "全部过一遍，不着急。" };
  const done = { en: "Done. Nothing needs you.", zh: "看完了，没有需要你处理的事。" };
  script(stage, text, [WEEK], async () => {
    stage.showBot(await eventually("the progress line", () => /.*(?:搜索|Searching).*/.exec(stage.progress())?.[0]));
    return stage.say(done);
  });
  stage.ask("ann", "dm", text);
  await stage.hear("ann", "dm", [done]);
};

const askersChoice: Scene = async (stage) => {
  const text = { en: "Draft the release announcement.", zh: "起草一份发布公告。" };
  const [formal, casual] = [
    { en: "Formal", zh: "正式" },
    { en: "Casual", zh: "轻松" },
  ];
  const [header, question] = [
    stage.say({ en: "Tone", zh: "语气" }),
    { en: "Which one shall I use?", zh: "用哪一种？" },
  ];
  const options = [formal, casual].map((label) => ({ label: stage.say(label) }));
  stage.model.when(stage.say(text), ({ results: [answer] }) => {
    if (answer === undefined)
      return {
        tool: "ask_user",
        args: { questions: [{ id: "tone", header, question: stage.say(question), options }] },
      };
    const tone = new RegExp(`${header}: (\\p{L}+)`, "u").exec(answer)?.[1];
    return stage.say({ en: `${tone} it is.`, zh: `好，就写得${tone}一些。` });
  });
  stage.ask("ann", "g2", text);
  await stage.hear("ann", "g2", [question], "question");
  // Only the asker's press counts.
  stage.press("bob", "g2", formal);
  stage.press("ann", "g2", casual);
  await stage.hear("ann", "g2", [casual]);
};

const digestAfterLeaving: Scene = async (stage) => {
  const text = { en: "In ten seconds, send me a digest of my groups.", zh: "十秒后把我各个群的摘要发给我。" };
  const digest = { en: "Sum up my groups' last week.", zh: "总结我各个群最近一周的消息。" };
  const create = {
    tool: "dmwork_schedule",
    args: { action: "create", at: "in 10 seconds", prompt: stage.say(digest) },
  };
  stage.model.when(stage.say(text), ({ results }) => (results.length === 0 ? create : stage.say(WILL_DO)));
  script(stage, digest, [WEEK]);
  stage.ask("ann", "dm", text);
  await stage.hear("ann", "dm", [digest]);
  stage.fake.removeMember("g1", "ann", { by: "olga" });
  stage.narrate({ en: "Olga removes Ann from Architecture.", zh: "李娜把安琪移出了架构群。" });
  const answer = await stage.hear("ann", "dm", [NAMES.g2]);
  stage.check(!answer.includes(stage.say(NAMES.g1)), "The digest should leave out the group that Ann has left.");
};

/** The scenes that only the terminal shows. Ann leaves a group in the last. */
export const LATER_SCENES: readonly Scene[] = [
  searching("ann", IN_CHARGE, { en: { question: IN_CHARGE.en, limit: 2 }, zh: { question: IN_CHARGE.zh, limit: 2 } }, [
    SAID.volunteer,
  ]),
  searching(
    "ann",
    { en: "What did Olga agree to?", zh: "李娜同意了什么？" },
    { en: { query: "agreed", from: "Olga" }, zh: { query: "同意", from: "李娜" } },
    [SAID.agreement, SAID.proposal],
  ),
  searching(
    "ann",
    { en: "Which document mentions Tomcat?", zh: "哪份文档提到了 Tomcat？" },
    inBoth({ query: "Tomcat", has: ["file"] }),
    [SAID.runbook],
  ),
  searching("ann", { en: "Which groups do we share?", zh: "我们有哪些共同的群？" }, inBoth({}), [NAMES.g1, NAMES.g2]),
  searching("ann", ROLLOUT, ROLLOUT_WORDS, [SAID.plan, SAID.announcement]),
  outsider,
  watch,
  progress,
  askersChoice,
  digestAfterLeaving,
];
