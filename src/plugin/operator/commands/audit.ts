import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { DEFAULT_ACCOUNT_ID, normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { ChannelType, formatTarget, readSpelling, splitThread } from "../../../client/target.ts";
import { quote, tidy } from "../../../client/text.ts";
import { wholeNumber } from "../../../recall/arguments.ts";
import { AuditLog, type AuditRecord } from "../../../recall/audit.ts";
import { parseRange } from "../../../recall/search/dates/range.ts";
import { Zone } from "../../../recall/search/dates/zone.ts";
import { resolveAccount } from "../../config/accounts.ts";
import { stateDirOf } from "../../state.ts";
import { Exit, json, lines, table, type Terminal, UsageError } from "../terminal.ts";
import { namedAccount } from "./accounts.ts";

export interface AuditFlags {
  account?: string;
  requester?: string;
  target?: string;
  result?: string;
  since?: string;
  until?: string;
  limit?: string;
  json?: boolean;
}

const DEFAULT_LIMIT = 100;
const MAX_DAMAGE_SHOWN = 20;
const CODES = [
  "invalid_target",
  "invalid_argument",
  "unknown_requester",
  "disabled",
  "foreign_dm",
  "unavailable",
  "not_member",
  "opted_out",
  "audience",
];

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

function resultOf(text: string): string {
  const word = folded(text).replace(/[ -]/g, "_");
  return word === "allow" ? "allowed" : word === "deny" ? "denied" : word;
}

function testsOf(flags: AuditFlags, zone: Zone): Test[] {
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

function secondsOf({ ts }: AuditRecord): number {
  return Math.floor(Date.parse(ts) / 1000);
}

/** The folders on disk, not the config: the records of a removed account are still wanted. */
function foldersOf(cfg: OpenClawConfig, wanted: string | undefined): string[] {
  const root = dirname(stateDirOf(DEFAULT_ACCOUNT_ID));
  const entries = existsSync(root) ? readdirSync(root, { withFileTypes: true }) : [];
  const stored = entries.flatMap((entry) => (entry.isFile() ? [] : entry.name));
  if (wanted === undefined) return stored.map(stateDirOf);
  const isStored = tidy(wanted) !== "" && stored.includes(normalizeAccountId(tidy(wanted)));
  return [stateDirOf(isStored ? tidy(wanted) : namedAccount(cfg, wanted).accountId)];
}

function rowOf(record: AuditRecord, zone: Zone): string[] {
  const { ts, account, requester, origin, action, target, channelType, result, code, count, ownerPrivilege } = record;
  return [
    Number.isNaN(secondsOf(record)) ? ts : zone.format(secondsOf(record)),
    account,
    requester,
    origin || "-",
    action,
    target ? formatTarget({ channel_id: target, channel_type: channelType }) : "-",
    result === "denied" ? `denied: ${code}` : ownerPrivilege ? "allowed as owner" : "allowed",
    String(count ?? ""),
  ];
}

export async function audit(cfg: OpenClawConfig, flags: AuditFlags, terminal: Terminal): Promise<Exit> {
  const zone = new Zone(resolveAccount(cfg, flags.account).settings.search.timeZone);
  const tests = testsOf(flags, zone);
  const limit =
    folded(flags.limit ?? "") === "all" ? Infinity : (wholeNumber("--limit", flags.limit, 1) ?? DEFAULT_LIMIT);
  const newest = (records: AuditRecord[]): AuditRecord[] =>
    records.sort((a, b) => (a.ts < b.ts ? -1 : a.ts > b.ts ? 1 : 0)).slice(-limit);
  const outcomes = new Set(["allowed", "denied", ...CODES]);
  const damaged: { file: string; line: number }[] = [];
  let [records, total]: [AuditRecord[], number] = [[], 0];
  for (const folder of foldersOf(cfg, flags.account)) {
    for await (const record of new AuditLog(folder).read((file, line) => damaged.push({ file, line }))) {
      outcomes.add(record.code);
      if (!tests.every((test) => test(record))) continue;
      total++;
      if (records.push(record) >= 2 * limit) records = newest(records);
    }
  }
  // A mistyped result would otherwise look like a clean log.
  if (flags.result !== undefined && !outcomes.has(resultOf(flags.result))) {
    throw new UsageError(`--result ${quote(flags.result)} is unknown. Use one of: ${[...outcomes].join(", ")}.`);
  }
  records = newest(records);

  const head = ["TIME", "ACCOUNT", "REQUESTER", "ORIGIN", "ACTION", "TARGET", "RESULT", "COUNT"];
  if (flags.json) terminal.out(json({ records, total, damaged }));
  else if (total === 0) terminal.out(lines("No record matches."));
  else
    terminal.out(
      table(
        head,
        records.map((record) => rowOf(record, zone)),
      ),
    );
  if (total > records.length)
    terminal.err(lines(`These are the newest ${records.length} of ${total}. --limit all shows every one.`));
  if (damaged.length === 0) return Exit.OK;
  const places = damaged.slice(0, MAX_DAMAGE_SHOWN).map(({ file, line }) => `  ${file}:${line}`);
  terminal.err(lines(`${damaged.length} damaged line(s) could not be read, so records may be missing:`, ...places));
  return Exit.FOUND;
}
