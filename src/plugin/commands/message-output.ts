import { z } from "zod";
import type { Result } from "../../recall/internal.ts";
import { toTheMinute } from "../../util/dates/zone.ts";
import { harmless } from "./terminal.ts";

// What `openclaw message` prints without --json. The host has a table for `messages` and for `results.messages`, and
// shows any other result as its first twenty fields. Neither has room for a note.

const MAX_FIELDS = 20;
/** These are for a model, or are shown as the note. */
const NOT_SHOWN = new Set(["header", "footer", "metadata", "note"]);

const messagesSchema = z.array(
  z.object({
    seq: z.number(),
    time: z.string(),
    from: z.string(),
    content: z.string(),
    conversation: z.string().optional(),
  }),
);
const fieldsSchema = z.record(z.string(), z.unknown());

const cell = (value: unknown): string =>
  harmless((typeof value === "string" ? value : (JSON.stringify(value) ?? "")).replace(/\s+/g, " "));

function rowOf({ seq, time, from, content, conversation }: z.infer<typeof messagesSchema>[number]): object {
  return {
    // The flags --before, --after and --around take this number.
    id: String(seq),
    timestamp: toTheMinute(time),
    authorTag: cell(from),
    content: cell(conversation === undefined ? content : `[${conversation}] ${content}`),
  };
}

/** A list gives a field for each of its entries. They come last, since the host may cut them off. */
function flattened(data: Record<string, unknown>): [string, string][] {
  const fields = Object.entries(data).filter(([name, value]) => !NOT_SHOWN.has(name) && value !== undefined);
  const line = (entry: unknown): string => {
    const parts = Object.entries(fieldsSchema.safeParse(entry).data ?? {});
    return parts.map(([name, value]) => `${name}: ${cell(value)}`).join(", ") || cell(entry);
  };
  return fields
    .toSorted(([, a], [, b]) => Number(Array.isArray(a)) - Number(Array.isArray(b)))
    .flatMap(([name, value]): [string, string][] =>
      Array.isArray(value) ? value.map((entry, at) => [`${name} ${at + 1}`, line(entry)]) : [[name, cell(value)]],
    );
}

/** A result in the shape that the host prints, and the notes that it would leave out. */
export function forTerminal(
  action: string,
  result: Result<object, string>,
): { payload: Record<string, unknown>; notes: string[] } {
  if (!result.ok) return { payload: { ...result, error: harmless(result.error) }, notes: [] };
  const data = fieldsSchema.parse(result.data);
  const notes = typeof data["note"] === "string" ? [data["note"]] : [];
  const rows = messagesSchema.safeParse(data["messages"]).data?.map(rowOf);
  if (rows) {
    const table = action === "read" ? { messages: rows } : { results: { messages: rows } };
    return { payload: { ...result, ...table, hasMore: data["hasMore"] }, notes };
  }
  const fields = flattened(data);
  if (fields.length > MAX_FIELDS) notes.push(`${fields.length - MAX_FIELDS} more row(s) are shown only with --json.`);
  return { payload: Object.fromEntries(fields), notes };
}
