import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { DEFAULT_ACCOUNT_ID, normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { formatTarget } from "../../client/target.ts";
import { AuditLog, type AuditRecord, DENIALS, wholeNumber } from "../../recall/internal.ts";
import { Zone } from "../../util/dates/zone.ts";
import { quote, tidy } from "../../util/text.ts";
import { listAccountIds, resolveAccount } from "../config/accounts.ts";
import { stateDirOf } from "../state.ts";
import { namedAccount } from "./accounts.ts";
import { type AuditFilters, resultOf, secondsOf, testsOf, testsOfNames } from "./audit-filters.ts";
import { NameBooks, withName } from "./name-book.ts";
import { Exit, json, lines, table, type Terminal, UsageError } from "./terminal.ts";

export interface AuditFlags extends AuditFilters {
  account?: string;
  limit?: string;
  json?: boolean;
}

const DEFAULT_LIMIT = 100;
const MAX_DAMAGE_SHOWN = 20;

/** The folders on disk, not the config: the records of a removed account are still wanted. */
function foldersOf(cfg: OpenClawConfig, wanted: string | undefined): string[] {
  const root = dirname(stateDirOf(DEFAULT_ACCOUNT_ID));
  const entries = existsSync(root) ? readdirSync(root, { withFileTypes: true }) : [];
  const stored = entries.flatMap((entry) => (entry.isFile() ? [] : entry.name));
  if (wanted === undefined) return stored.map(stateDirOf);
  const isStored = tidy(wanted) !== "" && stored.includes(normalizeAccountId(tidy(wanted)));
  return [stateDirOf(isStored ? tidy(wanted) : namedAccount(cfg, wanted).accountId)];
}

interface NamedRecord extends AuditRecord {
  requesterName: string | undefined;
  originName: string | undefined;
  targetName: string | undefined;
}

function targetOf({ target, channelType }: AuditRecord): string {
  return target && formatTarget({ channel_id: target, channel_type: channelType });
}

/** One record for each requester and each target in the logs. */
async function samplesIn(folders: string[]): Promise<AuditRecord[]> {
  const samples = new Map<string, AuditRecord>();
  for (const folder of folders) {
    for await (const record of new AuditLog(folder).read(() => undefined)) {
      samples.set(`by ${record.requester}`, record).set(targetOf(record), record);
    }
  }
  return [...samples.values()];
}

async function withNames(records: AuditRecord[], books: NameBooks): Promise<NamedRecord[]> {
  // Newest first, in case there are more people than may be looked up.
  const rows = records
    .toReversed()
    .map((it) => ({ account: it.account, targets: [`user:${it.requester}`, it.origin, targetOf(it)] }));
  const names = (await books.namesIn(rows)).reverse();
  return records.map((record, at) => {
    const [requesterName, originName, targetName] = names[at] ?? [];
    return { ...record, requesterName, originName, targetName };
  });
}

function rowOf(record: NamedRecord, zone: Zone): string[] {
  const { ts, account, requester, origin, action, result, code, count, ownerPrivilege } = record;
  return [
    Number.isNaN(secondsOf(record)) ? ts : zone.format(secondsOf(record)),
    account,
    withName(requester, record.requesterName),
    withName(origin || "-", record.originName),
    action,
    withName(targetOf(record) || "-", record.targetName),
    result === "denied" ? `denied: ${code}` : ownerPrivilege ? "allowed as owner" : "allowed",
    String(count ?? ""),
  ];
}

export async function audit(cfg: OpenClawConfig, flags: AuditFlags, terminal: Terminal): Promise<Exit> {
  const zone = new Zone(resolveAccount(cfg, flags.account).settings.search.timeZone);
  const tests = testsOf(flags, zone);
  const limit =
    tidy(flags.limit ?? "").toLowerCase() === "all"
      ? Infinity
      : (wholeNumber("--limit", flags.limit, 1) ?? DEFAULT_LIMIT);
  const [folders, books] = [foldersOf(cfg, flags.account), new NameBooks(cfg)];
  if (flags.requester !== undefined || flags.target !== undefined) {
    const accounts = flags.account === undefined ? listAccountIds(cfg) : [tidy(flags.account)];
    tests.push(
      ...(await testsOfNames(
        flags,
        accounts.map((id) => books.of(id)),
        await samplesIn(folders),
      )),
    );
  }
  const newest = (records: AuditRecord[]): AuditRecord[] =>
    records.sort((a, b) => (a.ts < b.ts ? -1 : a.ts > b.ts ? 1 : 0)).slice(-limit);
  const outcomes = new Set(["allowed", "denied", "invalid_argument", ...Object.keys(DENIALS)]);
  const damaged: { file: string; line: number }[] = [];
  let [records, total]: [AuditRecord[], number] = [[], 0];
  for (const folder of folders) {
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
  const shown = await withNames(newest(records), books);
  const notes = books.problems;

  const head = ["TIME", "ACCOUNT", "REQUESTER", "ORIGIN", "ACTION", "TARGET", "RESULT", "COUNT"];
  if (flags.json) terminal.out(json({ records: shown, total, damaged, notes }));
  else if (total === 0) terminal.out(lines("No record matches."));
  else
    terminal.out(
      table(
        head,
        shown.map((record) => rowOf(record, zone)),
      ),
    );
  if (notes.length > 0) terminal.err(lines(...notes));
  if (total > shown.length)
    terminal.err(lines(`These are the newest ${shown.length} of ${total}. --limit all shows every one.`));
  if (damaged.length === 0) return Exit.OK;
  const places = damaged.slice(0, MAX_DAMAGE_SHOWN).map(({ file, line }) => `  ${file}:${line}`);
  terminal.err(lines(`${damaged.length} damaged line(s) could not be read, so records may be missing:`, ...places));
  return Exit.FOUND;
}
