import { Flow } from "../flow/flow.ts";
import { type Cell, tableOf } from "../flow/grid.ts";
import { type Box, slideBlocks } from "../flow/slide.ts";
import { type Block, commentBy, oneLine } from "../markup/blocks.ts";
import { inFont } from "../markup/symbols.ts";
import { type Extracted, Unreadable } from "../outcome.ts";
import { find, findAll, hasNumberedList, optionOf, partsOf, type PptRecord, styledRuns, TYPES } from "./ppt-records.ts";

const [SLIDES, MASTERS, NOTES] = [0, 1, 2];
const TITLES = [0, 6];
const [WORD_ART, PICTURE, IS_TABLE] = [0xc0, 0x104, 0x39f];
/** Where the slide's number, the date, or the header or footer goes. The text has an asterisk there. */
const FIELDS = [4056, 4087, 4088, 4089, 4090, 4117];
const NO_NUMBERS = { zh: "列表的自动编号没有显示。", en: "The automatic numbers of its lists are not shown." };
const UNITS_PER_POINT = 8;

type Rectangle = Pick<Box, "x" | "y" | "width" | "height">;

const stringIn = (parent: PptRecord | undefined, instance: number): string =>
  oneLine(find(parent?.children, TYPES.string, instance)?.body.toString("utf16le") ?? "");

/** Each record of this type, with those that follow it. */
function splitAt(records: readonly PptRecord[], type: number): PptRecord[][] {
  const parts: PptRecord[][] = [];
  for (const record of records) {
    if (record.type === type) parts.push([]);
    parts.at(-1)?.push(record);
  }
  return parts;
}

function rectangleIn(record: PptRecord | undefined): Rectangle {
  const body = record && record.body.length >= 8 ? record.body : Buffer.alloc(8);
  const sides = [0, 1, 2, 3].map(
    (at) => (body.length >= 16 ? body.readInt32LE(4 * at) : body.readInt16LE(2 * at)) / UNITS_PER_POINT,
  );
  const [first = 0, second = 0, right = 0, bottom = 0] = sides;
  const [x, y] = record?.type === TYPES.anchor ? [second, first] : [first, second];
  return { x, y, width: right - x, height: bottom - y };
}

const placeOf = (shape: PptRecord | undefined): Rectangle =>
  rectangleIn(find(shape?.children, TYPES.childAnchor) ?? find(shape?.children, TYPES.anchor));

class PptReader {
  readonly flow = new Flow();
  readonly #addresses = new Map<number, string>();

  readonly #fonts = new Map<number | undefined, string | undefined>();

  constructor(document: PptRecord) {
    for (const { instance, body } of findAll(document.children, TYPES.font))
      this.#fonts.set(instance, body.toString("utf16le", 0, 64).split("\0")[0]);
    for (const link of findAll(document.children, TYPES.link))
      this.#addresses.set(find(link.children, TYPES.linkId)?.body.readUInt32LE(0) ?? -1, stringIn(link, 1));
  }

