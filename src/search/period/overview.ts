import { labelled } from "../../client/payloads/payload-text.ts";
import type { Discussion, Remark } from "../../discussions/discussion.ts";
import { refOf } from "../../history/refs.ts";
import type { Sources } from "../../history/sources.ts";
import { nameOf } from "../../history/targets.ts";
import { toTheMinute } from "../../util/dates/zone.ts";
import { clip } from "../../util/text.ts";
import { inTurns } from "../../util/turns.ts";
import type { Backends } from "../backends/choose.ts";
import { roomForCaveats, type Shortfall } from "../caveats.ts";
import { passes } from "../filter.ts";
import type { HitCheck } from "../hit-check.ts";
import { type Selection, withFilter } from "../selection.ts";
import type { Document } from "../text/document.ts";
import type { Words } from "../text/matcher.ts";
import { type Heading, layOut, MAX_DISCUSSIONS, type Overview, type Outline } from "./overview-layout.ts";
import { type Heard, type Talk, talksOf } from "./talks.ts";

/** A discussion often starts with "hi" or "quick question", so its opening is the first of these messages that says something. */
const FIRST_FEW = 4;
const TELLING_WORDS = 3;
/** How often an overview is made at most, while the last check keeps finding messages that are gone. */
const MAX_ROUNDS = 3;
const MAX_PEOPLE = 6;
const MAX_NAME_LENGTH = 16;

export interface Surveyed extends Overview {
  /** How many messages of each conversation were counted, by target. */
  sources: Map<string, number>;
  shortfall: Shortfall;
}

interface Ranked {
  talk: Talk;
  remarks: Remark<Heard>[];
  involvesAsker: boolean;
}

function involves({ speakers, remarks }: Discussion, person: string | undefined): boolean {
  return (
    person !== undefined && (speakers.has(person) || remarks.some(({ addressees }) => addressees.includes(person)))
  );
}

function byRank(a: Ranked, b: Ranked): number {
  const timeOf = ({ remarks }: Ranked): number => remarks.at(-1)?.said.time ?? 0;
  return (
    Number(b.involvesAsker) - Number(a.involvesAsker) || b.remarks.length - a.remarks.length || timeOf(b) - timeOf(a)
  );
}

/** The one who began it, and then those who wrote most. */
function mainPeople(remarks: Remark[]): string[] {
  const counts = new Map<string, number>();
  for (const { said } of remarks)
    counts.set(said.speaker, counts.size === 0 ? Infinity : (counts.get(said.speaker) ?? 0) + 1);
  return [...counts]
    .sort(([, a], [, b]) => b - a)
    .slice(0, MAX_PEOPLE)
    .map(([uid]) => uid);
}

async function outlineOf(
  { directory, zone }: Sources,
  { talk, remarks, involvesAsker }: Ranked,
): Promise<Outline<Document>[]> {
  const tells = ({ wording }: Remark): boolean => wording.subjectWords >= TELLING_WORDS;
  const first = remarks.slice(0, FIRST_FEW);
  const opening =
    first.find((it) => tells(it) || (it.wording.asks && it.wording.standsAlone && !it.wording.greets)) ??
    first.toSorted((a, b) => b.wording.subjectWords - a.wording.subjectWords)[0];
  if (!opening) return [];
  const ending = remarks.slice(-FIRST_FEW).filter(({ place }) => place > opening.place);
  const closing = ending.findLast((it) => tells(it) || !it.wording.closes) ?? ending.at(-1);
  const names = await directory.names.of(mainPeople(remarks), talk.roster);
  const facts = {
    seq: opening.said.seq,
    time: toTheMinute(zone.format(opening.said.time)),
    count: remarks.length,
    people: [...names.values()].map((name) => clip(name, MAX_NAME_LENGTH)),
    ...(involvesAsker && { involvesAsker }),
  };
  return [{ target: talk.target, facts, opening: opening.said.document, closing: closing?.said.document }];
}

