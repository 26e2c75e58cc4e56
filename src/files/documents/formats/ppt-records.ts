import type { Span } from "../markup/spans.ts";
import { Unreadable } from "../outcome.ts";

// The structures of a PowerPoint 97-2003 file, as Microsoft's [MS-PPT] describes them.

export const TYPES = {
  slideAtom: 1007,
  master: 1016,
  slideShow: 1017,
  objects: 1033,
  drawing: 1036,
  slideEntry: 1011,
  objectReference: 3009,
  placeholder: 3011,
  textReference: 3998,
  textHeader: 3999,
  wideText: 4000,
  textStyles: 4001,
  narrowText: 4008,
  listStyles: 4012,
  font: 4023,
  string: 4026,
  linkId: 4051,
  link: 4055,
  footers: 4057,
  footerFlags: 4058,
  linkRange: 4063,
  action: 4082,
  slideList: 4080,
  tags: 5003,
  comment: 12000,
  group: 0xf003,
  shape: 0xf004,
  groupFrame: 0xf009,
  options: 0xf00b,
  textBox: 0xf00d,
  childAnchor: 0xf00f,
  anchor: 0xf010,
  moreOptions: 0xf122,
};

const ENCRYPTED = 0xf3d1c4df;
const [HAS_PICTURE, HAS_SCHEME, HAS_NUMBERS] = [0x800000, 0x1000000, 0x2000000];
const MAX_DEPTH = 40;
const MAX_RECORDS = 2_000_000;

export interface PptRecord {
  type: number;
  instance: number;
  body: Buffer;
  children: PptRecord[];
}

export function find(
  records: readonly PptRecord[] | undefined,
  type: number,
  instance?: number,
): PptRecord | undefined {
  return records?.find((it) => it.type === type && (instance === undefined || it.instance === instance));
}

/** The outermost records of a type, at any depth. */
export function findAll(records: readonly PptRecord[] | undefined, type: number): PptRecord[] {
  return records?.flatMap((it) => (it.type === type ? it : findAll(it.children, type))) ?? [];
}

/** A shape's option, if it is set. Long values follow the list of options, each with its size in the list. */
export function optionOf(shape: PptRecord | undefined, type: number, id: number): Buffer | undefined {
  const { body = Buffer.alloc(0), instance = 0 } = find(shape?.children, type) ?? {};
  for (let at = 0, long = 6 * instance; at < 6 * instance && at + 6 <= body.length; at += 6) {
    const [key, value] = [body.readUInt16LE(at), body.readUInt32LE(at + 2)];
    const bytes = key & 0x8000 ? body.subarray(long, (long += value)) : body.subarray(at + 2, at + 6);
    if ((key & 0x3fff) === id) return value === 0 ? undefined : bytes;
  }
  return undefined;
}

/** Looks for a paragraph's mask that names only a list's settings, followed by the switch for numbers. */
export function hasNumberedList(part: PptRecord): boolean {
  return findAll(part.children, TYPES.listStyles).some(({ body }) => {
    for (let at = 0; at + 6 <= body.length; at += 2) {
      const mask = body.readUInt32LE(at);
      if ((mask & ~(HAS_SCHEME | HAS_PICTURE)) === HAS_NUMBERS && body[at + (mask & HAS_PICTURE ? 6 : 4)] === 1)
        return true;
    }
    return false;
  });
}

