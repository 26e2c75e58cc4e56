// Generated from spec/dmwork-bot.yaml by `npm run generate`. Do not edit.

import * as z from 'zod';

/**
 * The older generation's error, which has no code. Two texts are stable: `bot is not a member of this group` and `bot is not a friend of this user`.
 */
export const zOlderRefusal = z.looseObject({
    msg: z.string(),
    status: z.int().optional()
});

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
    plugin_version: z.string().optional(),
    agent_hosting: z.string().optional()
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
    owner_channel_id: z.string().optional(),
    bot_type: z.string().optional()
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
 * One line of the menu.
 */
export const zBotCommand = z.looseObject({
    command: z.string(),
    description: z.string()
});

/**
 * The commands that the chat apps offer for the bot.
 */
export const zCommandMenu = z.looseObject({
    commands: z.array(zBotCommand).optional()
});

/**
 * New content for a message.
 */
export const zEditRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    message_id: z.string(),
    message_seq: z.int().optional(),
    content_edit: z.string()
});

/**
 * A card's payload, as it is first sent and as each edit replaces it. Any fault in it is `card_invalid`, without a reason. Other fields are kept.
 */
export const zCardFrame = z.looseObject({
    type: z.literal(17),
    card_version: z.string(),
    profile: z.string(),
    card: z.looseObject({
        type: z.literal('AdaptiveCard').optional(),
        version: z.string().optional()
    }),
    plain: z.string().optional(),
    visibles: z.array(z.string()).optional(),
    card_seq: z.int().optional(),
    transient: z.boolean().optional(),
    render_profile: z.string().optional()
});

/**
 * A window of the queue.
 */
export const zEventsRequest = z.looseObject({
    event_id: z.int().optional(),
    limit: z.int().optional(),
    wait: z.int().optional()
});

/**
 * The queue could not be read.
 */
export const zEventFailure = z.looseObject({
    status: z.literal(0),
    msg: z.string().optional()
});

/**
 * A press of an `Action.Submit`. There is one for each message, button id and person, even after the acknowledgement. Any active member may press, unless the card's first frame has `visibles`.
 */
export const zCardPress = z.looseObject({
    message_id: z.string(),
    channel_id: z.string(),
    channel_type: zChannelType,
    action_id: z.string(),
    operator_uid: z.string(),
    inputs: z.record(z.string(), z.string()).nullish(),
    data: z.record(z.string(), z.unknown()).optional(),
    space_id: z.string().optional(),
    client_token: z.string().optional(),
    acted_at: z.int()
});

/**
 * The facts of a happening. `event_type` decides which are there, and may add others.
 */
export const zEventData = z.looseObject({
    group_no: z.string().optional(),
    operator: z.string().optional(),
    operator_name: z.string().optional(),
    scope: z.string().optional()
});

/**
 * A comment on a shared document mentions the bot.
 */
export const zDocCommentMention = z.looseObject({
    doc_id: z.string(),
    comment_id: z.string(),
    from_uid: z.string(),
    text: z.string(),
    url: z.string().optional()
});

/**
 * Work that another system hands to the bot. It also has a free-form `context`, and may have `metadata`.
 */
export const zBotTask = z.looseObject({
    source: z.string(),
    task_type: z.string(),
    prompt: z.string(),
    actor_uid: z.string().optional(),
    session_key: z.string().optional(),
    idempotency_key: z.string().optional()
});

/**
 * One person's emoji on a message.
 */
export const zReaction = z.looseObject({
    seq: z.int().optional(),
    uid: z.string(),
    name: z.string().optional(),
    emoji: z.string(),
    is_deleted: z.int().optional(),
    created_at: z.string().optional()
});

/**
 * A message as the chat apps get it. It has more fields, which only they need.
 */
export const zShownMessage = z.looseObject({
    message_id: z.string().regex(/^-?\d+$/),
    message_seq: z.int(),
    from_uid: z.string(),
    timestamp: z.int(),
    expire: z.int().optional(),
    payload: z.record(z.string(), z.unknown()).nullable(),
    message_extra: z.looseObject({
        content_edit: z.record(z.string(), z.unknown()).optional(),
        edited_at: z.int().optional()
    }).optional(),
    reactions: z.array(zReaction).optional()
});

/**
 * A queued message. A DM has no channel fields.
 */
