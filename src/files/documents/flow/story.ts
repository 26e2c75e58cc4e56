import type { Block } from "../markup/blocks.ts";
import { Flow, tooDeep } from "./flow.ts";
import { type Cell, tableOf } from "./grid.ts";

const MAX_TABLE_DEPTH = 64;

interface Level {
  blocks: Block[];
  row: Block[][];
  rows: Cell[][];
}

/** Text as .doc and .rtf keep it: only a paragraph's end says how deep in tables it lies, and whether it ends a cell. */
export class Story {
  /** The paragraph that is being read. */
  readonly line: Flow;
  readonly #body: Level = { blocks: [], row: [], rows: [] };
  readonly #tables: Level[] = [];

  constructor(outer: Flow) {
    this.line = new Flow(outer);
  }

  #levelAt(depth: number): Level {
    if (depth > MAX_TABLE_DEPTH) throw tooDeep();
    while (this.#tables.length < depth) this.#tables.push({ blocks: [], row: [], rows: [] });
    while (this.#tables.length > Math.max(0, depth)) {
      this.endRow(this.#tables.length, []);
      const { rows = [], blocks = [] } = this.#tables.pop() ?? {};
      const outer = this.#tables.at(-1) ?? this.#body;
      for (const block of [...tableOf(rows, this.line.findings), ...blocks]) outer.blocks.push(block);
    }
    return this.#tables.at(-1) ?? this.#body;
  }

  endParagraph(depth: number, label = ""): void {
    this.line.endLine(label);
    const level = this.#levelAt(depth);
    for (const block of this.line.take()) level.blocks.push(block);
  }

  endCell(depth: number, label = ""): void {
    this.endParagraph(depth, label);
    const level = this.#levelAt(depth);
    level.row.push(level.blocks);
    level.blocks = [];
  }

  /** `edges` are the left edges of its cells. */
  endRow(depth: number, edges: readonly number[]): void {
    const level = this.#levelAt(depth);
    level.rows.push(level.row.map((blocks, index) => ({ blocks, start: edges[index] ?? 0 })));
    level.row = [];
  }

  finish(): Block[] {
    this.endParagraph(0);
    return this.#body.blocks;
  }
}