/** A file keeps every saved version of its parts. This gives the document, and the latest of each part by its id. */
export function partsOf(
  stream: Buffer,
  user: Buffer,
): { document: PptRecord | undefined; partAt: (id: number) => PptRecord | undefined } {
  if (user.readUInt32LE(12) === ENCRYPTED) throw new Unreadable("encrypted");
  let room = MAX_RECORDS;
  function recordsIn(bytes: Buffer, depth: number, most = Infinity): PptRecord[] {
    const records: PptRecord[] = [];
    for (let at = 0; at + 8 <= bytes.length && records.length < most;) {
      if (--room < 0 || depth > MAX_DEPTH) throw new Unreadable("too_complex");
      const [head, type] = [bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2)];
      const body = bytes.subarray(at + 8, (at += 8 + bytes.readUInt32LE(at + 4)));
      records.push({
        type,
        instance: head >> 4,
        body,
        children: (head & 0xf) === 0xf || type === TYPES.tags ? recordsIn(body, depth + 1) : [],
      });
    }
    return records;
  }
  const offsets = new Map<number, number>();
  const latest = user.readUInt32LE(16);
  const edits = new Set([latest]);
  for (const edit of edits) {
    const start = stream.readUInt32LE(edit + 20) + 8;
    for (let at = start; at < start + stream.readUInt32LE(start - 4); at += 4) {
      const entry = stream.readUInt32LE(at);
      if ((room -= 1 + (entry >>> 20)) < 0) throw new Unreadable("too_complex");
      for (let id = entry & 0xfffff; id < (entry & 0xfffff) + (entry >>> 20); id++) {
        at += 4;
        if (!offsets.has(id)) offsets.set(id, stream.readUInt32LE(at));
      }
    }
    if (stream.readUInt32LE(edit + 16) !== 0) edits.add(stream.readUInt32LE(edit + 16));
  }
  const partAt = (id: number): PptRecord | undefined =>
    recordsIn(stream.subarray(offsets.get(id) ?? Infinity), 0, 1)[0];
  return { document: partAt(stream.readUInt32LE(latest + 24)), partAt };
}

/** A style has a field for each bit that is set in its mask. These are the bits, with the fields' sizes. */
const PARAGRAPH_FIELDS = [
  [0xf, 2],
  [0x80, 2],
  [0x10, 2],
  [0x40, 2],
  [0x20, 4],
  [0x800, 2],
  [0x1000, 2],
  [0x2000, 2],
  [0x4000, 2],
  [0x100, 2],
  [0x400, 2],
  [0x8000, 2],
] as const;
const AFTER_TABS = [
  [0x10000, 2],
  [0xe0000, 2],
  [0x200000, 2],
] as const;
const CHARACTER_FIELDS = [
  [0xffff, 2],
  [0x10000, 2],
  [0x200000, 2],
  [0x400000, 2],
  [0x800000, 2],
  [0x20000, 2],
  [0x40000, 4],
] as const;
/** Which of those fields name a font. */
const FONTS = [1, 4] as const;
const [TABS, POSITION] = [0x100000, 0x80000];
/** PowerPoint cannot strike text in this format. LibreOffice uses a spare bit. */
const STRUCK = 0x100;

function sizeOf(mask: number, fields: readonly (readonly [number, number])[]): number {
  return fields.reduce((sum, [bits, size]) => sum + (mask & bits ? size : 0), 0);
}

interface Run extends Span {
  /** The numbers of its font, and of its font for symbols. */
  fonts?: (number | undefined)[];
}

/** A text's runs of one look. */
export function styledRuns(text: string, styles: Buffer): Run[] {
  const spans: Run[] = [];
  let [at, done] = [0, 0];
  for (let covered = 0; covered <= text.length && at + 10 <= styles.length;) {
    const mask = styles.readUInt32LE(at + 6);
    covered += styles.readUInt32LE(at);
    at += 10 + sizeOf(mask, PARAGRAPH_FIELDS);
    at += (mask & TABS ? 2 + 4 * (styles[at] ?? 0) : 0) + sizeOf(mask, AFTER_TABS);
  }
  while (done < text.length && at + 8 <= styles.length) {
    const [count, mask] = [styles.readUInt32LE(at), styles.readUInt32LE(at + 4)];
    const isStruck = (mask & ((styles[at + 9] ?? 0) << 8) & STRUCK) !== 0;
    const fonts = FONTS.map((field) => {
      const place = at + 8 + sizeOf(mask, CHARACTER_FIELDS.slice(0, field));
      return mask & CHARACTER_FIELDS[field][0] && place + 2 <= styles.length ? styles.readUInt16LE(place) : undefined;
    });
    at += 8 + sizeOf(mask, CHARACTER_FIELDS) + (mask & POSITION ? 2 : 0);
    const rise = mask & POSITION && at <= styles.length ? styles.readInt16LE(at - 2) : 0;
    spans.push({
      text: text.slice(done, (done += count)),
      fonts,
      isStruck,
      shift: rise > 0 ? "raised" : rise < 0 ? "lowered" : undefined,
    });
  }
  return [...spans, { text: text.slice(done) }];
}