  #text(records: readonly PptRecord[]): Block[] {
    const stored =
      find(records, TYPES.wideText)?.body.toString("utf16le") ??
      find(records, TYPES.narrowText)?.body.toString("latin1") ??
      "";
    this.flow.findings.spend(stored.length + records.length);
    const fields = new Set(records.flatMap(({ type, body }) => (FIELDS.includes(type) ? body.readUInt32LE(0) : [])));
    const links = records.flatMap(({ type, body }, at) => {
      const id = type === TYPES.linkRange ? records[at - 1]?.children[0]?.body.readUInt32LE(4) : undefined;
      const address = this.#addresses.get(id ?? -1);
      return address && /^[a-z]{2,20}:/i.test(address)
        ? { start: body.readUInt32LE(0), end: body.readUInt32LE(4), address }
        : [];
    });
    const flow = new Flow(this.flow);
    let [place, link] = [0, 0];
    for (const { text, fonts = [], ...look } of styledRuns(
      stored,
      find(records, TYPES.textStyles)?.body ?? Buffer.alloc(0),
    ))
      for (const unit of text.split("")) {
        while ((links[link]?.end ?? Infinity) <= place) link++;
        const address = (links[link]?.start ?? Infinity) <= place ? links[link]?.address : undefined;
        if (unit === "\r" || unit === "\v") flow.endLine();
        else if (!fields.has(place) && (unit >= " " || unit === "\t"))
          flow.add(inFont(unit, this.#fonts.get(fonts[0]), flow.findings, this.#fonts.get(fonts[1])), {
            ...look,
            address,
          });
        place++;
      }
    return flow.take();
  }

  /** A table is a group of boxes, one for each cell, with no word of rows. */
  #table(cells: readonly Box[]): Block[] {
    const boxes = cells.filter(({ width, height }) => width > 0 && height > 0).sort((a, b) => a.y - b.y || a.x - b.x);
    const lefts = [...new Set(boxes.map(({ x }) => x))].sort((a, b) => a - b);
    const rows = new Map<number, Cell[]>([[Number.NaN, lefts.map((start) => ({ start, blocks: [] }))]]);
    for (const { x, y, blocks } of boxes) {
      if (!rows.has(y)) rows.set(y, []);
      rows.get(y)?.push({ start: x, blocks });
    }
    return tableOf([...rows.values()], this.flow.findings);
  }

  /** `outline` has the texts of the slide's placeholders, which older writers keep apart from it. */
  boxes(records: readonly PptRecord[], outline: readonly PptRecord[][], isMaster = false): Box[] {
    const { findings } = this.flow;
    return records.flatMap((record): Box[] => {
      const { type, children } = record;
      if (type === TYPES.group) {
        const [own, ...members] = children;
        const [boxes, place] = [this.boxes(members, outline, isMaster), placeOf(own)];
        if (optionOf(own, TYPES.moreOptions, IS_TABLE))
          return [{ ...place, isTitle: false, blocks: this.#table(boxes) }];
        const frame = rectangleIn(find(own?.children, TYPES.groupFrame));
        if (!(place.width > 0 && frame.width > 0 && frame.height > 0)) return boxes;
        const [across, down] = [place.width / frame.width, place.height / frame.height];
        return boxes.map((box) => ({
          ...box,
          x: place.x + (box.x - frame.x) * across,
          y: place.y + (box.y - frame.y) * down,
          width: box.width * across,
          height: box.height * down,
        }));
      }
      if (type !== TYPES.shape) return this.boxes(children, outline, isMaster);
      if (isMaster && findAll(children, TYPES.placeholder).length > 0) return [];
      if (findAll(children, TYPES.objectReference).length > 0) findings.omit("object");
      else if (!isMaster && optionOf(record, TYPES.options, PICTURE)) findings.omit("picture");
      const own = find(children, TYPES.textBox)?.children ?? [];
      const text = outline[find(own, TYPES.textReference)?.body.readUInt32LE(0) ?? -1] ?? own;
      const isTitle = TITLES.includes(find(text, TYPES.textHeader)?.body[0] ?? -1);
      const art = optionOf(record, TYPES.options, WORD_ART)?.toString("utf16le").replaceAll("\0", "");
      return [{ ...placeOf(record), isTitle, blocks: art ? [oneLine(art)] : this.#text(text) }];
    });
  }
}

function footerIn(parent: PptRecord): string {
  const footers = find(parent.children, TYPES.footers, 3) ?? find(parent.children, TYPES.footers, 0);
  return (find(footers?.children, TYPES.footerFlags)?.body[2] ?? 0) & 0x20 ? stringIn(footers, 2) : "";
}

export function readPpt(stream: Buffer, user: Buffer | undefined): Extracted {
  if (!user || user.length < 20) throw new Unreadable("old_format");
  const { document, partAt } = partsOf(stream, user);
  if (!document) throw new Unreadable("damaged");
  const reader = new PptReader(document);
  const { flow } = reader;
  const listed = (kind: number): PptRecord[][] =>
    splitAt(find(document.children, TYPES.slideList, kind)?.children ?? [], TYPES.slideEntry);
  const partOf = (entry: PptRecord[]): PptRecord | undefined => partAt(entry[0]?.body.readUInt32LE(0) ?? -1);
  const blocksOf = (part: PptRecord | undefined, entry: PptRecord[], isMaster = false): Block[] =>
    slideBlocks(
      reader.boxes(find(part?.children, TYPES.drawing)?.children ?? [], splitAt(entry, TYPES.textHeader), isMaster),
      flow.findings,
    );
  const byId = (kind: number): Map<number | undefined, PptRecord[]> =>
    new Map(listed(kind).map((entry) => [entry[0]?.body.readUInt32LE(12), entry]));
  const [notes, masters] = [byId(NOTES), byId(MASTERS)];
  flow.addMargin("footer", [footerIn(document)]);
  let isNumbered = hasNumberedList(document);
  for (const [index, entry] of listed(SLIDES).entries()) {
    const slide = partOf(entry);
    if (!slide) flow.findings.omit("part");
    if (!slide || flow.isFull) continue;
    isNumbered ||= hasNumberedList(slide);
    const isHidden = ((find(slide.children, TYPES.slideShow)?.body[10] ?? 0) & 4) !== 0;
    if (isHidden) flow.findings.remark("hiddenSlide");
    flow.addBlocks(["", `[${isHidden ? "hidden " : ""}slide ${index + 1}]`, ...blocksOf(slide, entry)]);
    flow.addBlocks(findAll(slide.children, TYPES.comment).map((it) => commentBy(stringIn(it, 0), stringIn(it, 1))));
    const [masterId, notesId] = [12, 16].map((at) => find(slide.children, TYPES.slideAtom)?.body.readUInt32LE(at));
    const [note, master] = [notes.get(notesId), masters.get(masterId)];
    const spoken = note ? blocksOf(partOf(note), note) : [];
    if (spoken.length > 0) flow.addBlocks(["[notes]", ...spoken]);
    if (master) flow.addMargin("slide master", blocksOf(partOf(master), [], true));
    masters.delete(masterId);
    flow.addMargin("footer", [footerIn(slide)]);
  }

  const read = flow.finish();
  return isNumbered ? { ...read, caveats: [...(read.caveats ?? []), NO_NUMBERS] } : read;
}