export const zEventMessage = z.looseObject({
    message_id: z.string().regex(/^-?\d+$/),
    message_seq: z.int(),
    from_uid: z.string(),
    channel_id: z.string().optional(),
    channel_type: z.int().optional(),
    timestamp: z.int(),
    payload: z.record(z.string(), z.unknown()).nullable()
});

/**
 * A message, or a happening with an `event_type`.
 */
export const zQueuedEvent = z.looseObject({
    event_id: z.int(),
    message: zEventMessage.optional(),
    event_type: z.string().optional(),
    event_data: zEventData.optional()
});

/**
 * Queued events.
 */
export const zEventPage = z.looseObject({
    status: z.literal(1),
    results: z.array(zQueuedEvent).nullable()
});

/**
 * A group to make.
 */
export const zCreateGroupRequest = z.looseObject({
    name: z.string().optional(),
    members: z.array(z.string()),
    creator: z.string().optional(),
    space_id: z.string().optional()
});

/**
 * A new group.
 */
export const zCreatedGroup = z.looseObject({
    group_no: z.string(),
    name: z.string(),
    skipped_members: z.array(z.string()).optional()
});

/**
 * The fields to change: at least one.
 */
export const zUpdateGroupRequest = z.looseObject({
    name: z.string().optional(),
    notice: z.string().optional()
});

/**
 * A change that was made.
 */
export const zGroupUpdated = z.looseObject({
    ok: z.boolean()
});

/**
 * Whether the bot answers unaddressed talk in a group.
 */
export const zMentionPreference = z.looseObject({
    effective: z.boolean(),
    group_allow_no_mention: z.int(),
    no_mention: z.int()
});

/**
 * A group or thread.
 */
export const zTargetCandidate = z.looseObject({
    kind: z.string(),
    channel_id: z.string(),
    channel_type: z.int(),
    name: z.string(),
    group_no: z.string(),
    short_id: z.string().optional(),
    parent_name: z.string().optional()
});

/**
 * Conversations whose names match.
 */
export const zTargetMatches = z.looseObject({
    candidates: z.array(zTargetCandidate),
    total: z.int(),
    truncated: z.boolean()
});

/**
 * People to add or remove.
 */
export const zMembersRequest = z.looseObject({
    members: z.array(z.string())
});

/**
 * The outcome of adding.
 */
export const zMembersAdded = z.looseObject({
    ok: z.boolean(),
    added: z.int(),
    skipped_bots: z.array(z.string()).optional()
});

/**
 * The outcome of removing.
 */
export const zMembersRemoved = z.looseObject({
    ok: z.boolean(),
    removed: z.int()
});

/**
 * A whole document.
 */
export const zMarkdownRequest = z.looseObject({
    content: z.string()
});

/**
 * A document after a write.
 */
export const zMarkdownVersion = z.looseObject({
    version: z.int()
});

/**
 * A thread to make.
 */
export const zCreateThreadRequest = z.looseObject({
    name: z.string(),
    source_message_id: z.string().regex(/^-?\d+$/).optional()
});

/**
 * A side conversation in a group. Its times are `YYYY-MM-DD hh:mm:ss` in the server's zone.
 */
export const zThread = z.looseObject({
    short_id: z.string(),
    group_no: z.string(),
    group_name: z.string().optional(),
    channel_id: z.string(),
    channel_type: z.int(),
    name: z.string(),
    creator_uid: z.string(),
    source_message_id: z.string().regex(/^-?\d+$/).optional(),
    status: z.int(),
    member_count: z.int().optional(),
    message_count: z.int().optional(),
    last_message_content: z.string().optional(),
    last_message_sender_name: z.string().optional(),
    last_message_at: z.string().optional(),
    has_thread_md: z.boolean().optional(),
    thread_md_version: z.int().optional(),
    thread_md_updated_at: z.string().optional(),
    mute: z.int().nullish(),
    created_at: z.string().optional(),
    updated_at: z.string().optional()
});

/**
 * A page of threads.
 */
export const zThreadPage = z.looseObject({
    count: z.int(),
    list: z.array(zThread).nullable()
});

/**
 * A participant in a thread.
 */
export const zThreadMember = z.looseObject({
    uid: z.string(),
    name: z.string(),
    role: z.int(),
    created_at: z.string().optional()
});

/**
 * The users to look up.
 */
export const zUsersRequest = z.looseObject({
    uids: z.array(z.string())
});

