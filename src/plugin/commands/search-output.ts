import type { AnySearchData, LinesReadData, SearchHit } from "../../recall/internal.ts";

// What `openclaw dmwork search` prints without --json.

type Overview = Extract<AnySearchData, { omitted: number }>;
type Counts = Extract<AnySearchData, { counts: unknown }>;
type Line = string | false | undefined;

const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, " ");

function ofHit({ time, conversation, target, seq, from, content, weak, offset, context = [] }: SearchHit): string[] {
  return [
    `${time}  ${oneLine(conversation)} (${target}, seq ${seq}${offset === undefined ? "" : `, offset ${offset}`})${weak ? "  weak match" : ""}`,
    ...context.map((earlier) => oneLine(`  > ${earlier.from}: ${earlier.content}`)),
    oneLine(`  ${from}: ${content}`),
  ];
}

function ofCounts({ counts, total, omitted }: Counts): Line[] {
  const width = String(total).length;
  const rows = counts.map(({ key, count, uid, target }) => {
    const id = uid ?? target;
    return oneLine(`${String(count).padStart(width)}  ${key}${id === undefined ? "" : ` (${id})`}`);
  });
  return [...rows, `${total}  in all${omitted ? `, with ${omitted} more row(s) that are left out` : ""}`];
}

function ofOverview({ conversations, total, omitted }: Overview): Line[] {
  const rows = conversations.flatMap(({ conversation, target, count, discussions }) => [
    `${oneLine(conversation)} (${target}): ${count} message(s)`,
    ...discussions.flatMap((it) => [
      oneLine(`  ${it.time}  seq ${it.seq}, ${it.count} message(s): ${it.people.join(", ")}`),
      `    ${it.opening}`,
      it.closing !== undefined && `    … ${it.closing}`,
    ]),
  ]);
  return [
    ...rows,
    `${total} message(s) in all.${omitted > 0 ? ` ${omitted} smaller discussion(s) are left out.` : ""}`,
  ];
}

function ofLines({ conversation, target, lines }: Pick<LinesReadData, "conversation" | "target" | "lines">): string[] {
  return [`${oneLine(conversation)} (${target})`, ...lines.split("\n").map((line) => `  ${line}`)];
}

function ofMessages(data: Exclude<AnySearchData, Overview | Counts>): Line[] {
  const rows =
    "messages" in data
      ? data.messages.flatMap(ofHit)
      : data.conversations.flatMap((it) => ("lines" in it ? ofLines(it) : []));
  const total = data.total ?? data.totalAtLeast;
  return [
    ...rows,
    data.count === 0 && "No messages were found.",
    total !== undefined &&
      total > data.count &&
      `${data.count} of ${data.total === undefined ? "at least " : ""}${total} messages.`,
    data.cursor && `For more, add: --cursor ${data.cursor}`,
  ];
}

export function describeSearch(data: AnySearchData): string[] {
  const others = data.othersWhoFit?.map(({ uid, name }) => `${name} (${uid})`).join(", ");
  const body = "counts" in data ? ofCounts(data) : "omitted" in data ? ofOverview(data) : ofMessages(data);
  const sender = others && oneLine(`--from was taken as ${data.fromName} (${data.from}). It also fits: ${others}.`);
  return [...body, sender, data.note].filter((line) => typeof line === "string");
}

export function describeDiscussion(data: LinesReadData): string[] {
  const more = data.hasMore && `This is ${data.count} of its messages. Raise --limit, or pass another of its seqs.`;
  return [...ofLines(data), more, data.note].filter((line) => typeof line === "string");
}
