import { hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/transport/operation.ts";
import type { Details, Handler } from "./action.ts";
import { readDocument, requiredText } from "./arguments.ts";
import { id, listed, markdown, name, quoted, shown } from "./output.ts";
import { refusal } from "./refusals.ts";

/** The server's cap. */
const MAX_THREAD_NAME_LENGTH = 100;

/**
 * Leaves out the thread's last message, which the server's record quotes: it may have been revoked, or be for some
 * members only.
 */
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
  async "list-threads"(action) {
    const threads = await action.client.threads.list(action.groupNo, action.options);
    return quoted(action, listed(action, "threads", threads.map(describe)));
  },

  async "create-thread"(action) {
    const title = requiredText(action.args, ["threadName", "name"], MAX_THREAD_NAME_LENGTH).trim();
    const thread = await action.change(shown({ name: title }), () =>
      action.client.threads.create(action.groupNo, title, action.options),
    );
    return { short_id: thread.short_id, name: name(thread.name), creator_uid: thread.creator_uid };
  },

  async "get-thread"(action) {
    return quoted(action, describe(await action.thread()));
  },

  async "list-thread-members"(action) {
    const members = (await action.client.threads.members(action.groupNo, action.shortId, action.options)).map(
      (member) => {
        return { uid: id(member.uid), name: name(member.name), role: member.role, created_at: member.created_at };
      },
    );
    return quoted(action, listed(action, "members", members));
  },

  async "thread-md-read"(action) {
    return markdown(action, await action.client.threads.readMd(action.groupNo, action.shortId, action.options));
  },

  async "thread-md-update"(action) {
    const { client, groupNo, shortId, options } = action;
    const content = readDocument(action.args);
    const { version } = await action.change(shown({ content }), () =>
      client.threads.writeMd(groupNo, shortId, content, options),
    );
    return { updated: true, version };
  },

  async "delete-thread"(action) {
    const { client, groupNo, shortId, options } = action;
    const { creator_uid } = await action.thread();
    const botId = client.registration?.robot_id;
    const isForeign = botId ? creator_uid !== botId : !(await action.members()).get(creator_uid)?.isBot;
    await action.change({}, () =>
      client.threads.delete(groupNo, shortId, options).catch((error: unknown) => {
        throw isForeign && hasErrorCode(error, "store_failed", "refused") ? refusal("not_bot_thread") : error;
      }),
    );
    return { deleted: true, groupId: groupNo, shortId };
  },

  async "join-thread"(action) {
    const { client, groupNo, shortId, options } = action;
    await action.change({}, () => client.threads.join(groupNo, shortId, options));
    return { joined: true, groupId: groupNo, shortId };
  },

  async "leave-thread"(action) {
    const { client, groupNo, shortId, options } = action;
    await action.change({}, () =>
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
} satisfies Record<string, Handler>;
