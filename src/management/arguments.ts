import { isBlank } from "../access/arguments.ts";
import { invalid, type Refusal } from "../access/result.ts";
import { ChannelType, isId, readSpelling } from "../client/target.ts";
import { parseJson } from "../util/json.ts";
import { quote, tidy } from "../util/text.ts";
import { refusal } from "./refusals.ts";
import { MANAGEMENT_ACTIONS, type ManagementAction } from "./rights.ts";

export type Arguments = Readonly<Record<string, unknown>>;

/** The server's cap. */
const MAX_MEMBERS = 200;
const MAX_LIST_LENGTH = 64 * 1024;
/** The server's own limit is a setting, 10,240 bytes by default. This one only keeps a request small. */
const MAX_DOCUMENT_LENGTH = 100_000;

/** The first of an argument's spellings that holds anything. */
export function given(args: Arguments, ...names: string[]): unknown {
  return names.map((name) => args[name]).find((value) => !isBlank(value));
}

export function readAction({ action }: Arguments): ManagementAction | undefined {
  const name = typeof action === "string" ? tidy(action.slice(0, 64)).toLowerCase().replace(/[ _]/g, "-") : undefined;
  return MANAGEMENT_ACTIONS.find((known) => known === name);
}

export function unknownAction({ action }: Arguments): Refusal {
  return invalid(
    `action 必须是以下之一（收到 ${quote(action, 40)}）：${MANAGEMENT_ACTIONS.join("、")}`,
    `action cannot be ${quote(action, 40)}. Use one of: ${MANAGEMENT_ACTIONS.join(", ")}.`,
  );
}

/** Text exactly as it was written. `names` are the argument's spellings, and `max` counts code points. */
export function optionalText(args: Arguments, names: [string, ...string[]], max: number): string | undefined {
  const [name] = names;
  const value = given(args, ...names);
  const text = Number.isSafeInteger(value) ? String(value) : value;
  if (text === undefined) return undefined;
  if (typeof text !== "string") throw invalid(`${name} 必须是文本`, `${name} must be text.`);
  if (text.length > 2 * max || Array.from(text).length > max) {
    throw refusal("too_large", {
      zh: `${name} 最多 ${max} 个字符，请缩短后重试`,
      en: `${name} can have at most ${max} characters. Shorten it.`,
    });
  }
  return text;
}

export function requiredText(args: Arguments, names: [string, ...string[]], max: number): string {
  const text = optionalText(args, names, max);
  if (text !== undefined) return text;
  throw invalid(`缺少 ${names[0]}，且不能为空`, `${names[0]} is needed, and cannot be blank.`);
}

export function readDocument(args: Arguments): string {
  return requiredText(args, ["content", "message", "topic", "desc"], MAX_DOCUMENT_LENGTH);
}

/** A uid: bare, as `user:<uid>`, or as a mention (`@uid`, `@[uid:name]`). */
export function readUid(name: string, value: unknown): string {
  const text = typeof value === "string" || Number.isSafeInteger(value) ? tidy(String(value)) : "";
  const spelling = readSpelling(/^@\[([^:\]]+):[^\]]*\]$/.exec(text)?.[1] ?? text.replace(/^@/, ""));
  if (spelling && (spelling.type ?? ChannelType.DM) === ChannelType.DM) return spelling.id;
  throw invalid(
    `${name} 中的 ${quote(value, 40)} 不是用户 ID。请用 search-members 查到用户 ID`,
    `${quote(value, 40)} in ${name} is not a uid. search-members gives people's uids.`,
  );
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== "string" || value.length > MAX_LIST_LENGTH) return [value];
  const parsed = parseJson(value);
  // Not at spaces: "Mei Lin" is a name, not two uids.
  return Array.isArray(parsed) ? parsed : tidy(value).split(/[,;、\n]/);
}

/** An array of uids, or one text with commas between them. */
export function readMembers(args: Arguments): string[] {
  const entries = listOf(given(args, "members")).filter((entry) => !isBlank(entry));
  if (entries.length === 0) {
    throw invalid("缺少 members：请给出至少一个用户 ID", "members is needed: give at least one uid.");
  }
  if (entries.length > MAX_MEMBERS) {
    throw refusal("too_large", {
      zh: `members 一次最多 ${MAX_MEMBERS} 人，请分批`,
      en: `members can name at most ${MAX_MEMBERS} people at a time. Split the list.`,
    });
  }
  return [...new Set(entries.map((entry) => readUid("members", entry)))];
}

/** An id as text. A thread's has 19 digits, so as a number it has already lost some. */
export function idText(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  if (Number.isSafeInteger(value) && isId(String(value))) return String(value);
  throw invalid(`${name} 必须写成带引号的文本`, `${name} must be text, in quotes.`);
}
