import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { isWebhook, readTarget } from "../../client/target.ts";
import { type AnySearchData, OPERATOR, type Result } from "../../recall/internal.ts";
import { recallTools } from "../../tools/index.ts";
import { withBot } from "../bot.ts";
import { namedAccount } from "./accounts.ts";
import { findTarget, UnknownName } from "./find-named.ts";
import { NameBook } from "./name-book.ts";
import { describeDiscussion, describeSearch } from "./search-output.ts";
import { Exit, json, lines, type Terminal, UsageError } from "./terminal.ts";

export interface SearchFlags {
  account?: string;
  question?: string;
  query?: string;
  also?: string[];
  target?: string | string[];
  exclude?: string[];
  from?: string;
  has?: string[];
  since?: string;
  until?: string;
  overview?: boolean;
  unanswered?: boolean;
  countBy?: string;
  discussion?: string;
  compact?: string;
  limit?: string;
  cursor?: string;
  json?: boolean;
}

/** Looks the flags' names up as the operator's other commands do. */
class Places {
  /** The first name that fits no conversation as a whole. */
  unknown: UnknownName | undefined;
  readonly #books: NameBook[];

  constructor(books: NameBook[]) {
    this.#books = books;
  }

  async of(flag: string, given: string | string[] = []): Promise<string[]> {
    const targets: string[] = [];
    for (const text of [given].flat().filter((it) => it.trim() !== "")) {
      // Recall also takes a part of a group's name, so it has the last word.
      const target = await findTarget(this.#books, { flag, text }).catch((error: unknown) => {
        if (!(error instanceof UnknownName) || readTarget(text)) throw error;
        this.unknown ??= error;
        return text;
      });
      targets.push(target);
    }
    return targets;
  }

  dataOf<Data>(result: Result<Data>): Data {
    if (result.ok) return result.data;
    if (this.unknown && result.code === "not_member") throw this.unknown;
    throw result.code.startsWith("invalid_") ? new UsageError(result.error) : new Error(result.error);
  }
}

/** Searches as the operator. The host's own `message search` has no flag for a question or a date. */
export async function search(cfg: OpenClawConfig, flags: SearchFlags, terminal: Terminal): Promise<Exit> {
  const { account, json: asJson, discussion, ...request } = flags;
  const { accountId } = namedAccount(cfg, account);
  const books = [new NameBook(cfg, accountId)];
  const places = new Places(books);
  if (flags.compact !== undefined && !/^lines$/i.test(flags.compact.trim()))
    throw new UsageError("--compact can only be lines.");
  const [target, exclude] = [await places.of("--target", flags.target), await places.of("--exclude", flags.exclude)];

  if (discussion !== undefined) {
    const { target: _target, compact: _compact, limit, ...others } = request;
    if (target.length !== 1 || target[0] === undefined || Object.keys(others).length > 0)
      throw new UsageError("--discussion takes one --target, and no other filter.");
    const wanted = { requester: OPERATOR, target: target[0], discussion, limit, compact: "lines" } as const;
    const result = await withBot(cfg, accountId, ({ recall }) => recall.read(wanted));
    const data = places.dataOf(result);
    terminal.out(asJson ? json(result) : lines(...describeDiscussion(data)));
    return Exit.OK;
  }

  // Recall finds a sender by name, but would take whatever follows `user:` for a uid.
  const uid = readTarget(flags.from ?? "")?.channel_id;
  if (uid !== undefined && !isWebhook(uid))
    request.from = await findTarget(books, { flag: "--from", text: `user:${uid}`, isPerson: true });
  // The tool takes arguments that are not yet checked, as flags are.
  const result: Result<AnySearchData | { sharedGroups: unknown }> = await withBot(cfg, accountId, ({ recall }) =>
    recallTools(recall, { requester: OPERATOR })[1].execute({ ...request, target, exclude }),
  );
  const data = places.dataOf(result);
  if ("sharedGroups" in data)
    throw new UsageError('Give --question "a sentence", --query "some words", or a filter such as --since.');
  terminal.out(asJson ? json(result) : lines(...describeSearch(data)));
  return Exit.OK;
}
