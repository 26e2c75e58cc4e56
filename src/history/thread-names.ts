import pLimit from "p-limit";
import { hasErrorCode, isOutOfReach } from "../client/errors.ts";
import { announcedThread, findThread } from "../client/routes/find-thread.ts";
import { MAX_PAGE_SIZE } from "../client/routes/history.ts";
import { type Channel, groupChannel, splitThread } from "../client/target.ts";
import type { GroupSummary } from "../directory/groups.ts";
import { listThreads } from "./active-threads.ts";
import type { Sources } from "./sources.ts";

// Three ways to find the threads of some groups by name. Each sees some that the others miss.

/** Without the server's look-up by name, each group costs a request. */
const MAX_GROUPS_LISTED = 200;
/** How far back in each group's history the notices of new threads are looked for. */
const MAX_NOTICE_PAGES = 5;
const CONCURRENCY = 16;

export interface NamedChannel {
  channel: Channel;
  /** A group's name, or a thread's after its group's and a slash. */
  fullName: string;
  name: string;
}

function threadIn(group: GroupSummary, shortId: string, name: string): NamedChannel {
  return { channel: groupChannel(group.group_no, shortId), fullName: `${group.name} / ${name}`, name };
}

async function inEachGroup(
  groups: GroupSummary[],
  find: (group: GroupSummary) => Promise<NamedChannel[]>,
): Promise<NamedChannel[]> {
  const found = await pLimit(CONCURRENCY).map(groups.slice(0, MAX_GROUPS_LISTED), (group) =>
    find(group).catch((error: unknown) => {
      if (isOutOfReach(error)) return [];
      throw error;
    }),
  );
  return found.flat();
}

/** By the server's look-up, which also knows archived threads. It covers all of the bot's groups, and gives 50 at most. */
export async function threadsCalled(
  { client }: Sources,
  groups: GroupSummary[],
  name: string,
  signal: AbortSignal,
): Promise<{ threads: NamedChannel[]; isCut: boolean }> {
  const found = await client.groups.resolve(name, { kind: "thread", limit: 50, signal }).catch((error: unknown) => {
    if (!hasErrorCode(error, "unsupported", "avatar_unsupported", "request_invalid")) throw error;
  });
  const threads = (found?.candidates ?? []).flatMap((thread) => {
    const { groupNo, shortId } = splitThread(thread.channel_id);
    const group = groups.find(({ group_no }) => group_no === groupNo);
    return group && shortId !== undefined ? [threadIn(group, shortId, thread.name)] : [];
  });
  return { threads, isCut: found?.truncated === true };
}

/** The server lists no archived thread. */
export function listedThreads(sources: Sources, groups: GroupSummary[], signal: AbortSignal): Promise<NamedChannel[]> {
  return inEachGroup(groups, async (group) =>
    (await listThreads(sources, group.group_no, signal)).map(({ short_id, name }) => threadIn(group, short_id, name)),
  );
}

/** By the notices in the groups' own history. Any member can imitate one, so the server confirms each that `fits`. */
export function announcedThreads(
  { client }: Sources,
  groups: GroupSummary[],
  fits: (name: string) => boolean,
  signal: AbortSignal,
): Promise<NamedChannel[]> {
  return inEachGroup(groups, async (group) => {
    const found: NamedChannel[] = [];
    const window = { limit: MAX_NOTICE_PAGES * MAX_PAGE_SIZE, signal };
    for await (const message of client.history(groupChannel(group.group_no), window)) {
      const { shortId } = splitThread(announcedThread(message)?.channel_id ?? "");
      if (shortId === undefined || !("thread_name" in message.payload) || !fits(String(message.payload.thread_name)))
        continue;
      const thread = await findThread(client, group.group_no, shortId, signal);
      if (thread) found.push(threadIn(group, shortId, thread.name));
    }
    return found;
  });
}
