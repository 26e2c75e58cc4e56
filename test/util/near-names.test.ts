import fc from "fast-check";
import { expect, test } from "vitest";
import { distanceFrom, editsBetween, isSameName, isTurnedName, nameSpeller } from "../../src/util/near-names.ts";
import { pinyinReader } from "../../src/util/pinyin.ts";

const SEEDED = { seed: 10, numRuns: 300 };
const spell = nameSpeller();

test("common surnames and given names have their readings", () => {
  const readingsOf = pinyinReader();
  const expected = `王wang 李li 张zhang 刘liu 陈chen 杨yang 黄huang 赵zhao 吴wu 周zhou 徐xu 孙sun 马ma 朱zhu 胡hu 郭guo 何he
    林lin 罗luo 郑zheng 梁liang 谢xie 宋song 唐tang 韩han 冯feng 邓deng 曹cao 彭peng 肖xiao 沈shen 吕lv 吕lu 吕lyu 曾zeng
    单shan 解xie 仇qiu 区ou 查zha 朴piao 乐yue 翟zhai 覃qin 伟wei 娜na 鑫xin 淼miao 喆zhe 玥yue 昊hao 婷ting 略lue 女nv
    阿a 作zuo 陳chen 張zhang`;
  const wrong = expected.split(/\s+/).filter((pair) => !readingsOf(pair.charAt(0)).includes(pair.slice(1)));
  expect(wrong).toEqual([]);
  expect(readingsOf("兙")).toEqual([]);
});

test("edits are counted as by trying every way, with a swap as one", () => {
  const slow = (a, b) => {
    if (a === "" || b === "") return a.length + b.length;
    const swapped = a[1] === b[0] && a[0] === b[1] ? 1 + slow(a.slice(2), b.slice(2)) : Infinity;
    const changed = Number(a[0] !== b[0]) + slow(a.slice(1), b.slice(1));
    return Math.min(swapped, changed, 1 + slow(a.slice(1), b), 1 + slow(a, b.slice(1)));
  };
  const word = fc.string({ unit: fc.constantFrom("a", "b", "c"), maxLength: 6 });
  const property = fc.property(word, word, fc.nat(4), (a, b, max) => {
    expect(editsBetween(a, b, max)).toBe(slow(a, b) > max ? Infinity : slow(a, b));
  });
  fc.assert(property, SEEDED);
});

test("a name is itself in any case and punctuation, and with its words the other way round", () => {
  const word = fc.oneof(
    fc.stringMatching(/^[a-z]{1,8}$/),
    fc.string({ unit: fc.constantFrom(...Array.from("李伟曾单吕𠮷")), minLength: 1, maxLength: 3 }),
  );
  const property = fc.property(word, word, fc.constantFrom(".", "_", "，", "　", " - "), (first, last, mark) => {
    const name = spell(`${first} ${last}`);
    expect(isSameName(name, spell(`${first.toUpperCase()}${mark}${last}`))).toBe(true);
    expect(isTurnedName(name, spell(`${last}${mark}${first}`))).toBe(true);
    expect(distanceFrom(name)(name)).toBe(0);
  });
  fc.assert(property, SEEDED);
});

test("any text has a distance from any other, and one without letters is near nothing", () => {
  const text = fc.string({ unit: "binary", maxLength: 100 });
  const property = fc.property(text, text, (a, b) => {
    expect(distanceFrom(spell(a))(spell(b))).toBeGreaterThanOrEqual(0);
    expect(distanceFrom(spell("…!"))(spell(b))).toBe(Infinity);
  });
  fc.assert(property, SEEDED);
});
