import type { Phrase } from "../access/phrases.ts";
import { type Channel, formatTarget, parseTarget, rootOf } from "../client/target.ts";
import type { Directory } from "../directory/directory.ts";
import { nameOf } from "../history/targets.ts";
import type { Zone } from "../util/dates/zone.ts";
import { sizeOf } from "../util/result-size.ts";
import type { Selection } from "./selection.ts";

const MAX_UNCOVERED = 10;
/** What one of them takes with a target as long as the server's, and a name of 20 Chinese characters. */
const UNCOVERED_SIZE = 200;

/** A conversation that was not searched to its start. */
export interface Gap {
  channel: Channel;
  /** The time of the oldest message searched that the asker may see, if any. */
  before: number | undefined;
}

/** Where the backends did not look. */
export interface Shortfall {
  gaps: Gap[];
  /** Groups that may have archived threads which nobody here knows of. */
  cutShort: Channel[];
  /** Set when the search kept to what the index retains. */
  keptSince?: number | undefined;
  byServer?: boolean;
  /** Some files are yet to be indexed. The note on that has been added. */
  lacksFiles?: boolean;
}

/** A group, with its threads, or a DM, that was searched only in part. */
export interface Uncovered {
  target: string;
  conversation: string;
  /** What was said after this time was searched. */
  before?: string;
}

export interface Caveats {
  /** Set when part of the scope was not searched. `note` says why. */
  partial?: true;
  /** The first ten such places. */
  uncovered?: Uncovered[];
  note?: string;
}

const NOTES = {
  failed: {
    zh: "部分会话暂时无法核对或读取，结果可能不完整，请稍后再试。",
    en: "Some conversations could not be checked or read just now, so hits may be missing. Try again later.",
  },
  unfinished: {
    zh: "部分历史消息未能搜索到，结果可能不完整；可用 target、since、until 缩小范围。",
    en: "Not all history was searched, so hits may be missing. Narrow the search with target, since or until.",
  },
  retention: {
    zh: "只搜索了索引保留期内的消息；要查更早的，请给出 since。",
    en: "Only messages that the index still keeps were searched. For older ones, give since.",
  },
  here: { zh: "按权限设置，只搜索了当前会话。", en: "Only the current conversation may be searched from here." },
  archived: {
    zh: "较早创建且已归档的子区可能未被搜索，可用 target 指定。",
    en: "Archived threads that were started earlier may not have been searched. Name one with target.",
  },
  server: {
    zh: "较早的消息由服务器按词搜索：词的一部分、其他写法、图片说明、卡片、文档标题、文件内容和子区极多的群里的子区可能搜不到。",
    en: "Older messages were found by the server's index, word by word. It can miss part of a word, other spellings, captions, cards, document titles, what files contain and the threads of very large groups.",
  },
} as const satisfies Record<string, Phrase>;

interface Naming {
  directory: Directory;
  zone: Zone;
}

async function uncoveredOf(
  { directory, zone }: Naming,
  { scope, threads }: Selection,
  gaps: Gap[],
): Promise<Uncovered[]> {
  const [only] = scope.places;
  const before = new Map<string, number>();
  for (const gap of gaps.filter(({ channel }) => scope.grantOf(channel))) {
    const target = only && scope.places.length === 1 ? formatTarget(only) : rootOf(gap.channel);
    before.set(target, Math.max(before.get(target) ?? 0, gap.before ?? Infinity));
  }
  const targets = [...before.keys()].sort().slice(0, MAX_UNCOVERED);
  const describe = async (target: string): Promise<Uncovered> => {
    const [channel, time] = [parseTarget(target), before.get(target) ?? Infinity];
    const conversation = await nameOf(directory, channel, threads.nameOf(channel));
    return { target, conversation, ...(time < Infinity && { before: zone.format(time) }) };
  };
  return Promise.all(targets.map(describe));
}

/** What was not covered. It names no conversation that has not passed its check, and counts none that failed it. */
export async function caveatsOf(naming: Naming, selection: Selection, shortfall: Shortfall): Promise<Caveats> {
  const { scope, call } = selection;
  const gaps = shortfall.gaps.filter(({ channel }) => scope.includes(channel));
  const uncovered = await uncoveredOf(naming, selection, gaps);
  const missing = [
    scope.errors.length > 0 ? NOTES.failed : gaps.length > 0 && NOTES.unfinished,
    shortfall.keptSince !== undefined && NOTES.retention,
  ];
  const limits = [
    scope.isLimitedToHere && NOTES.here,
    shortfall.cutShort.some((group) => scope.grantOf(group)) && NOTES.archived,
    shortfall.byServer && NOTES.server,
  ];
  for (const note of [...missing, ...limits]) if (note) call.addNote(note);
  return {
    ...((missing.some(Boolean) || shortfall.lacksFiles) && { partial: true }),
    ...(uncovered.length > 0 && { uncovered }),
    ...call.notes,
  };
}

/** The room to keep for `uncovered` and for the others who fit `from`, in an answer that is laid out before them. */
export function roomForCaveats({ scope, sender }: Selection, { gaps }: Shortfall): number {
  const isPartial = gaps.some(({ channel }) => scope.includes(channel));
  return (isPartial ? MAX_UNCOVERED * UNCOVERED_SIZE : 0) + sizeOf(sender ?? "");
}
