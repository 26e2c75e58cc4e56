import type { Content, Sheet } from "../model.ts";

/**
 * A program that cannot calculate writes 0 or nothing as each formula's result. Such results are held back until the
 * whole workbook shows whether it was ever calculated.
 */
export class Placeholders {
  /** Some formula has another result. */
  hasResults = false;
  readonly #held: { sheet: Sheet; at: number; isZero: boolean }[] = [];

  /** Adds a formula's cell. */
  add(sheet: Sheet, row: number, column: number, content: Content, formula: string): void {
    const value = content.number ?? content.text ?? "";
    if ((value !== 0 && value !== "") || (value === 0 && content.text)) {
      this.hasResults = true;
      return sheet.add(row, column, content);
    }
    sheet.add(row, column, { text: formula, style: content.style, isSum: content.isSum, isUncalculated: true });
    this.#held.push({ sheet, at: sheet.size - 1, isZero: value === 0 });
  }

  acceptAsResults(): void {
    for (const { sheet, at, isZero } of this.#held) sheet.setResult(at, isZero);
  }
}
