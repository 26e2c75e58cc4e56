import { countBefore } from "../../../util/sorted.ts";
import type { CompoundFile } from "../compound.ts";
import { Flow, MAX_NESTING, tooDeep } from "../flow/flow.ts";
import { Story } from "../flow/story.ts";
import type { Block } from "../markup/blocks.ts";
import { inFont } from "../markup/symbols.ts";
import type { Extracted } from "../outcome.ts";
import { addressIn } from "../word/fields.ts";
import {
  countedText,
  DocFile,
  type Properties,
  propertiesIn,
  rangesIn,
  type Run,
  TABLE_CELLS,
  TABLES,
} from "./doc-file.ts";
import { CHARACTER, formValue, lookOf, numberOf } from "./doc-characters.ts";
import { FONT, fontsOf, numberingOf, stylesOf } from "./doc-styles.ts";

const PARAGRAPH = {
  inTable: 0x2416,
  endsRow: 0x2417,
  endsInnerCell: 0x244b,
  endsInnerRow: 0x244c,
  level: 0x260a,
  list: 0x460b,
  moreAt: 0x6646,
  depth: 0x6649,
};
const MARK = { picture: "\x01", cell: "\x07", drawing: "\x08", field: "\x13", result: "\x14", fieldEnd: "\x15" };
const CHARACTERS: Record<string, string> = { "\t": "\t", "\v": "\n", "\x1e": "-" };
/** Before these, the headers' text has the lines that set off footnotes. */
const FIRST_HEADER = 6;
/** Each section has these, for its even, odd and first pages. */
const MARGINS = ["header", "header", "footer", "footer", "header", "footer"];
// oxlint-disable-next-line no-control-regex
const TEXT_OR_MARK = /[^\0-\x1f]+|[^]/g;
// oxlint-disable-next-line no-control-regex
const PARAGRAPHS = /[^\r\x07\f]+[\r\x07\f]?|[^]/g;

interface Field {
  instruction: string;
  isResult: boolean;
  address: string | undefined;
}

class DocReader {
  readonly #file: DocFile;
  readonly #flow = new Flow();
  readonly #characters: Run[];
  readonly #paragraphs: Run[];
  readonly #fonts: string[];
  readonly #styleAt: (index: number) => Properties;
  readonly #nextLabel: (list: number, depth: number) => string;
  /** Footnotes, endnotes and comments, by the place of their mark. */
  readonly #notes = new Map<number, (line: Flow) => void>();

  /** A text box has the same mark as any drawing, and its text is read apart. */
  #unplacedBoxes: number;

  constructor(file: DocFile) {
    this.#unplacedBoxes = rangesIn(file.table(TABLES.boxes), 22).length - 1;
    this.#file = file;
    this.#characters = file.runs("characterRuns");
    this.#paragraphs = file.runs("paragraphRuns");
    this.#fonts = fontsOf(file);
    this.#styleAt = stylesOf(file);
    this.#nextLabel = numberingOf(file, this.#fonts, this.#flow.findings);
  }

