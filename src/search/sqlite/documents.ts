import type { Document } from "../text/document.ts";

type Optional = "url" | "visibles" | "details";
export type DocumentRow = Omit<Document, Optional> & Record<Optional, string | null> & { id: number };

export const DOCUMENT_COLUMNS =
  "m.id, seq, message_id, from_uid, timestamp, expire, type, text, url, visibles, details, target";

export function documentFrom(row: DocumentRow): Document {
  const { target, seq, message_id, from_uid, timestamp, expire, type, text, url, visibles, details } = row;
  const optional = {
    url: url ?? undefined,
    visibles: JSON.parse(visibles ?? "null") ?? undefined,
    details: JSON.parse(details ?? "null") ?? undefined,
  };
  return { target, seq, message_id, from_uid, timestamp, expire, type, text, ...optional };
}
