import { setImmediate as nextTurn } from "node:timers/promises";
import { isBlank, meansMe } from "../access/arguments.ts";
import type { Call } from "../access/call.ts";
import { Refusal } from "../access/result.ts";
import { type Channel, ChannelType, groupOf, isId, readSpelling } from "../client/target.ts";
import { Directory } from "../directory/directory.ts";
import { clipName, MAX_NAME_LENGTH, quote, tidy } from "../util/text.ts";
import type { Scope } from "./scope.ts";
import { Fit, type Fitter, fitTo, nearnessTo } from "./sender-fit.ts";
import { fold } from "./text/tokens.ts";

const MAX_FROM_LENGTH = 200;
const MAX_LISTED = 5;
/** After this many the server is taken to be down, and the other groups are not tried. */
const MAX_FAILED_CHECKS = 8;
/** How long names are compared before the event loop gets a turn. */
const TURN_MS = 10;

export interface Sender {
  uid: string;
  /** Absent for a uid that no member has: someone who left, a webhook, or a misspelled name. */
  name?: string;
  /** Up to five other people who also fit, less closely. */
  others?: NamedSender[];
  /** For a uid that no member has: the members whose names come nearest. */
  nearest?: NamedSender[];
}

export interface NamedSender {
  uid: string;
  name: string;
}

interface Fitting extends NamedSender {
  fit: number;
  place: Channel;
}

/** Where a sender is looked for. */
interface Among {
  directory: Directory;
  botId: string | undefined;
  call: Call;
  scope: Scope;
}

function listOf(people: readonly NamedSender[]): string {
  const listed = people
    .slice(0, MAX_LISTED)
    .map(({ uid, name }) => `${quote(name, MAX_NAME_LENGTH)} (${quote(uid, 128)})`);
  return [...listed, ...(people.length > MAX_LISTED ? ["…"] : [])].join(", ");
}

export function unknownSender(from: unknown, nearest: readonly NamedSender[] = []): Refusal {
  if (nearest.length > 0) {
    const list = listOf(nearest);
    return new Refusal("invalid_argument", {
      zh: `在所查的会话中找不到 ${quote(from, 40)} 这个成员。名字最接近的有：${list}。如果是其中一人，from 请写括号内的用户 ID`,
      en: `Nobody in the conversations searched is called ${quote(from, 40)}. The nearest names: ${list}. If one of them is meant, write from as the uid in brackets.`,
    });
  }
  return new Refusal("invalid_argument", {
    zh: `在所查的会话中找不到 ${quote(from, 40)} 这个成员。from 请写成员的名字或用户 ID（已退群的人只能写用户 ID），或省略`,
    en: `Nobody in the conversations searched is called ${quote(from, 40)}. Write from as a member's name or a uid (only a uid for someone who has left), or leave it out.`,
  });
}

function ambiguousSender(from: unknown, people: NamedSender[]): Refusal {
  const list = listOf(people);
  return new Refusal("invalid_argument", {
    zh: `有多个人符合 ${quote(from, 40)}：${list}。from 请写其中一人的用户 ID`,
    en: `Several people fit ${quote(from, 40)}: ${list}. Write from as the uid of one of them.`,
  });
}

/** Who is in a place: as its fresh check found, or else as the cache has it. */
async function peopleIn({ directory, botId, scope }: Among, place: Channel): Promise<Iterable<NamedSender>> {
  const groupNo = groupOf(place);
  if (groupNo === undefined) {
    const uids = [place.channel_id, ...(botId === undefined ? [] : [botId])];
    return [...(await directory.names.of(uids))].map(([uid, name]) => ({ uid, name }));
  }
  const roster =
    scope.grantOf(place)?.facts.roster ??
    directory.members.lastKnown(groupNo) ??
    (await directory.members.recent(groupNo));
  return typeof roster === "object" ? roster.values() : [];
}

/** The places to look in. The thread that the question came from stands for its group, which may be closed to it. */
function placesOf({ call: { origin }, scope }: Among): Channel[] {
  const hereNo = origin && scope.includes(origin) ? groupOf(origin) : undefined;
  return scope.places.map((place) => (origin && hereNo !== undefined && groupOf(place) === hereNo ? origin : place));
}

