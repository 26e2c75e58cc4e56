import type { Phrase } from "../../../access/phrases.ts";
import { MAX_TEXT_LENGTH, Unreadable } from "../outcome.ts";

/** A small file can repeat a long address or a wide span without end. Text counts again at each level of nesting. */
const MAX_WRITTEN = 20 * MAX_TEXT_LENGTH;

const REMARKS = {
  struck: { zh: "~~…~~ 是被划掉的文字。", en: "~~…~~ is struck-out text." },
  hidden: { zh: "[hidden: …] 是读者看不到的隐藏文字。", en: "[hidden: …] is text that a reader does not see." },
  shifted: { zh: "^(…) 是上标，_(…) 是下标。", en: "^(…) is raised text, and _(…) is lowered." },
  tracked: {
    zh: "[inserted: …] 和 [deleted: …] 是尚未接受的修订。",
    en: "[inserted: …] and [deleted: …] are tracked changes that are not accepted yet.",
  },
  hiddenSlide: { zh: "[hidden slide] 在放映时会被跳过。", en: "A [hidden slide] is skipped in the show." },
  sideBySide: {
    zh: "并排的文本框，其阅读顺序是按位置推测的。",
    en: "The order of boxes that stand side by side was guessed from their positions.",
  },
  equation: { zh: "公式已改写成单行文字。", en: "Equations are rewritten on one line." },
  chart: { zh: "图表只给出其中的数据。", en: "Charts are given as their data." },
  diagram: { zh: "SmartArt 图形只给出文字大纲。", en: "SmartArt is given as an outline of its text." },
  numerals: {
    zh: "有些编号的样式无法还原，改用阿拉伯数字。",
    en: "Some list numbers have a style that is not known, and are given as digits.",
  },
} satisfies Record<string, Phrase>;

const OMISSIONS = {
  picture: { zh: "张图片", en: "picture(s)" },
  media: { zh: "段音频或视频", en: "sound or video clip(s)" },
  object: { zh: "个嵌入对象", en: "embedded object(s)" },
  drawing: { zh: "个没有文字的图形", en: "drawing(s) without text" },
  connector: { zh: "条图形之间的连线", en: "line(s) between shapes" },
  symbol: { zh: "个无法识别的符号（显示为 \ufffd）", en: "unknown symbol(s), shown as \ufffd" },
  ruby: { zh: "处注音", en: "pronunciation guide(s)" },
  number: { zh: "个由域生成的编号", en: "number(s) that a field makes" },
  chartData: { zh: "组未保存在文件中的图表数据", en: "chart series whose data is not in the file" },
  part: { zh: "个文件中缺失的部分", en: "part(s) that the file lacks" },
} satisfies Record<string, Phrase>;

/** What was marked, guessed or left out in one file, and how much text it has cost. */
export class Findings {
  readonly #remarks = new Set<string>();
  readonly #omissions = new Map<string, number>();
  readonly #adopted = new Map<string, Phrase>();
  #written = 0;

  remark(kind: keyof typeof REMARKS): void {
    this.#remarks.add(kind);
  }

  omit(kind: keyof typeof OMISSIONS): void {
    this.#omissions.set(kind, (this.#omissions.get(kind) ?? 0) + 1);
  }

  /** Takes over the caveats of another reader, whose text is part of this file's. */
  adopt(caveats: Iterable<Phrase>): void {
    for (const caveat of caveats) this.#adopted.set(caveat.en, caveat);
  }

  spend(length: number): void {
    this.#written += length;
    if (this.#written > MAX_WRITTEN) throw new Unreadable("too_complex");
  }

  leftOut(): Phrase | undefined {
    const counted = Object.entries(OMISSIONS).filter(([kind]) => this.#omissions.has(kind));
    const list = (language: keyof Phrase): string[] =>
      counted.map(([kind, name]) => `${this.#omissions.get(kind)} ${name[language]}`);
    if (counted.length === 0) return undefined;
    return { zh: `未读取：${list("zh").join("、")}。`, en: `Left out: ${list("en").join("; ")}.` };
  }

  caveats(): Phrase[] {
    const remarks = Object.entries(REMARKS).flatMap(([kind, phrase]) => (this.#remarks.has(kind) ? phrase : []));
    const leftOut = this.leftOut();
    const adopted = [...this.#adopted.values()].filter(({ en }) => !remarks.some((remark) => remark.en === en));
    return [...remarks, ...adopted, ...(leftOut ? [leftOut] : [])];
  }
}
