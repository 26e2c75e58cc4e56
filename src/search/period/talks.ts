import { setImmediate as nextTurn } from "node:timers/promises";
import { LAST_SECOND } from "../../access/time-range.ts";
import { EVERYONE } from "../../client/payloads/mentions.ts";
import { type Channel, groupOf, parseTarget } from "../../client/target.ts";
import type { Roster } from "../../directory/roster.ts";
import type { Remark, Said } from "../../discussions/discussion.ts";
import { Splitter } from "../../discussions/split.ts";
import type { Sources } from "../../history/sources.ts";
import { inTurns } from "../../util/turns.ts";
import type { Backends } from "../backends/choose.ts";
import type { Shortfall } from "../caveats.ts";
import { type Selection, withFilter } from "../selection.ts";
import type { Document } from "../text/document.ts";
import { Matcher } from "../text/matcher.ts";
import { tally } from "./tally.ts";

const SHARE = 0.25;
/** All of them are held in memory. Beyond this, the newest are taken and the result is `partial`. */
const MOST = { messages: 150_000, characters: 50_000_000 };

export interface Heard extends Said {
  document: Document;
}

/** One conversation's messages of a period, in their discussions. */
export interface Talk {
  target: string;
  channel: Channel;
  roster: Roster | undefined;
  remarks: Remark<Heard>[];
}

function heard(document: Document): Heard {
  const { seq, message_id: id, timestamp: time, from_uid: speaker, text, details } = document;
  const mentions = details?.mentions?.filter((uid) => uid !== EVERYONE) ?? [];
  return { seq, id, time, speaker, mentions, quotes: details?.reply, text, document };
}

/** Every message that the asker may see takes part, whoever wrote it. `margin` widens the period, in seconds. */
export async function talksOf(
  { directory }: Sources,
  selection: Selection,
  backends: Backends,
  margin: { before: number; after: number } = { before: 0, after: 0 },
): Promise<{ talks: Talk[]; shortfall: Shortfall }> {
  const { scope, call, filter } = selection;
  const period = {
    since: filter.since === undefined ? undefined : Math.max(0, filter.since - margin.before),
    until: filter.until === undefined ? undefined : Math.min(LAST_SECOND, filter.until + margin.after),
  };
  const everything = withFilter(selection, { ...period, from: undefined, mentions: undefined, has: undefined });
  const keeping = { start: (): Document[] => [], add: (kept: Document[], it: Document) => void kept.push(it) };
  const { states, shortfall } = await tally(
    everything,
    { ...keeping, words: new Matcher([]), share: SHARE, most: MOST },
    backends,
  );
  const talks: Talk[] = [];
  for (const [target, documents] of [...states].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const channel = parseTarget(target);
    const roster = scope.grantOf(channel)?.facts.roster ?? directory.members.cached(groupOf(channel) ?? "");
    const splitter = new Splitter<Heard>((uid) => (typeof roster === "object" ? roster.get(uid)?.name : undefined));
    await inTurns(
      documents.sort((a, b) => a.seq - b.seq),
      call.signal,
      (document) => splitter.add(heard(document)),
    );
    talks.push({ target, channel, roster, remarks: splitter.remarks });
    await nextTurn();
  }
  return { talks, shortfall };
}
