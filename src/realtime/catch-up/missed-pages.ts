import type { HistoryOptions, HistoryPage } from "../../client/routes/history.ts";
import { sentAt } from "../../client/message-time.ts";
import { joinersIn, type Message } from "../../client/message.ts";

export function isJoinNotice(message: Message, botId: string): boolean {
  return joinersIn(message).includes(botId);
}

export interface MissedQuery {
  fetchPage: (bounds: Pick<HistoryOptions, "before" | "after" | "limit">) => Promise<HistoryPage>;
  pageSize: number;
  botId: string;
  /** The sequence of the last message that was taken in. Reading goes on after it. */
  cursor: number | undefined;
  /** Messages sent before this millisecond are left out. */
  floor: number;
}

export interface MissedPage extends HistoryPage {
  /** The newest message that was skipped for being too old, so that the cursor can move past it. */
  lastOld: Message | undefined;
}

/** Drops what is too old, and what was said before the bot was added. */
function trim(messages: Message[], hasMore: boolean, { floor, botId }: MissedQuery): MissedPage {
  const old = messages.findLastIndex((message) => sentAt(message) < floor);
  const joined = messages.findLastIndex((message) => isJoinNotice(message, botId));
  return { messages: messages.slice(Math.max(old + 1, joined)), hasMore, lastOld: messages[old] };
}

async function firstPage(query: MissedQuery): Promise<MissedPage> {
  const { fetchPage, pageSize, cursor, botId } = query;
  if (cursor !== undefined) {
    const { messages, hasMore } = await fetchPage({ after: cursor, limit: pageSize });
    if (!hasMore) return trim(messages, false, query);
  }
  // Page backwards to find the first missed message, holding one page at a time. In a quiet conversation, the newest
  // message alone shows that nothing was missed.
  for (let before: number | undefined; ;) {
    const limit = before === undefined && cursor === undefined ? 1 : pageSize;
    const { messages, hasMore } = await fetchPage({ before, limit });
    const unseen = messages.filter((message) => message.message_seq > (cursor ?? 0));
    const page = trim(unseen, before !== undefined, query);
    const [oldest] = page.messages;
    if (!oldest || !hasMore || page.messages.length < messages.length || isJoinNotice(oldest, botId)) return page;
    before = oldest.message_seq;
  }
}

/** The messages of one conversation that the bot has missed, oldest first. */
export async function* readMissed(query: MissedQuery): AsyncGenerator<MissedPage, void> {
  let page = await firstPage(query);
  let after = query.cursor ?? 0;
  yield page;
  while (page.hasMore) {
    after = (page.messages.at(-1) ?? page.lastOld)?.message_seq ?? after;
    const { messages, hasMore } = await query.fetchPage({ after, limit: query.pageSize });
    page = trim(messages, hasMore, query);
    yield page;
  }
}
