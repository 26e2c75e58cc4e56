import type { Findings } from "./findings.ts";

// A symbol font draws pictures in the places of letters, so that a ticked box is stored as "R" or "þ".

/** Each entry gives the characters for the codes that start at its key. */
function fontOf(rows: Record<number, string>): Map<number, string> {
  return new Map(
    Object.entries(rows).flatMap(([first, row]) => Array.from(row, (sign, at) => [Number(first) + at, sign] as const)),
  );
}

const FONTS = new Map([
  [
    "symbol",
    fontOf({
      0x21: "!∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
      0xa0: "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑",
      0xf1: "⟩∫",
    }),
  ],
  [
    "wingdings",
    fontOf({
      0x21: "✏✂✁",
      0x28: "☎✆✉✉",
      0x36: "⌛⌨",
      0x3e: "✇✍",
      0x41: "✌👌👍👎☜☞☝☟✋☺😐☹💣☠⚐",
      0x51: "✈☼💧❄",
      0x6c: "●❍■☐☐☐☐⬧⧫◆❖⬥☒",
      0x80: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿",
      0x9e: "·•▪○○○◉◎○▪☐",
      0xaa: "✦★✶✴✹✵",
      0xd5: "⌫⌦⮘➢",
      0xdf: "←→↑↓↖↗↙↘←→↑↓↖↗↙↘⇦⇨⇧⇩⬄⇳",
      0xfb: "✗✓☒☑",
    }),
  ],
  [
    "wingdings 2",
    fontOf({
      0x2a: "☐",
      0x4f: "✗✓☒☑☒☒",
      0x69: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿",
      0x95: "••●●○○○",
      0xa0: "▪■■☐☐☐",
      0xea: "★",
    }),
  ],
  ["wingdings 3", fontOf({ 0x21: "←→↑↓↖↗↙↘", 0x70: "▲▼△▽◀▶◁▷" })],
  ["webdings", fontOf({ 0x33: "◀▶▲▼", 0x61: "✓", 0x63: "☐", 0x67: "■", 0x6e: "●", 0x72: "✗" })],
]);

/** Such a font's codes are stored as they are, or moved into the range for private use. */
const CODES = /[\x21-\xff\uf020-\uf0ff]/g;
const PRIVATE_CODES = /[\uf020-\uf0ff]/g;

function signsOf(font: string | undefined): Map<number, string> | undefined {
  return font === undefined ? undefined : FONTS.get(font.slice(0, 20).toLowerCase());
}

function drawn(text: string, font: string | undefined, codes: RegExp, unknown: () => string): string {
  const signs = signsOf(font);
  return text.replace(signs ? codes : PRIVATE_CODES, (stored) => {
    const code = stored.charCodeAt(0) & 0xff;
    return code === 0x20 || stored === "\xa0" ? " " : (signs?.get(code) ?? unknown());
  });
}

/** What text looks like in its font. `symbolFont` is a font that draws only the codes for private use. */
export function inFont(text: string, font: string | undefined, findings: Findings, symbolFont?: string): string {
  const unknown = (): string => {
    findings.omit("symbol");
    return "\ufffd";
  };
  const rest = signsOf(symbolFont) ? drawn(text, symbolFont, PRIVATE_CODES, unknown) : text;
  return drawn(rest, font, CODES, unknown);
}

/** A bullet's shape means nothing, unless it is a box, a tick or a word. */
export function bulletOf(text: string, font: string | undefined): string {
  const sign = drawn(text, font, CODES, () => "•").trim();
  return /^$|[☐□☑☒✓✔✗✘]|[\p{L}\p{N}]{2}/u.test(sign) ? sign : "•";
}
