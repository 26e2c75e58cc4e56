// Generated from spec/dmwork-bot.yaml by `npm run generate`. Do not edit.

import * as z from 'zod';

/**
 * The current generation's error. The HTTP status is mostly 400 whatever happened, so decide by `error.code`.
 */
export const zCodedRefusal = z.looseObject({
    error: z.looseObject({
        code: z.string(),
        message: z.string(),
        http_status: z.int(),
        details: z.looseObject({
            field: z.string().optional(),
            retry_after: z.int().optional(),
            max_size: z.int().optional(),
            uid: z.string().optional()
        }).optional()
    }),
    msg: z.string(),
    status: z.int().optional()
});

/**
 * The older generation's error, which has no code. Two texts are stable: `bot is not a member of this group` and `bot is not a friend of this user`.
 */
export const zOlderRefusal = z.looseObject({
    msg: z.string(),
    status: z.int().optional()
});

/**
 * An error of either generation.
 */
export const zRefusal = z.union([
    zCodedRefusal,
    zOlderRefusal
]);

/**
 * The answer of a route that has nothing to return.
 */
export const zDone = z.looseObject({
    status: z.int()
});

/**
 * 1 DM, 2 group, 5 thread.
 */
export const zChannelType = z.union([
    z.literal(1),
    z.literal(2),
    z.literal(5)
]);

/**
 * One conversation.
 */
export const zChannelAddress = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType
});

/**
 * What runs the bot, for the owner's information.
 */
export const zRegisterRequest = z.looseObject({
    agent_platform: z.string().optional(),
    agent_version: z.string().optional(),
    plugin_version: z.string().optional()
});

/**
 * A bot's identity.
 */
export const zRegistration = z.looseObject({
    robot_id: z.string(),
    name: z.string().optional(),
    im_token: z.string(),
    ws_url: z.string(),
    api_url: z.string().optional(),
    owner_uid: z.string(),
    owner_channel_id: z.string().optional()
});

/**
 * A message to post.
 */
export const zSendRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    payload: z.looseObject({
        type: z.int().optional()
    }),
    on_behalf_of: z.string().optional()
});

/**
 * An accepted message.
 */
export const zSendResult = z.looseObject({
    message_id: z.string().regex(/^-?\d+$/),
    client_msg_no: z.string().optional(),
    message_seq: z.int().optional()
});

/**
 * Messages that the bot has read.
 */
export const zReadReceiptRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    message_ids: z.array(z.string()).optional()
});

/**
 * A window of a conversation's log.
 */
export const zSyncRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    start_message_seq: z.int().gte(0).optional(),
    end_message_seq: z.int().gte(0).optional(),
    pull_mode: z.int().optional(),
    limit: z.int().optional()
});

/**
 * A message as the log holds it.
 */
export const zStoredMessage = z.looseObject({
    header: z.looseObject({
        no_persist: z.int().optional(),
        red_dot: z.int().optional(),
        sync_once: z.int().optional()
    }).optional(),
    setting: z.int().optional(),
    message_id: z.string().regex(/^-?\d+$/),
    message_idstr: z.string().optional(),
    message_seq: z.int(),
    client_msg_no: z.string().optional(),
    expire: z.int().optional(),
    from_uid: z.string(),
    to_uid: z.string().optional(),
    channel_id: z.string(),
    channel_type: z.int(),
    timestamp: z.int(),
    payload: z.string().nullable(),
    is_deleted: z.int().optional(),
    voice_status: z.int().optional()
});

/**
 * A page of history.
 */
export const zSyncPage = z.looseObject({
    start_message_seq: z.int().optional(),
    end_message_seq: z.int().optional(),
    pull_mode: z.int().optional(),
    more: z.int().optional(),
    messages: z.array(zStoredMessage).nullable()
});

/**
 * A group in the bot's list.
 */
export const zGroupSummary = z.looseObject({
    group_no: z.string(),
    name: z.string(),
    space_id: z.string().optional()
});

/**
 * A group's record.
 */
export const zGroup = z.looseObject({
    group_no: z.string(),
    name: z.string(),
    notice: z.string(),
    creator: z.string(),
    status: z.int(),
    created_at: z.string()
});

/**
 * A person or bot in a group.
 */
export const zGroupMember = z.looseObject({
    uid: z.string(),
    name: z.string(),
    role: z.int(),
    robot: z.int(),
    created_at: z.string().optional(),
    owner_uid: z.string().optional(),
    owner_name: z.string().optional(),
    status: z.int().optional()
});

/**
 * A GROUP.md or THREAD.md.
 */
export const zMarkdownDocument = z.looseObject({
    content: z.string(),
    version: z.int(),
    updated_at: z.string().nullish(),
    updated_by: z.string().optional()
});

/**
 * A person or bot.
 */
export const zUser = z.looseObject({
    uid: z.string(),
    name: z.string(),
    avatar: z.string().optional()
});

/**
 * The group's id.
 */
export const zGroupNo = z.string();

/**
 * The bot's identity.
 */
export const zRegisterResponse = zRegistration;

/**
 * Done.
 */
export const zHeartbeatResponse = zDone;

/**
 * The message was accepted.
 */
export const zSendMessageResponse = zSendResult;

/**
 * Done.
 */
export const zSendTypingResponse = zDone;

/**
 * Done.
 */
export const zSendReadReceiptResponse = zDone;

/**
 * One page of the log.
 */
export const zSyncMessagesResponse = zSyncPage;

/**
 * The groups, or `null` when there are none.
 */
export const zListGroupsResponse = z.array(zGroupSummary).nullable();

/**
 * The group.
 */
export const zGetGroupResponse = zGroup;

/**
 * Every member, the bot included.
 */
export const zListGroupMembersResponse = z.array(zGroupMember);

/**
 * The document.
 */
export const zGetGroupMdResponse = zMarkdownDocument;

/**
 * The user.
 */
export const zGetUserResponse = zUser;