/**
 * A person or bot whose account is in use.
 */
export const zBatchUser = z.looseObject({
    uid: z.string(),
    name: z.string(),
    status: z.int().optional(),
    robot: z.int().optional()
});

/**
 * The users that were asked for.
 */
export const zUserBatch = z.looseObject({
    users: z.array(zBatchUser).nullable(),
    missing_uids: z.array(z.string()).nullable()
});

/**
 * A member of a space.
 */
export const zSpacePrincipal = z.looseObject({
    uid: z.string(),
    principal_type: z.string()
});

/**
 * What a bot's owner lets it do in their name.
 */
export const zOwnerGrant = z.looseObject({
    grantor_uid: z.string(),
    grant_state: z.string(),
    global_enabled: z.boolean().optional(),
    scopes: z.array(z.string()).nullish(),
    policy_version: z.int().optional(),
    expires_at: z.string().optional()
});

/**
 * A person or bot in a space.
 */
export const zSpaceMember = z.looseObject({
    uid: z.string(),
    name: z.string(),
    robot: z.int()
});

/**
 * A file in a form.
 */
export const zUploadRequest = z.looseObject({
    file: z.string()
});

/**
 * A stored file.
 */
export const zUploadedFile = z.looseObject({
    url: z.string(),
    name: z.string(),
    size: z.int()
});

/**
 * Permission to store one file.
 */
export const zPresignedUpload = z.looseObject({
    method: z.string(),
    uploadUrl: z.string(),
    downloadUrl: z.string(),
    contentType: z.string(),
    contentDisposition: z.string().optional(),
    key: z.string(),
    expiresIn: z.int().optional(),
    expiredTime: z.int().optional(),
    maxFileSize: z.int().optional()
});

/**
 * A temporary COS key.
 */
export const zStorageKeys = z.looseObject({
    tmpSecretId: z.string(),
    tmpSecretKey: z.string(),
    sessionToken: z.string()
});

/**
 * Temporary access to COS.
 */
export const zUploadCredentials = z.looseObject({
    bucket: z.string(),
    region: z.string(),
    key: z.string(),
    credentials: zStorageKeys,
    startTime: z.int(),
    expiredTime: z.int(),
    cdnBaseUrl: z.string().optional()
});

/**
 * A change that was made.
 */
export const zVoiceDone = z.looseObject({
    status: z.int(),
    msg: z.string().optional()
});

/**
 * A speech vocabulary.
 */
export const zVoiceContext = z.looseObject({
    status: z.int().optional(),
    has_context: z.boolean(),
    context: z.string(),
    updated_at: z.string().optional()
});

/**
 * A whole vocabulary.
 */
export const zVoiceContextRequest = z.looseObject({
    context: z.string()
});

/**
 * A recording in a form.
 */
export const zTranscribeRequest = z.looseObject({
    audio: z.string(),
    mode: z.enum(['edit', 'append']).optional()
});

/**
 * The speech service's answer, which may have more fields.
 */
export const zTranscript = z.looseObject({
    status: z.int().optional(),
    text: z.string()
});

/**
 * What narrows a search.
 */
export const zSearchFilters = z.looseObject({
    sender_ids: z.array(z.string()).optional(),
    sent_at_from: z.string().optional(),
    sent_at_to: z.string().optional()
});

/**
 * A search in one conversation.
 */
export const zSearchRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    keyword: z.string().optional(),
    filters: zSearchFilters.optional(),
    sort: z.enum([
        'time_desc',
        'time_asc',
        'relevance'
    ]).optional(),
    page_size: z.int().optional(),
    cursor: z.string().optional(),
    on_behalf_of: z.string().optional()
});

/**
 * A listing of images and videos.
 */
export const zSearchMediaRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    filters: zSearchFilters.optional(),
    sort: z.enum(['time_desc', 'time_asc']).optional(),
    page_size: z.int().optional(),
    cursor: z.string().optional(),
    on_behalf_of: z.string().optional()
});

/**
 * A window around a message.
 */
export const zSearchAroundRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    anchor_message_id: z.string(),
    filters: zSearchFilters.optional(),
    page_size: z.int().optional(),
    on_behalf_of: z.string().optional()
});

/**
 * What narrows a search of every conversation.
 */