  /** The stored properties at a place in the text, and the place where they end. */
  #runAt(runs: Run[], place: number): { bytes: Buffer; changes: Properties; end: number } {
    const { pieces } = this.#file;
    const piece = pieces[countBefore(pieces, (it) => it.end <= place)];
    if (!piece) return { bytes: Buffer.alloc(0), changes: new Map(), end: Infinity };
    const offset = piece.offset + piece.width * (place - piece.start);
    const { bytes = Buffer.alloc(0), end = Infinity } = runs[countBefore(runs, (it) => it.end <= offset)] ?? {};
    return {
      bytes,
      changes: propertiesIn(piece.changes),
      end: Math.min(piece.end, Math.max(place + 1, place + Math.ceil((end - offset) / piece.width))),
    };
  }

  #paragraphAt(place: number): { style: Properties; own: Properties } {
    const { bytes, changes } = this.#runAt(this.#paragraphs, place);
    const own = propertiesIn(bytes.subarray(2));
    const more = this.#file.data.subarray(own.has(PARAGRAPH.moreAt) ? numberOf(own, PARAGRAPH.moreAt) : Infinity);
    const extra = more.length > 2 ? propertiesIn(more.subarray(2, 2 + more.readUInt16LE(0))) : [];
    return {
      style: this.#styleAt(bytes.length >= 2 ? bytes.readUInt16LE(0) : 0),
      own: new Map([...own, ...extra, ...changes]),
    };
  }

  #addMark(mark: string, own: Properties, field: Field | undefined, line: Flow): void {
    if (mark === MARK.drawing && --this.#unplacedBoxes < 0) line.findings.omit("drawing");
    else if (mark === MARK.picture && field && /FORM(?:CHECKBOX|DROPDOWN)/.test(field.instruction)) {
      try {
        line.add(formValue(this.#file.data.subarray(numberOf(own, CHARACTER.dataAt))));
      } catch {
        line.findings.omit("part");
      }
    } else if (mark === MARK.picture && field?.isResult !== false)
      line.findings.omit(field?.instruction.includes("EMBED") ? "object" : "picture");
  }

  #addRuns(start: number, end: number, style: Properties, fields: Field[], line: Flow): void {
    for (let at = start; at < end;) {
      const run = this.#runAt(this.#characters, at);
      const own = new Map([...propertiesIn(run.bytes), ...run.changes]);
      const inherited = own.has(CHARACTER.style)
        ? new Map([...style, ...this.#styleAt(numberOf(own, CHARACTER.style))])
        : style;
      const [look, symbol] = [lookOf(own, inherited), own.get(CHARACTER.symbol)];
      const font = this.#fonts[symbol ? symbol.readUInt16LE(0) : numberOf(own.has(FONT) ? own : inherited, FONT)];
      for (const { 0: part, index } of this.#file.text.slice(at, Math.min(run.end, end)).matchAll(TEXT_OR_MARK)) {
        const field = fields.at(-1);
        const text = part >= " " ? part : CHARACTERS[part];
        if (
          part === MARK.field &&
          fields.push({ instruction: "", isResult: false, address: field?.address }) > MAX_NESTING
        )
          throw tooDeep();
        if (part === MARK.fieldEnd) fields.pop();
        else if (part === MARK.result && field)
          Object.assign(field, {
            isResult: fields.at(-2)?.isResult !== false,
            address: addressIn(field.instruction) ?? field.address,
          });
        else if (text === undefined) this.#addMark(part, own, field, line);
        else if (field?.isResult === false) field.instruction = (field.instruction + text).slice(0, 4000);
        else
          line.add(inFont(symbol ? symbol.toString("utf16le", 2).repeat(text.length) : text, font, line.findings), {
            ...look,
            address: field?.address,
          });
        this.#notes.get(at + index)?.(line);
      }
      at = run.end;
    }
  }

  #blocksOf({ start, end }: { start: number; end: number }): Block[] {
    const story = new Story(this.#flow);
    const fields: Field[] = [];
    const text = this.#file.text.slice(start, end);
    // Each range is read once, whatever the file's tables say.
    this.#flow.findings.spend(text.length);
    for (const { 0: paragraph, index } of text.matchAll(PARAGRAPHS)) {
      if (this.#flow.isFull) break;
      const last = start + index + paragraph.length - 1;
      const { style, own } = this.#paragraphAt(last);
      const value = (code: number): number => numberOf(own.has(code) ? own : style, code);
      this.#addRuns(start + index, last + 1, style, fields, story.line);
      const isCell = paragraph.endsWith(MARK.cell);
      const depth = value(PARAGRAPH.depth) || Number(isCell || value(PARAGRAPH.inTable) !== 0);
      const label = this.#nextLabel(value(PARAGRAPH.list), value(PARAGRAPH.level));
      if (depth > 0 && (value(PARAGRAPH.endsRow) || value(PARAGRAPH.endsInnerRow))) {
        const cells = own.get(TABLE_CELLS) ?? Buffer.alloc(3);
        const length = Math.min(cells[2] ?? 0, (cells.length - 3) >> 1);
        story.endRow(
          depth,
          Array.from({ length }, (_, at) => cells.readInt16LE(3 + 2 * at)),
        );
      } else if (depth > 0 && (isCell || value(PARAGRAPH.endsInnerCell))) story.endCell(depth, label);
      else story.endParagraph(depth, label);
    }
    return story.finish();
  }

  #parts(name: "footnotes" | "endnotes" | "comments" | "headers", table: number): Block[][] {
    const { start } = this.#file.story(name);
    return rangesIn(this.#file.table(table), 0).map((range) =>
      this.#blocksOf({ start: start + range.start, end: Math.min(start + range.end, this.#file.story(name).end) }),
    );
  }

  read(): Extracted {
    const [file, flow] = [this.#file, this.#flow];
    const authors: string[] = [];
    for (let at = 0, names = file.table(TABLES.authors); at + 2 <= names.length;)
      [authors[authors.length], at] = countedText(names, at);
    for (const name of ["footnotes", "endnotes", "comments"] as const) {
      const texts = this.#parts(name, TABLES[name] + 1);
      for (const [index, { start, entry }] of rangesIn(
        file.table(TABLES[name]),
        name === "comments" ? 30 : 2,
      ).entries()) {
        const blocks = texts[index] ?? [];
        this.#notes.set(start, (line) =>
          name === "comments"
            ? line.addComment(authors[entry.readUInt16LE(20)], blocks)
            : line.addNote(name.slice(0, -1), blocks),
        );
      }
    }
    flow.addBlocks(this.#blocksOf(file.story("body")));
    flow.addBlocks(this.#blocksOf(file.story("boxes")), "text boxes");
    for (const [index, blocks] of this.#parts("headers", TABLES.headers).slice(FIRST_HEADER).entries())
      flow.addMargin(MARGINS[index % MARGINS.length] ?? "", blocks);
    flow.addMargin("header", this.#blocksOf(file.story("headerBoxes")));
    return flow.finish();
  }
}

export function readDoc(main: Buffer, file: CompoundFile): Extracted {
  return new DocReader(new DocFile(main, file)).read();
}
