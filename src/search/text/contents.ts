import type { Document } from "./document.ts";

// The index's worker thread imports this file and keeps away from the client, so payload types stand here by number.

export type Content = "file" | "image" | "link";

const BY_TYPE = new Map<number, Content>([
  [2, "image"],
  [3, "image"],
  [5, "file"],
  [8, "file"],
]);
const FILE = 8;
const RICH_TEXT = 14;
const PICTURE = /\.(?:png|jpe?g|gif|webp|bmp|heic|svg)(?:[?#]|$)/i;
const LINK =
  /\b(?:https?|ftp):\/\/\S|\bwww\.[a-z\d-]{1,63}\.[a-z]|[a-z\d]\.(?:com|org|net|io|dev|cn|co|app|me|ai)\/\S/i;

const MAY_HAVE: Record<Content, string> = {
  file: "type != 1",
  image: "type != 1",
  link: "text LIKE '%://%' OR text LIKE '%www.%' OR text LIKE '%.%/%'",
};

/** A condition in SQL that every row with one of these meets. `hasAny` has the last word. */
export function mayHave(wanted: readonly Content[] | undefined): string {
  return `(${wanted?.map((content) => MAY_HAVE[content]).join(" OR ") ?? 1})`;
}

/** Where a text's first link is, or -1. */
export function linkIn(text: string): number {
  return text.search(LINK);
}

/** A row that an earlier release stored does not list what a rich text carries, so its first attachment stands for all. */
function carriedBy({ type, url, details }: Pick<Document, "type" | "url" | "details">): (Content | undefined)[] {
  const isPicture = PICTURE.test(details?.fileName ?? "") || PICTURE.test(url ?? "");
  if (details?.carries) return details.carries;
  if (type !== RICH_TEXT) return [BY_TYPE.get(type), isPicture && BY_TYPE.has(type) ? "image" : undefined];
  return url === undefined ? [] : [isPicture || details?.fileName === undefined ? "image" : "file"];
}

export function hasAny(
  document: Pick<Document, "type" | "text" | "url" | "details">,
  wanted: readonly Content[],
): boolean {
  const carried = carriedBy(document);
  return wanted.some((it) => (it === "link" ? linkIn(document.text) !== -1 : carried.includes(it)));
}

/** Whether a message may have a file with text in it. `CARRIES_FILE` says the same in SQL. */
export function carriesDocument({ type, details }: Pick<Document, "type" | "details">): boolean {
  return type === FILE || details?.carries?.includes("file") === true;
}
