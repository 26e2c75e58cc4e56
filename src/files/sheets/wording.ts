import { commentBy } from "../documents/markup/blocks.ts";
import type { Findings } from "../documents/markup/findings.ts";
import { type Span, textOf } from "../documents/markup/spans.ts";

const MAX_LISTED = 5;

export function oneLine(text: string): string {
  return text.replace(/[\t-\r\u2028\u2029]+/g, " ");
}

export function clipped(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** A name as SQL takes it. */
export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The first few, and how many more there are. */
export function few(items: readonly (string | number)[], count = items.length): string {
  return items.slice(0, MAX_LISTED).join(", ") + (count > MAX_LISTED ? `, … (+${count - MAX_LISTED})` : "");
}

export function listed(names: readonly string[]): string {
  return few(names.map((name) => quoted(clipped(oneLine(name), 40))));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Excel starts a note with its author's name, which need not be said twice. */
export function commentOf(author: string | undefined, text: string): string {
  return commentBy(author, (author && text.startsWith(`${author}:`) ? text.slice(author.length + 1) : text).trim());
}

/** Most runs differ only in ways that have no mark, such as their colour. */
export function marked(spans: readonly Span[], findings: Findings): string {
  const hasMarks = spans.some((it) => it.isStruck || it.isHidden || it.shift);
  return hasMarks ? textOf(spans, findings) : spans.map((it) => it.text).join("");
}

/** As many as fit, and then what `rest` says of the number of others. */
export function fitted(
  items: readonly string[],
  room: number,
  separator: string,
  rest: (left: number) => string,
): string {
  if (items.reduce((sum, item) => sum + item.length + separator.length, 0) <= room) return items.join(separator);
  let length = rest(items.length).length;
  const count = items.findIndex((item) => (length += item.length + separator.length) > room);
  return [...items.slice(0, count), rest(items.length - count)].join(separator);
}
