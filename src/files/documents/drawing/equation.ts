import { child, childrenNamed, descendants, type Element, switchAt, valueAt } from "../markup/elements.ts";
import type { Findings } from "../markup/findings.ts";
import { shifted, textOf } from "../markup/spans.ts";

/** Anything longer than a number or a letter needs brackets once it is on one line. */
function grouped(text: string): string {
  return /^(?:[\d.]*|.|\([^()]*\))$/u.test(text) ? text : `(${text})`;
}

/** An equation as it would be typed, such as `(a+b)/2` or `∑_(i=1)ⁿ x`. */
export function equationOf(equation: Element, findings: Findings): string {
  const all = (parent: Element | undefined): string => {
    let text = "";
    for (const element of parent?.children ?? []) {
      const piece = one(element);
      // A whole number before a fraction would join its numerator, and a factor after it the denominator.
      text += element.name === "f" ? ` ${piece} ` : piece;
    }
    findings.spend(text.length);
    return text.trim();
  };
  const one = (element: Element): string => {
    const { name } = element;
    const of = (part: string): string => all(child(element, part));
    const setting = (key: string): string | undefined => valueAt(element, `${name}Pr`, key);
    const scripts = (below: string, above: string): string =>
      shifted(of(below), "lowered", findings) + shifted(of(above), "raised", findings);
    const each = (parent: Element): string[] => childrenNamed(parent, "e").map(all);
    switch (name) {
      case "t":
      case "delText":
        // PowerPoint stores italic letters as characters of their own, which no search would find.
        return element.text.replace(/[\u{1d400}-\u{1d7ff}ℎ]/gu, (letter) => letter.normalize("NFKC"));
      case "ins":
      case "del":
        return textOf([{ text: all(element), change: name === "ins" ? "inserted" : "deleted" }], findings);
      case "f":
        return [of("num"), of("den")].map(grouped).join(setting("type") === "noBar" ? " over " : "/");
      case "sSub":
      case "sSup":
      case "sSubSup":
        return (child(element, "e", "f") ? grouped(of("e")) : of("e")) + scripts("sub", "sup");
      case "sPre":
        return scripts("sub", "sup") + of("e");
      case "limLow":
        return of("e") + scripts("lim", "");
      case "limUpp":
        return of("e") + scripts("", "lim");
      case "rad":
        return `${shifted(of("deg"), "raised", findings)}√${grouped(of("e"))}`;
      case "nary":
        return `${setting("chr") ?? "∫"}${scripts("sub", "sup")} ${of("e")}`;
      case "func":
        return `${of("fName")} ${of("e")}`;
      case "d":
        return `${setting("begChr") ?? "("}${each(element).join(setting("sepChr") ?? "|")}${setting("endChr") ?? ")"}`;
      case "m":
        return childrenNamed(element, "mr")
          .map((row) => each(row).join(", "))
          .join("; ");
      case "eqArr":
        return each(element).join("; ");
      case "acc":
        return grouped(of("e")) + (setting("chr") ?? "\u0302");
      case "bar":
        return grouped(of("e")) + (setting("pos") === "top" ? "\u0305" : "\u0332");
      case "phant":
        return switchAt(element, "phantPr", "show") === false ? "" : of("e");
      case "r": {
        const text = element.children.map(one).join("");
        // An upright word, such as sin, is set apart by its type alone.
        return setting("sty") === "p" && /^[a-z]{2,}$/i.test(text) ? ` ${text} ` : text;
      }
      default:
        return name.endsWith("Pr") ? "" : all(element);
    }
  };
  findings.remark("equation");
  const lines = equation.name === "oMath" ? [equation] : descendants(equation, "oMath");
  return lines.map(all).join("\n").replace(/ {2,}/g, " ");
}
