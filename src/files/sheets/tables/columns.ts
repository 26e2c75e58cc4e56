import { clockOf, plainNumber, withSign } from "../formats.ts";
import type { Cell } from "../model.ts";
import { clipped } from "../wording.ts";
import type { ColumnSpelling } from "./spelling.ts";
import type { Value } from "./values.ts";

export type SqlValue = string | number | null;
/** SQLite keeps dates and times as text. */
export type ColumnType = "REAL" | "INTEGER" | "TEXT" | "DATE" | "DATETIME" | "TIME";

const MAX_NAME_LENGTH = 60;
const MAX_EXAMPLES = 3;
const NAMES_A_NUMBERING = /\b(?:version|release|clause|section|chapter|wbs)$|版本号?$|条款号?$|章节号?$|[序编]号$/i;
const NAMES_AN_ID =
  /(?:\b|_)(?:id|no|code|phone|zip)\.?$|^(?:year|month|年份?|年度|月份)$|(?:[号號码碼]|电话|手机|邮编)$/i;

/** Gives names that SQL can tell apart, which ignores case. */
export class Names {
  readonly #taken = new Map<string, number>();

  claim(wanted: string): string {
    const base = Array.from(
      wanted
        .slice(0, 2 * MAX_NAME_LENGTH)
        .replace(/[\p{Cc}\s]+/gu, " ")
        .trim(),
    )
      .slice(0, MAX_NAME_LENGTH)
      .join("")
      .trim();
    let [name, count] = [base, this.#taken.get(base.toLowerCase()) ?? 1];
    while (this.#taken.has(name.toLowerCase())) name = `${base}_${++count}`;
    this.#taken.set(base.toLowerCase(), count).set(name.toLowerCase(), name === base ? count : 1);
    return name;
  }
}

/** What one column of a sheet holds, from which its type follows. */
export class Column {
  /** In the sheet. */
  readonly index: number;
  readonly spelling: ColumnSpelling;
  readonly counts = { number: 0, date: 0, time: 0, id: 0, text: 0, blank: 0, uncalculated: 0 };
  readonly currencies = new Set<string>();
  /** Of its times, in minutes ahead of UTC. */
  readonly zones = new Set<number>();
  name = "";
  type: ColumnType = "TEXT";
  /** The name of a second column, which holds the values that do not fit this one's type. */
  overflow: string | undefined;
  struck = 0;
  /** How many of its numbers are in cells merged over several rows. */
  mergedNumbers = 0;
  /** Its first number that has a format or a sign of its own. */
  sample: { cell: Cell; value: number } | undefined;
  readonly #examples = new Map<Value["kind"], Set<string>>();
  #hasFractions = false;
  #hasClock = false;
  #least = Infinity;
  #most = 0;

  constructor(index: number, spelling: ColumnSpelling) {
    this.index = index;
    this.spelling = spelling;
  }

  count(cell: Cell, reading: Value): void {
    const seen = ++this.counts[reading.kind];
    if (cell.style.isStruck) this.struck++;
    if (reading.kind === "number") {
      this.#hasFractions ||= !Number.isInteger(reading.value);
      this.#least = Math.min(this.#least, reading.value);
      this.#most = Math.max(this.#most, reading.value);
      if (reading.currency && this.currencies.size < 10) this.currencies.add(reading.currency);
      if (reading.value !== 0 && (cell.text ?? cell.style.format.code)) this.sample ??= { cell, value: reading.value };
    } else if (reading.kind === "date") {
      if (reading.zone !== undefined) this.zones.add(reading.zone);
      this.#hasClock ||= reading.value.length > 10 || this.zones.size > 1;
    }
    if (seen > 20 || reading.value === null) return;
    const examples = this.#examples.get(reading.kind) ?? new Set();
    this.#examples.set(reading.kind, examples.add(clipped(String(reading.value), 20)));
  }

  get isNumeric(): boolean {
    return this.type === "REAL" || this.type === "INTEGER";
  }

  /** The zone of its values in SQL, if it has one. Times of several zones are converted, so that they compare. */
  get zone(): string | undefined {
    const [first] = this.zones;
    if (first === undefined || !this.type.startsWith("DATE")) return undefined;
    if (first === 0 || this.zones.size > 1) return "UTC";
    return `UTC${first < 0 ? "-" : "+"}${clockOf(Math.abs(first) * 60).slice(0, 5)}`;
  }

  /** The kinds of value that a column of its type cannot hold, or that a sum of a text column would misread. */
  get #strayKinds(): Value["kind"][] {
    if (this.isNumeric) return ["text", "date", "time", "id"];
    if (this.type === "TEXT") return ["text", "date", "time"];
    return ["text", "number", "id", this.type === "TIME" ? "date" : "time"];
  }

  get strays(): number {
    return this.#strayKinds.reduce((sum, kind) => sum + this.counts[kind], 0);
  }

  get strayExamples(): string[] {
    return this.#strayKinds.flatMap((kind) => [...(this.#examples.get(kind) ?? [])]).slice(0, MAX_EXAMPLES);
  }

  /** Amounts are REAL even when they are whole, since SQLite would drop the remainder in dividing two integers. */
  decideType(): void {
    const { number, date, time, id, text, uncalculated } = this.counts;
    // Version 1.10 is not version 1.1.
    if (this.#hasFractions && NAMES_A_NUMBERING.test(this.name)) return;
    const hasIds = id > 0 && !this.#hasFractions && this.currencies.size === 0;
    // Phone and order numbers are long, and all of one length.
    const isLong = this.#least >= 1e10 && String(this.#least).length === String(this.#most).length;
    const isNamedId = NAMES_AN_ID.test(this.name.replace(/(?<=[a-z])I[Dd]$/, " id"));
    const isCode = !this.#hasFractions && !this.sample && (isNamedId || isLong);
    if (number > 0 && number >= date + time + id + text && !hasIds && !(isCode && isNamedId && text > 0))
      this.type = isCode ? "INTEGER" : "REAL";
    else if (date > 0 && date >= number + time + id + text) this.type = this.#hasClock ? "DATETIME" : "DATE";
    else if (time > number + date + id + text) this.type = "TIME";
    else if (uncalculated > 0 && number + date + time + id + text === 0) this.type = "REAL";
  }

  /** It gives nothing for a value that belongs in the overflow column. */
  toSql(cell: Cell, reading: Value): SqlValue | undefined {
    const { kind, value } = reading;
    if (value === null || value === "") return null;
    if (this.type === "TEXT") return asText(cell, reading);
    if (kind === "blank") return null;
    if (this.isNumeric) return kind === "number" ? value : undefined;
    if (kind !== (this.type === "TIME" ? "time" : "date")) return undefined;
    const whole = this.type === "DATETIME" && String(value).length === 10 ? `${value} 00:00:00` : value;
    if (reading.kind !== "date" || !reading.zone || this.zones.size < 2) return whole;
    const instant = new Date(Date.parse(`${String(whole).replace(" ", "T")}Z`) - reading.zone * 60_000);
    return instant.toISOString().slice(0, 19).replace("T", " ");
  }
}

/** A text stays as it was written. */
export function asText({ number, text }: Cell, { kind, value }: Value): string {
  if (kind === "number") return text === undefined ? plainNumber(value) : withSign(text.trim(), value);
  return number === undefined && kind !== "id" ? (text?.trim() ?? "") : (value ?? "");
}
