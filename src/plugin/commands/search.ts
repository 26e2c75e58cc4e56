import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { OPERATOR, type SearchHit } from "../../recall/internal.ts";
import { withBot } from "../bot.ts";
import { namedAccount } from "./accounts.ts";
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
  const result = await withBot(cfg, namedAccount(cfg, account).accountId, ({ recall }) =>
    recall.search({ ...request, requester: OPERATOR }),
  );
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