export const zGlobalSearchFilters = z.looseObject({
    sender_ids: z.array(z.string()).optional(),
    sent_at_from: z.string().optional(),
    sent_at_to: z.string().optional(),
    member_uids: z.array(z.string()).optional(),
    channel_ids: z.array(zChannelAddress).optional(),
    channel_types: z.array(zChannelType).optional(),
    content_types: z.array(z.int()).optional()
});

/**
 * What narrows a search of every file.
 */
export const zGlobalFileFilters = z.looseObject({
    sender_ids: z.array(z.string()).optional(),
    sent_at_from: z.string().optional(),
    sent_at_to: z.string().optional(),
    member_uids: z.array(z.string()).optional(),
    channel_ids: z.array(zChannelAddress).optional(),
    channel_types: z.array(zChannelType).optional(),
    file_exts: z.array(z.string()).optional(),
    file_size_min: z.int().optional(),
    file_size_max: z.int().optional()
});

/**
 * A search of every conversation.
 */
export const zGlobalSearchRequest = z.looseObject({
    keyword: z.string().optional(),
    filters: zGlobalSearchFilters.optional(),
    sort: z.enum([
        'time_desc',
        'time_asc',
        'relevance'
    ]).optional(),
    page_size: z.int().optional(),
    cursor: z.string().optional(),
    on_behalf_of: z.string().optional()
});

/**
 * A search of every file.
 */
export const zGlobalFileSearchRequest = z.looseObject({
    keyword: z.string().optional(),
    filters: zGlobalFileFilters.optional(),
    sort: z.enum([
        'time_desc',
        'time_asc',
        'relevance'
    ]).optional(),
    page_size: z.int().optional(),
    cursor: z.string().optional(),
    on_behalf_of: z.string().optional()
});

/**
 * A search that is counted by conversation.
 */
export const zGroupSearchRequest = z.looseObject({
    keyword: z.string().optional(),
    sequence: z.int().optional(),
    filters: zGlobalSearchFilters.optional(),
    on_behalf_of: z.string().optional()
});

/**
 * Where a search goes on.
 */
export const zPagination = z.looseObject({
    has_more: z.boolean(),
    next_cursor: z.string()
});

/**
 * The outside of a forward.
 */
export const zForwardPreview = z.looseObject({
    child_count: z.int()
});

/**
 * A message inside a forward.
 */
export const zForwardedHit = z.looseObject({
    message_id: z.string(),
    type: z.int(),
    search_text: z.string().optional(),
    sender_id: z.string().optional(),
    sender_name: z.string().optional(),
    sent_at: z.string().optional()
});

/**
 * A part of a rich text.
 */
export const zRichTextBlock = z.looseObject({
    type: z.string(),
    text: z.string().optional(),
    url: z.string().optional(),
    width: z.int().optional(),
    height: z.int().optional(),
    size: z.int().optional(),
    name: z.string().optional(),
    extension: z.string().optional(),
    mime: z.string().optional(),
    caption: z.string().optional()
});

/**
 * A mention in a text.
 */
export const zMentionSpan = z.looseObject({
    uid: z.string(),
    offset: z.int(),
    length: z.int()
});

/**
 * Whom a rich text mentions.
 */
export const zRichTextMention = z.looseObject({
    entities: z.array(zMentionSpan).optional(),
    all: z.int().optional(),
    humans: z.int().optional(),
    ais: z.int().optional()
});

/**
 * The content of a rich text.
 */
export const zRichTextHit = z.looseObject({
    content: z.array(zRichTextBlock).nullable(),
    plain: z.string().optional(),
    mention: zRichTextMention.optional()
});

/**
 * A message that matches.
 */
export const zMessageHit = z.looseObject({
    message_id: z.string(),
    message_seq: z.int(),
    message_kind: z.string(),
    snippet: z.string().optional(),
    sender_id: z.string(),
    sender_name: z.string().optional(),
    sender_avatar_url: z.string().optional(),
    sent_at: z.string(),
    channel_id: z.string(),
    channel_type: z.int().optional(),
    outer_preview: zForwardPreview.optional(),
    inner_messages: z.array(zForwardedHit).optional(),
    rich_text: zRichTextHit.optional(),
    thumb_url: z.string().optional(),
    video_url: z.string().optional(),
    width: z.int().optional(),
    height: z.int().optional(),
    duration_ms: z.int().optional()
});

/**
 * A page of messages that match.
 */
