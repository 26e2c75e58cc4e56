import type { Findings } from "./findings.ts";

/** What changes the meaning of a piece of text. */
export interface Look {
  isHidden?: boolean | undefined;
  change?: "inserted" | "deleted" | undefined;
  address?: string | undefined;
  isStruck?: boolean | undefined;
  shift?: "raised" | "lowered" | undefined;
}

export interface Span extends Look {
  text: string;
}

const formsOf = (plain: string, shifted: string): Map<string, string> =>
  new Map(Array.from(plain, (character, at) => [character, shifted.charAt(at)]));
const FORMS = {
  raised: formsOf("0123456789+-−=()ni®™©°*†‡′", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ®™©°*†‡′"),
  lowered: formsOf("0123456789+-−=()", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎"),
};

export function shifted(text: string, shift: "raised" | "lowered", findings: Findings): string {
  const forms = Array.from(text, (character) => FORMS[shift].get(character));
  if (!forms.includes(undefined)) return forms.join("");
  findings.remark("shifted");
  return `${shift === "raised" ? "^" : "_"}(${text})`;
}

function linked(text: string, address: string): string {
  const bare = (it: string): string => it.replace(/^(?:https?:\/\/|mailto:)/, "").replace(/\/$/, "");
  return bare(text) === bare(address) ? text : `${text} (${address})`;
}

/** The outermost mark comes first. */
const MARKS = ["isHidden", "change", "address", "isStruck", "shift"] as const;

function withMark(text: string, mark: keyof Look, look: Look, findings: Findings): string {
  if (mark === "address") return linked(text, look.address ?? "");
  if (mark === "shift") return shifted(text, look.shift ?? "raised", findings);
  findings.remark(mark === "isHidden" ? "hidden" : mark === "change" ? "tracked" : "struck");
  const [opening, closing] =
    mark === "isStruck" ? ["~~", "~~"] : [`[${mark === "change" ? look.change : "hidden"}: `, "]"];
  // Each line has a mark of its own, so that a line that is shown alone still has it.
  return text.replace(/[^\n]+/g, (line) => (line.trim() === "" ? line : opening + line + closing));
}

function marked(spans: readonly Span[], level: number, findings: Findings): string {
  const mark = MARKS[level];
  if (mark === undefined) return spans.map(({ text }) => text).join("");
  let [result, start] = ["", 0];
  for (const [at, span] of spans.entries()) {
    const next = spans[at + 1];
    if (next && (next[mark] || false) === (span[mark] || false)) continue;
    const text = marked(spans.slice(start, at + 1), level + 1, findings);
    const core = span[mark] ? text.trim() : "";
    start = at + 1;
    if (mark === "address") findings.spend(span.address?.length ?? 0);
    result += core === "" ? text : text.replace(core, () => withMark(core, mark, span, findings));
  }
  return result;
}

/** Editors split text at will, so neighbours that look alike share one mark. Spaces at its ends stay outside it. */
export function textOf(spans: readonly Span[], findings: Findings): string {
  const filled = spans.filter(({ text }) => text !== "");
  findings.spend(filled.reduce((sum, { text }) => sum + text.length, 0));
  const isPlain = filled.every((span) => MARKS.every((mark) => !span[mark]));
  return marked(filled, isPlain ? MARKS.length : 0, findings);
}
