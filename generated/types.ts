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
         * @description Reads the raw log: recalled, deleted and expired messages come back whole, and edited ones keep their first text.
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
    "/v1/bot/groups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the bot's groups
         * @description Disbanded groups stay in the list.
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
        put?: never;
        post?: never;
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
                    /** @description The user at fault. */
                    uid?: string;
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
            /** @description The person who owns the bot. */
            owner_uid: string;
            /** @description The DM with the owner. */
            owner_channel_id?: string;
        };
        /** @description A message to post. */
        SendRequest: {
            /** @description A bare uid, a group's id, or `<group_no>____<short_id>`. */
            channel_id: string;
            channel_type: components["schemas"]["ChannelType"];
            /** @description The content, stored as sent. It must not be empty; `type` decides its other fields. */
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
            /** @description The ids, as strings. */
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
    };
    responses: {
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
        /** @description `err.shared.rate.limited`: over 500 requests a second (burst 1,000) from one address, or a route's own limit. */
        RateLimited: {
            headers: {
                /** @description Seconds to wait. */
                "Retry-After"?: number;
                /** @description The size of the bucket. */
                "X-RateLimit-Limit"?: number;
                /** @description Requests left in the bucket. */
                "X-RateLimit-Remaining"?: number;
                /** @description `ip` or `uid`. */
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
    };
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    register: {
        parameters: {
            query?: never;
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
            /** @description `auth_failed` for a wrong token; `im_token_failed` while the message backend is down. */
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
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
            /** @description `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `obo_not_authorized`, `card_disabled`; `query_failed` for an unknown group; `send_failed` while the message backend is down. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
                "application/json": components["schemas"]["ChannelAddress"];
            };
        };
        responses: {
            200: components["responses"]["Done"];
            /** @description `not_group_member`, `not_friend` or `request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
            /** @description `not_group_member`, `not_friend` or `request_invalid`. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
            /** @description `not_group_member` (also for an unknown group), `not_friend`, `request_invalid`; `send_failed` while the message backend is down. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
            429: components["responses"]["RateLimited"];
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
            /** @description Every member, the bot included. */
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
                    "application/json": components["schemas"]["GroupMember"][];
                };
            };
            /** @description `not_group_member`, also for an unknown group. */
            400: components["responses"]["Refused"];
            401: components["responses"]["Unauthorized"];
            429: components["responses"]["RateLimited"];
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
            /** @description An unknown user, on the older generation. */
            404: components["responses"]["Refused"];
            429: components["responses"]["RateLimited"];
            /** @description `query_failed` for an unknown user. */
            500: components["responses"]["Refused"];
        };
    };
}