function wordsOf({ type, text }: Document): string {
  return labelled(type, text.slice(0, 2000)).replace(/\s+/g, " ").trim();
}

/** With `from`, `query` or another filter, only the messages that pass it count, and only discussions with one are given. */
async function rankedIn(
  { filter, call }: Selection,
  talks: Talk[],
  words: Words,
): Promise<{ ranked: Ranked[]; counts: Map<string, number> }> {
  const [ranked, counts] = [[] as Ranked[], new Map<string, number>()];
  for (const talk of talks) {
    const wanted = new Set<Discussion<Heard>>();
    await inTurns(talk.remarks, call.signal, ({ said: { document }, discussion }) => {
      if (!passes(filter, document) || words.score(document.text) === 0) return;
      counts.set(talk.target, (counts.get(talk.target) ?? 0) + 1);
      if (wanted.has(discussion)) return;
      wanted.add(discussion);
      ranked.push({ talk, remarks: discussion.remarks, involvesAsker: involves(discussion, call.person) });
    });
  }
  return { ranked: ranked.sort(byRank), counts };
}

/** A period in one result: how much was said where, and the discussions that matter most. */
export async function survey(
  sources: Sources,
  selection: Selection,
  { words, limit = MAX_DISCUSSIONS }: { words: Words; limit: number | undefined },
  checks: HitCheck,
  backends: Backends,
): Promise<Surveyed> {
  const { call, threads } = selection;
  const leftOut = [...selection.filter.questionIds];
  for (let round = 1; ; round++) {
    const { talks, shortfall } = await talksOf(sources, withFilter(selection, { questionIds: leftOut }), backends);
    const { ranked, counts } = await rankedIn(selection, talks, words);
    const leaders = new Map<Talk, { first: Ranked; discussions: number }>();
    for (const it of ranked)
      leaders.set(it.talk, {
        first: leaders.get(it.talk)?.first ?? it,
        discussions: (leaders.get(it.talk)?.discussions ?? 0) + 1,
      });
    const headings = await Promise.all(
      [...leaders].map(async ([{ target, channel }, { discussions }]): Promise<Heading> => {
        const conversation = await nameOf(sources.directory, channel, threads.nameOf(channel));
        return { target, ref: refOf(target), conversation, count: counts.get(target) ?? 0, discussions };
      }),
    );
    // A quiet conversation's main discussion is not crowded out by a busy one's.
    const candidates = new Set([
      ...[true, false].flatMap((isOwn) => ranked.filter((it) => it.involvesAsker === isOwn).slice(0, MAX_DISCUSSIONS)),
      ...[...leaders.values()].slice(0, MAX_DISCUSSIONS).map(({ first }) => first),
    ]);
    const outlines = (await Promise.all([...candidates].map((it) => outlineOf(sources, it)))).flat();
    const room = { resultSize: call.maxResultSize, kept: roomForCaveats(selection, shortfall), discussions: limit };
    const { quoted } = layOut(headings, outlines, wordsOf, room);
    if (await checks.run(quoted)) continue;

    // Only what has just passed the last check has words now, so nothing else can take the place of what has not.
    const current = new Map(
      checks.current({ survivesEdit: () => true }, quoted).map((it) => [`${it.target} ${it.seq}`, it]),
    );
    const checkedWords = ({ target, seq }: Document): string | undefined => {
      const document = current.get(`${target} ${seq}`);
      return document && wordsOf(document);
    };
    for (const { target, channel } of talks)
      checks.noteDoubts(
        channel,
        quoted.filter((it) => it.target === target),
      );
    const gone = quoted.filter((it) => checkedWords(it) === undefined).map(({ message_id }) => message_id);
    leftOut.push(...gone);
    if (gone.length > 0 && round < MAX_ROUNDS) continue;
    const { overview } = layOut(headings, outlines, checkedWords, room);
    for (const { target, discussions } of overview.conversations)
      call.shown.push(...discussions.map(({ seq }) => ({ target, seq })));
    return { ...overview, sources: counts, shortfall };
  }
}