function byFit(a: Fitting, b: Fitting): number {
  return a.fit - b.fit || (a.uid < b.uid ? -1 : Number(a.uid > b.uid));
}

/**
 * Those who fit best, the closest first. Only a place that passes its check may show that someone exists, so the cache
 * only says which to check. One place is enough for each person, and a refused one uses up nothing, so the answer is the
 * same without it.
 */
async function confirmedPeople(among: Among, fitOf: Fitter): Promise<Fitting[]> {
  const { scope } = among;
  const fittingIn = async (place: Channel): Promise<Fitting[]> => {
    const fitting: Fitting[] = [];
    for (const person of scope.includes(place) ? await peopleIn(among, place) : []) {
      const fit = fitOf(person);
      if (fit < Infinity) fitting.push({ uid: person.uid, name: person.name, fit, place });
    }
    return fitting;
  };
  const leads: Fitting[][] = [];
  let turnAt = performance.now();
  for (const place of placesOf(among)) {
    leads.push(await fittingIn(place));
    if (performance.now() - turnAt < TURN_MS) continue;
    await nextTurn();
    among.call.signal.throwIfAborted();
    turnAt = performance.now();
  }

  let found: Fitting[] = [];
  const checked = new Set<Channel>();
  const maxErrors = scope.errors.length + MAX_FAILED_CHECKS;
  const inOrder = leads.flat().sort((a, b) => byFit(a, b) || (a.place.channel_id < b.place.channel_id ? -1 : 1));
  for (const lead of inOrder) {
    const last = found[MAX_LISTED];
    if ((last && byFit(last, lead) <= 0) || scope.errors.length >= maxErrors) break;
    if (checked.has(lead.place) || found.some(({ uid, fit }) => uid === lead.uid && fit <= lead.fit)) continue;
    checked.add(lead.place);
    if (!(await scope.confirm(lead.place))) continue;
    const best = new Map<string, Fitting>();
    for (const it of [...found, ...(await fittingIn(lead.place))].sort(byFit))
      if (!best.has(it.uid)) best.set(it.uid, it);
    found = [...best.values()].slice(0, MAX_LISTED + 1);
  }
  return found;
}

function named({ uid, name }: NamedSender): NamedSender {
  return { uid, name: clipName(name) };
}

/** Reads `from` as the member who fits it most closely, among the members of what the asker may search. */
export async function findSender(among: Among, from: unknown): Promise<Sender | undefined> {
  const { call, scope } = among;
  if (isBlank(from)) return undefined;
  const given = typeof from === "string" || typeof from === "number" ? String(from) : "";
  const text = given.length > MAX_FROM_LENGTH ? "" : tidy(given).replace(/^@(?:\[([^:\]]+):.*\]$)?/, "$1");
  const wanted = fold(text).trim();
  if (wanted === "") throw unknownSender(from);
  const spelling = readSpelling(text);
  if (spelling?.type === ChannelType.DM) return { uid: spelling.id, name: spelling.id };
  const me = meansMe(wanted) ? call.person : undefined;

  await scope.settle();
  const fitOf: Fitter = me === undefined ? fitTo(text) : ({ uid }) => (uid === me ? Fit.UID : Infinity);
  const fitting = await confirmedPeople(among, fitOf);
  const [best, ...others] = fitting;
  if (best && best.fit <= Fit.TITLED) {
    const tied = fitting.filter(({ fit }) => fit === best.fit);
    if (tied.length > 1) throw ambiguousSender(from, tied.map(named));
    // Someone who fits as well may be in a group that could not be checked.
    if (best.fit > Fit.PART && scope.errors.length > 0) throw scope.errors[0];
    return { ...named(best), ...(others.length > 0 && { others: others.map(named) }) };
  }
  if (me !== undefined) return { uid: me };
  const nearest = (best ? fitting : await confirmedPeople(among, nearnessTo(text))).slice(0, MAX_LISTED).map(named);
  if (isId(text)) return { uid: text, ...(nearest.length > 0 && { nearest }) };
  throw scope.errors[0] ?? unknownSender(from, nearest);
}
