import type { Document } from "../text/document.ts";
import { DETAILS_NOT_STORED } from "./format-1.ts";
import { IS_UNSCREENED } from "./schema.ts";

type Optional = "url" | "visibles" | "details";
export type DocumentRow = Omit<Document, Optional | "passage"> &
  Record<Optional, string | null> & { id: number; unscreened: number };

export const DOCUMENT_COLUMNS: string = `m.id, seq, message_id, from_uid, timestamp, expire, type, text, m.url, visibles, details,
  target, ${IS_UNSCREENED} AS unscreened`;

export function storedDetails({ details }: Document): string | null {
  return details ? JSON.stringify(details) : null;
}

export function documentFrom(row: DocumentRow): Document {
  const { target, seq, message_id, from_uid, timestamp, expire, type, text, url, visibles, details } = row;
  const optional = {
    url: url ?? undefined,
    visibles: JSON.parse(visibles ?? "null") ?? undefined,
    ...(details === DETAILS_NOT_STORED
      ? { details: undefined, lacksDetails: true as const }
      : { details: JSON.parse(details ?? "null") ?? undefined }),
    ...(row.unscreened === 1 && { isUnscreened: true as const }),
  };
  return { target, seq, message_id, from_uid, timestamp, expire, type, text, ...optional };
}