export const zMessageHitPage = z.looseObject({
    data: z.array(zMessageHit),
    pagination: zPagination
});

/**
 * A file that matches.
 */
export const zFileHit = z.looseObject({
    message_id: z.string(),
    message_seq: z.int(),
    file_name: z.string(),
    file_size_bytes: z.int().optional(),
    file_ext: z.string().optional(),
    download_url: z.string().optional(),
    preview_url: z.string().nullish(),
    sender_id: z.string(),
    sender_name: z.string().optional(),
    sender_avatar_url: z.string().optional(),
    sent_at: z.string(),
    channel_id: z.string().optional(),
    channel_type: z.int().optional()
});

/**
 * A page of files that match.
 */
export const zFileHitPage = z.looseObject({
    data: z.array(zFileHit),
    pagination: zPagination
});

/**
 * A message or a file.
 */
export const zMixedHit = z.looseObject({
    result_type: z.string(),
    sorted_at: z.string(),
    message: zMessageHit.optional(),
    file: zFileHit.optional()
});

/**
 * A page of messages and files that match.
 */
export const zMixedHitPage = z.looseObject({
    data: z.array(zMixedHit),
    pagination: zPagination
});

/**
 * An image or a video.
 */
export const zMediaHit = z.looseObject({
    message_id: z.string(),
    message_seq: z.int(),
    media_kind: z.string(),
    thumb_url: z.string().optional(),
    video_url: z.string().optional(),
    width: z.int().optional(),
    height: z.int().optional(),
    duration_ms: z.int().optional(),
    sender_id: z.string(),
    sender_name: z.string().optional(),
    sent_at: z.string(),
    month_bucket: z.string()
});

/**
 * A page of images and videos that match.
 */
export const zMediaHitPage = z.looseObject({
    data: z.array(zMediaHit),
    pagination: zPagination
});

/**
 * A message and its neighbours.
 */
export const zMessageWindow = z.looseObject({
    before: z.array(zMessageHit).nullable(),
    anchor: zMessageHit,
    after: z.array(zMessageHit).nullable(),
    has_more_before: z.boolean(),
    has_more_after: z.boolean()
});

/**
 * A conversation with matches.
 */
export const zGroupHit = z.looseObject({
    channel_id: z.string(),
    channel_type: z.int(),
    parent_group_no: z.string().optional(),
    group_name: z.string(),
    thread_id: z.string().optional(),
    thread_name: z.string().optional(),
    match_count: z.int(),
    match_count_approx: z.boolean(),
    latest_at: z.string(),
    preview: z.array(zMessageHit).nullable()
});

/**
 * Matches, counted by conversation.
 */
export const zGroupHits = z.looseObject({
    sequence: z.int(),
    query_id: z.string(),
    total_groups: z.int(),
    total_groups_approx: z.boolean(),
    groups: z.array(zGroupHit)
});

/**
 * The conversations that match.
 */
export const zGroupHitPage = z.looseObject({
    data: zGroupHits,
    pagination: zPagination
});

/**
 * One template. It also has `views`, which name its states and buttons.
 */
export const zCardTemplate = z.looseObject({
    id: z.string().optional(),
    version: z.string().optional()
});

/**
 * On later servers, the cards that the server can fill in from a template of its own.
 */
export const zCardTemplating = z.looseObject({
    supported: z.boolean().optional(),
    wire: z.string().optional(),
    templates: z.array(zCardTemplate).nullish()
});

/**
 * On later servers, what this bot's owner lets it send. Any other card is refused as `card_invalid`.
 */
export const zCardSwitches = z.looseObject({
    card_enabled: z.boolean().optional(),
    display_enabled: z.boolean().optional(),
    interaction_enabled: z.boolean().optional(),
    reasoning_enabled: z.boolean().optional(),
    reasoning_template_ref: z.looseObject({
        id: z.string().optional(),
        version: z.string().optional()
    }).nullish()
});

/**
 * The bounds on a card.
 */
export const zCardLimits = z.looseObject({
    max_payload_bytes: z.int(),
    max_nodes: z.int(),
    max_depth: z.int(),
    max_input_text_bytes: z.int().optional(),
    max_inputs_bytes: z.int().optional(),
    max_copy_text_bytes: z.int().optional()
});

/**
 * The Adaptive Cards that the server accepts.
 */
