import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { isWebhook, readTarget } from "../../client/target.ts";
import { OPERATOR, type SearchHit } from "../../recall/internal.ts";
import { withBot } from "../bot.ts";
import { namedAccount } from "./accounts.ts";
import { findTarget, UnknownName } from "./find-named.ts";
import { NameBook } from "./name-book.ts";
import { Exit, json, lines, type Terminal, UsageError } from "./terminal.ts";

export interface SearchFlags {
  account?: string;
  question?: string;
  query?: string;
  target?: string;
  from?: string;
  since?: string;
  until?: string;
  limit?: string;
  cursor?: string;
  json?: boolean;
}

const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, " ");

function describe({ time, conversation, target, seq, from, content, weak, context = [] }: SearchHit): string[] {
  return [
    `${time}  ${conversation} (${target}, seq ${seq})${weak ? "  weak match" : ""}`,
    ...context.map((earlier) => `  > ${earlier.from}: ${oneLine(earlier.content)}`),
    `  ${from}: ${oneLine(content)}`,
  ];
}

/** Searches as the operator. The host's own `message search` has no flag for a question or a date. */
export async function search(cfg: OpenClawConfig, flags: SearchFlags, terminal: Terminal): Promise<Exit> {
  const { account, json: asJson, ...request } = flags;
  const { accountId } = namedAccount(cfg, account);
  const books = [new NameBook(cfg, accountId)];
  let unknown: UnknownName | undefined;
  if (flags.target?.trim()) {
    // Recall also takes a part of a group's name, so it has the last word.
    request.target = await findTarget(books, { flag: "--target", text: flags.target }).catch((error: unknown) => {
      if (!(error instanceof UnknownName) || readTarget(flags.target ?? "")) throw error;
      unknown = error;
      return flags.target;
    });
  }
  // Recall finds a sender by name, but would take whatever follows `user:` for a uid.
  const uid = readTarget(flags.from ?? "")?.channel_id;
  if (uid !== undefined && !isWebhook(uid))
    request.from = await findTarget(books, { flag: "--from", text: `user:${uid}`, isPerson: true });
  const result = await withBot(cfg, accountId, ({ recall }) => recall.search({ ...request, requester: OPERATOR }));
  if (!result.ok && unknown && result.code === "not_member") throw unknown;
  if (!result.ok) throw result.code.startsWith("invalid_") ? new UsageError(result.error) : new Error(result.error);
  const { data } = result;
  if (!data.messages)
    throw new UsageError('Give --question "a sentence", --query "some words", or a filter such as --since.');
  if (asJson) terminal.out(json(result));
  else {
    const ending = [
      data.count === 0 && "No messages were found.",
      data.note,
      data.cursor && `For more, add: --cursor ${data.cursor}`,
    ];
    terminal.out(lines(...data.messages.flatMap(describe), ...ending.filter((line) => typeof line === "string")));
  }
  return Exit.OK;
}
