import { hasErrorCode } from "../../client/errors.ts";
import type { Schemas } from "../../client/operation.ts";
import { readDocument, requiredText } from "./arguments.ts";
import { id, listed, markdown, name, quoted } from "./output.ts";
import { refusal } from "./refusals.ts";
import type { Action, Details } from "./task.ts";

/** The server's cap. */
const MAX_THREAD_NAME_LENGTH = 100;

/** The server's record also quotes the last message, which may be recalled or meant for others. That stays behind. */
function describe(thread: Schemas["Thread"]): Details {
  return {
    short_id: thread.short_id,
    group_no: thread.group_no,
    group_name: name(thread.group_name ?? ""),
    channel_id: thread.channel_id,
    channel_type: thread.channel_type,
    name: name(thread.name),
    creator_uid: id(thread.creator_uid),
    source_message_id: thread.source_message_id,
    status: thread.status,
    member_count: thread.member_count,
    message_count: thread.message_count,
    last_message_at: thread.last_message_at,
    has_thread_md: thread.has_thread_md,
    thread_md_version: thread.thread_md_version,
    thread_md_updated_at: thread.thread_md_updated_at,
    created_at: thread.created_at,
    updated_at: thread.updated_at,
  };
}

export const threadActions = {
  async "list-threads"(task) {
    const threads = await task.client.threads.list(task.groupNo, task.options);
    return quoted(task, listed(task, "threads", threads.map(describe)));
  },

  async "create-thread"(task) {
    const title = requiredText(task.args, ["threadName", "name"], MAX_THREAD_NAME_LENGTH).trim();
    const thread = await task.change(() => task.client.threads.create(task.groupNo, title, task.options));
    return { short_id: thread.short_id, name: name(thread.name), creator_uid: thread.creator_uid };
  },

  async "get-thread"(task) {
    return quoted(task, describe(await task.thread()));
  },

  async "list-thread-members"(task) {
    const members = (await task.client.threads.members(task.groupNo, task.shortId, task.options)).map((member) => {
      return { uid: id(member.uid), name: name(member.name), role: member.role, created_at: member.created_at };
    });
    return quoted(task, listed(task, "members", members));
  },

  async "thread-md-read"(task) {
    return markdown(task, await task.client.threads.readMd(task.groupNo, task.shortId, task.options));
  },

  async "thread-md-update"(task) {
    const { client, groupNo, shortId, options } = task;
    const content = readDocument(task.args);
    const { version } = await task.change(() => client.threads.writeMd(groupNo, shortId, content, options));
    return { updated: true, version };
  },

  async "delete-thread"(task) {
    const { client, groupNo, shortId, options } = task;
    const { creator_uid } = await task.thread();
    const botId = client.registration?.robot_id;
    const isForeign = botId ? creator_uid !== botId : !(await task.members()).get(creator_uid)?.isBot;
    await task.change(() =>
      client.threads.delete(groupNo, shortId, options).catch((error: unknown) => {
        throw isForeign && hasErrorCode(error, "store_failed", "refused") ? refusal("not_bot_thread") : error;
      }),
    );
    return { deleted: true, groupId: groupNo, shortId };
  },

  async "join-thread"(task) {
    const { client, groupNo, shortId, options } = task;
    await task.change(() => client.threads.join(groupNo, shortId, options));
    return { joined: true, groupId: groupNo, shortId };
  },

  async "leave-thread"(task) {
    const { client, groupNo, shortId, options } = task;
    await task.change(() =>
      client.threads.leave(groupNo, shortId, options).catch((error: unknown) => {
        if (!hasErrorCode(error, "store_failed")) throw error;
        throw refusal("refused", {
          zh: "服务器不允许 Bot 退出该子区；Bot 不能退出自己创建的子区",
          en: "The server did not let the bot leave that thread. It cannot leave one that it made.",
        });
      }),
    );
    return { left: true, groupId: groupNo, shortId };
  },
} satisfies Record<string, Action>;