export const zCardProfile = z.looseObject({
    enabled: z.boolean(),
    card_version: z.string(),
    profiles: z.array(z.string()),
    elements: z.array(z.string()),
    inputs: z.array(z.string()),
    actions: z.array(z.string()),
    limits: zCardLimits,
    config: zCardSwitches.optional(),
    templating: zCardTemplating.optional()
});

/**
 * One message.
 */
export const zMessageAddress = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    message_id: z.string()
});

/**
 * The outcome of erasing.
 */
export const zRevisionsCleared = z.looseObject({
    cleared: z.int()
});

/**
 * A person's leave to act for them.
 */
export const zPersonaGrant = z.looseObject({
    grantor_uid: z.string(),
    persona_prompt: z.string(),
    active: z.boolean(),
    global_enabled: z.boolean()
});

/**
 * A secret to look up.
 */
export const zSecretRequest = z.looseObject({
    query: z.string()
});

/**
 * A secret with its value.
 */
export const zSecret = z.looseObject({
    secret_id: z.string(),
    value: z.string()
});

/**
 * A secret without its value.
 */
export const zSecretCandidate = z.looseObject({
    secret_id: z.string(),
    display_name: z.string(),
    kind: z.string().optional(),
    masked: z.string().optional(),
    created_at: z.string().optional(),
    updated_at: z.string().optional(),
    last_used_at: z.string().optional()
});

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
            max_mb: z.int().optional(),
            max_length: z.int().optional(),
            max: z.int().optional(),
            max_bytes: z.int().optional(),
            reason: z.string().optional(),
            resource: z.string().optional(),
            uid: z.string().optional(),
            candidates: z.array(zSecretCandidate).optional()
        }).optional()
    }),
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
 * A webhook to make.
 */
export const zCreateWebhookRequest = z.looseObject({
    name: z.string().optional(),
    avatar: z.string().optional(),
    allow_mention_all: z.boolean().optional(),
    allow_mention_bots: z.boolean().optional(),
    mention_uids: z.array(z.string()).optional()
});

/**
 * The fields to change.
 */
export const zUpdateWebhookRequest = z.looseObject({
    name: z.string().optional(),
    status: z.int().optional(),
    avatar: z.string().optional(),
    allow_mention_all: z.boolean().optional(),
    allow_mention_bots: z.boolean().optional(),
    mention_uids: z.array(z.string()).optional()
});

/**
 * An address through which another system posts.
 */
export const zWebhook = z.looseObject({
    webhook_id: z.string(),
    group_no: z.string(),
    thread_short_id: z.string().optional(),
    name: z.string(),
    avatar: z.string().optional(),
    creator_uid: z.string(),
    status: z.int(),
    allow_mention_all: z.int().optional(),
    allow_mention_bots: z.int().optional(),
    mention_uids: z.array(z.string()).optional(),
    last_used_at: z.int().optional(),
    call_count: z.int().optional(),
    created_at: z.int()
});

/**
 * How a caller proves itself.
 */
export const zWebhookAuth = z.looseObject({
    type: z.string(),
    header: z.string().optional(),
    value_source: z.string().optional()
});

/**
 * How to connect one kind of system.
 */
export const zWebhookGuide = z.looseObject({
    key: z.string(),
    title: z.string(),
    description: z.string(),
    url: z.string(),
    content_type: z.string(),
    auth: zWebhookAuth,
    steps: z.array(z.string())
});

/**
 * The way to call a webhook. Anyone who has it can post.
 */
export const zWebhookAccess = z.looseObject({
    token: z.string(),
    url: z.string(),
    urls: z.record(z.string(), z.string()).optional(),
    adapter_examples: z.array(zWebhookGuide).optional()
});

/**
 * A webhook and the way to call it.
 */
export const zWebhookWithToken = zWebhook.and(zWebhookAccess);

/**
 * Webhooks.
 */
export const zWebhookList = z.looseObject({
    list: z.array(zWebhook)
});

/**
 * One call to a webhook.
 */
export const zWebhookDelivery = z.looseObject({
    status: z.int(),
    reason: z.string(),
    http_status: z.int(),
    adapter: z.string(),
    byte_size: z.int(),
    message_id: z.string().regex(/^-?\d+$/),
    created_at: z.int()
});

/**
 * Calls to a webhook.
 */
export const zWebhookDeliveryList = z.looseObject({
    list: z.array(zWebhookDelivery)
});

