import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { describeError } from "../../client/errors.ts";
import type { IndexStatus } from "../../recall/internal.ts";
import { Zone } from "../../util/dates/zone.ts";
import { type Bot, withBot } from "../bot.ts";
import { chosenAccounts } from "./accounts.ts";
import { NameBook, withName } from "./name-book.ts";
import { ProgressBar } from "./progress.ts";
import { Exit, json, lines, table, type Terminal, UsageError } from "./terminal.ts";

export interface IndexFlags {
  account?: string;
  rebuild?: boolean;
  purge?: boolean;
  json?: boolean;
}

const MAX_ROWS = 50;

function sizeOf(bytes: number): string {
  return bytes < 1024 * 1024 ? `${Math.ceil(bytes / 1024)} KiB` : `${(bytes / 1024 / 1024).toFixed(1)} MiB`;
}

function summaryOf({ state, backend, bytes, messages, complete, conversations, retentionDays }: IndexStatus): string {
  if (state === "disabled") return `no index is kept, because search.backend is "${backend}".`;
  if (state === "unsupported")
    return "no index can be kept, because this Node lacks node:sqlite or its FTS5. Use Node 24 or later.";
  if (state === "empty") return "there is no index yet. The running gateway builds it, and so does --rebuild.";
  const done = conversations.filter((conversation) => conversation.complete).length;
  const unconfirmed =
    !complete && done === conversations.length ? " The server did not confirm that there are no others." : "";
  const kept = retentionDays === undefined ? "" : ` It keeps ${retentionDays} day(s).`;
  return `${messages} message(s) in ${sizeOf(bytes)}; ${done} of ${conversations.length} conversation(s) complete.${unconfirmed}${kept}`;
}

function vectorProgress({ started, embedded, waiting, withheld }: NonNullable<IndexStatus["vectors"]>): string {
  if (!started) return "Vectors: none yet. The running gateway makes them once the service answers.";
  const kept = withheld > 0 ? ` ${withheld} more are in excluded or opted-out groups, and are never sent.` : "";
  return `Vectors: ${embedded} of ${embedded + waiting} message(s) embedded.${kept}`;
}

function fileProgress({ read, waiting, incomplete, postponed }: NonNullable<IndexStatus["files"]>): string {
  return [
    `Files: ${read} of ${read + waiting + incomplete + postponed} message(s) with files are indexed.`,
    waiting > 0 && `${waiting} are waiting for the running gateway.`,
    incomplete > 0 && `${incomplete} could not be read, or only in part.`,
    postponed > 0 && `${postponed} need an optional dependency or a later Node, and are tried again at the next start.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function progressOf({ upgrading, unscreened, files, vectors }: IndexStatus): string[] {
  return [
    upgrading > 0 && `Upgrade: up to ${upgrading} message(s) are left. The running gateway does them.`,
    unscreened > 0 &&
      `Screening: ${unscreened} message(s) are yet to be checked for burn-after-reading. The running gateway does them.`,
    files && fileProgress(files),
    vectors && vectorProgress(vectors),
  ].filter((line) => typeof line === "string");
}

/** Those that are not complete come first, and then the largest. */
function inOrder({ conversations }: IndexStatus): IndexStatus["conversations"] {
  return conversations.toSorted((a, b) => Number(a.complete) - Number(b.complete) || b.messages - a.messages);
}

function describe(accountId: string, status: IndexStatus, names: Map<string, string>, zone: Zone): string {
  const { path, bytes, state, conversations } = status;
  const head = lines(
    `Account ${accountId}: ${summaryOf(status)}`,
    ...(bytes > 0 ? [`File: ${path} (${sizeOf(bytes)})`] : []),
    ...progressOf(status),
  );
  if (state !== "ready") return head;
  const day = (ms: number | undefined): string => (ms === undefined ? "-" : zone.format(ms / 1000).slice(0, 10));
  const rows = inOrder(status)
    .slice(0, MAX_ROWS)
    .map(({ target, messages, oldest, newest, complete }) => [
      withName(target, names.get(target)),
      String(messages),
      day(oldest),
      day(newest),
      complete ? "complete" : "partial",
    ]);
  const more = conversations.length - rows.length;
  return (
    head +
    table(["CONVERSATION", "MESSAGES", "OLDEST", "NEWEST", "COVERAGE"], rows) +
    (more > 0 ? lines(`And ${more} more. --json lists them all.`) : "")
  );
}

async function maintain(
  { recall: { index } }: Bot,
  { rebuild, purge }: IndexFlags,
  terminal: Terminal,
): Promise<IndexStatus> {
  if (purge) {
    await index.purge();
    terminal.err(
      lines('The index is purged. A running gateway fills it again, unless search.backend is "server" or "off".'),
    );
  }
  if (!rebuild) return index.status();
  const bar = new ProgressBar(terminal);
  return index
    .rebuild({
      onProgress: ({ done, total, messages }) => bar.show(done, total, `conversations, ${messages} messages`),
    })
    .finally(() => bar.end());
}

export async function searchIndex(cfg: OpenClawConfig, flags: IndexFlags, terminal: Terminal): Promise<Exit> {
  if (flags.rebuild && flags.purge) throw new UsageError("Give --rebuild or --purge, not both.");
  const accounts = chosenAccounts(cfg, flags.account);
  if ((flags.rebuild || flags.purge) && accounts.length > 1) {
    throw new UsageError(`Name the account with --account: ${accounts.map(({ accountId }) => accountId).join(", ")}.`);
  }
  const reports: object[] = [];
  let exit: Exit = Exit.OK;
  for (const { accountId, settings } of accounts) {
    try {
      const status = await withBot(cfg, accountId, (bot) => maintain(bot, flags, terminal));
      const book = new NameBook(cfg, accountId);
      const shown = inOrder(status).slice(0, flags.json ? Infinity : MAX_ROWS);
      const names = await book.namesOf(shown.map(({ target }) => target));
      const conversations = status.conversations.map((it) => ({ ...it, name: names.get(it.target) }));
      reports.push({ account: accountId, ...status, conversations });
      if (book.problem) terminal.err(lines(book.problem));
      if (!flags.json) terminal.out(describe(accountId, status, names, new Zone(settings.search.timeZone)));
    } catch (error) {
      reports.push({ account: accountId, error: describeError(error) });
      terminal.err(lines(`Account ${accountId}: ${describeError(error)}`));
      exit = Exit.FAILED;
    }
  }
  if (flags.json) terminal.out(json({ accounts: reports }));
  return exit;
}
