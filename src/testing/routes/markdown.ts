import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import { groupChannel } from "../../client/target.ts";
import { refuse } from "../refusals.ts";
import { isoTime, type Markdown, noMarkdown } from "../world.ts";
import { findThread, joinedGroup, requireAdmin, threadParent, writableGroup } from "./access.ts";
import { bodyOf, type Call, required, type Routes, text } from "./route.ts";

const MAX_BYTES = 10_240;

function describe({ content, version, updatedAt, updatedBy }: Markdown): Schemas["MarkdownDocument"] {
  return { content, updated_at: updatedAt === undefined ? null : isoTime(updatedAt), updated_by: updatedBy, version };
}

function refuseThreadId({ params }: Call): void {
  if (params["group_no"]?.includes("____")) refuse("thread_channel_not_accepted");
}

function contentOf(call: Call): string {
  const { content } = bodyOf(call, z.object({ content: text }));
  if (Buffer.byteLength(content) > MAX_BYTES)
    refuse("content_too_large", 400, { field: "content", max_size: MAX_BYTES });
  return content;
}

export const markdownRoutes = {
  getGroupMd(call) {
    refuseThreadId(call);
    return describe(joinedGroup(call, 403).md);
  },

  updateGroupMd(call) {
    refuseThreadId(call);
    const group = writableGroup(call, 403);
    requireAdmin(call, group);
    call.scenario.setMd(group.groupNo, contentOf(call), { by: call.bot.uid });
    return { version: group.md.version };
  },

  getThreadMd: (call) => describe(findThread(call, threadParent(call))?.md ?? noMarkdown()),

  updateThreadMd(call) {
    const group = threadParent(call);
    writableGroup(call, 403);
    requireAdmin(call, group);
    const content = required(contentOf(call), "content");
    const thread = findThread(call, group) ?? refuse("store_failed");
    call.scenario.setMd(groupChannel(group.groupNo, thread.shortId).channel_id, content, { by: call.bot.uid });
    return { version: thread.md.version };
  },
} satisfies Partial<Routes>;