/**
 * A test message.
 */
export const zWebhookTestResult = z.looseObject({
    message_id: z.string().regex(/^-?\d+$/),
    status: z.int()
});

/**
 * Where the bot is typing.
 */
export const zTypingRequest = z.looseObject({
    channel_id: z.string(),
    channel_type: zChannelType,
    on_behalf_of: z.string().optional()
});

/**
 * The group's id.
 */
export const zGroupNo = z.string();

/**
 * The thread's id within its group.
 */
export const zShortId = z.string();

/**
 * The message's id.
 */
export const zMessageId = z.string();

/**
 * The event's id.
 */
export const zEventId = z.int();

/**
 * The webhook's id.
 */
export const zWebhookId = z.string();

/**
 * The file's path in storage, slashes included.
 */
export const zStoragePath = z.string();

/**
 * The name to save it under. Without one, the end of the path. A space in it becomes `+`.
 */
export const zDownloadName = z.string();

/**
 * The first part of the path in storage; `chat` when absent.
 */
export const zUploadType = z.string();

/**
 * The rest of the path, replacing any file there. Without it, the server picks a new one.
 */
export const zUploadPath = z.string();

/**
 * 50 when absent; at most 100.
 */
export const zDeliveryLimit = z.int();

export const zMembers = zMembersRequest;

export const zMarkdown = zMarkdownRequest;

export const zFile = zUploadRequest;

export const zSearch = zSearchRequest;

export const zNewWebhook = zCreateWebhookRequest;

export const zWebhookChange = zUpdateWebhookRequest;

/**
 * The bot's identity.
 */
export const zRegisterResponse = zRegistration;

/**
 * Done.
 */
export const zHeartbeatResponse = zDone;

/**
 * Done.
 */
export const zSetCommandsResponse = zDone;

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
 * The message.
 */
export const zGetGroupMessageResponse = zShownMessage;

/**
 * The message.
 */
export const zGetThreadMessageResponse = zShownMessage;

/**
 * The message.
 */
export const zGetDirectMessageResponse = zShownMessage;

/**
 * Done.
 */
export const zEditMessageResponse = zDone;

/**
 * The groups, or `null` when there are none.
 */
export const zListGroupsResponse = z.array(zGroupSummary).nullable();

/**
 * The group.
 */
export const zGetGroupResponse = zGroup;

/**
 * Every member, the bot included. `null` if the group emptied during the request.
 */
export const zListGroupMembersResponse = z.array(zGroupMember).nullable();

/**
 * The document.
 */
export const zGetGroupMdResponse = zMarkdownDocument;

/**
 * Written.
 */
export const zUpdateGroupMdResponse = zMarkdownVersion;

/**
 * The new group.
 */
export const zCreateGroupResponse = zCreatedGroup;

/**
 * Changed.
 */
export const zUpdateGroupResponse = zGroupUpdated;

/**
 * The setting.
 */
export const zGetMentionPreferenceResponse = zMentionPreference;

/**
 * The matches.
 */
export const zResolveTargetsResponse = zTargetMatches;

/**
 * How many joined.
 */
export const zAddGroupMembersResponse = zMembersAdded;

/**
 * How many left.
 */
export const zRemoveGroupMembersResponse = zMembersRemoved;

/**
 * An array, or a page when one was asked for.
 */
export const zListThreadsResponse = z.union([
    z.array(zThread),
    zThreadPage
]).nullable();

/**
 * The thread.
 */
export const zCreateThreadResponse = zThread;

/**
 * Done.
 */
export const zDeleteThreadResponse = zDone;

/**
 * The thread.
 */
export const zGetThreadResponse = zThread;

/**
 * The participants.
 */
export const zListThreadMembersResponse = z.array(zThreadMember).nullable();

/**
 * Done.
 */
export const zJoinThreadResponse = zDone;

/**
 * Done.
 */
export const zLeaveThreadResponse = zDone;

/**
 * Done.
 */
export const zArchiveThreadResponse = zDone;

/**
 * The document.
 */
export const zGetThreadMdResponse = zMarkdownDocument;

/**
 * Written.
 */
export const zUpdateThreadMdResponse = zMarkdownVersion;

/**
 * The events, or a failure: that also has HTTP status 200.
 */
export const zListEventsResponse = z.union([
    zEventPage,
    zEventFailure
]);

