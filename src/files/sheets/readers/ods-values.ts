import { serialOf } from "../formats.ts";
import { type Content, DATE_STYLE, PLAIN } from "../model.ts";
import type { Attributes } from "./scanner.ts";

const TIME_STYLE = { format: { kind: "time" } } as const;

/** The true value that a cell's attributes give, if it is no text. */
export function valueIn(attributes: Attributes): Content | undefined {
  const type = attributes.get("value-type");
  if (type === undefined || type === "string") return undefined;
  if (type === "boolean") return { number: Number(attributes.get("boolean-value") === "true"), style: PLAIN };
  if (type === "date") return { number: serialOf(attributes.get("date-value") ?? ""), style: DATE_STYLE };
  const time = /^PT(\d+)H(\d+)M([\d.]+)S$/.exec(attributes.get("time-value") ?? "")?.map(Number);
  const number = time
    ? ((time[1] ?? 0) * 3600 + (time[2] ?? 0) * 60 + (time[3] ?? 0)) / 86_400
    : Number(attributes.get("value"));
  if (!Number.isFinite(number)) return undefined;
  if (time) return { number, style: number < 1 ? TIME_STYLE : { format: { kind: "duration" } } };
  return {
    number,
    style: type === "currency" ? { format: { kind: "number", currency: attributes.get("currency") } } : PLAIN,
  };
}

/** The file has each cell's text as it is shown, so its number formats need not be read. */
export function contentOf(value: Content | undefined, text: string): Content {
  if (value?.number === undefined || /^(?:0\d+$|#[A-Z]|Err:)/.test(text)) return { text, style: PLAIN };
  const isAmbiguous = value.style === DATE_STYLE && /^\d\d?[-/.]\d\d?(?:[-/.\s]|$)/.test(text);
  return { ...value, text: isAmbiguous || text === "" ? undefined : text };
}
