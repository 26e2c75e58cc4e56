import { ChannelType, readSpelling, splitThread } from "../../client/target.ts";
import { type AuditRecord, parseRange } from "../../recall/internal.ts";
import type { Zone } from "../../util/dates/zone.ts";
import { quote, tidy } from "../../util/text.ts";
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
  if (wanted === "") throw new UsageError("--requester needs a uid, or operator, or unknown.");
  return ({ requester }) => [wanted, `(${wanted})`].includes(requester.toLowerCase());
}

/** A group stands for its threads too. */
function byTarget(text: string): Test {
  const spelling = readSpelling(text);
  if (!spelling)
    throw new UsageError(`--target ${quote(text)} is no conversation. Write user:<uid> or group:<group id>.`);
  const wanted = spelling.id.toLowerCase();
  return ({ target, channelType }) =>
    (spelling.type === undefined || (spelling.type === ChannelType.DM) === (channelType === ChannelType.DM)) &&
    [target, splitThread(target).groupNo].some((id) => id.toLowerCase() === wanted);
}

export function resultOf(text: string): string {
  const word = folded(text).replace(/[ -]/g, "_");
  return word === "allow" ? "allowed" : word === "deny" ? "denied" : word;
}

export function testsOf(flags: AuditFilters, zone: Zone): Test[] {
  const { since = -Infinity, until = Infinity } = parseRange(flags, zone, Date.now());
  const tests: Test[] = [];
  if (flags.requester !== undefined) tests.push(byRequester(flags.requester));
  if (flags.target !== undefined) tests.push(byTarget(flags.target));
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
