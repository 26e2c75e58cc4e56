import type { Phrase } from "../../../access/phrases.ts";
import type { Sheet } from "../model.ts";

export const HAS_CONTROLS: Phrase = {
  zh: "其中的控件（如复选框、下拉框）没有读取。",
  en: "Its controls, such as tick boxes and lists, were not read.",
};
export const HAS_CHARTS: Phrase = {
  zh: "其中的图表没有读取；图表的数据通常就在单元格里。",
  en: "Its charts were not read. Their data is usually in the cells.",
};

/** Adds a page's header or footer, without its codes for fonts, places and page numbers. */
export function addMargin(sheet: Sheet, kind: "header" | "footer", code: string): void {
  const words = code.slice(0, 1000).replace(/&(?:"[^"]*"|K[\dA-F+-]{6}|\d+|[^])/gi, (it) => (it === "&&" ? "&" : " "));
  const text = words.replace(/\s+/g, " ").trim();
  if (/\p{L}/u.test(text.replace(/page|of|[第页共]/gi, ""))) sheet.extras.push(`[${kind}: ${text}]`);
}
