import type { Look } from "../markup/spans.ts";
import { countedText, type Properties } from "./doc-file.ts";

export const CHARACTER = {
  deleted: 0x0800,
  inserted: 0x0801,
  isData: 0x0806,
  struck: 0x0837,
  hidden: 0x083c,
  shift: 0x2a48,
  doublyStruck: 0x2a53,
  rise: 0x4845,
  style: 0x4a30,
  dataAt: 0x6a03,
  symbol: 0x6a09,
};
/** In half points. Less is only an adjustment. */
const MIN_RISE = 6;

export function numberOf(properties: Properties, code: number): number {
  const operand = properties.get(code);
  return operand ? operand.readIntLE(0, operand.length) : 0;
}

export function lookOf(own: Properties, inherited: Properties): Look {
  const value = (code: number): number => numberOf(own.has(code) ? own : inherited, code);
  const isOn = (code: number): boolean => {
    const [set, isInherited] = [own.get(code)?.[0] ?? 0x80, ((inherited.get(code)?.[0] ?? 0) & 1) === 1];
    // 0x80 is "as in the style", and 0x81 its opposite.
    return set < 0x80 ? set === 1 : isInherited === (set === 0x80);
  };
  const [shift, rise] = [value(CHARACTER.shift), value(CHARACTER.rise)];
  return {
    isHidden: isOn(CHARACTER.hidden),
    isStruck: isOn(CHARACTER.struck) || isOn(CHARACTER.doublyStruck),
    change: isOn(CHARACTER.deleted) ? "deleted" : isOn(CHARACTER.inserted) ? "inserted" : undefined,
    shift: shift === 1 || rise >= MIN_RISE ? "raised" : shift === 2 || rise <= -MIN_RISE ? "lowered" : undefined,
  };
}

/** What a tick box or a list of choices shows. */
export function formValue(data: Buffer): string {
  const start = data.subarray(data.readUInt16LE(4));
  const [kind, result] = [start.readUInt16LE(4) & 3, (start.readUInt16LE(4) >> 2) & 0x1f];
  if (kind === 0) return "";
  let at = countedText(start, 10)[1] + 2;
  const choice = result === 25 ? start.readUInt16LE(at) : result;
  if (kind === 1) return choice ? "☑" : "☐";
  at += 2;
  for (let text = 0; text < 5; text++) at = countedText(start, at)[1] + 2;
  if (choice >= start.readUInt16LE(at + 2)) return "";
  at += 6;
  for (let index = 0; index < choice; index++) at = countedText(start, at)[1];
  return countedText(start, at)[0];
}
