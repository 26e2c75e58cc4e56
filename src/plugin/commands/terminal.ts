/** Where a command writes. */
export interface Terminal {
  out: (text: string) => void;
  err: (text: string) => void;
  /** Whether a person is watching `err`, so that a line there can be redrawn. */
  interactive: boolean;
}

export const Exit = { OK: 0, FOUND: 1, WRONG_USE: 2, FAILED: 3 } as const;
export type Exit = (typeof Exit)[keyof typeof Exit];

/** The command was typed wrongly. Its message says what to type. */
export class UsageError extends Error {
  override name = "UsageError";
}

// Controls move the cursor or start escape sequences; format characters hide text or reverse its order.
const UNSAFE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

function escaped(character: string): string {
  return character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** One line that a terminal shows as it is. */
export function harmless(text: string): string {
  return text.replace(UNSAFE, escaped);
}

export function lines(...texts: string[]): string {
  return texts.map((text) => `${harmless(text)}\n`).join("");
}

/** JSON that parses to the same value, and is as harmless as `lines`. */
export function json(value: object): string {
  return `${JSON.stringify(value, null, 2).replace(UNSAFE, (character) => (character === "\n" ? "\n" : escaped(character)))}\n`;
}

const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/gu;

function widthOf(text: string): number {
  return text.replace(/\p{M}/gu, "").replace(WIDE, "xx").length;
}

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const cells = [head, ...rows].map((row) => row.map(harmless));
  const widths = head.map((_, at) => cells.reduce((most, row) => Math.max(most, widthOf(row[at] ?? "")), 0));
  const padded = (cell: string, at: number): string => cell + " ".repeat((widths[at] ?? 0) - widthOf(cell));
  return cells.map((row) => `${row.map(padded).join("  ").trimEnd()}\n`).join("");
}
