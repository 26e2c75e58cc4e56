// Generated from spec/dmwork-bot.yaml by `npm run generate`. Do not edit.

export interface paths {
    "/v1/bot/register": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Get the bot's identity and socket address
         * @description Every call kicks the bot's live socket, so call it only when the bot starts.
         *
         *     A later server also has bots of the type `avatar`, which nobody owns. An avatar has DMs with the people of its
         *     spaces, and no groups but those that the server keeps for a `purpose`. It may send, edit, read history, groups and
         *     threads, and use events, files, cards and its command menu. Everything else, such as search, looking people or
         *     names up, speech and changes to groups, is refused as `avatar_unsupported`.
         */
        post: operations["register"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/heartbeat": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Report that the bot is alive
         * @description Also the cheapest way to check a token, as it leaves the socket alone.
         */
        post: operations["heartbeat"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/setCommands": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Set the command menu
         * @description Replaces the whole menu. No commands clears it.
         */
        post: operations["setCommands"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/sendMessage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Post a message
         * @description There is no idempotency key: a repeated request posts twice. 200 means accepted, not delivered; a deleted or
         *     unknown thread swallows the message. Keep the payload well under 1 MiB, since a larger one is accepted and takes
         *     the message backend down. Numbers in a payload lose precision, so write ids as strings.
         */
        post: operations["sendMessage"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/typing": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Show the typing indicator
         * @description The indicator fades after a few seconds, so repeat the call while the bot works.
         */
        post: operations["sendTyping"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/readReceipt": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Mark messages as read
         * @description Without `message_ids` it only clears the conversation's unread count.
         */
        post: operations["sendReadReceipt"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/sync": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Read history
         * @description Reads the raw log: revoked, deleted and expired messages come back whole, and edited ones keep their first text.
         *     A page is always oldest first. An empty channel, an unknown thread and a group id in the wrong letter case all
         *     give an empty page.
         *
         *     | Want | `start_message_seq` | `pull_mode` |
         *     | --- | --- | --- |
         *     | The newest | 0 | any |
         *     | Before X (X > 1) | X − 1 | 0 |
         *     | After X | X + 1 | 1 |
         */
        post: operations["syncMessages"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/messages/{message_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get one message of a group
         * @description Unlike history, it shows only what the chat apps would show the bot. One refusal stands for a message that is revoked, deleted, cleared, expired, for others only or not yet copied to the server's database, and for a conversation that is closed to the bot.
         */
        get: operations["getGroupMessage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/messages/{message_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get one message of a thread
         * @description As [getGroupMessage](#getgroupmessage). A deleted thread's messages are not found.
         */
        get: operations["getThreadMessage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/person/{peer_uid}/{message_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get one message of a DM
         * @description As [getGroupMessage](#getgroupmessage). Nothing is found once either side has blocked the other.
         */
        get: operations["getDirectMessage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/message/edit": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Edit one of the bot's messages
         * @description The chat apps show the new content. History, search and push keep the first. An edit replaces the whole payload and holds 65,535 bytes, a card's `plain` included. Text and card never turn into each other. An exact repeat of the last edit succeeds and changes nothing. In a DM, name the other party: the bot's own uid is accepted, and the open chat is not told.
         */
        post: operations["editMessage"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the bot's groups
         * @description Disbanded groups stay in the list. Later servers leave out the groups that they keep for a `purpose` of their own, though those and their threads bring messages, and answer on every other route. An avatar's are listed.
         */
        get: operations["listGroups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a group's record
         * @description The only route that shows whether a group is disbanded.
         */
        get: operations["getGroup"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/members": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List a group's members
         * @description One unpaged array. A removal shows on the next call. A blacklisted member looks like any other.
         */
        get: operations["listGroupMembers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/md": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read GROUP.md
         * @description A group without one gives empty content.
         */
        get: operations["getGroupMd"];
        /**
         * Write GROUP.md
         * @description The bot must be an admin. Each write posts a message in the group.
         */
        put: operations["updateGroupMd"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/createGroup": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Create a group
         * @description The bot joins as an admin. The server lets it name anyone as the creator, and drops bots and unknown people from `members`.
         */
        post: operations["createGroup"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/info": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /**
         * Change a group's name or notice
         * @description The bot must be an admin. Each call posts a notice in the group.
         */
        put: operations["updateGroup"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/mention_pref": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Ask whether the bot may answer without a mention
         * @description When the bot's owner changes the setting, the server posts a text in the group in the bot's own name, with an `event` of the type `mention_pref_updated`.
         */
        get: operations["getMentionPreference"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/resolve/targets": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Find the bot's groups and threads by name
         * @description Matches any part of a name. Groups come before threads, and exact names first. Archived threads are included.
         */
        get: operations["resolveTargets"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/members/add": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Add people to a group
         * @description Any member bot may, even where people's invitations need approval. Bots and unknown uids are left out.
         */
        post: operations["addGroupMembers"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/members/remove": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Remove people from a group
         * @description The bot must be an admin, and cannot remove itself. The older generation does not protect managers.
         */
        post: operations["removeGroupMembers"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List a group's threads
         * @description Newest first, without archived threads. Unpaged, the list stops at 100 and does not say so.
         */
        get: operations["listThreads"];
        put?: never;
        /**
         * Create a thread
         * @description Posts a notice in the group. The answer's times are all in the year 1, and its `group_name` is empty.
         */
        post: operations["createThread"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a thread
         * @description Archived threads too.
         */
        get: operations["getThread"];
        put?: never;
        post?: never;
        /**
         * Delete a thread
         * @description Only its creator may. Nobody is told, and its history stays readable.
         */
        delete: operations["deleteThread"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/members": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List a thread's participants
         * @description Any member of the group can read a thread without being listed. An unknown thread gives `[]`.
         */
        get: operations["listThreadMembers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/join": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Join a thread
         * @description The bot gets a thread's messages whether or not it joins.
         */
        post: operations["joinThread"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/leave": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Leave a thread */
        post: operations["leaveThread"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/archive": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Archive a thread
         * @description The bot must have made the thread, or be the group's creator or a manager. It can still be read.
         */
        post: operations["archiveThread"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/md": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read THREAD.md
         * @description A thread without one gives empty content, and so does an unknown thread.
         */
        get: operations["getThreadMd"];
        /**
         * Write THREAD.md
         * @description The bot must be an admin of the group. Each write posts a message in the thread.
         */
        put: operations["updateThreadMd"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Read the event queue
         * @description The queue holds DMs from friends, messages that name the bot, GROUP.md changes, `bot_joined_group` and presses of a card's buttons, which come in no other way. It omits plain talk, revocations and member changes. It fills even while the socket delivers, takes mentions from groups that the bot is not in, and expires seven days after its last addition. Reading removes nothing. Only later servers wait.
         */
        post: operations["listEvents"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/events/{event_id}/ack": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Remove one event from the queue
         * @description Earlier events stay. An unknown id is no error.
         */
        post: operations["ackEvent"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/user/info": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a user's name
         * @description Answers for any user, whether or not they share anything with the bot.
         */
        get: operations["getUser"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/users/batch": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Get many users' names */
        post: operations["getUsers"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/space/principals/{uid}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Ask whether a user is in a space */
        get: operations["getSpacePrincipal"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/space/members": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Find people in a space
         * @description Only later servers have pages. On the others, a full list may have been cut short.
         */
        get: operations["listSpaceMembers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/file/upload": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Upload a file through the server
         * @description At most 100 MB, of any kind. Later servers allow only the extensions that can be presigned.
         */
        post: operations["uploadFile"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/upload": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Upload a file, by a second path
         * @description The same as `uploadFile`.
         */
        post: operations["uploadFileAlias"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/botfile/upload": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Upload a file, by a third path
         * @description The same as `uploadFile`.
         */
        post: operations["uploadBotFile"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/upload/presigned": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get an address to upload to
         * @description Then PUT exactly `fileSize` bytes to `uploadUrl`, with `contentType` and `contentDisposition` as headers and without the bot's token. Only names with a known document, image, sound, video or archive extension are allowed.
         */
        get: operations["presignUpload"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/upload/credentials": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get temporary keys for Tencent COS
         * @description Works only where the storage is COS. Prefer `presignUpload`.
         */
        get: operations["getUploadCredentials"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/file/download/{path}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a stored file's address
         * @description For a payload's relative `url`, drop `file/preview/` first. The server checks neither that the file exists nor who may read it. Do not send the token to the address that it gives.
         */
        get: operations["downloadFile"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/botfile/{path}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a stored file's address, by a second path
         * @description Like `downloadFile`. It drops a leading `file/`, but not `preview/`.
         */
        get: operations["downloadBotFile"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/voice/context": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read the owner's speech vocabulary
         * @description The words that help transcribe the speech of the bot's owner, in the bot's first space.
         */
        get: operations["getVoiceContext"];
        /** Replace the owner's speech vocabulary */
        put: operations["updateVoiceContext"];
        post?: never;
        /** Delete the owner's speech vocabulary */
        delete: operations["deleteVoiceContext"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/voice/transcribe": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Turn speech into text
         * @description The server passes the form to its speech service, and that service's status and answer back.
         */
        post: operations["transcribe"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Search the messages of one conversation
         * @description Needs a keyword or a filter. Unlike history, it leaves out revoked and restricted messages. A message needs only three quarters of the keyword's words. By default it can be found about ten minutes after it was sent.
         */
        post: operations["searchMessages"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_all": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Search the messages and files of one conversation */
        post: operations["searchAll"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_around": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Read the messages around one
         * @description An unknown anchor gives `not_found`.
         */
        post: operations["searchAround"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_files": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Search the files of one conversation */
        post: operations["searchFiles"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_media": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * List the images and videos of one conversation
         * @description It takes no keyword.
         */
        post: operations["searchMedia"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_global_messages": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Search messages and files everywhere
         * @description Covers every conversation that the bot can read.
         */
        post: operations["searchGlobalMessages"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_global_files": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Search files everywhere */
        post: operations["searchGlobalFiles"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/messages/_search_global_groups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Count the matches in each conversation
         * @description There is no next page: `has_more` means that the search should be narrowed.
         */
        post: operations["searchGlobalGroups"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/card/profile": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Ask which cards the server accepts */
        get: operations["getCardProfile"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/message/card/revisions/clear": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Erase a card's earlier versions
         * @description The card itself stays. The bot must have sent it.
         */
        post: operations["clearCardRevisions"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/obo-grant": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Ask for whom the bot may act
         * @description A person who grants it lets the bot send and search with `on_behalf_of`.
         */
        get: operations["getPersonaGrant"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/obo-grants/self": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Ask what the bot's owner has granted it
         * @description It only informs. The server decides anew each time that the bot acts for someone.
         */
        get: operations["listOwnerGrants"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/secrets/resolve": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Get one of the owner's secrets
         * @description Only an id or an exact name gives a value. The server audits each call. An app's token is refused as unauthorized.
         */
        post: operations["resolveSecret"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/incoming-webhooks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a group's webhooks */
        get: operations["listGroupWebhooks"];
        put?: never;
        /** Create a webhook that posts in a group */
        post: operations["createGroupWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Change a group's webhook */
        put: operations["updateGroupWebhook"];
        post?: never;
        /** Delete a group's webhook */
        delete: operations["deleteGroupWebhook"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}/regenerate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Replace the token of a group's webhook
         * @description The old address stops working.
         */
        post: operations["regenerateGroupWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}/deliveries": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the calls to a group's webhook */
        get: operations["listGroupWebhookDeliveries"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}/test": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Post a test message through a group's webhook */
        post: operations["testGroupWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a thread's webhooks */
        get: operations["listThreadWebhooks"];
        put?: never;
        /** Create a webhook that posts in a thread */
        post: operations["createThreadWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Change a thread's webhook */
        put: operations["updateThreadWebhook"];
        post?: never;
        /** Delete a thread's webhook */
        delete: operations["deleteThreadWebhook"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}/regenerate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Replace the token of a thread's webhook
         * @description The old address stops working.
         */
        post: operations["regenerateThreadWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}/deliveries": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the calls to a thread's webhook */
        get: operations["listThreadWebhookDeliveries"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}/test": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Post a test message through a thread's webhook */
        post: operations["testThreadWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        /** @description An error of either generation. */
        Refusal: components["schemas"]["CodedRefusal"] | components["schemas"]["OlderRefusal"];
        /** @description The current generation's error. The HTTP status is mostly 400 whatever happened, so decide by `error.code`. */
        CodedRefusal: {
            error: {
                /** @description Stable, such as `err.server.bot_api.not_friend`. */
                code: string;
                /** @description Chinese unless `Accept-Language` asks for English. */
                message: string;
                /** @description The status that the error stands for. A 500 is often permanent. */
                http_status: number;
                details?: {
                    /** @description The request field at fault. */
                    field?: string;
                    /** @description Seconds to wait. */
                    retry_after?: number;
                    /** @description The limit in bytes. */
                    max_size?: number;
                    /** @description The limit in MiB. */
                    max_mb?: number;
                    /** @description The limit on a search field. */
                    max_length?: number;
                    /** @description The limit on a count. */
                    max?: number;
                    /** @description The limit on a recording. */
                    max_bytes?: number;
                    /** @description What is wrong with the field. */
                    reason?: string;
                    /** @description What was not found. */
                    resource?: string;
                    /** @description The user at fault. */
                    uid?: string;
                    /** @description The secrets that nearly match. */
                    candidates?: components["schemas"]["SecretCandidate"][];
                };
            };
            /** @description The same as `error.message`. */
            msg: string;
            /** @description Repeats the HTTP status. */
            status?: number;
        };
        /** @description The older generation's error, which has no code. Two texts are stable: `bot is not a member of this group` and `bot is not a friend of this user`. */
        OlderRefusal: {
            /** @description What went wrong. */
            msg: string;
            /** @description Absent from 401, 404 and some 403 answers. */
            status?: number;
        };
        /** @description The answer of a route that has nothing to return. */
        Done: {
            /** @description Always 200. */
            status: number;
        };
        /**
         * @description 1 DM, 2 group, 5 thread.
         * @enum {integer}
         */
        ChannelType: 1 | 2 | 5;
        /** @description One conversation. */
        ChannelAddress: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
        };
        /** @description What runs the bot, for the owner's information. */
        RegisterRequest: {
            /** @description The framework's name. */
            agent_platform?: string;
            /** @description The framework's version. */
            agent_version?: string;
            /** @description The adapter's version. */
            plugin_version?: string;
            /** @description Where the bot runs, such as `self_hosted`. Only later servers keep it. */
            agent_hosting?: string;
        };
        /** @description A bot's identity. */
        Registration: {
            /** @description The bot's uid. */
            robot_id: string;
            /** @description The bot's display name. */
            name?: string;
            /** @description The socket's token. It is the bot token itself. */
            im_token: string;
            /** @description The socket's address. */
            ws_url: string;
            /** @description The server's own idea of its address. */
            api_url?: string;
            /** @description The person who owns the bot, or who made the app. Empty for an avatar. */
            owner_uid: string;
            /** @description The DM with the owner. Empty for an avatar. */
            owner_channel_id?: string;
            /** @description On later servers: `user_bot`, `app_bot` or `avatar`. */
            bot_type?: string;
        };
        /** @description A message to post. */
        SendRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description The content, stored as sent. It must not be empty; `type` decides its other fields. A card is a [CardFrame](#schema-cardframe). */
            payload: {
                /** @description 1 text, 2 image, 3 GIF, 4 voice, 5 video, 8 file, 11 forward, 14 rich text, 17 card. */
                type?: number;
            } & {
                [key: string]: unknown;
            };
            /** @description Post as this user, who must have granted it. Current generation only. */
            on_behalf_of?: string;
        };
        /** @description An accepted message. */
        SendResult: {
            /**
             * Format: int64
             * @description The message's id.
             */
            message_id: string;
            /** @description Made by the server; one in the request is ignored. */
            client_msg_no?: string;
            /** @description Always 0: the sequence is given later. */
            message_seq?: number;
        };
        /** @description Messages that the bot has read. */
        ReadReceiptRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description At most 100 ids, as strings. */
            message_ids?: string[];
        };
        /** @description A window of a conversation's log. */
        SyncRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description Inclusive. 0 means the newest. */
            start_message_seq?: number;
            /** @description Exclusive bound in the direction of travel. 0 is none. */
            end_message_seq?: number;
            /** @description 0 goes back from the start and 1 goes forward. */
            pull_mode?: number;
            /** @description 50 when absent, 0 or negative; at most 200. */
            limit?: number;
        };
        /** @description A page of history. */
        SyncPage: {
            /** @description Repeats the request. */
            start_message_seq?: number;
            /** @description Repeats the request. */
            end_message_seq?: number;
            /** @description Always 0. */
            pull_mode?: number;
            /** @description The current generation never sends it; the older one may. */
            more?: number;
            /** @description Oldest first. */
            messages: components["schemas"]["StoredMessage"][] | null;
        };
        /** @description A message as the log holds it. */
        StoredMessage: {
            /** @description The delivery flags, each 0 or 1. */
            header?: {
                /** @description Not stored. */
                no_persist?: number;
                /** @description Counts as unread. */
                red_dot?: number;
                /** @description A command. */
                sync_once?: number;
            };
            /** @description The socket's setting bits. */
            setting?: number;
            /**
             * Format: int64
             * @description The message's id.
             */
            message_id: string;
            /** @description The same id as text. */
            message_idstr?: string;
            /** @description The position in the channel, from 1. */
            message_seq: number;
            /** @description The sender's own key. */
            client_msg_no?: string;
            /** @description Seconds after `timestamp` at which the apps hide it. 0 is never. */
            expire?: number;
            /** @description Empty for a system notice; `iwh_…` for a webhook. */
            from_uid: string;
            /** @description Always empty. */
            to_uid?: string;
            /** @description The channel; in a DM, this message's recipient. */
            channel_id: string;
            /** @description 1 DM, 2 group, 5 thread. */
            channel_type: number;
            /** @description Seconds since 1970. */
            timestamp: number;
            /** @description Base64, usually of JSON. */
            payload: string | null;
            /** @description 0 even for a deleted message on the current generation. */
            is_deleted?: number;
            /** @description Whether a voice message was played. */
            voice_status?: number;
        };
        /** @description A group in the bot's list. */
        GroupSummary: {
            /** @description The id, spelled as history needs it. */
            group_no: string;
            /** @description The group's name. */
            name: string;
            /** @description The space that it belongs to. */
            space_id?: string;
        };
        /** @description A group's record. */
        Group: {
            /** @description The group's id. */
            group_no: string;
            /** @description The group's name. */
            name: string;
            /** @description The pinned notice. */
            notice: string;
            /** @description The creator's uid. */
            creator: string;
            /** @description 1 active, 2 disbanded. */
            status: number;
            /** @description When it was made. */
            created_at: string;
        };
        /** @description A person or bot in a group. */
        GroupMember: {
            /** @description The member's id. */
            uid: string;
            /** @description The member's display name. */
            name: string;
            /** @description 0 member, 1 creator, 2 manager. Bot admin is not shown. */
            role: number;
            /** @description 1 for a bot. */
            robot: number;
            /** @description The latest time that the member joined. */
            created_at?: string;
            /** @description A bot's owner. */
            owner_uid?: string;
            /** @description That owner's name. */
            owner_name?: string;
            /** @description 1 normal, 2 blacklisted. No recorded server sends it. */
            status?: number;
        };
        /** @description A GROUP.md or THREAD.md. */
        MarkdownDocument: {
            /** @description Empty when there is none. */
            content: string;
            /** @description Rises with each write or deletion. 0 before the first. */
            version: number;
            /** @description The time of the last change. */
            updated_at?: string | null;
            /** @description Who made it. */
            updated_by?: string;
        };
        /** @description A person or bot. */
        User: {
            /** @description The user's id. */
            uid: string;
            /** @description The display name. */
            name: string;
            /** @description The picture's URL. */
            avatar?: string;
        };
        /** @description The commands that the chat apps offer for the bot. */
        CommandMenu: {
            /** @description In the order shown. */
            commands?: components["schemas"]["BotCommand"][];
        };
        /** @description One line of the menu. */
        BotCommand: {
            /** @description What the person sends, such as `/help`. */
            command: string;
            /** @description What it does. */
            description: string;
        };
        /** @description New content for a message. */
        EditRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description The id, as a string. A number is refused. */
            message_id: string;
            /** @description The position, which saves the server a look-up. */
            message_seq?: number;
            /** @description The new payload, as JSON text. For a card it is a [CardFrame](#schema-cardframe). */
            content_edit: string;
        };
        /** @description A card's payload, as it is first sent and as each edit replaces it. Any fault in it is `card_invalid`, without a reason. Other fields are kept. */
        CardFrame: {
            /**
             * @description A card.
             * @constant
             */
            type: 17;
            /** @description The profile's `card_version`, which is `1.5`. */
            card_version: string;
            /** @description `octo/v1` only displays. `octo/v2` adds inputs and `Action.Submit`. */
            profile: string;
            /** @description An Adaptive Card within the [CardProfile](#schema-cardprofile). Its ids are unique, and its links, in Markdown too, are absolute http(s) addresses. */
            card: {
                /**
                 * @description The kind of card.
                 * @constant
                 */
                type?: "AdaptiveCard";
                /** @description The same as `card_version`. */
                version?: string;
            } & {
                [key: string]: unknown;
            };
            /** @description Written by the server from all of the card's text, which so counts twice. */
            plain?: string;
            /** @description Who may press. Only the first frame's list counts. */
            visibles?: string[];
            /** @description In an edit it must be higher than the last one, or the answer is `card_seq_conflict`. The first send's is ignored, and a frame without one always wins. */
            card_seq?: number;
            /** @description Keeps an edit out of the card's list of revisions. */
            transient?: boolean;
            /** @description The look that the apps give the card. Later servers put `octo-chat/v1` on the cards that they make. */
            render_profile?: string;
        };
        /** @description A window of the queue. */
        EventsRequest: {
            /** @description Only events with a higher id. 0 is the start. */
            event_id?: number;
            /** @description 20 when absent; at most 100. */
            limit?: number;
            /** @description Seconds, at most 30, for which a later server holds an empty answer back. Others ignore it. */
            wait?: number;
        };
        /** @description Queued events. */
        EventPage: {
            /**
             * @description Success.
             * @constant
             */
            status: 1;
            /** @description Lowest id first. */
            results: components["schemas"]["QueuedEvent"][] | null;
        };
        /** @description The queue could not be read. */
        EventFailure: {
            /**
             * @description Failure.
             * @constant
             */
            status: 0;
            /** @description What went wrong. */
            msg?: string;
        };
        /** @description A message, or a happening with an `event_type`. */
        QueuedEvent: {
            /** @description Rises, jumps at a restart, and need not follow message order. */
            event_id: number;
            message?: components["schemas"]["EventMessage"];
            /** @description Such as `bot_joined_group`. With `card_action`, `event_data` is a [CardPress](#schema-cardpress). Later servers add `doc_comment_mention`, with a [DocCommentMention](#schema-doccommentmention), `bot_task`, with a [BotTask](#schema-bottask), and `bot_setting_updated`, after which the card profile must be fetched again. */
            event_type?: string;
            event_data?: components["schemas"]["EventData"];
        };
        /** @description A press of an `Action.Submit`. There is one for each message, button id and person, even after the acknowledgement. Any active member may press, unless the card's first frame has `visibles`. */
        CardPress: {
            /** @description The card. */
            message_id: string;
            /** @description The group or thread. In a DM it is the bot's own uid, so use `operator_uid`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description The button's `id`. */
            action_id: string;
            /** @description Who pressed. The server vouches for it. */
            operator_uid: string;
            /** @description The values by input id, or null if the app sent none. Choices and formats are checked; `isRequired`, lengths and ranges are not. A multiple choice is joined with commas. */
            inputs?: {
                [key: string]: string;
            } | null;
            /** @description The button's `data`, from the stored frame. */
            data?: {
                [key: string]: unknown;
            };
            /** @description The space of the group or of the DM. */
            space_id?: string;
            /** @description Chosen by the person's app. */
            client_token?: string;
            /** @description Seconds since 1970. */
            acted_at: number;
        };
        /** @description The facts of a happening. `event_type` decides which are there, and may add others. */
        EventData: {
            /** @description The group that the bot joined. */
            group_no?: string;
            /** @description Who added the bot. */
            operator?: string;
            /** @description That person's name. */
            operator_name?: string;
            /** @description `bot_setting` in `bot_setting_updated`, which has no values. */
            scope?: string;
        };
        /** @description A comment on a shared document mentions the bot. */
        DocCommentMention: {
            /** @description The document. */
            doc_id: string;
            /** @description The comment. */
            comment_id: string;
            /** @description Who wrote it. */
            from_uid: string;
            /** @description What they wrote. */
            text: string;
            /** @description Where to open it. */
            url?: string;
        };
        /** @description Work that another system hands to the bot. It also has a free-form `context`, and may have `metadata`. */
        BotTask: {
            /** @description That system, as the operator named it. */
            source: string;
            /** @description The kind of work. */
            task_type: string;
            /** @description What to do. */
            prompt: string;
            /** @description For whom, by that system's word. */
            actor_uid?: string;
            /** @description The same for tasks that belong together. */
            session_key?: string;
            /** @description The same for a task that is handed over again. */
            idempotency_key?: string;
        };
        /** @description A message as the chat apps get it. It has more fields, which only they need. */
        ShownMessage: {
            /**
             * Format: int64
             * @description The message's id.
             */
            message_id: string;
            /** @description The position in the channel. */
            message_seq: number;
            /** @description Empty for a system notice. */
            from_uid: string;
            /** @description Seconds since 1970. */
            timestamp: number;
            /** @description Seconds after `timestamp` at which the apps hide it. */
            expire?: number;
            /** @description The content as it was first sent, not in base64. An edit does not change it. */
            payload: {
                [key: string]: unknown;
            } | null;
            /** @description What has happened to the message since it was sent. Absent if nothing has. */
            message_extra?: {
                /** @description The whole payload of the last edit, which the apps show in place of `payload`. */
                content_edit?: {
                    [key: string]: unknown;
                };
                /** @description When that was, in seconds since 1970. */
                edited_at?: number;
            };
            /** @description Absent if nobody has reacted. */
            reactions?: components["schemas"]["Reaction"][];
        };
        /** @description One person's emoji on a message. */
        Reaction: {
            /** @description Rises with each reaction in the conversation. */
            seq?: number;
            /** @description Who reacted. */
            uid: string;
            /** @description That person's name. */
            name?: string;
            /** @description The emoji. */
            emoji: string;
            /** @description 1 if it was taken back. */
            is_deleted?: number;
            /** @description When, in the server's zone. */
            created_at?: string;
        };
        /** @description A queued message. A DM has no channel fields. */
        EventMessage: {
            /**
             * Format: int64
             * @description The message's id.
             */
            message_id: string;
            /** @description The position in the channel. */
            message_seq: number;
            /** @description The sender. */
            from_uid: string;
            /** @description The group or thread. */
            channel_id?: string;
            /** @description 2 group, 5 thread. */
            channel_type?: number;
            /** @description Seconds since 1970. */
            timestamp: number;
            /** @description The content as its sender wrote it, or `null` when that was not a JSON object. */
            payload: {
                [key: string]: unknown;
            } | null;
        };
        /** @description A group to make. */
        CreateGroupRequest: {
            /** @description Without one, the server joins the members' names. */
            name?: string;
            /** @description 1 to 200 people's uids. */
            members: string[];
            /** @description The person who will own it. Default: the first member. */
            creator?: string;
            /** @description Default: the bot's first space. */
            space_id?: string;
        };
        /** @description A new group. */
        CreatedGroup: {
            /** @description The group's id. */
            group_no: string;
            /** @description The group's name. */
            name: string;
            /** @description People who were left out. */
            skipped_members?: string[];
        };
        /** @description The fields to change: at least one. */
        UpdateGroupRequest: {
            /** @description The new name. */
            name?: string;
            /** @description The new notice. Empty clears it. */
            notice?: string;
        };
        /** @description A change that was made. */
        GroupUpdated: {
            /** @description Always true. */
            ok: boolean;
        };
        /** @description Whether the bot answers unaddressed talk in a group. */
        MentionPreference: {
            /** @description True when the bot's owner asked for it and the group allows it. */
            effective: boolean;
            /** @description 1 when the group allows it. */
            group_allow_no_mention: number;
            /** @description `effective`, as 0 or 1. */
            no_mention: number;
        };
        /** @description Conversations whose names match. */
        TargetMatches: {
            /** @description The matches. */
            candidates: components["schemas"]["TargetCandidate"][];
            /** @description How many are listed, not how many exist. */
            total: number;
            /** @description Whether more match. */
            truncated: boolean;
        };
        /** @description A group or thread. */
        TargetCandidate: {
            /** @description `group` or `thread`. */
            kind: string;
            /** @description The id to send to. */
            channel_id: string;
            /** @description 2 group, 5 thread. */
            channel_type: number;
            /** @description Its name. */
            name: string;
            /** @description The group, or the thread's parent. */
            group_no: string;
            /** @description A thread's id. */
            short_id?: string;
            /** @description The name of a thread's group. */
            parent_name?: string;
        };
        /** @description People to add or remove. */
        MembersRequest: {
            /** @description At least one uid; to add, at most 200. */
            members: string[];
        };
        /** @description The outcome of adding. */
        MembersAdded: {
            /** @description Always true. */
            ok: boolean;
            /** @description How many were not members before. */
            added: number;
            /** @description Bots that were left out. */
            skipped_bots?: string[];
        };
        /** @description The outcome of removing. */
        MembersRemoved: {
            /** @description Always true. */
            ok: boolean;
            /** @description How many were removed. */
            removed: number;
        };
        /** @description A whole document. */
        MarkdownRequest: {
            /** @description At most 10,240 bytes by default. Empty clears a GROUP.md; a THREAD.md cannot be blank. */
            content: string;
        };
        /** @description A document after a write. */
        MarkdownVersion: {
            /** @description The new version. */
            version: number;
        };
        /** @description A thread to make. */
        CreateThreadRequest: {
            /** @description 1 to 100 characters. */
            name: string;
            /**
             * Format: int64
             * @description The message that it starts from. It must be sent as a bare number.
             */
            source_message_id?: string;
        };
        /** @description A side conversation in a group. Its times are `YYYY-MM-DD hh:mm:ss` in the server's zone. */
        Thread: {
            /** @description The thread's id within its group. */
            short_id: string;
            /** @description The parent group. */
            group_no: string;
            /** @description The parent's name. */
            group_name?: string;
            /** @description `<group_no>____<short_id>`. */
            channel_id: string;
            /** @description Always 5. */
            channel_type: number;
            /** @description The thread's name. */
            name: string;
            /** @description Who made it. */
            creator_uid: string;
            /**
             * Format: int64
             * @description The message that it started from.
             */
            source_message_id?: string;
            /** @description 1 active, 2 archived. */
            status: number;
            /** @description How many take part. */
            member_count?: number;
            /** @description How many messages it has. */
            message_count?: number;
            /** @description A preview of the newest message. */
            last_message_content?: string;
            /** @description Who wrote that. */
            last_message_sender_name?: string;
            /** @description When; before any message, when the thread was made. */
            last_message_at?: string;
            /** @description Whether it has a THREAD.md. */
            has_thread_md?: boolean;
            /** @description That document's version. */
            thread_md_version?: number;
            /** @description When it last changed, or empty. */
            thread_md_updated_at?: string;
            /** @description A person's own setting; `null` for a bot. */
            mute?: number | null;
            /** @description When it was made. */
            created_at?: string;
            /** @description When it last changed. */
            updated_at?: string;
        };
        /** @description A page of threads. */
        ThreadPage: {
            /** @description How many there are in all. */
            count: number;
            /** @description This page. */
            list: components["schemas"]["Thread"][] | null;
        };
        /** @description A participant in a thread. */
        ThreadMember: {
            /** @description The participant's id. */
            uid: string;
            /** @description The display name. */
            name: string;
            /** @description 0 participant, 1 creator. */
            role: number;
            /** @description When they joined, in the server's zone. */
            created_at?: string;
        };
        /** @description The users to look up. */
        UsersRequest: {
            /** @description 1 to 200, each once. */
            uids: string[];
        };
        /** @description The users that were asked for. */
        UserBatch: {
            /** @description Those who exist. */
            users: components["schemas"]["BatchUser"][] | null;
            /** @description Unknown, disabled or closed accounts. */
            missing_uids: string[] | null;
        };
        /** @description A person or bot whose account is in use. */
        BatchUser: {
            /** @description As it was asked for. */
            uid: string;
            /** @description The display name. */
            name: string;
            /** @description 1 for an account in use. */
            status?: number;
            /** @description 1 for a bot. */
            robot?: number;
        };
        /** @description A member of a space. */
        SpacePrincipal: {
            /** @description The user's id, as the server spells it. */
            uid: string;
            /** @description `human` or `user_bot`. */
            principal_type: string;
        };
        /** @description What a bot's owner lets it do in their name. */
        OwnerGrant: {
            /** @description The owner. */
            grantor_uid: string;
            /** @description `ACTIVE`, `PAUSED`, `EXPIRED` or `REVOKED`. */
            grant_state: string;
            /** @description The owner's main switch. */
            global_enabled?: boolean;
            /** @description `ALL`, or nothing. */
            scopes?: string[] | null;
            /** @description The version of the grant. */
            policy_version?: number;
            /** @description When it ends. */
            expires_at?: string;
        };
        /** @description A person or bot in a space. */
        SpaceMember: {
            /** @description The user's id. */
            uid: string;
            /** @description The display name. */
            name: string;
            /** @description 1 for a bot. */
            robot: number;
        };
        /** @description A file in a form. */
        UploadRequest: {
            /**
             * Format: binary
             * @description The bytes, with a file name.
             */
            file: Blob;
        };
        /** @description A stored file. */
        UploadedFile: {
            /** @description What to put in a payload: absolute, or `file/preview/…`. */
            url: string;
            /** @description The file's name. */
            name: string;
            /** @description Its size in bytes. */
            size: number;
        };
        /** @description Permission to store one file. */
        PresignedUpload: {
            /** @description Always `PUT`. */
            method: string;
            /** @description The signed address in storage. */
            uploadUrl: string;
            /** @description What to put in a payload afterwards. */
            downloadUrl: string;
            /** @description The `Content-Type` that was signed. */
            contentType: string;
            /** @description The `Content-Disposition` that was signed. It carries the name. */
            contentDisposition?: string;
            /** @description The path in storage. */
            key: string;
            /** @description Seconds for which the address is good. */
            expiresIn?: number;
            /** @description When it ends, in seconds since 1970. */
            expiredTime?: number;
            /** @description The size that was signed. */
            maxFileSize?: number;
        };
        /** @description Temporary access to COS. */
        UploadCredentials: {
            /** @description The bucket. */
            bucket: string;
            /** @description Its region. */
            region: string;
            /** @description The one path that may be written. */
            key: string;
            credentials: components["schemas"]["StorageKeys"];
            /** @description When the keys start, in seconds since 1970. */
            startTime: number;
            /** @description When they end. */
            expiredTime: number;
            /** @description Where the file will be served, or empty. */
            cdnBaseUrl?: string;
        };
        /** @description A temporary COS key. */
        StorageKeys: {
            /** @description The id. */
            tmpSecretId: string;
            /** @description The secret. */
            tmpSecretKey: string;
            /** @description The session. */
            sessionToken: string;
        };
        /** @description A change that was made. */
        VoiceDone: {
            /** @description Always 200. */
            status: number;
            /** @description Always `ok`. */
            msg?: string;
        };
        /** @description A speech vocabulary. */
        VoiceContext: {
            /** @description Always 200. */
            status?: number;
            /** @description Whether there is one. */
            has_context: boolean;
            /** @description The text, or empty. */
            context: string;
            /** @description When it last changed, or empty. */
            updated_at?: string;
        };
        /** @description A whole vocabulary. */
        VoiceContextRequest: {
            /** @description 1 to 10,000 characters by default. */
            context: string;
        };
        /** @description A recording in a form. */
        TranscribeRequest: {
            /**
             * Format: binary
             * @description The recording, with a file name.
             */
            audio: Blob;
            /**
             * @description `edit` (the default) lets the service tidy the text; `append` does not.
             * @enum {string}
             */
            mode?: "edit" | "append";
        };
        /** @description The speech service's answer, which may have more fields. */
        Transcript: {
            /** @description 200. */
            status?: number;
            /** @description What was said. */
            text: string;
        };
        /** @description What narrows a search. */
        SearchFilters: {
            /** @description At most 50 uids. */
            sender_ids?: string[];
            /** @description RFC 3339, or `YYYY-MM-DD` for the start of that day in China. */
            sent_at_from?: string;
            /** @description RFC 3339, or `YYYY-MM-DD` for the end of that day in China. */
            sent_at_to?: string;
        };
        /** @description A search in one conversation. */
        SearchRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description At most 64 characters. */
            keyword?: string;
            filters?: components["schemas"]["SearchFilters"];
            /**
             * @description Default `time_desc`. `relevance` needs a keyword, and gives the newest first too.
             * @enum {string}
             */
            sort?: "time_desc" | "time_asc" | "relevance";
            /** @description 1 to 100; 20 when absent. */
            page_size?: number;
            /** @description The last page's `next_cursor`. */
            cursor?: string;
            /** @description Search as this user, who must have granted it. */
            on_behalf_of?: string;
        };
        /** @description A listing of images and videos. */
        SearchMediaRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            filters?: components["schemas"]["SearchFilters"];
            /**
             * @description Default `time_desc`.
             * @enum {string}
             */
            sort?: "time_desc" | "time_asc";
            /** @description 1 to 100; 20 when absent. */
            page_size?: number;
            /** @description The last page's `next_cursor`. */
            cursor?: string;
            /** @description Search as this user, who must have granted it. */
            on_behalf_of?: string;
        };
        /** @description A window around a message. */
        SearchAroundRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description The message in the middle. */
            anchor_message_id: string;
            filters?: components["schemas"]["SearchFilters"];
            /** @description For each side: 1 to 100; 20 when absent. */
            page_size?: number;
            /** @description Search as this user, who must have granted it. */
            on_behalf_of?: string;
        };
        /** @description What narrows a search of every conversation. */
        GlobalSearchFilters: {
            /** @description At most 50 uids. */
            sender_ids?: string[];
            /** @description RFC 3339, or `YYYY-MM-DD` for the start of that day in China. */
            sent_at_from?: string;
            /** @description RFC 3339, or `YYYY-MM-DD` for the end of that day in China. */
            sent_at_to?: string;
            /** @description Only conversations that these people are in. At most 50. */
            member_uids?: string[];
            /** @description Only these conversations. */
            channel_ids?: components["schemas"]["ChannelAddress"][];
            /** @description Only these kinds of conversation. */
            channel_types?: components["schemas"]["ChannelType"][];
            /** @description Only these payload types. */
            content_types?: number[];
        };
        /** @description What narrows a search of every file. */
        GlobalFileFilters: {
            /** @description At most 50 uids. */
            sender_ids?: string[];
            /** @description RFC 3339, or `YYYY-MM-DD` for the start of that day in China. */
            sent_at_from?: string;
            /** @description RFC 3339, or `YYYY-MM-DD` for the end of that day in China. */
            sent_at_to?: string;
            /** @description Only conversations that these people are in. At most 50. */
            member_uids?: string[];
            /** @description Only these conversations. */
            channel_ids?: components["schemas"]["ChannelAddress"][];
            /** @description Only these kinds of conversation. */
            channel_types?: components["schemas"]["ChannelType"][];
            /** @description Extensions, without the dot. Only a file whose payload has `extension` in lower case matches. */
            file_exts?: string[];
            /** @description In bytes. */
            file_size_min?: number;
            /** @description In bytes. */
            file_size_max?: number;
        };
        /** @description A search of every conversation. */
        GlobalSearchRequest: {
            /** @description At most 64 characters. */
            keyword?: string;
            filters?: components["schemas"]["GlobalSearchFilters"];
            /**
             * @description Default `time_desc`. `relevance` needs a keyword, and gives the newest first too.
             * @enum {string}
             */
            sort?: "time_desc" | "time_asc" | "relevance";
            /** @description 1 to 100; 20 when absent. */
            page_size?: number;
            /** @description The last page's `next_cursor`. */
            cursor?: string;
            /** @description Search as this user, who must have granted it. */
            on_behalf_of?: string;
        };
        /** @description A search of every file. */
        GlobalFileSearchRequest: {
            /** @description At most 64 characters. */
            keyword?: string;
            filters?: components["schemas"]["GlobalFileFilters"];
            /**
             * @description Default `time_desc`. `relevance` needs a keyword, and gives the newest first too.
             * @enum {string}
             */
            sort?: "time_desc" | "time_asc" | "relevance";
            /** @description 1 to 100; 20 when absent. */
            page_size?: number;
            /** @description The last page's `next_cursor`. */
            cursor?: string;
            /** @description Search as this user, who must have granted it. */
            on_behalf_of?: string;
        };
        /** @description A search that is counted by conversation. */
        GroupSearchRequest: {
            /** @description At most 64 characters. */
            keyword?: string;
            /** @description Any number. The answer repeats it. */
            sequence?: number;
            filters?: components["schemas"]["GlobalSearchFilters"];
            /** @description Search as this user, who must have granted it. */
            on_behalf_of?: string;
        };
        /** @description Where a search goes on. */
        Pagination: {
            /** @description Whether there is another page. */
            has_more: boolean;
            /** @description Its cursor, or empty. */
            next_cursor: string;
        };
        /** @description A page of messages that match. */
        MessageHitPage: {
            /** @description The hits. */
            data: components["schemas"]["MessageHit"][];
            pagination: components["schemas"]["Pagination"];
        };
        /** @description A page of messages and files that match. */
        MixedHitPage: {
            /** @description The hits. */
            data: components["schemas"]["MixedHit"][];
            pagination: components["schemas"]["Pagination"];
        };
        /** @description A page of files that match. */
        FileHitPage: {
            /** @description The hits. */
            data: components["schemas"]["FileHit"][];
            pagination: components["schemas"]["Pagination"];
        };
        /** @description A page of images and videos that match. */
        MediaHitPage: {
            /** @description The hits. */
            data: components["schemas"]["MediaHit"][];
            pagination: components["schemas"]["Pagination"];
        };
        /** @description The conversations that match. */
        GroupHitPage: {
            data: components["schemas"]["GroupHits"];
            pagination: components["schemas"]["Pagination"];
        };
        /** @description A message that matches. */
        MessageHit: {
            /** @description The message's id, as a string. */
            message_id: string;
            /** @description The position in the channel. */
            message_seq: number;
            /** @description `text`, `forward`, `image` or `video`. */
            message_kind: string;
            /** @description The text around the match, which is between `<mark>` tags. Nothing is escaped, so never render it as HTML. */
            snippet?: string;
            /** @description The sender's uid. */
            sender_id: string;
            /** @description The sender's name. */
            sender_name?: string;
            /** @description The sender's picture, relative to the API. */
            sender_avatar_url?: string;
            /** @description RFC 3339. */
            sent_at: string;
            /** @description The conversation; in a DM, the other party. */
            channel_id: string;
            /** @description 1 DM, 2 group, 5 thread. */
            channel_type?: number;
            outer_preview?: components["schemas"]["ForwardPreview"];
            /** @description The messages in a forward. */
            inner_messages?: components["schemas"]["ForwardedHit"][];
            rich_text?: components["schemas"]["RichTextHit"];
            /** @description An image, or the cover of a video. */
            thumb_url?: string;
            /** @description A video. */
            video_url?: string;
            /** @description In pixels. */
            width?: number;
            /** @description In pixels. */
            height?: number;
            /** @description The length of a video. */
            duration_ms?: number;
        };
        /** @description The outside of a forward. */
        ForwardPreview: {
            /** @description How many messages it holds. */
            child_count: number;
        };
        /** @description A message inside a forward. */
        ForwardedHit: {
            /** @description The message's id, as a string. */
            message_id: string;
            /** @description Its payload type. */
            type: number;
            /** @description Its text. */
            search_text?: string;
            /** @description The sender's uid. */
            sender_id?: string;
            /** @description The sender's name. */
            sender_name?: string;
            /** @description RFC 3339. */
            sent_at?: string;
        };
        /** @description The content of a rich text. */
        RichTextHit: {
            /** @description Its parts, in order. */
            content: components["schemas"]["RichTextBlock"][] | null;
            /** @description The same as plain text. */
            plain?: string;
            mention?: components["schemas"]["RichTextMention"];
        };
        /** @description A part of a rich text. */
        RichTextBlock: {
            /** @description `text`, `image` or `file`. */
            type: string;
            /** @description The words. */
            text?: string;
            /** @description The image or file. */
            url?: string;
            /** @description In pixels. */
            width?: number;
            /** @description In pixels. */
            height?: number;
            /** @description In bytes. */
            size?: number;
            /** @description The file's name. */
            name?: string;
            /** @description Its extension. */
            extension?: string;
            /** @description Its media type. */
            mime?: string;
            /** @description Its caption. */
            caption?: string;
        };
        /** @description Whom a rich text mentions. */
        RichTextMention: {
            /** @description Each mention by name. */
            entities?: components["schemas"]["MentionSpan"][];
            /** @description 1 for everyone. */
            all?: number;
            /** @description 1 for every person. */
            humans?: number;
            /** @description 1 for every bot. */
            ais?: number;
        };
        /** @description A mention in a text. */
        MentionSpan: {
            /** @description Who is meant. */
            uid: string;
            /** @description Where it starts, in UTF-16 units. */
            offset: number;
            /** @description Its length, the `@` included. */
            length: number;
        };
        /** @description A message or a file. */
        MixedHit: {
            /** @description `message` or `file`: the field that is set. */
            result_type: string;
            /** @description RFC 3339. */
            sorted_at: string;
            message?: components["schemas"]["MessageHit"];
            file?: components["schemas"]["FileHit"];
        };
        /** @description A file that matches. */
        FileHit: {
            /** @description The message's id, as a string. */
            message_id: string;
            /** @description The position in the channel. */
            message_seq: number;
            /** @description The file's name. */
            file_name: string;
            /** @description Its size. */
            file_size_bytes?: number;
            /** @description Its extension. */
            file_ext?: string;
            /** @description The payload's `url`. */
            download_url?: string;
            /** @description Always `null`. */
            preview_url?: string | null;
            /** @description The sender's uid. */
            sender_id: string;
            /** @description The sender's name. */
            sender_name?: string;
            /** @description The sender's picture, relative to the API. */
            sender_avatar_url?: string;
            /** @description RFC 3339. */
            sent_at: string;
            /** @description The conversation. */
            channel_id?: string;
            /** @description 1 DM, 2 group, 5 thread. */
            channel_type?: number;
        };
        /** @description An image or a video. */
        MediaHit: {
            /** @description The message's id, as a string. */
            message_id: string;
            /** @description The position in the channel. */
            message_seq: number;
            /** @description `image` or `video`. */
            media_kind: string;
            /** @description An image, or the cover of a video. */
            thumb_url?: string;
            /** @description A video. */
            video_url?: string;
            /** @description In pixels. */
            width?: number;
            /** @description In pixels. */
            height?: number;
            /** @description The length of a video. */
            duration_ms?: number;
            /** @description The sender's uid. */
            sender_id: string;
            /** @description The sender's name. */
            sender_name?: string;
            /** @description RFC 3339. */
            sent_at: string;
            /** @description `YYYY-MM`. */
            month_bucket: string;
        };
        /** @description A message and its neighbours. */
        MessageWindow: {
            /** @description Earlier messages, oldest first. */
            before: components["schemas"]["MessageHit"][] | null;
            anchor: components["schemas"]["MessageHit"];
            /** @description Later messages, oldest first. */
            after: components["schemas"]["MessageHit"][] | null;
            /** @description Whether earlier ones exist. */
            has_more_before: boolean;
            /** @description Whether later ones exist. */
            has_more_after: boolean;
        };
        /** @description Matches, counted by conversation. */
        GroupHits: {
            /** @description Repeats the request. */
            sequence: number;
            /** @description This search's id in the server's log. */
            query_id: string;
            /** @description How many conversations match. */
            total_groups: number;
            /** @description Whether that is an estimate. */
            total_groups_approx: boolean;
            /** @description The conversations. */
            groups: components["schemas"]["GroupHit"][];
        };
        /** @description A conversation with matches. */
        GroupHit: {
            /** @description The conversation. */
            channel_id: string;
            /** @description 1 DM, 2 group, 5 thread. */
            channel_type: number;
            /** @description The group, or the thread's parent. */
            parent_group_no?: string;
            /** @description The group's or the other party's name. */
            group_name: string;
            /** @description A thread's id. */
            thread_id?: string;
            /** @description A thread's name. */
            thread_name?: string;
            /** @description How many messages match. */
            match_count: number;
            /** @description Whether that is an estimate. */
            match_count_approx: boolean;
            /** @description The newest match, in RFC 3339. */
            latest_at: string;
            /** @description Some of the matches. */
            preview: components["schemas"]["MessageHit"][] | null;
        };
        /** @description The Adaptive Cards that the server accepts. */
        CardProfile: {
            /** @description Whether bots may send cards. */
            enabled: boolean;
            /** @description The Adaptive Cards version. */
            card_version: string;
            /** @description The values for a payload's `profile`. */
            profiles: string[];
            /** @description The display elements. */
            elements: string[];
            /** @description The input elements. */
            inputs: string[];
            /** @description The actions that need no callback. */
            actions: string[];
            limits: components["schemas"]["CardLimits"];
            config?: components["schemas"]["CardSwitches"];
            templating?: components["schemas"]["CardTemplating"];
        };
        /** @description On later servers, the cards that the server can fill in from a template of its own. */
        CardTemplating: {
            /** @description Whether it can. */
            supported?: boolean;
            /** @description The form in which a bot names a template: `template-ref/v1`. */
            wire?: string;
            /** @description Those that a bot may send. */
            templates?: components["schemas"]["CardTemplate"][] | null;
        };
        /** @description One template. It also has `views`, which name its states and buttons. */
        CardTemplate: {
            /** @description Its name. */
            id?: string;
            /** @description Its version. */
            version?: string;
        };
        /** @description On later servers, what this bot's owner lets it send. Any other card is refused as `card_invalid`. */
        CardSwitches: {
            /** @description Any card at all. */
            card_enabled?: boolean;
            /** @description Cards of the profile `octo/v1`. */
            display_enabled?: boolean;
            /** @description Cards of the profile `octo/v2`. Never without `display_enabled`. */
            interaction_enabled?: boolean;
            /** @description The server's own template for a model's reasoning. */
            reasoning_enabled?: boolean;
            /** @description That template, if it is allowed. */
            reasoning_template_ref?: {
                /** @description Its name. */
                id?: string;
                /** @description Its version. */
                version?: string;
            } | null;
        };
        /** @description The bounds on a card. */
        CardLimits: {
            /** @description The whole payload. */
            max_payload_bytes: number;
            /** @description The number of elements. */
            max_nodes: number;
            /** @description Their nesting. */
            max_depth: number;
            /** @description One input's value. */
            max_input_text_bytes?: number;
            /** @description All of the values. */
            max_inputs_bytes?: number;
            /** @description The text of a copy action. */
            max_copy_text_bytes?: number;
        };
        /** @description One message. */
        MessageAddress: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description The id, as a string. */
            message_id: string;
        };
        /** @description The outcome of erasing. */
        RevisionsCleared: {
            /** @description How many versions were erased. */
            cleared: number;
        };
        /** @description A person's leave to act for them. */
        PersonaGrant: {
            /** @description The person. */
            grantor_uid: string;
            /** @description How they want the bot to write. */
            persona_prompt: string;
            /** @description Whether the grant is in force. */
            active: boolean;
            /** @description Whether it covers every conversation. */
            global_enabled: boolean;
        };
        /** @description A secret to look up. */
        SecretRequest: {
            /** @description Its id or name. */
            query: string;
        };
        /** @description A secret with its value. */
        Secret: {
            /** @description Its id. */
            secret_id: string;
            /** @description The value, in clear. */
            value: string;
        };
        /** @description A secret without its value. */
        SecretCandidate: {
            /** @description Its id. */
            secret_id: string;
            /** @description Its name. */
            display_name: string;
            /** @description What it is for. */
            kind?: string;
            /** @description The value, mostly hidden. */
            masked?: string;
            /** @description When it was made. */
            created_at?: string;
            /** @description When it last changed. */
            updated_at?: string;
            /** @description When it was last resolved. */
            last_used_at?: string;
        };
        /** @description A webhook to make. */
        CreateWebhookRequest: {
            /** @description The sender's name. Without one, the server makes one up. */
            name?: string;
            /** @description The picture's URL. Only an admin may set it. */
            avatar?: string;
            /** @description Whether a call may mention every person. */
            allow_mention_all?: boolean;
            /** @description Whether a call may mention every bot. */
            allow_mention_bots?: boolean;
            /** @description Members whom each message mentions. */
            mention_uids?: string[];
        };
        /** @description The fields to change. */
        UpdateWebhookRequest: {
            /** @description The sender's name. */
            name?: string;
            /** @description 0 off, 1 on. */
            status?: number;
            /** @description The picture's URL. Only an admin may set it. */
            avatar?: string;
            /** @description Whether a call may mention every person. */
            allow_mention_all?: boolean;
            /** @description Whether a call may mention every bot. */
            allow_mention_bots?: boolean;
            /** @description Members whom each message mentions. */
            mention_uids?: string[];
        };
        /** @description An address through which another system posts. */
        Webhook: {
            /** @description Its id, which is also the `from_uid` of its messages. */
            webhook_id: string;
            /** @description The group. */
            group_no: string;
            /** @description The thread, if it posts in one. */
            thread_short_id?: string;
            /** @description The sender's name. */
            name: string;
            /** @description The picture's URL, or empty. */
            avatar?: string;
            /** @description Who made it. */
            creator_uid: string;
            /** @description 0 off, 1 on. */
            status: number;
            /** @description 1 when a call may mention every person. */
            allow_mention_all?: number;
            /** @description 1 when a call may mention every bot. */
            allow_mention_bots?: number;
            /** @description Members whom each message mentions. */
            mention_uids?: string[];
            /** @description Seconds since 1970; 0 is never. */
            last_used_at?: number;
            /** @description How often it was called. */
            call_count?: number;
            /** @description Seconds since 1970. */
            created_at: number;
        };
        /** @description A webhook and the way to call it. */
        WebhookWithToken: components["schemas"]["Webhook"] & components["schemas"]["WebhookAccess"];
        /** @description The way to call a webhook. Anyone who has it can post. */
        WebhookAccess: {
            /** @description The secret in each address. */
            token: string;
            /** @description The path to POST to, under the API's address. */
            url: string;
            /** @description The path for each format, such as `github`. */
            urls?: {
                [key: string]: string;
            };
            /** @description How to set up each format. */
            adapter_examples?: components["schemas"]["WebhookGuide"][];
        };
        /** @description How to connect one kind of system. */
        WebhookGuide: {
            /** @description The format. */
            key: string;
            /** @description Its name. */
            title: string;
            /** @description What it does. */
            description: string;
            /** @description The path to POST to. */
            url: string;
            /** @description The media type to send. */
            content_type: string;
            auth: components["schemas"]["WebhookAuth"];
            /** @description What to do in that system. */
            steps: string[];
        };
        /** @description How a caller proves itself. */
        WebhookAuth: {
            /** @description Such as `url_token`. */
            type: string;
            /** @description A header that must also be sent. */
            header?: string;
            /** @description What goes in it. */
            value_source?: string;
        };
        /** @description Webhooks. */
        WebhookList: {
            /** @description Each webhook. */
            list: components["schemas"]["Webhook"][];
        };
        /** @description Calls to a webhook. */
        WebhookDeliveryList: {
            /** @description Each call. */
            list: components["schemas"]["WebhookDelivery"][];
        };
        /** @description One call to a webhook. */
        WebhookDelivery: {
            /** @description 1 posted, 2 failed, 3 skipped. */
            status: number;
            /** @description Why it was not posted, or empty. */
            reason: string;
            /** @description What the caller was told. */
            http_status: number;
            /** @description The format, or `test`. */
            adapter: string;
            /** @description The size of the body. */
            byte_size: number;
            /**
             * Format: int64
             * @description The message, or 0.
             */
            message_id: string;
            /** @description Seconds since 1970. */
            created_at: number;
        };
        /** @description A test message. */
        WebhookTestResult: {
            /**
             * Format: int64
             * @description The message's id.
             */
            message_id: string;
            /** @description 0, which is success here. */
            status: number;
        };
        /** @description Where the bot is typing. */
        TypingRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description Show this user as typing, who must have granted it. */
            on_behalf_of?: string;
        };
    };
    responses: {
        /** @description Written. */
        MarkdownWritten: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "version": 1
                 *     }
                 */
                "application/json": components["schemas"]["MarkdownVersion"];
            };
        };
        /** @description The thread. */
        Thread: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "short_id": "2134465392314159104",
                 *       "group_no": "g1",
                 *       "group_name": "Architecture",
                 *       "channel_id": "g1____2134465392314159104",
                 *       "channel_type": 5,
                 *       "name": "Plans",
                 *       "creator_uid": "ann",
                 *       "status": 1,
                 *       "member_count": 2,
                 *       "message_count": 1,
                 *       "created_at": "2026-12-20 01:46:20"
                 *     }
                 */
                "application/json": components["schemas"]["Thread"];
            };
        };
        /** @description Stored. */
        Uploaded: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "url": "http://127.0.0.1:9000/chat/1797731495/3c3f1861.txt",
                 *       "name": "notes.txt",
                 *       "size": 5
                 *     }
                 */
                "application/json": components["schemas"]["UploadedFile"];
            };
        };
        /** @description Done. */
        VoiceDone: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "status": 200,
                 *       "msg": "ok"
                 *     }
                 */
                "application/json": components["schemas"]["VoiceDone"];
            };
        };
        /** @description A page of messages and files. */
        MixedHits: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "data": [
                 *         {
                 *           "result_type": "message",
                 *           "sorted_at": "2026-12-20T01:52:34Z",
                 *           "message": {
                 *             "message_id": "2134466936967172096",
                 *             "message_seq": 6,
                 *             "message_kind": "text",
                 *             "snippet": "<mark>kafka</mark> it is",
                 *             "sender_id": "ann",
                 *             "sender_name": "Ann",
                 *             "sent_at": "2026-12-20T01:52:34Z",
                 *             "channel_id": "g1",
                 *             "channel_type": 2
                 *           }
                 *         }
                 *       ],
                 *       "pagination": {
                 *         "has_more": false,
                 *         "next_cursor": ""
                 *       }
                 *     }
                 */
                "application/json": components["schemas"]["MixedHitPage"];
            };
        };
        /** @description A page of files. */
        FileHits: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "data": [
                 *         {
                 *           "message_id": "2134466936967172096",
                 *           "message_seq": 7,
                 *           "file_name": "kafka.pdf",
                 *           "sender_id": "ann",
                 *           "sent_at": "2026-12-20T01:52:34Z"
                 *         }
                 *       ],
                 *       "pagination": {
                 *         "has_more": false,
                 *         "next_cursor": ""
                 *       }
                 *     }
                 */
                "application/json": components["schemas"]["FileHitPage"];
            };
        };
        /** @description The webhooks, without their tokens. */
        Webhooks: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "list": [
                 *         {
                 *           "webhook_id": "iwh_31cc520f",
                 *           "group_no": "g1",
                 *           "name": "CI",
                 *           "creator_uid": "pip_bot",
                 *           "status": 1,
                 *           "created_at": 1797731495
                 *         }
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["WebhookList"];
            };
        };
        /** @description The webhook. */
        Webhook: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "webhook_id": "iwh_31cc520f",
                 *       "group_no": "g1",
                 *       "name": "CI",
                 *       "creator_uid": "pip_bot",
                 *       "status": 1,
                 *       "created_at": 1797731495
                 *     }
                 */
                "application/json": components["schemas"]["Webhook"];
            };
        };
        /** @description The webhook, with a token that is shown only now. */
        WebhookWithToken: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "webhook_id": "iwh_31cc520f",
                 *       "group_no": "g1",
                 *       "name": "CI",
                 *       "creator_uid": "pip_bot",
                 *       "status": 1,
                 *       "created_at": 1797731495,
                 *       "token": "example",
                 *       "url": "/v1/incoming-webhooks/iwh_31cc520f/example"
                 *     }
                 */
                "application/json": components["schemas"]["WebhookWithToken"];
            };
        };
        /** @description The latest calls, newest first. */
        WebhookDeliveries: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "list": [
                 *         {
                 *           "status": 1,
                 *           "reason": "",
                 *           "http_status": 200,
                 *           "adapter": "test",
                 *           "byte_size": 69,
                 *           "message_id": 2134466715105267700,
                 *           "created_at": 1797731496
                 *         }
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["WebhookDeliveryList"];
            };
        };
        /** @description The test message was accepted. */
        WebhookTested: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "message_id": 2134466715105267700,
                 *       "status": 0
                 *     }
                 */
                "application/json": components["schemas"]["WebhookTestResult"];
            };
        };
        /** @description The file is at `Location`. */
        Redirect: {
            headers: {
                /**
                 * @description The address in storage.
                 * @example http://127.0.0.1:9000/chat/1797731495/3c3f1861.txt
                 */
                Location: string;
                [name: string]: unknown;
            };
            content?: never;
        };
        /** @description `bot_unavailable`: the token is that of an app that is not published. */
        Unavailable: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
            };
        };
        /** @description `avatar_unsupported`: the bot is an avatar, which has only the routes that [register](#register) names. */
        NotForAvatars: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
            };
        };
        /** @description `404 page not found`, in plain text: the server is too old to have the route. */
        NoRoute: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "text/plain": never;
            };
        };
        /** @description The server found nothing or, in plain text, is too old to have the route. */
        RefusedOrNoRoute: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
                "text/plain": never;
            };
        };
        /** @description The server failed, such as with `auth_check_failed` when it could not check the token. */
        Failed: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
            };
        };
        /** @description Done. */
        Done: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "status": 200
                 *     }
                 */
                "application/json": components["schemas"]["Done"];
            };
        };
        /** @description The server refused or failed. */
        Refused: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
            };
        };
        /** @description `auth_failed`: no token, or a wrong one. */
        Unauthorized: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
            };
        };
        /** @description The message. */
        OneMessage: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "message_id": 2134466936967172000,
                 *       "message_seq": 7,
                 *       "from_uid": "ann",
                 *       "timestamp": 1797731300,
                 *       "payload": {
                 *         "type": 1,
                 *         "content": "Hello."
                 *       }
                 *     }
                 */
                "application/json": components["schemas"]["ShownMessage"];
            };
        };
        /** @description `err.shared.rate.limited`: over 500 requests a second (burst 1,000) from one address, or a route's own limit. The operator of a later server can also limit each bot, to 20 a second (burst 200) unless set otherwise. */
        RateLimited: {
            headers: {
                /** @description Seconds to wait. */
                "Retry-After"?: number;
                /** @description The size of the bucket. */
                "X-RateLimit-Limit"?: number;
                /** @description Requests left in the bucket. */
                "X-RateLimit-Remaining"?: number;
                /** @description `ip` or `uid`; `bot` for a later server's limit on each bot. */
                "X-RateLimit-Scope"?: string;
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["Refusal"];
            };
        };
    };
    parameters: {
        /** @description The group's id. */
        GroupNo: string;
        /** @description The thread's id within its group. */
        ShortId: string;
        /** @description The message's id. */
        MessageId: string;
        /** @description The event's id. */
        EventId: number;
        /** @description The webhook's id. */
        WebhookId: string;
        /** @description The file's path in storage, slashes included. */
        StoragePath: string;
        /** @description The name to save it under. Without one, the end of the path. A space in it becomes `+`. */
        DownloadName: string;
        /** @description The first part of the path in storage; `chat` when absent. */
        UploadType: string;
        /** @description The rest of the path, replacing any file there. Without it, the server picks a new one. */
        UploadPath: string;
        /** @description 50 when absent; at most 100. */
        DeliveryLimit: number;
    };
    requestBodies: {
        Members: {
            content: {
                /**
                 * @example {
                 *       "members": [
                 *         "zed"
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["MembersRequest"];
            };
        };
        Markdown: {
            content: {
                /**
                 * @example {
                 *       "content": "# Rules\n"
                 *     }
                 */
                "application/json": components["schemas"]["MarkdownRequest"];
            };
        };
        File: {
            content: {
                /**
                 * @example {
                 *       "file": "hello"
                 *     }
                 */
                "multipart/form-data": components["schemas"]["UploadRequest"];
            };
        };
        Search: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "keyword": "kafka"
                 *     }
                 */
                "application/json": components["schemas"]["SearchRequest"];
            };
        };
        NewWebhook: {
            content: {
                /**
                 * @example {
                 *       "name": "CI"
                 *     }
                 */
                "application/json": components["schemas"]["CreateWebhookRequest"];
            };
        };
        WebhookChange: {
            content: {
                /**
                 * @example {
                 *       "name": "Builds"
                 *     }
                 */
                "application/json": components["schemas"]["UpdateWebhookRequest"];
            };
        };
    };
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    register: {
        parameters: {
            query?: {
                /** @description Changes nothing, since the socket's token is the bot token. */
                force_refresh?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                /**
                 * @example {
                 *       "agent_platform": "OpenClaw",
                 *       "agent_version": "2026.9.6",
                 *       "plugin_version": "0.1.0"
                 *     }
                 */
                "application/json": components["schemas"]["RegisterRequest"];
            };
        };
        responses: {
            /** @description The bot's identity. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "robot_id": "pip_bot",
                     *       "name": "Pip",
                     *       "im_token": "bf_example",
                     *       "ws_url": "ws://127.0.0.1:5200",
                     *       "api_url": "http://127.0.0.1:8090",
                     *       "owner_uid": "olga",
                     *       "owner_channel_id": "olga"
                     *     }
                     */
                    "application/json": components["schemas"]["Registration"];
                };
            };
            /** @description `auth_failed` for a wrong token or an unpublished app; `im_token_failed` while the backend is down. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
        };
    };
    heartbeat: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            /** @description `send_failed` when the server cannot note it. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    setCommands: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "commands": [
                 *         {
                 *           "command": "/help",
                 *           "description": "Show help"
                 *         }
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["CommandMenu"];
            };
        };
        responses: {
            200: components["responses"]["Done"];
            /** @description `request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    sendMessage: {
        parameters: {
            query?: never;
            header?: {
                /** @description The space that a DM belongs to. Without it, the DM lands in the bot's first space. */
                "X-Space-ID"?: string;
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "payload": {
                 *         "type": 1,
                 *         "content": "hello"
                 *       }
                 *     }
                 */
                "application/json": components["schemas"]["SendRequest"];
            };
        };
        responses: {
            /** @description The message was accepted. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "message_id": 2134466134307410000,
                     *       "client_msg_no": "fb2a0e1b679b4e91",
                     *       "message_seq": 0
                     *     }
                     */
                    "application/json": components["schemas"]["SendResult"];
                };
            };
            /** @description `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `obo_not_authorized`, `card_disabled`, `card_invalid`, `card_obo_forbidden`; `query_failed` for an unknown group; `send_failed` while the message backend is down. For an app: `app_bot_dm_only`, `conversation_not_started`, `not_space_member`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    sendTyping: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2
                 *     }
                 */
                "application/json": components["schemas"]["TypingRequest"];
            };
        };
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `send_failed`; `query_failed` for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    sendReadReceipt: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "message_ids": [
                 *         "2134466528496488448"
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["ReadReceiptRequest"];
            };
        };
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `limit_exceeded`; `query_failed` for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    syncMessages: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "start_message_seq": 0,
                 *       "pull_mode": 0,
                 *       "limit": 20
                 *     }
                 */
                "application/json": components["schemas"]["SyncRequest"];
            };
        };
        responses: {
            /** @description One page of the log. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "start_message_seq": 0,
                     *       "end_message_seq": 0,
                     *       "pull_mode": 0,
                     *       "messages": [
                     *         {
                     *           "message_id": 2134465075379867600,
                     *           "message_idstr": "2134465075379867648",
                     *           "message_seq": 8,
                     *           "from_uid": "bob",
                     *           "channel_id": "g1",
                     *           "channel_type": 2,
                     *           "timestamp": 1797731105,
                     *           "payload": "eyJ0eXBlIjoxLCJjb250ZW50IjoiaGkifQ=="
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["SyncPage"];
                };
            };
            /** @description `not_group_member` (also for an unknown group), `not_friend`, `request_invalid`; `send_failed` while the message backend is down. For an app: `app_bot_dm_only`, `conversation_not_started`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getGroupMessage: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The message's id. */
                message_id: components["parameters"]["MessageId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["OneMessage"];
            /** @description `message.not_found`; `request_invalid` for a malformed id; `query_failed`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getThreadMessage: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
                /** @description The message's id. */
                message_id: components["parameters"]["MessageId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["OneMessage"];
            /** @description `message.not_found`; `request_invalid` for a malformed id; `query_failed`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getDirectMessage: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The other party. */
                peer_uid: string;
                /** @description The message's id. */
                message_id: components["parameters"]["MessageId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["OneMessage"];
            /** @description `message.not_found`; `request_invalid` for a malformed id; `query_failed`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    editMessage: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "message_id": "2134466361391222784",
                 *       "content_edit": "{\"type\":1,\"content\":\"edited\"}"
                 *     }
                 */
                "application/json": components["schemas"]["EditRequest"];
            };
        };
        responses: {
            200: components["responses"]["Done"];
            /** @description `message_not_found`, `message_not_delivered`, `message_edit_forbidden` for another's message, `request_invalid`, `card_disabled`, `card_invalid`, `card_seq_conflict`; `query_failed` for an unknown group; `store_failed` for more than 65,535 bytes. A revoked card is `message_not_found`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `group_disbanded`. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listGroups: {
        parameters: {
            query?: {
                /** @description Only this space's groups. */
                space_id?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The groups, or `null` when there are none. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example [
                     *       {
                     *         "group_no": "g1",
                     *         "name": "Architecture",
                     *         "space_id": "6a1f91cf54624ac98a60a2b5138d8c37"
                     *       }
                     *     ]
                     */
                    "application/json": components["schemas"]["GroupSummary"][] | null;
                };
            };
            /** @description `query_failed`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The group. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "group_no": "g1",
                     *       "name": "Architecture",
                     *       "notice": "",
                     *       "creator": "olga",
                     *       "status": 1,
                     *       "created_at": "2026-12-20T01:45:03Z"
                     *     }
                     */
                    "application/json": components["schemas"]["Group"];
                };
            };
            /** @description `not_group_member`, also for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listGroupMembers: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Every member, the bot included. `null` if the group emptied during the request. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example [
                     *       {
                     *         "uid": "olga",
                     *         "name": "Olga",
                     *         "role": 1,
                     *         "robot": 0,
                     *         "created_at": "2026-12-20T01:46:15Z"
                     *       }
                     *     ]
                     */
                    "application/json": components["schemas"]["GroupMember"][] | null;
                };
            };
            /** @description `not_group_member`, also for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getGroupMd: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The document. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "content": "# Rules\n",
                     *       "version": 1,
                     *       "updated_at": "2026-12-20T01:46:15Z",
                     *       "updated_by": "olga"
                     *     }
                     */
                    "application/json": components["schemas"]["MarkdownDocument"];
                };
            };
            /** @description `thread_channel_not_accepted` for a thread's id. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_group_member`, also for an unknown group. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    updateGroupMd: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Markdown"];
        responses: {
            200: components["responses"]["MarkdownWritten"];
            /** @description `content_too_large`, `thread_channel_not_accepted`; `query_failed` for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_group_member`, `not_group_admin` or `group_disbanded`. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    createGroup: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "name": "Launch",
                 *       "members": [
                 *         "ann",
                 *         "bob"
                 *       ],
                 *       "creator": "ann"
                 *     }
                 */
                "application/json": components["schemas"]["CreateGroupRequest"];
            };
        };
        responses: {
            /** @description The new group. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "group_no": "09e55360af37488da2895049dc6cd241",
                     *       "name": "Launch"
                     *     }
                     */
                    "application/json": components["schemas"]["CreatedGroup"];
                };
            };
            /** @description `request_invalid` without members, `limit_exceeded`, `member_not_human`, `user_not_found` for the creator; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    updateGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "name": "Launch",
                 *       "notice": "Be kind"
                 *     }
                 */
                "application/json": components["schemas"]["UpdateGroupRequest"];
            };
        };
        responses: {
            /** @description Changed. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "ok": true
                     *     }
                     */
                    "application/json": components["schemas"]["GroupUpdated"];
                };
            };
            /** @description `request_invalid` with neither field; `query_failed` for an unknown group; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_group_member`, `not_group_admin` or `group_disbanded`. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getMentionPreference: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The setting. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "effective": false,
                     *       "group_allow_no_mention": 1,
                     *       "no_mention": 0
                     *     }
                     */
                    "application/json": components["schemas"]["MentionPreference"];
                };
            };
            /** @description `not_group_member`, also for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    resolveTargets: {
        parameters: {
            query: {
                /** @description Part of a name. */
                name: string;
                /** @description Default `all`. */
                kind?: "all" | "group" | "thread";
                /** @description For each kind: 20 when absent; at most 50. */
                limit?: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The matches. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "candidates": [
                     *         {
                     *           "kind": "group",
                     *           "channel_id": "g1",
                     *           "channel_type": 2,
                     *           "name": "Architecture",
                     *           "group_no": "g1"
                     *         }
                     *       ],
                     *       "total": 1,
                     *       "truncated": false
                     *     }
                     */
                    "application/json": components["schemas"]["TargetMatches"];
                };
            };
            /** @description `request_invalid` without a name. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    addGroupMembers: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Members"];
        responses: {
            /** @description How many joined. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "ok": true,
                     *       "added": 1,
                     *       "skipped_bots": [
                     *         "quill_bot"
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["MembersAdded"];
                };
            };
            /** @description `request_invalid`, `limit_exceeded`, `member_not_human` when no uid is a person; `query_failed` for an unknown group; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_group_member` or `group_disbanded`. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    removeGroupMembers: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Members"];
        responses: {
            /** @description How many left. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "ok": true,
                     *       "removed": 1
                     *     }
                     */
                    "application/json": components["schemas"]["MembersRemoved"];
                };
            };
            /** @description `request_invalid`; `store_failed` for a non-member; `query_failed` for an unknown group; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_group_member`, `not_group_admin`, `group_disbanded`; `cannot_remove_privileged` for a manager or the creator. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listThreads: {
        parameters: {
            query?: {
                /** @description From 1. Either paging parameter changes the answer to a `ThreadPage`. */
                page_index?: number;
                /** @description At most 100. */
                page_size?: number;
            };
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description An array, or a page when one was asked for. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "count": 1,
                     *       "list": [
                     *         {
                     *           "short_id": "2134465392314159104",
                     *           "group_no": "g1",
                     *           "channel_id": "g1____2134465392314159104",
                     *           "channel_type": 5,
                     *           "name": "Plans",
                     *           "creator_uid": "ann",
                     *           "status": 1
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["Thread"][] | null | components["schemas"]["ThreadPage"];
                };
            };
            /** @description `not_group_member`; `request_invalid` for a malformed id; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    createThread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "name": "Plans"
                 *     }
                 */
                "application/json": components["schemas"]["CreateThreadRequest"];
            };
        };
        responses: {
            200: components["responses"]["Thread"];
            /** @description `not_group_member`; `request_invalid` for the name or a malformed id; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getThread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Thread"];
            /** @description `not_group_member`; `request_invalid` for a malformed id; `query_failed` for an unknown or deleted thread. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    deleteThread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`; `request_invalid` for a malformed id; `store_failed` for another's thread, or an unknown one. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listThreadMembers: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The participants. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example [
                     *       {
                     *         "uid": "ann",
                     *         "name": "Ann",
                     *         "role": 1,
                     *         "created_at": "2026-12-20 01:46:20"
                     *       }
                     *     ]
                     */
                    "application/json": components["schemas"]["ThreadMember"][] | null;
                };
            };
            /** @description `not_group_member`; `request_invalid` for a malformed id. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    joinThread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`; `request_invalid` for a malformed id; `store_failed` for an unknown thread. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    leaveThread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`; `request_invalid` for a malformed id; `store_failed` for the bot's own thread, or an unknown one. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    archiveThread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`; `request_invalid` for a malformed id; `store_failed` without the right, or for an unknown thread. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getThreadMd: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The document. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "content": "# Plans",
                     *       "version": 1,
                     *       "updated_at": "2026-12-20T01:46:21Z",
                     *       "updated_by": "ann"
                     *     }
                     */
                    "application/json": components["schemas"]["MarkdownDocument"];
                };
            };
            /** @description `not_group_member`; `request_invalid` for a malformed id; `app_bot_unsupported` for an app. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    updateThreadMd: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Markdown"];
        responses: {
            200: components["responses"]["MarkdownWritten"];
            /** @description `not_group_member`, `content_too_large`; `request_invalid` for blank content; `store_failed` for an unknown thread. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_group_admin` or `group_disbanded`. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listEvents: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "event_id": 0,
                 *       "limit": 20
                 *     }
                 */
                "application/json": components["schemas"]["EventsRequest"];
            };
        };
        responses: {
            /** @description The events, or a failure: that also has HTTP status 200. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "status": 1,
                     *       "results": [
                     *         {
                     *           "event_id": 1000028,
                     *           "message": {
                     *             "message_id": 2134465979214631000,
                     *             "message_seq": 10,
                     *             "from_uid": "ann",
                     *             "timestamp": 1797731320,
                     *             "payload": {
                     *               "type": 1,
                     *               "content": "hello"
                     *             }
                     *           }
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["EventPage"] | components["schemas"]["EventFailure"];
                };
            };
            /** @description `request_invalid` without a body. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    ackEvent: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The event's id. */
                event_id: components["parameters"]["EventId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            /** @description `request_invalid` for an id that is not a number. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getUser: {
        parameters: {
            query: {
                /** @description The user's bare id. */
                uid: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The user. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "uid": "ann",
                     *       "name": "Ann",
                     *       "avatar": "http://127.0.0.1:8090/users/ann/avatar"
                     *     }
                     */
                    "application/json": components["schemas"]["User"];
                };
            };
            /** @description `request_invalid` without a uid. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            /** @description An unknown user, on the older generation. */
            404: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            /** @description `query_failed` for an unknown user. */
            500: components["responses"]["Refused"];
        };
    };
    getUsers: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "uids": [
                 *         "ann",
                 *         "nobody"
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["UsersRequest"];
            };
        };
        responses: {
            /** @description Each uid is in one of the two lists. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "users": [
                     *         {
                     *           "uid": "ann",
                     *           "status": 1,
                     *           "name": "Ann",
                     *           "robot": 0
                     *         }
                     *       ],
                     *       "missing_uids": [
                     *         "nobody"
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["UserBatch"];
                };
            };
            /** @description `request_invalid` for no uid, a blank one or a repeated one; `limit_exceeded`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getSpacePrincipal: {
        parameters: {
            query: {
                /** @description The space. */
                space_id: string;
            };
            header?: never;
            path: {
                /** @description The user. */
                uid: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The user is in it. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "uid": "ann",
                     *       "principal_type": "human"
                     *     }
                     */
                    "application/json": components["schemas"]["SpacePrincipal"];
                };
            };
            /** @description `request_invalid` without a space. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `app_bot_unsupported`. */
            403: components["responses"]["Refused"];
            /** @description `user_not_found` if the user, the bot or the bot's owner is not in the space. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listSpaceMembers: {
        parameters: {
            query?: {
                /** @description Part of a name. */
                keyword?: string;
                /** @description Default: the bot's first space. */
                space_id?: string;
                /** @description 50 when absent; at most 200. */
                limit?: number;
                /** @description From 1, on later servers. The others ignore it, and give the first page again. */
                page?: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The people and bots. When none match it is `null`, or `[]` on later servers. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example [
                     *       {
                     *         "uid": "ann",
                     *         "name": "Ann",
                     *         "robot": 0
                     *       }
                     *     ]
                     */
                    "application/json": components["schemas"]["SpaceMember"][] | null;
                };
            };
            /** @description `query_failed`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_space_member`. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    uploadFile: {
        parameters: {
            query?: {
                /** @description The first part of the path in storage; `chat` when absent. */
                type?: components["parameters"]["UploadType"];
                /** @description The rest of the path, replacing any file there. Without it, the server picks a new one. */
                path?: components["parameters"]["UploadPath"];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: components["requestBodies"]["File"];
        responses: {
            200: components["responses"]["Uploaded"];
            /** @description `request_invalid` without a file, `file_too_large`, `upload_failed`; on later servers `file_type_unsupported`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    uploadFileAlias: {
        parameters: {
            query?: {
                /** @description The first part of the path in storage; `chat` when absent. */
                type?: components["parameters"]["UploadType"];
                /** @description The rest of the path, replacing any file there. Without it, the server picks a new one. */
                path?: components["parameters"]["UploadPath"];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: components["requestBodies"]["File"];
        responses: {
            200: components["responses"]["Uploaded"];
            /** @description `request_invalid` without a file, `file_too_large`, `upload_failed`; on later servers `file_type_unsupported`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    uploadBotFile: {
        parameters: {
            query?: {
                /** @description The first part of the path in storage; `chat` when absent. */
                type?: components["parameters"]["UploadType"];
                /** @description The rest of the path, replacing any file there. Without it, the server picks a new one. */
                path?: components["parameters"]["UploadPath"];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: components["requestBodies"]["File"];
        responses: {
            200: components["responses"]["Uploaded"];
            /** @description `request_invalid` without a file, `file_too_large`, `upload_failed`; on later servers `file_type_unsupported`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    presignUpload: {
        parameters: {
            query: {
                /** @description The name, with its extension. */
                filename: string;
                /** @description In bytes: 1 to 104,857,600. */
                fileSize: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Where and how to upload. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "method": "PUT",
                     *       "uploadUrl": "http://127.0.0.1:9000/chat/1797731495/66b7aa31.txt?X-Amz-Signature=example",
                     *       "downloadUrl": "http://127.0.0.1:9000/chat/1797731495/66b7aa31.txt",
                     *       "contentType": "text/plain; charset=utf-8",
                     *       "contentDisposition": "inline; filename=\"notes.txt\"",
                     *       "key": "chat/1797731495/66b7aa31.txt",
                     *       "expiresIn": 1800,
                     *       "expiredTime": 1797733295,
                     *       "maxFileSize": 5
                     *     }
                     */
                    "application/json": components["schemas"]["PresignedUpload"];
                };
            };
            /** @description `request_invalid`, `file_too_large`, `file_type_unsupported`; `upload_failed` where the storage cannot presign. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getUploadCredentials: {
        parameters: {
            query: {
                /** @description The name, with its extension. */
                filename: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Keys that can write one object. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "bucket": "chat-1250000000",
                     *       "region": "ap-beijing",
                     *       "key": "chat/1797731495/66b7aa31.txt",
                     *       "credentials": {
                     *         "tmpSecretId": "example",
                     *         "tmpSecretKey": "example",
                     *         "sessionToken": "example"
                     *       },
                     *       "startTime": 1797731495,
                     *       "expiredTime": 1797733295,
                     *       "cdnBaseUrl": "https://cdn.example.com"
                     *     }
                     */
                    "application/json": components["schemas"]["UploadCredentials"];
                };
            };
            /** @description `request_invalid`, `file_type_unsupported`; `upload_failed` without COS. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    downloadFile: {
        parameters: {
            query?: {
                /** @description The name to save it under. Without one, the end of the path. A space in it becomes `+`. */
                filename?: components["parameters"]["DownloadName"];
            };
            header?: never;
            path: {
                /** @description The file's path in storage, slashes included. */
                path: components["parameters"]["StoragePath"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            302: components["responses"]["Redirect"];
            /** @description `request_invalid` for a path with `..`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            /** @description `not_found` when the storage gives no address. */
            404: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    downloadBotFile: {
        parameters: {
            query?: {
                /** @description The name to save it under. Without one, the end of the path. A space in it becomes `+`. */
                filename?: components["parameters"]["DownloadName"];
            };
            header?: never;
            path: {
                /** @description The file's path in storage, slashes included. */
                path: components["parameters"]["StoragePath"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            302: components["responses"]["Redirect"];
            /** @description `request_invalid` for a path with `..`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            /** @description `not_found` when the storage gives no address. */
            404: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getVoiceContext: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The vocabulary. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "status": 200,
                     *       "has_context": true,
                     *       "context": "Pip, Acme",
                     *       "updated_at": "2026-01-01T00:00:00Z"
                     *     }
                     */
                    "application/json": components["schemas"]["VoiceContext"];
                };
            };
            /** @description `bot_not_provisioned` for a bot without an owner or a space. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `app_bot_unsupported` for an app. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            /** @description `query_failed` without a speech service. */
            500: components["responses"]["Refused"];
        };
    };
    updateVoiceContext: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "context": "Pip, Acme"
                 *     }
                 */
                "application/json": components["schemas"]["VoiceContextRequest"];
            };
        };
        responses: {
            200: components["responses"]["VoiceDone"];
            /** @description `request_invalid` for blank text, `content_too_large`; `bot_not_provisioned` for a bot without an owner or a space. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `app_bot_unsupported` for an app. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            /** @description `store_failed` without a speech service. */
            500: components["responses"]["Refused"];
        };
    };
    deleteVoiceContext: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["VoiceDone"];
            /** @description `bot_not_provisioned` for a bot without an owner or a space. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `app_bot_unsupported` for an app. */
            403: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            /** @description `store_failed` without a speech service. */
            500: components["responses"]["Refused"];
        };
    };
    transcribe: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "audio": "RIFF",
                 *       "mode": "edit"
                 *     }
                 */
                "multipart/form-data": components["schemas"]["TranscribeRequest"];
            };
        };
        responses: {
            /** @description What was said. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "status": 200,
                     *       "text": "Ship it on Friday."
                     *     }
                     */
                    "application/json": components["schemas"]["Transcript"];
                };
            };
            /** @description `request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `app_bot_unsupported` for an app. */
            403: components["responses"]["Refused"];
            /** @description `payload_too_large`: over 3 MiB of audio by default. */
            413: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
            /** @description `upstream_failed` without a speech service. */
            502: components["responses"]["Refused"];
            /** @description No speech service, on the older generation. */
            503: components["responses"]["Refused"];
        };
    };
    searchMessages: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Search"];
        responses: {
            /** @description A page of messages. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "data": [
                     *         {
                     *           "message_id": "2134466936967172096",
                     *           "message_seq": 6,
                     *           "message_kind": "text",
                     *           "snippet": "<mark>kafka</mark> it is",
                     *           "sender_id": "ann",
                     *           "sender_name": "Ann",
                     *           "sent_at": "2026-12-20T01:52:34Z",
                     *           "channel_id": "g1",
                     *           "channel_type": 2
                     *         }
                     *       ],
                     *       "pagination": {
                     *         "has_more": false,
                     *         "next_cursor": ""
                     *       }
                     *     }
                     */
                    "application/json": components["schemas"]["MessageHitPage"];
                };
            };
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchAll: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Search"];
        responses: {
            200: components["responses"]["MixedHits"];
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchAround: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "anchor_message_id": "2134466936967172096"
                 *     }
                 */
                "application/json": components["schemas"]["SearchAroundRequest"];
            };
        };
        responses: {
            /** @description The anchor and its neighbours. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "before": [],
                     *       "anchor": {
                     *         "message_id": "2134466936967172096",
                     *         "message_seq": 6,
                     *         "message_kind": "text",
                     *         "snippet": "<mark>kafka</mark> it is",
                     *         "sender_id": "ann",
                     *         "sender_name": "Ann",
                     *         "sent_at": "2026-12-20T01:52:34Z",
                     *         "channel_id": "g1",
                     *         "channel_type": 2
                     *       },
                     *       "after": [],
                     *       "has_more_before": false,
                     *       "has_more_after": false
                     *     }
                     */
                    "application/json": components["schemas"]["MessageWindow"];
                };
            };
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchFiles: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: components["requestBodies"]["Search"];
        responses: {
            200: components["responses"]["FileHits"];
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchMedia: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2
                 *     }
                 */
                "application/json": components["schemas"]["SearchMediaRequest"];
            };
        };
        responses: {
            /** @description A page of images and videos. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "data": [
                     *         {
                     *           "message_id": "2134466936967172096",
                     *           "message_seq": 8,
                     *           "media_kind": "image",
                     *           "sender_id": "ann",
                     *           "sent_at": "2026-12-20T01:52:34Z",
                     *           "month_bucket": "2026-12"
                     *         }
                     *       ],
                     *       "pagination": {
                     *         "has_more": false,
                     *         "next_cursor": ""
                     *       }
                     *     }
                     */
                    "application/json": components["schemas"]["MediaHitPage"];
                };
            };
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchGlobalMessages: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "keyword": "kafka"
                 *     }
                 */
                "application/json": components["schemas"]["GlobalSearchRequest"];
            };
        };
        responses: {
            200: components["responses"]["MixedHits"];
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchGlobalFiles: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "keyword": "kafka",
                 *       "filters": {
                 *         "file_exts": [
                 *           "pdf"
                 *         ]
                 *       }
                 *     }
                 */
                "application/json": components["schemas"]["GlobalFileSearchRequest"];
            };
        };
        responses: {
            200: components["responses"]["FileHits"];
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    searchGlobalGroups: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "keyword": "kafka"
                 *     }
                 */
                "application/json": components["schemas"]["GroupSearchRequest"];
            };
        };
        responses: {
            /** @description The conversations with matches. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "data": {
                     *         "sequence": 0,
                     *         "query_id": "0a77c11f",
                     *         "total_groups": 0,
                     *         "total_groups_approx": true,
                     *         "groups": []
                     *       },
                     *       "pagination": {
                     *         "has_more": false,
                     *         "next_cursor": ""
                     *       }
                     *     }
                     */
                    "application/json": components["schemas"]["GroupHitPage"];
                };
            };
            /** @description `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`; `upstream_unavailable`; `rate_limited` past 5 a second (burst 20), with `details.retry_after`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `obo_not_authorized`; `bot_unavailable` for an app. */
            403: components["responses"]["Refused"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getCardProfile: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description What a card may hold. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "enabled": true,
                     *       "card_version": "1.5",
                     *       "profiles": [
                     *         "octo/v1",
                     *         "octo/v2"
                     *       ],
                     *       "elements": [
                     *         "TextBlock",
                     *         "Image"
                     *       ],
                     *       "inputs": [
                     *         "Input.Text"
                     *       ],
                     *       "actions": [
                     *         "Action.OpenUrl"
                     *       ],
                     *       "limits": {
                     *         "max_payload_bytes": 524288,
                     *         "max_nodes": 200,
                     *         "max_depth": 16
                     *       }
                     *     }
                     */
                    "application/json": components["schemas"]["CardProfile"];
                };
            };
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    clearCardRevisions: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "channel_id": "g1",
                 *       "channel_type": 2,
                 *       "message_id": "2134466770952425472"
                 *     }
                 */
                "application/json": components["schemas"]["MessageAddress"];
            };
        };
        responses: {
            /** @description Erased. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "cleared": 1
                     *     }
                     */
                    "application/json": components["schemas"]["RevisionsCleared"];
                };
            };
            /** @description `card_disabled`, `message_not_found`, `card_revision_clear_forbidden`; `request_invalid` for a message that is not a card. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    getPersonaGrant: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The grant. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "grantor_uid": "olga",
                     *       "persona_prompt": "Be brief.",
                     *       "active": true,
                     *       "global_enabled": true
                     *     }
                     */
                    "application/json": components["schemas"]["PersonaGrant"];
                };
            };
            /** @description `obo_internal`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            403: components["responses"]["Unavailable"];
            /** @description `obo_grant_not_found` when there is none. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listOwnerGrants: {
        parameters: {
            query: {
                /** @description One of the bot's spaces. */
                space_id: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The grant, or an empty list. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example [
                     *       {
                     *         "grantor_uid": "olga",
                     *         "grant_state": "ACTIVE",
                     *         "global_enabled": true,
                     *         "scopes": [
                     *           "ALL"
                     *         ],
                     *         "policy_version": 1
                     *       }
                     *     ]
                     */
                    "application/json": components["schemas"]["OwnerGrant"][] | null;
                };
            };
            /** @description `request_invalid` without a space. */
            400: components["responses"]["Refused"];
            /** @description `auth_failed`, also for an app and for a space that is not the bot's. */
            401: components["responses"]["Refused"];
            403: components["responses"]["Unavailable"];
            404: components["responses"]["NoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    resolveSecret: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "query": "demo"
                 *     }
                 */
                "application/json": components["schemas"]["SecretRequest"];
            };
        };
        responses: {
            /** @description The secret, in clear. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "secret_id": "f3ac7d2fe2074faa86bc7960e8da5a94",
                     *       "value": "placeholder-value"
                     *     }
                     */
                    "application/json": components["schemas"]["Secret"];
                };
            };
            /** @description `request_invalid` for a blank query. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `ambiguous`, with the near matches in `details.candidates`. */
            422: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            /** @description `resolve_failed`. */
            500: components["responses"]["Refused"];
        };
    };
    listGroupWebhooks: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Webhooks"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    createGroupWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["NewWebhook"];
        responses: {
            200: components["responses"]["WebhookWithToken"];
            /** @description `mgmt_request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_quota_exceeded` or `mgmt_creator_quota_exceeded`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    updateGroupWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["WebhookChange"];
        responses: {
            200: components["responses"]["Webhook"];
            /** @description `mgmt_request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_creator_left`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    deleteGroupWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    regenerateGroupWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["WebhookWithToken"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_creator_left`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listGroupWebhookDeliveries: {
        parameters: {
            query?: {
                /** @description 50 when absent; at most 100. */
                limit?: components["parameters"]["DeliveryLimit"];
            };
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["WebhookDeliveries"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    testGroupWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["WebhookTested"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_creator_left`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listThreadWebhooks: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Webhooks"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    createThreadWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["NewWebhook"];
        responses: {
            200: components["responses"]["WebhookWithToken"];
            /** @description `mgmt_request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_quota_exceeded` or `mgmt_creator_quota_exceeded`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    updateThreadWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody: components["requestBodies"]["WebhookChange"];
        responses: {
            200: components["responses"]["Webhook"];
            /** @description `mgmt_request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_creator_left`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    deleteThreadWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["Done"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    regenerateThreadWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["WebhookWithToken"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_creator_left`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    listThreadWebhookDeliveries: {
        parameters: {
            query?: {
                /** @description 50 when absent; at most 100. */
                limit?: components["parameters"]["DeliveryLimit"];
            };
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["WebhookDeliveries"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
    testThreadWebhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The group's id. */
                group_no: components["parameters"]["GroupNo"];
                /** @description The thread's id within its group. */
                short_id: components["parameters"]["ShortId"];
                /** @description The webhook's id. */
                webhook_id: components["parameters"]["WebhookId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: components["responses"]["WebhookTested"];
            400: components["responses"]["NotForAvatars"];
            401: components["responses"]["Unauthorized"];
            /** @description `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled` where webhooks are off. */
            403: components["responses"]["Refused"];
            /** @description `mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`. */
            404: components["responses"]["RefusedOrNoRoute"];
            /** @description `mgmt_creator_left`. */
            409: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            500: components["responses"]["Failed"];
        };
    };
}
