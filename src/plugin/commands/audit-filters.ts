import { ChannelType, readSpelling, splitThread } from "../../client/target.ts";
import { type AuditRecord, parseRange } from "../../recall/internal.ts";
import type { Zone } from "../../util/dates/zone.ts";
import { tidy } from "../../util/text.ts";
import { findTarget, NoLookUp, type Sought, UnknownName } from "./find-named.ts";
import type { NameBook } from "./name-book.ts";
import { UsageError } from "./terminal.ts";

export interface AuditFilters {
  requester?: string;
  target?: string;
  result?: string;
  since?: string;
  until?: string;
}

type Test = (record: AuditRecord) => boolean;

const folded = (text: string): string => tidy(text).toLowerCase();

function byRequester(text: string): Test {
  const wanted = folded(readSpelling(text)?.id ?? text);
  return ({ requester }) => [wanted, `(${wanted})`].includes(requester.toLowerCase());
}

/** A group stands for its threads too. */
function byTarget(text: string): Test {
  const spelling = readSpelling(text);
  const wanted = spelling?.id.toLowerCase();
  return ({ target, channelType }) =>
    (spelling?.type === undefined || (spelling.type === ChannelType.DM) === (channelType === ChannelType.DM)) &&
    [target, splitThread(target).groupNo].some((id) => id.toLowerCase() === wanted);
}

/**
 * Matches what the server says that the text stands for, and the text itself as an id. The log outlasts people, groups
 * and accounts, so an id that is in it needs no server.
 */
async function byNameOrId(
  by: (text: string) => Test,
  books: NameBook[],
  sought: Sought,
  isLogged: (test: Test) => boolean,
): Promise<Test> {
  const asId = by(sought.text);
  const target = await findTarget(books, sought).catch((error: unknown) => {
    if ((error instanceof UnknownName || error instanceof NoLookUp) && isLogged(asId)) return sought.text;
    throw error;
  });
  const asFound = by(target);
  return (record) => asId(record) || asFound(record);
}

/** `samples` has one record for each requester and each target in the log. */
export async function testsOfNames(
  { requester, target }: AuditFilters,
  books: NameBook[],
  samples: AuditRecord[],
): Promise<Test[]> {
  const uids = new Set(
    samples.flatMap((it) => [it.requester, ...(it.channelType === ChannelType.DM ? [it.target] : [])]),
  );
  const isLogged = (test: Test): boolean => samples.some(test);
  const tests: Test[] = [];
  if (requester !== undefined) {
    if (folded(requester) === "") throw new UsageError("--requester needs a uid or a name, or operator, or unknown.");
    const sought = { flag: "--requester", text: requester, isPerson: true, uids };
    const isNoPerson = /^\(?(?:operator|unknown)\)?$/.test(folded(requester));
    tests.push(isNoPerson ? byRequester(requester) : await byNameOrId(byRequester, books, sought, isLogged));
  }
  if (target !== undefined)
    tests.push(await byNameOrId(byTarget, books, { flag: "--target", text: target, uids }, isLogged));
  return tests;
}

export function resultOf(text: string): string {
  const word = folded(text).replace(/[ -]/g, "_");
  return word === "allow" ? "allowed" : word === "deny" ? "denied" : word;
}

export function testsOf(flags: AuditFilters, zone: Zone): Test[] {
  const { since = -Infinity, until = Infinity } = parseRange(flags, zone, Date.now());
  const tests: Test[] = [];
  if (flags.result !== undefined) {
    const wanted = resultOf(flags.result);
    tests.push(({ result, code }) => result === wanted || code === wanted);
  }
  // A record whose time cannot be read is shown rather than hidden.
  return [...tests, (record) => !(secondsOf(record) < since || secondsOf(record) > until)];
}

export function secondsOf({ ts }: AuditRecord): number {
  return Math.floor(Date.parse(ts) / 1000);
}
