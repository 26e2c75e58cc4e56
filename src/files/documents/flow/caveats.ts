import type { Phrase } from "../../../access/phrases.ts";

export const CAVEATS = {
  struck: { zh: "~~…~~ 是被划掉的文字。", en: "~~…~~ is struck-out text." },
  pictures: { zh: "其中的图片没有读取。", en: "Its pictures were not read." },
  objects: {
    zh: "其中嵌入的对象（如图表、公式或文件）没有读取。",
    en: "Its embedded objects, such as charts, formulas or files, were not read.",
  },
} as const satisfies Record<string, Phrase>;
