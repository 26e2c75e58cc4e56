import fc from "fast-check";
import { expect, test } from "vitest";
import { plain, wordingOf } from "../../src/discussions/wording.ts";

const of = (text) => wordingOf(plain(text)).wording;

test.each([
  "Which port?",
  "Ｗｈｉｃｈ ｐｏｒｔ？",
  "anyone know the wifi password",
  "Hi all, how do I reset my token",
  "could you send the deck",
  "Can someone review PR 812 please",

  "测试环境用的哪个端口",
  "发票怎么报销",
  "明天开会吗",
  "这个能不能改",
  "有没有人知道密码",
  "请问周会改时间了",
  "部署好了没",
  "誰有會議室的鑰匙",
  "周几上线",
  "那预算呢",
  "有人知道为什么构建失败",
])("%s asks", (text) => expect(of(text).asks).toBe(true));

test.each([
  "See https://example.com/a?b=1",
  "use `a ? b : c` there",
  "obj?.name is fine",
  "I know how it works",

  "没什么问题",
  "我也不知道为什么会这样",
  "什么都可以",
  "不管谁来都一样",
  "我买了几个苹果",
  "还在开会呢",
  "那么就这样定了",
  "水果零食什么的",
])("%s does not", (text) => expect(of(text).asks).toBe(false));

test.each(["@ann", "@ann ^^", "＠ann 👆", "cc @ann", "@张三 看下", "@ann fyi"])("%s only points", (text) =>
  expect(of(text).onlyPoints).toBe(true),
);

test("any text has a wording, and no more words than its two ends hold", () => {
  const unit = fc.oneof(
    fc.string({ unit: "binary", maxLength: 3 }),
    fc.constantFrom("`", "@", "?", "不", "什么", " ", "http://"),
  );
  const texts = fc.tuple(fc.string({ unit, maxLength: 30 }), fc.integer({ min: 1, max: 3000 }));
  fc.assert(
    fc.property(texts, ([text, times]) => {
      const { wording, words } = wordingOf(plain(text.repeat(times)));
      expect(wording.length).toBeGreaterThanOrEqual(0);
      expect(words.size).toBeLessThan(2000);
    }),
    { numRuns: 200 },
  );
});
