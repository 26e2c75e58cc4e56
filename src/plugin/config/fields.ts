import type { z } from "zod";
import { describeIssue } from "../../client/options.ts";
import { groupKey, isId } from "../../client/target.ts";
import { clip } from "../../util/text.ts";

/** One setting: the source of its parsing, its place in the manifest and its row in the docs. */
export interface Field<Value = unknown> {
  kind: "field";
  schema: z.ZodType<Value | undefined>;
  description: string;
  default: Value;
  ifBad: Value;
  /** The account cannot run with a bad value. */
  vital: boolean;
}

export interface Section<Inner extends Fields = Fields> {
  kind: "section";
  fields: Inner;
  /** If there are any, the section is read whole from the first layer that has it, and counts only if all of it is good. */
  needs: readonly string[];
}

/** Sections by group id. */
export interface Table<Inner extends Fields = Fields> {
  kind: "table";
  fields: Inner;
  description: string;
}

export interface Fields {
  [key: string]: Field | Section | Table;
}

export type ValuesOf<All extends Fields> = {
  [Key in keyof All]: All[Key] extends Section<infer Inner>
    ? ValuesOf<Inner>
    : All[Key] extends Table<infer Inner>
      ? Record<string, ValuesOf<Inner>>
      : All[Key] extends { default: infer Value }
        ? Value
        : never;
};

interface FieldOptions<Value> {
  default?: Value;
  ifBad?: Value;
  vital?: boolean;
}

export function field<Value>(
  schema: z.ZodType<Value>,
  description: string,
  options: FieldOptions<NoInfer<Value>> & { default: NoInfer<Value> },
): Field<Value>;
export function field<Value>(
  schema: z.ZodType<Value>,
  description: string,
  options?: FieldOptions<NoInfer<Value>>,
): Field<Value | undefined>;
export function field<Value>(
  schema: z.ZodType<Value>,
  description: string,
  options: FieldOptions<Value> = {},
): Field<Value | undefined> {
  const { default: usual, ifBad = usual, vital = false } = options;
  return { kind: "field", schema, description, default: usual, ifBad, vital };
}

export function section<Inner extends Fields>(
  fields: Inner,
  { needs }: Pick<Section, "needs"> = { needs: [] },
): Section<Inner> {
  return { kind: "section", fields, needs };
}

export function table<Inner extends Fields>(fields: Inner, description: string): Table<Inner> {
  return { kind: "table", fields, description };
}

export interface Problem {
  /** The full key, such as `channels.dmwork.accounts.work.historyLimit`. */
  key: string;
  /** The fault and its fix. It never repeats the value, which may be a secret. */
  message: string;
  /** The fault in Chinese, for the owner's chat. */
  zh: string;
  vital: boolean;
}

