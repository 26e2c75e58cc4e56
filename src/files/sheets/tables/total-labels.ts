import type { Value } from "./values.ts";

const EXACT_LABEL =
  /^(?:(?:grand|sub-?)?totals?|sum|average|gesamt|summe|[合总總小共累][计計]|总和|總和|汇总|總額|总额|平均值?|합계|本[日月期季年]度?(?:发生额?|發生額?|[合累][计計]))(?:[(（].*)?[:：]?$/i;
const LOOSE_LABEL =
  /^(?:grand |sub-?)?totals?\b|\b(?:sub-?)?totals?:?$|^[合总總小共][计計]|(?:[合总總小累][计計]|汇总)[:：]?$/i;
const MAX_LABEL_LENGTH = 40;
/** A total's label stands at the start of its row. */
const LABEL_CELLS = 3;

/** These often name a total, and often an ordinary row. */
const HINT_LABEL =
  /^(?:net|gross|netto|brutto)(?: amount| value|betrag)?:?$|\b(?:amount|balance) (?:due|payable)|summe:?$|^gesamt|含税|税[前后]|[总總](?:价|價|金额|金額|数)|^[应实][付收](?:金额|款)?[:：]?$|发生额/i;
const CHARGE_LABEL =
  /\b(?:tax|vat|gst|mwst|ust|discount|rabatt|shipping|freight|deposit|rounding)\b|[税稅]|折扣|优惠|运费|抹零|[定订]金/i;

export type Label = "exact" | "loose" | "hint";

export function labelIn(values: readonly Value[]): Label | undefined {
  let [found, seen]: [Label | undefined, number] = [undefined, 0];
  for (const { kind, value } of values) {
    if (kind !== "text") continue;
    if (++seen > LABEL_CELLS) break;
    if (
      value.length > MAX_LABEL_LENGTH ||
      !/tot|sum|ave|ges|net|gros|brut|due|paya|[计計和总總额額均계税付收生]/i.test(value)
    )
      continue;
    const joined = value.replace(/\s/g, "");
    if (EXACT_LABEL.test(joined)) return "exact";
    if (LOOSE_LABEL.test(value) || LOOSE_LABEL.test(joined)) found = "loose";
    else if (HINT_LABEL.test(value)) found ??= "hint";
  }
  return found;
}

/** Whether a row names what is added to a bill's total or taken from it. */
export function isCharge(values: readonly Value[]): boolean {
  return values.some(
    ({ kind, value }) => kind === "text" && value.length <= MAX_LABEL_LENGTH && CHARGE_LABEL.test(value),
  );
}

/** Whether a row begins a breakdown of the one above it, as in a financial statement. */
export function isBreakdown([first]: readonly Value[]): boolean {
  return first?.kind === "text" && /^(?:其中[:：\s]|of which\b|thereof\b|davon\b)/i.test(first.value);
}
