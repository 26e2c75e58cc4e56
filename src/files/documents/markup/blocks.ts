/** A table's rows of cells. It stays apart from lines of text until it is known whether it lies in another's cell. */
interface Table {
  rows: string[][];
}

export type Block = string | Table;

export function oneLine(text: string): string {
  return text.replace(/[\t\n\r ]+/g, " ").trim();
}

/** For a cell or a note, where a tab or a line break would move what follows out of its place. */
export function inline(blocks: readonly Block[]): string {
  const flat = (block: Block): string =>
    typeof block === "string" ? block : `[table: ${block.rows.map((row) => row.join(" | ")).join(" // ")}]`;
  return oneLine(blocks.map(flat).join(" "));
}

/** At most one empty line stands between two blocks, and none at either end. */
export function linesOf(blocks: readonly Block[]): string {
  const lines: string[] = [];
  for (const block of blocks) {
    if (typeof block !== "string") for (const row of block.rows) lines.push(row.join("\t"));
    else if (block.trim() !== "") lines.push(block);
    else if (lines.at(-1)) lines.push("");
  }
  if (lines.at(-1) === "") lines.pop();
  return lines.join("\n");
}

export function hasText(block: Block): boolean {
  return typeof block === "string" ? block.trim() !== "" : block.rows.some((row) => row.some((cell) => cell !== ""));
}

/** Such as `[picture: A map]`, or `[picture]` if there is nothing to say. */
export function labelled(label: string, text: string): string {
  return text === "" ? `[${label}]` : `[${label}: ${text}]`;
}

export function commentBy(author: string | undefined, text: string): string {
  const name = oneLine(author ?? "");
  return labelled(name === "" ? "comment" : `comment by ${name}`, text);
}