/**
 * Done.
 */
export const zAckEventResponse = zDone;

/**
 * The user.
 */
export const zGetUserResponse = zUser;

/**
 * Each uid is in one of the two lists.
 */
export const zGetUsersResponse = zUserBatch;

/**
 * The user is in it.
 */
export const zGetSpacePrincipalResponse = zSpacePrincipal;

/**
 * The people and bots. When none match it is `null`, or `[]` on later servers.
 */
export const zListSpaceMembersResponse = z.array(zSpaceMember).nullable();

/**
 * Stored.
 */
export const zUploadFileResponse = zUploadedFile;

/**
 * Stored.
 */
export const zUploadFileAliasResponse = zUploadedFile;

/**
 * Stored.
 */
export const zUploadBotFileResponse = zUploadedFile;

/**
 * Where and how to upload.
 */
export const zPresignUploadResponse = zPresignedUpload;

/**
 * Keys that can write one object.
 */
export const zGetUploadCredentialsResponse = zUploadCredentials;

/**
 * Done.
 */
export const zDeleteVoiceContextResponse = zVoiceDone;

/**
 * The vocabulary.
 */
export const zGetVoiceContextResponse = zVoiceContext;

/**
 * Done.
 */
export const zUpdateVoiceContextResponse = zVoiceDone;

/**
 * What was said.
 */
export const zTranscribeResponse = zTranscript;

/**
 * A page of messages.
 */
export const zSearchMessagesResponse = zMessageHitPage;

/**
 * A page of messages and files.
 */
export const zSearchAllResponse = zMixedHitPage;

/**
 * The anchor and its neighbours.
 */
export const zSearchAroundResponse = zMessageWindow;

/**
 * A page of files.
 */
export const zSearchFilesResponse = zFileHitPage;

/**
 * A page of images and videos.
 */
export const zSearchMediaResponse = zMediaHitPage;

/**
 * A page of messages and files.
 */
export const zSearchGlobalMessagesResponse = zMixedHitPage;

/**
 * A page of files.
 */
export const zSearchGlobalFilesResponse = zFileHitPage;

/**
 * The conversations with matches.
 */
export const zSearchGlobalGroupsResponse = zGroupHitPage;

/**
 * What a card may hold.
 */
export const zGetCardProfileResponse = zCardProfile;

/**
 * Erased.
 */
export const zClearCardRevisionsResponse = zRevisionsCleared;

/**
 * The grant.
 */
export const zGetPersonaGrantResponse = zPersonaGrant;

/**
 * The grant, or an empty list.
 */
export const zListOwnerGrantsResponse = z.array(zOwnerGrant).nullable();

/**
 * The secret, in clear.
 */
export const zResolveSecretResponse = zSecret;

/**
 * The webhooks, without their tokens.
 */
export const zListGroupWebhooksResponse = zWebhookList;

/**
 * The webhook, with a token that is shown only now.
 */
export const zCreateGroupWebhookResponse = zWebhookWithToken;

/**
 * Done.
 */
export const zDeleteGroupWebhookResponse = zDone;

/**
 * The webhook.
 */
export const zUpdateGroupWebhookResponse = zWebhook;

/**
 * The webhook, with a token that is shown only now.
 */
export const zRegenerateGroupWebhookResponse = zWebhookWithToken;

/**
 * The latest calls, newest first.
 */
export const zListGroupWebhookDeliveriesResponse = zWebhookDeliveryList;

/**
 * The test message was accepted.
 */
export const zTestGroupWebhookResponse = zWebhookTestResult;

/**
 * The webhooks, without their tokens.
 */
export const zListThreadWebhooksResponse = zWebhookList;

/**
 * The webhook, with a token that is shown only now.
 */
export const zCreateThreadWebhookResponse = zWebhookWithToken;

/**
 * Done.
 */
export const zDeleteThreadWebhookResponse = zDone;

/**
 * The webhook.
 */
export const zUpdateThreadWebhookResponse = zWebhook;

/**
 * The webhook, with a token that is shown only now.
 */
export const zRegenerateThreadWebhookResponse = zWebhookWithToken;

/**
 * The latest calls, newest first.
 */
export const zListThreadWebhookDeliveriesResponse = zWebhookDeliveryList;

/**
 * The test message was accepted.
 */
export const zTestThreadWebhookResponse = zWebhookTestResult;
