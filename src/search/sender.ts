import { setImmediate as nextTurn } from "node:timers/promises";
import { isBlank, meansMe } from "../access/arguments.ts";
import type { Call } from "../access/call.ts";
import { Refusal } from "../access/result.ts";
import { type Channel, ChannelType, groupOf, isId, readSpelling } from "../client/target.ts";
import { Directory } from "../directory/directory.ts";
import { clipName, MAX_NAME_LENGTH, quote, tidy } from "../util/text.ts";
import { PLACES_PER_TURN } from "./fetch/conversations.ts";
import type { Scope } from "./scope.ts";
import { fold } from "./text/tokens.ts";

const MAX_FROM_LENGTH = 200;
const MAX_LISTED = 5;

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

/** Only a place that passes its check may show that someone exists. */
async function confirmedPeople(among: Among, fits: (person: NamedSender) => boolean): Promise<NamedSender[]> {
  const { call, scope } = among;
  const found = new Map<string, NamedSender>();
  const fitting = async (place: Channel): Promise<NamedSender[]> =>
    [...(await peopleIn(among, place))].filter((person) => !found.has(person.uid) && fits(person));
  for (const [at, wider] of scope.places.entries()) {
    if (at > 0 && at % PLACES_PER_TURN === 0) await nextTurn();
    const isHere = call.origin && groupOf(wider) !== undefined && groupOf(call.origin) === groupOf(wider);
    const place = isHere && call.origin && scope.includes(call.origin) ? call.origin : wider;
    if (!scope.includes(place) || (await fitting(place)).length === 0 || !(await scope.confirm(place))) continue;
    for (const { uid, name } of await fitting(place)) found.set(uid, { uid, name: clipName(name) });
    if (found.size > MAX_LISTED) break;
  }
  return [...found.values()].sort((a, b) => (a.uid < b.uid ? -1 : 1));
}

/** Reads `from`: a uid, else a whole name, else part of one, among the members of what the asker may search. */
export async function findSender(among: Among, from: unknown): Promise<Sender | undefined> {
  const { call, scope } = among;
  if (isBlank(from)) return undefined;
  const given = typeof from === "string" || typeof from === "number" ? String(from) : "";
  const text = given.length > MAX_FROM_LENGTH ? "" : tidy(given).replace(/^@(?:\[([^:\]]+):.*\]$)?/, "$1");
  const wanted = fold(text).trim();
  if (wanted === "") throw unknownSender(from);
  const spelling = readSpelling(text);
  if (spelling?.type === ChannelType.DM) return { uid: spelling.id, name: spelling.id };
  const uid = call.person !== undefined && meansMe(wanted) ? call.person : text;

  const folded = new Map<string, string>();
  const nameOf = ({ name }: NamedSender): string =>
    folded.get(name) ?? folded.set(name, fold(name).trim()).get(name) ?? "";
  await scope.settle();
  for (const fits of [
    (person: NamedSender) => person.uid === uid,
    (person: NamedSender) => nameOf(person) === wanted,
    (person: NamedSender) => person.uid.toLowerCase() === wanted,
    (person: NamedSender) => nameOf(person).includes(wanted),
  ]) {
    const people = await confirmedPeople(among, fits);
    if (people.length > 1) throw ambiguousSender(from, people);
    if (people[0]) return people[0];
  }
  if (isId(uid)) return { uid };
  throw scope.errors[0] ?? unknownSender(from);
}