/** A value as the operator wrote it, and where. */
export interface Layer {
  value: unknown;
  path: string;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isSet(value: unknown): boolean {
  return value !== undefined && value !== null && !(typeof value === "string" && value.trim() === "");
}

/** A layer that is not an object makes each key under it bad, so `recall: false` restricts instead of being ignored. */
const MALFORMED = Symbol("malformed");

function under(layers: readonly Layer[], key: string): Layer[] {
  return layers
    .map(({ value, path }) => ({
      value: isRecord(value) ? (Object.hasOwn(value, key) ? value[key] : undefined) : MALFORMED,
      path: `${path}.${clip(key.replace(/\p{Cc}/gu, "?"), 80)}`,
    }))
    .filter(({ value }) => isSet(value));
}

function readField(setting: Field, [layer]: readonly Layer[], problems: Problem[]): unknown {
  if (!layer) return setting.default;
  if (layer.value === MALFORMED) return setting.ifBad;
  const result = setting.schema.safeParse(layer.value);
  if (result.success) return result.data;
  const { vital, ifBad } = setting;
  const shown: string | undefined = JSON.stringify(ifBad);
  problems.push({
    key: layer.path,
    message: `${describeIssue(result.error)}.${vital ? "" : ` Using ${shown ?? "nothing"} until it is mended.`}`,
    zh: `的值无效${vital ? "" : `，暂时按${shown === undefined ? "未设置" : ` ${shown} `}处理`}。`,
    vital,
  });
  return setting.ifBad;
}

function reportMalformed(layers: readonly Layer[], problems: Problem[]): void {
  for (const { value, path } of layers) {
    if (value === MALFORMED || isRecord(value)) continue;
    problems.push({
      key: path,
      message: "must be an object. Using its strictest values until it is mended.",
      zh: "必须是对象，暂时按最严格的取值处理。",
      vital: false,
    });
  }
}

const squash = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");

/** Unknown keys are tolerated, but a known one in the wrong case is most likely a restriction that is not in force. */
function reportMisspelled(fields: Fields, layers: readonly Layer[], problems: Problem[]): void {
  for (const { value, path } of layers) {
    for (const key of isRecord(value) ? Object.keys(value) : []) {
      const meant = Object.keys(fields).find((name) => name !== key && squash(name) === squash(key));
      if (!meant) continue;
      const message = `has no effect. Write it as ${meant}.`;
      problems.push({ key: `${path}.${key}`, message, zh: `不会生效，应写作 ${meant}。`, vital: false });
    }
  }
}

/** Every spelling of a group's id makes one entry, so that an account's wins over the top level's however each is written. */
function readTable({ fields }: Table, layers: readonly Layer[], problems: Problem[]): Record<string, unknown> {
  reportMalformed(layers, problems);
  const entries = new Map<string, Layer[]>();
  for (const layer of layers) {
    const seen = new Set<string>();
    for (const name of isRecord(layer.value) ? Object.keys(layer.value) : ["*"]) {
      const key = groupKey(name);
      const found = under([layer], name);
      const report = (message: string, zh: string): void => {
        problems.push(...found.map(({ path }) => ({ key: path, message, zh, vital: false })));
      };
      if (seen.has(key))
        report(
          "names the same group as an earlier entry, which wins. Merge them.",
          "与前面的条目是同一个群，以前者为准，请合并。",
        );
      if (key !== "*" && !isId(key))
        report(
          "has no effect. Name a group by its id; its threads follow it.",
          "不会生效。请用群 ID 作为键，子区跟随所属的群。",
        );
      seen.add(key);
      entries.set(key, [...(entries.get(key) ?? []), ...found]);
    }
  }
  return Object.fromEntries([...entries].map(([key, found]) => [key, readFields(fields, found, problems)]));
}

function readSection({ fields, needs }: Section, layers: readonly Layer[], problems: Problem[]): unknown {
  const [first] = layers;
  if (needs.length === 0 || !first) return readFields(fields, layers, problems);
  const known = problems.length;
  const values = readFields(fields, [first], problems);
  const isEmpty = isRecord(first.value) && !Object.values(first.value).some(isSet);
  for (const key of isEmpty ? [] : needs.filter((name) => under([first], name).length === 0)) {
    const message = `is not set, so ${first.path} has no effect.`;
    problems.push({ key: `${first.path}.${key}`, message, zh: `未设置，${first.path} 不会生效。`, vital: false });
  }
  return problems.length === known ? values : readFields(fields, [], problems);
}

/** Reads settings key by key from the first layer that has each. It never throws: faults go to `problems`. */
export function readFields<All extends Fields>(
  fields: All,
  layers: readonly Layer[],
  problems: Problem[],
): ValuesOf<All> {
  reportMalformed(layers, problems);
  reportMisspelled(fields, layers, problems);
  const entries = Object.entries(fields).map(([key, setting]): [string, unknown] => {
    const inner = under(layers, key);
    if (setting.kind === "field") return [key, readField(setting, inner, problems)];
    return [
      key,
      setting.kind === "table" ? readTable(setting, inner, problems) : readSection(setting, inner, problems),
    ];
  });
  // Each value was parsed by the schema that its type is derived from.
  return Object.fromEntries(entries) as ValuesOf<All>;
}
