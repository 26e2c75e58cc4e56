import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import { decodePayload, PayloadType } from "../../client/payloads/payload.ts";
import { groupChannel } from "../../client/target.ts";
import { invalid, refuse } from "../refusals.ts";
import { type Group, plainTime, seconds, type Thread } from "../world.ts";
import { findThread, threadParent } from "./access.ts";
import { type Call, DONE, int64, limitOf, required, type Routes, text } from "./route.ts";

const MAX_PAGE = 100;
const MAX_NAME_CHARACTERS = 100;
const DEFAULT_PAGE = 15;
const YEAR_ONE = "0001-01-01 00:00:00";

function describe({ world, backend }: Call, group: Group, thread: Thread): Schemas["Thread"] {
  const channel = groupChannel(group.groupNo, thread.shortId);
  const log = backend.log("", channel);
  const last = log.at(-1);
  const payload = last && decodePayload(last.body);
  return {
    short_id: thread.shortId,
    group_no: group.groupNo,
    group_name: group.name,
    ...channel,
    name: thread.name,
    creator_uid: thread.creator,
    source_message_id: thread.sourceMessageId && int64(thread.sourceMessageId),
    status: thread.state === "archived" ? 2 : 1,
    member_count: thread.participants.size,
    message_count: log.length,
    last_message_content: payload?.type === PayloadType.TEXT ? payload.content : undefined,
    last_message_sender_name: last && world.nameOf(last.from_uid),
    last_message_at: plainTime(last?.timestamp ?? thread.createdAt),
    has_thread_md: thread.md.content !== "",
    thread_md_version: thread.md.version,
    thread_md_updated_at: thread.md.updatedAt === undefined ? "" : plainTime(thread.md.updatedAt),
    mute: null,
    created_at: plainTime(thread.createdAt),
    updated_at: plainTime(last?.timestamp ?? thread.createdAt),
  };
}

/** Read from the text, since the parsed number is rounded. The server blames the name for any fault in the body. */
function sourceOf({ bytes }: Call): string | undefined {
  const written = /[{,]\s*"source_message_id"\s*:\s*(-?\d[\d.eE+-]*)/.exec(bytes.toString())?.[1];
  if (written === undefined) return undefined;
  return /^-?\d+$/.test(written) && BigInt.asIntN(64, BigInt(written)) === BigInt(written) ? written : invalid("name");
}

function threadToChange(call: Call): Thread {
  return findThread(call, threadParent(call)) ?? refuse("store_failed");
}

export const threadRoutes = {
  listThreads(call) {
    const group = threadParent(call);
    const { page_index, page_size } = call.query;
    const threads = [...group.threads.values()].filter(({ state }) => state === "active").reverse();
    const isPaged = Boolean(page_index || page_size);
    const size = isPaged ? limitOf(page_size, DEFAULT_PAGE, MAX_PAGE) : MAX_PAGE;
    const start = (limitOf(page_index, 1, Infinity) - 1) * size;
    const list = threads.slice(start, start + size).map((thread) => describe(call, group, thread));
    return isPaged ? { count: threads.length, list } : list;
  },

  createThread(call) {
    const group = threadParent(call);
    const request = z.object({ name: text, source_message_id: z.number().nullish() });
    const name = required((request.safeParse(call.json).data ?? invalid("name")).name, "name");
    if (Array.from(name).length > MAX_NAME_CHARACTERS) invalid("name");
    const sourceMessageId = sourceOf(call);
    if (group.disbanded) refuse("store_failed");
    const { channel_id } = groupChannel(group.groupNo, call.world.nextId());
    call.scenario.addThread(channel_id, { name, by: call.bot.uid });
    const thread = call.world.thread(channel_id);
    thread.sourceMessageId = sourceMessageId;
    const times = { last_message_at: YEAR_ONE, created_at: YEAR_ONE, updated_at: YEAR_ONE };
    return { ...describe(call, group, thread), group_name: "", ...times };
  },

  getThread(call) {
    const group = threadParent(call);
    return describe(call, group, findThread(call, group) ?? refuse("query_failed"));
  },

  deleteThread(call) {
    const thread = threadToChange(call);
    if (thread.creator !== call.bot.uid) refuse("store_failed");
    thread.state = "deleted";
    return DONE;
  },

  archiveThread(call) {
    const thread = threadToChange(call);
    const { role } = call.world.member(threadParent(call).groupNo, call.bot.uid);
    if (thread.creator !== call.bot.uid && role === "member") refuse("store_failed");
    thread.state = "archived";
    return DONE;
  },

  listThreadMembers(call) {
    // The server looks the participants up without asking whether the thread exists.
    const { participants = [], creator } = threadParent(call).threads.get(call.params["short_id"] ?? "") ?? {};
    return [...participants].map(([uid, at]) => {
      return { uid, name: call.world.nameOf(uid), role: Number(uid === creator), created_at: plainTime(at) };
    });
  },

  joinThread(call) {
    const { participants } = threadToChange(call);
    if (!participants.has(call.bot.uid)) participants.set(call.bot.uid, seconds());
    return DONE;
  },

  leaveThread(call) {
    const thread = threadToChange(call);
    if (thread.creator === call.bot.uid) refuse("store_failed");
    thread.participants.delete(call.bot.uid);
    return DONE;
  },
} satisfies Partial<Routes>;
