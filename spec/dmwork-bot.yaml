openapi: 3.1.0
info:
  title: DMWork Bot API
  version: "2026-07-21"
  license: { name: MIT, identifier: MIT }
  description: |
    The HTTP API that a DMWork (Octo) bot calls with its token. The server checks that token and nothing else: it never
    knows on whose behalf the bot asks.

    Two server generations are described. The **current** one (July 2026) was recorded. The **older** one (May 2026) was
    read from source. Their errors differ: see `Refusal`. A **later** server is one built from source newer than 21 July 2026.
    What those add was read from source too, and never run. No route gives a server's version, and the additions came one
    by one, so ask for the one that you need: a server that lacks a route answers 404 in plain text.

    Message ids are 64-bit integers that the server writes as bare JSON numbers. `JSON.parse` rounds them, so read every
    `int64` as text.

    Extensions on an operation:

    | Extension | Meaning |
    | --- | --- |
    | `x-safe-to-repeat` | Sending the request twice does no more than sending it once |
    | `x-permanent-codes` | Codes that claim `http_status: 500` on this route, but that no retry will cure |
    | `x-current-only` | The older generation lacks the route |
    | `x-later-only` | Only later servers have the route. The others answer 404 in plain text |
    | `x-rate-limit` | `bot` where the limit of 2 requests a second per bot applies, besides the one per address |

    `x-from-source` marks an operation, a schema or a field that was read from the server's source and has no recording.
servers:
  - url: "{apiUrl}"
    variables:
      apiUrl: { default: "http://localhost:8090", description: The server's address. It may carry a path. }
security:
  - botToken: []
tags:
  - { name: bot, description: The bot's identity and liveness. }
  - { name: messages, description: Sending and history. }
  - { name: groups, description: "Groups, their members and GROUP.md." }
  - { name: threads, description: Side conversations in a group. }
  - { name: events, description: The queue of what was addressed to the bot. }
  - { name: users, description: People. }
  - { name: files, description: Uploads and downloads. }
  - { name: voice, description: Speech to text. }
  - { name: search, description: "The server's full-text search. It sees all that the bot sees." }
  - { name: cards, description: Adaptive Cards. }
  - { name: personas, description: Acting for a person. }
  - { name: secrets, description: The secrets of the bot's owner. }
  - { name: webhooks, description: Addresses through which other systems post. }
paths:
  /v1/bot/register:
    post:
      operationId: register
      tags: [bot]
      summary: Get the bot's identity and socket address
      description: |
        Every call kicks the bot's live socket, so call it only when the bot starts.

        A later server also has bots of the type `avatar`, which nobody owns. An avatar has DMs with the people of its
        spaces, and no groups but those that the server keeps for a `purpose`. It may send, edit, read history, groups and
        threads, and use events, files, cards and its command menu. Everything else, such as search, looking people or
        names up, speech and changes to groups, is refused as `avatar_unsupported`.
      parameters:
        - name: force_refresh
          in: query
          description: Changes nothing, since the socket's token is the bot token.
          schema: { type: boolean }
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/RegisterRequest" }
            example: { agent_platform: OpenClaw, agent_version: 2026.9.6, plugin_version: 0.1.0 }
      responses:
        "200":
          description: The bot's identity.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Registration" }
              example:
                robot_id: pip_bot
                name: Pip
                im_token: bf_example
                ws_url: ws://127.0.0.1:5200
                api_url: http://127.0.0.1:8090
                owner_uid: olga
                owner_channel_id: olga
        "400":
          $ref: "#/components/responses/Refused"
          description: "`auth_failed` for a wrong token or an unpublished app; `im_token_failed` while the backend is down."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
  /v1/bot/heartbeat:
    post:
      operationId: heartbeat
      tags: [bot]
      summary: Report that the bot is alive
      description: Also the cheapest way to check a token, as it leaves the socket alone.
      x-safe-to-repeat: true
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`send_failed` when the server cannot note it."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/setCommands:
    post:
      operationId: setCommands
      tags: [bot]
      summary: Set the command menu
      description: Replaces the whole menu. No commands clears it.
      x-safe-to-repeat: true
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/CommandMenu" }
            example: { commands: [{ command: /help, description: Show help }] }
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/sendMessage:
    post:
      operationId: sendMessage
      tags: [messages]
      summary: Post a message
      description: |
        There is no idempotency key: a repeated request posts twice. 200 means accepted, not delivered; a deleted or
        unknown thread swallows the message. Keep the payload well under 1 MiB, since a larger one is accepted and takes
        the message backend down. Numbers in a payload lose precision, so write ids as strings.
      x-permanent-codes: [query_failed]
      parameters:
        - name: X-Space-ID
          in: header
          description: The space that a DM belongs to. Without it, the DM lands in the bot's first space.
          schema: { type: string }
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SendRequest" }
            example: { channel_id: g1, channel_type: 2, payload: { type: 1, content: hello } }
      responses:
        "200":
          description: The message was accepted.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SendResult" }
              example: { message_id: 2134466134307409920, client_msg_no: fb2a0e1b679b4e91, message_seq: 0 }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `obo_not_authorized`,
            `card_disabled`, `card_invalid`, `card_obo_forbidden`; `query_failed` for an unknown group; `send_failed` while the message backend
            is down. For an app: `app_bot_dm_only`, `conversation_not_started`, `not_space_member`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/typing:
    post:
      operationId: sendTyping
      tags: [messages]
      summary: Show the typing indicator
      description: The indicator fades after a few seconds, so repeat the call while the bot works.
      x-safe-to-repeat: true
      x-permanent-codes: [query_failed]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/TypingRequest" }
            example: { channel_id: g1, channel_type: 2 }
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `send_failed`; `query_failed` for an
            unknown group.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/readReceipt:
    post:
      operationId: sendReadReceipt
      tags: [messages]
      summary: Mark messages as read
      description: Without `message_ids` it only clears the conversation's unread count.
      x-safe-to-repeat: true
      x-permanent-codes: [query_failed]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/ReadReceiptRequest" }
            example: { channel_id: g1, channel_type: 2, message_ids: ["2134466528496488448"] }
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`, `not_friend`, `group_disbanded`, `request_invalid`, `limit_exceeded`; `query_failed` for an
            unknown group.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/sync:
    post:
      operationId: syncMessages
      tags: [messages]
      summary: Read history
      description: |
        Reads the raw log: revoked, deleted and expired messages come back whole, and edited ones keep their first text.
        A page is always oldest first. An empty channel, an unknown thread and a group id in the wrong letter case all
        give an empty page.

        | Want | `start_message_seq` | `pull_mode` |
        | --- | --- | --- |
        | The newest | 0 | any |
        | Before X (X > 1) | X − 1 | 0 |
        | After X | X + 1 | 1 |
      x-safe-to-repeat: true
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SyncRequest" }
            example: { channel_id: g1, channel_type: 2, start_message_seq: 0, pull_mode: 0, limit: 20 }
      responses:
        "200":
          description: One page of the log.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SyncPage" }
              example:
                start_message_seq: 0
                end_message_seq: 0
                pull_mode: 0
                messages:
                  - message_id: 2134465075379867648
                    message_idstr: "2134465075379867648"
                    message_seq: 8
                    from_uid: bob
                    channel_id: g1
                    channel_type: 2
                    timestamp: 1797731105
                    payload: eyJ0eXBlIjoxLCJjb250ZW50IjoiaGkifQ==
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member` (also for an unknown group), `not_friend`, `request_invalid`; `send_failed` while the
            message backend is down. For an app: `app_bot_dm_only`, `conversation_not_started`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/messages/{message_id}:
    get:
      operationId: getGroupMessage
      tags: [messages]
      summary: Get one message of a group
      description: >-
        Unlike history, it shows only what the chat apps would show the bot. One refusal stands for a message that is
        revoked, deleted, cleared, expired, for others only or not yet copied to the server's database, and for a
        conversation that is closed to the bot.
      x-safe-to-repeat: true
      x-later-only: true
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/MessageId"
      responses:
        "200": { $ref: "#/components/responses/OneMessage" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`message.not_found`; `request_invalid` for a malformed id; `query_failed`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/messages/{message_id}:
    get:
      operationId: getThreadMessage
      tags: [messages]
      summary: Get one message of a thread
      description: As [getGroupMessage](#getgroupmessage). A deleted thread's messages are not found.
      x-safe-to-repeat: true
      x-later-only: true
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
        - $ref: "#/components/parameters/MessageId"
      responses:
        "200": { $ref: "#/components/responses/OneMessage" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`message.not_found`; `request_invalid` for a malformed id; `query_failed`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/person/{peer_uid}/{message_id}:
    get:
      operationId: getDirectMessage
      tags: [messages]
      summary: Get one message of a DM
      description: As [getGroupMessage](#getgroupmessage). Nothing is found once either side has blocked the other.
      x-safe-to-repeat: true
      x-later-only: true
      x-from-source: true
      parameters:
        - { name: peer_uid, in: path, required: true, description: The other party., schema: { type: string } }
        - $ref: "#/components/parameters/MessageId"
      responses:
        "200": { $ref: "#/components/responses/OneMessage" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`message.not_found`; `request_invalid` for a malformed id; `query_failed`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/message/edit:
    post:
      operationId: editMessage
      tags: [messages]
      summary: Edit one of the bot's messages
      description: >-
        The chat apps show the new content. History, search and push keep the first. An edit replaces the whole payload
        and holds 65,535 bytes, a card's `plain` included. Text and card never turn into each other. An exact repeat of
        the last edit succeeds and changes nothing. In a DM, name the other party: the bot's own uid is accepted, and
        the open chat is not told.
      x-safe-to-repeat: true
      x-permanent-codes: [query_failed, store_failed]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/EditRequest" }
            example:
              channel_id: g1
              channel_type: 2
              message_id: "2134466361391222784"
              content_edit: '{"type":1,"content":"edited"}'
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `message_not_found`, `message_not_delivered`, `message_edit_forbidden` for another's message,
            `request_invalid`, `card_disabled`, `card_invalid`, `card_seq_conflict`; `query_failed` for an unknown
            group; `store_failed` for more than 65,535 bytes. A revoked card is `message_not_found`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`group_disbanded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups:
    get:
      operationId: listGroups
      tags: [groups]
      summary: List the bot's groups
      description: >-
        Disbanded groups stay in the list. Later servers leave out the groups that they keep for a `purpose` of their own,
        though those and their threads bring messages, and answer on every other route. An avatar's are listed.
      x-safe-to-repeat: true
      parameters:
        - { name: space_id, in: query, description: Only this space's groups., schema: { type: string } }
      responses:
        "200":
          description: The groups, or `null` when there are none.
          content:
            application/json:
              schema:
                type: [array, "null"]
                items: { $ref: "#/components/schemas/GroupSummary" }
              example: [{ group_no: g1, name: Architecture, space_id: 6a1f91cf54624ac98a60a2b5138d8c37 }]
        "400":
          $ref: "#/components/responses/Refused"
          description: "`query_failed`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}:
    get:
      operationId: getGroup
      tags: [groups]
      summary: Get a group's record
      description: The only route that shows whether a group is disbanded.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      responses:
        "200":
          description: The group.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Group" }
              example:
                { group_no: g1, name: Architecture, notice: "", creator: olga, status: 1, created_at: "2026-12-20T01:45:03Z" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, also for an unknown group."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/members:
    get:
      operationId: listGroupMembers
      tags: [groups]
      summary: List a group's members
      description: One unpaged array. A removal shows on the next call. A blacklisted member looks like any other.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      responses:
        "200":
          description: Every member, the bot included. `null` if the group emptied during the request.
          content:
            application/json:
              schema:
                type: [array, "null"]
                items: { $ref: "#/components/schemas/GroupMember" }
              example: [{ uid: olga, name: Olga, role: 1, robot: 0, created_at: "2026-12-20T01:46:15Z" }]
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, also for an unknown group."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/md:
    get:
      operationId: getGroupMd
      tags: [groups]
      summary: Read GROUP.md
      description: A group without one gives empty content.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MarkdownDocument" }
              example: { content: "# Rules\n", version: 1, updated_at: "2026-12-20T01:46:15Z", updated_by: olga }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`thread_channel_not_accepted` for a thread's id."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, also for an unknown group."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    put:
      operationId: updateGroupMd
      tags: [groups]
      summary: Write GROUP.md
      description: The bot must be an admin. Each write posts a message in the group.
      x-permanent-codes: [query_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      requestBody: { $ref: "#/components/requestBodies/Markdown" }
      responses:
        "200": { $ref: "#/components/responses/MarkdownWritten" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`content_too_large`, `thread_channel_not_accepted`; `query_failed` for an unknown group."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, `not_group_admin` or `group_disbanded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/createGroup:
    post:
      operationId: createGroup
      tags: [groups]
      summary: Create a group
      description: >-
        The bot joins as an admin. The server lets it name anyone as the creator, and drops bots and unknown people from
        `members`.
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/CreateGroupRequest" }
            example: { name: Launch, members: [ann, bob], creator: ann }
      responses:
        "200":
          description: The new group.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/CreatedGroup" }
              example: { group_no: 09e55360af37488da2895049dc6cd241, name: Launch }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `request_invalid` without members, `limit_exceeded`, `member_not_human`, `user_not_found` for the creator;
            `app_bot_unsupported` for an app.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/info:
    put:
      operationId: updateGroup
      tags: [groups]
      summary: Change a group's name or notice
      description: The bot must be an admin. Each call posts a notice in the group.
      x-permanent-codes: [query_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/UpdateGroupRequest" }
            example: { name: Launch, notice: Be kind }
      responses:
        "200":
          description: Changed.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/GroupUpdated" }
              example: { ok: true }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `request_invalid` with neither field; `query_failed` for an unknown group; `app_bot_unsupported` for an app.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, `not_group_admin` or `group_disbanded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/mention_pref:
    get:
      operationId: getMentionPreference
      tags: [groups]
      summary: Ask whether the bot may answer without a mention
      description: >-
        When the bot's owner changes the setting, the server posts a text in the group in the bot's own name, with an
        `event` of the type `mention_pref_updated`.
      x-safe-to-repeat: true
      x-current-only: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      responses:
        "200":
          description: The setting.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MentionPreference" }
              example: { effective: false, group_allow_no_mention: 1, no_mention: 0 }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, also for an unknown group."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/resolve/targets:
    get:
      operationId: resolveTargets
      tags: [groups]
      summary: Find the bot's groups and threads by name
      description: >-
        Matches any part of a name. Groups come before threads, and exact names first. Archived threads are included.
      x-safe-to-repeat: true
      x-current-only: true
      parameters:
        - { name: name, in: query, required: true, description: Part of a name., schema: { type: string } }
        - { name: kind, in: query, description: Default `all`., schema: { type: string, enum: [all, group, thread] } }
        - name: limit
          in: query
          description: "For each kind: 20 when absent; at most 50."
          schema: { type: integer }
      responses:
        "200":
          description: The matches.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/TargetMatches" }
              example:
                candidates: [{ kind: group, channel_id: g1, channel_type: 2, name: Architecture, group_no: g1 }]
                total: 1
                truncated: false
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a name."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/members/add:
    post:
      operationId: addGroupMembers
      tags: [groups]
      summary: Add people to a group
      description: >-
        Any member bot may, even where people's invitations need approval. Bots and unknown uids are left out.
      x-permanent-codes: [query_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      requestBody: { $ref: "#/components/requestBodies/Members" }
      responses:
        "200":
          description: How many joined.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MembersAdded" }
              example: { ok: true, added: 1, skipped_bots: [quill_bot] }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `request_invalid`, `limit_exceeded`, `member_not_human` when no uid is a person; `query_failed` for an
            unknown group; `app_bot_unsupported` for an app.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member` or `group_disbanded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/members/remove:
    post:
      operationId: removeGroupMembers
      tags: [groups]
      summary: Remove people from a group
      description: The bot must be an admin, and cannot remove itself. The older generation does not protect managers.
      x-permanent-codes: [query_failed, store_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      requestBody: { $ref: "#/components/requestBodies/Members" }
      responses:
        "200":
          description: How many left.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MembersRemoved" }
              example: { ok: true, removed: 1 }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `request_invalid`; `store_failed` for a non-member; `query_failed` for an unknown group;
            `app_bot_unsupported` for an app.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`, `not_group_admin`, `group_disbanded`; `cannot_remove_privileged` for a manager or the
            creator.
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads:
    get:
      operationId: listThreads
      tags: [threads]
      summary: List a group's threads
      description: Newest first, without archived threads. Unpaged, the list stops at 100 and does not say so.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - name: page_index
          in: query
          description: From 1. Either paging parameter changes the answer to a `ThreadPage`.
          schema: { type: integer }
        - { name: page_size, in: query, description: At most 100., schema: { type: integer } }
      responses:
        "200":
          description: An array, or a page when one was asked for.
          content:
            application/json:
              schema:
                anyOf:
                  - { type: array, items: { $ref: "#/components/schemas/Thread" } }
                  - { type: "null" }
                  - { $ref: "#/components/schemas/ThreadPage" }
              example:
                count: 1
                list:
                  - short_id: "2134465392314159104"
                    group_no: g1
                    channel_id: g1____2134465392314159104
                    channel_type: 5
                    name: Plans
                    creator_uid: ann
                    status: 1
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`; `request_invalid` for a malformed id; `app_bot_unsupported` for an app."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    post:
      operationId: createThread
      tags: [threads]
      summary: Create a thread
      description: >-
        Posts a notice in the group. The answer's times are all in the year 1, and its `group_name` is empty.
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/CreateThreadRequest" }
            example: { name: Plans }
      responses:
        "200": { $ref: "#/components/responses/Thread" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`; `request_invalid` for the name or a malformed id; `app_bot_unsupported` for an app.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}:
    get:
      operationId: getThread
      tags: [threads]
      summary: Get a thread
      description: Archived threads too.
      x-safe-to-repeat: true
      x-permanent-codes: [query_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200": { $ref: "#/components/responses/Thread" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`; `request_invalid` for a malformed id; `query_failed` for an unknown or deleted thread.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    delete:
      operationId: deleteThread
      tags: [threads]
      summary: Delete a thread
      description: Only its creator may. Nobody is told, and its history stays readable.
      x-permanent-codes: [store_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`; `request_invalid` for a malformed id; `store_failed` for another's thread, or an unknown
            one.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/members:
    get:
      operationId: listThreadMembers
      tags: [threads]
      summary: List a thread's participants
      description: Any member of the group can read a thread without being listed. An unknown thread gives `[]`.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200":
          description: The participants.
          content:
            application/json:
              schema:
                type: [array, "null"]
                items: { $ref: "#/components/schemas/ThreadMember" }
              example: [{ uid: ann, name: Ann, role: 1, created_at: "2026-12-20 01:46:20" }]
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`; `request_invalid` for a malformed id."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/join:
    post:
      operationId: joinThread
      tags: [threads]
      summary: Join a thread
      description: The bot gets a thread's messages whether or not it joins.
      x-safe-to-repeat: true
      x-permanent-codes: [store_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`; `request_invalid` for a malformed id; `store_failed` for an unknown thread."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/leave:
    post:
      operationId: leaveThread
      tags: [threads]
      summary: Leave a thread
      x-safe-to-repeat: true
      x-permanent-codes: [store_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`; `request_invalid` for a malformed id; `store_failed` for the bot's own thread, or an
            unknown one.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/archive:
    post:
      operationId: archiveThread
      tags: [threads]
      summary: Archive a thread
      description: The bot must have made the thread, or be the group's creator or a manager. It can still be read.
      x-safe-to-repeat: true
      x-permanent-codes: [store_failed]
      x-later-only: true
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`; `request_invalid` for a malformed id; `store_failed` without the right, or for an unknown thread."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/md:
    get:
      operationId: getThreadMd
      tags: [threads]
      summary: Read THREAD.md
      description: A thread without one gives empty content, and so does an unknown thread.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MarkdownDocument" }
              example: { content: "# Plans", version: 1, updated_at: "2026-12-20T01:46:21Z", updated_by: ann }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`; `request_invalid` for a malformed id; `app_bot_unsupported` for an app."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    put:
      operationId: updateThreadMd
      tags: [threads]
      summary: Write THREAD.md
      description: The bot must be an admin of the group. Each write posts a message in the thread.
      x-permanent-codes: [store_failed]
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      requestBody: { $ref: "#/components/requestBodies/Markdown" }
      responses:
        "200": { $ref: "#/components/responses/MarkdownWritten" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `not_group_member`, `content_too_large`; `request_invalid` for blank content; `store_failed` for an unknown
            thread.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`not_group_admin` or `group_disbanded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/events:
    post:
      operationId: listEvents
      tags: [events]
      summary: Read the event queue
      description: >-
        The queue holds DMs from friends, messages that name the bot, GROUP.md changes, `bot_joined_group` and presses of
        a card's buttons, which come in no other way. It omits
        plain talk, revocations and member changes. It fills even while the socket delivers, takes mentions from groups that
        the bot is not in, and expires seven days after its last addition. Reading removes nothing. Only later servers wait.
      x-safe-to-repeat: true
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/EventsRequest" }
            example: { event_id: 0, limit: 20 }
      responses:
        "200":
          description: "The events, or a failure: that also has HTTP status 200."
          content:
            application/json:
              schema:
                anyOf:
                  - { $ref: "#/components/schemas/EventPage" }
                  - { $ref: "#/components/schemas/EventFailure" }
              example:
                status: 1
                results:
                  - event_id: 1000028
                    message:
                      message_id: 2134465979214630912
                      message_seq: 10
                      from_uid: ann
                      timestamp: 1797731320
                      payload: { type: 1, content: hello }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a body."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/events/{event_id}/ack:
    post:
      operationId: ackEvent
      tags: [events]
      summary: Remove one event from the queue
      description: Earlier events stay. An unknown id is no error.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/EventId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` for an id that is not a number."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/user/info:
    get:
      operationId: getUser
      tags: [users]
      summary: Get a user's name
      description: Answers for any user, whether or not they share anything with the bot.
      x-safe-to-repeat: true
      x-permanent-codes: [query_failed]
      parameters:
        - { name: uid, in: query, required: true, description: The user's bare id., schema: { type: string } }
      responses:
        "200":
          description: The user.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/User" }
              example: { uid: ann, name: Ann, avatar: "http://127.0.0.1:8090/users/ann/avatar" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a uid."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404":
          $ref: "#/components/responses/Refused"
          description: An unknown user, on the older generation.
        "429": { $ref: "#/components/responses/RateLimited" }
        "500":
          $ref: "#/components/responses/Refused"
          description: "`query_failed` for an unknown user."
  /v1/bot/users/batch:
    post:
      operationId: getUsers
      tags: [users]
      summary: Get many users' names
      x-safe-to-repeat: true
      x-later-only: true
      x-from-source: true
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/UsersRequest" }
            example: { uids: [ann, nobody] }
      responses:
        "200":
          description: Each uid is in one of the two lists.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/UserBatch" }
              example: { users: [{ uid: ann, status: 1, name: Ann, robot: 0 }], missing_uids: [nobody] }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` for no uid, a blank one or a repeated one; `limit_exceeded`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/space/principals/{uid}:
    get:
      operationId: getSpacePrincipal
      tags: [users]
      summary: Ask whether a user is in a space
      x-safe-to-repeat: true
      x-later-only: true
      x-from-source: true
      parameters:
        - { name: uid, in: path, required: true, description: The user., schema: { type: string } }
        - { name: space_id, in: query, required: true, description: The space., schema: { type: string } }
      responses:
        "200":
          description: The user is in it.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SpacePrincipal" }
              example: { uid: ann, principal_type: human }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a space."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`app_bot_unsupported`."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`user_not_found` if the user, the bot or the bot's owner is not in the space."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/space/members:
    get:
      operationId: listSpaceMembers
      tags: [users]
      summary: Find people in a space
      description: Only later servers have pages. On the others, a full list may have been cut short.
      x-safe-to-repeat: true
      parameters:
        - { name: keyword, in: query, description: Part of a name., schema: { type: string } }
        - { name: space_id, in: query, description: "Default: the bot's first space.", schema: { type: string } }
        - { name: limit, in: query, description: 50 when absent; at most 200., schema: { type: integer } }
        - name: page
          in: query
          x-from-source: true
          description: From 1, on later servers. The others ignore it, and give the first page again.
          schema: { type: integer }
      responses:
        "200":
          description: The people and bots. When none match it is `null`, or `[]` on later servers.
          content:
            application/json:
              schema:
                type: [array, "null"]
                items: { $ref: "#/components/schemas/SpaceMember" }
              example: [{ uid: ann, name: Ann, robot: 0 }]
        "400":
          $ref: "#/components/responses/Refused"
          description: "`query_failed`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`not_space_member`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/file/upload:
    post:
      operationId: uploadFile
      tags: [files]
      summary: Upload a file through the server
      description: At most 100 MB, of any kind. Later servers allow only the extensions that can be presigned.
      parameters:
        - $ref: "#/components/parameters/UploadType"
        - $ref: "#/components/parameters/UploadPath"
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200": { $ref: "#/components/responses/Uploaded" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a file, `file_too_large`, `upload_failed`; on later servers `file_type_unsupported`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/upload:
    post:
      operationId: uploadFileAlias
      tags: [files]
      summary: Upload a file, by a second path
      description: The same as `uploadFile`.
      parameters:
        - $ref: "#/components/parameters/UploadType"
        - $ref: "#/components/parameters/UploadPath"
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200": { $ref: "#/components/responses/Uploaded" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a file, `file_too_large`, `upload_failed`; on later servers `file_type_unsupported`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/botfile/upload:
    post:
      operationId: uploadBotFile
      tags: [files]
      summary: Upload a file, by a third path
      description: The same as `uploadFile`.
      parameters:
        - $ref: "#/components/parameters/UploadType"
        - $ref: "#/components/parameters/UploadPath"
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200": { $ref: "#/components/responses/Uploaded" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a file, `file_too_large`, `upload_failed`; on later servers `file_type_unsupported`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/upload/presigned:
    get:
      operationId: presignUpload
      tags: [files]
      summary: Get an address to upload to
      description: >-
        Then PUT exactly `fileSize` bytes to `uploadUrl`, with `contentType` and `contentDisposition` as headers and
        without the bot's token. Only names with a known document, image, sound, video or archive extension are allowed.
      x-safe-to-repeat: true
      x-permanent-codes: [upload_failed]
      parameters:
        - name: filename
          in: query
          required: true
          description: The name, with its extension.
          schema: { type: string }
        - name: fileSize
          in: query
          required: true
          description: "In bytes: 1 to 104,857,600."
          schema: { type: integer }
      responses:
        "200":
          description: Where and how to upload.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/PresignedUpload" }
              example:
                method: PUT
                uploadUrl: http://127.0.0.1:9000/chat/1797731495/66b7aa31.txt?X-Amz-Signature=example
                downloadUrl: http://127.0.0.1:9000/chat/1797731495/66b7aa31.txt
                contentType: text/plain; charset=utf-8
                contentDisposition: inline; filename="notes.txt"
                key: chat/1797731495/66b7aa31.txt
                expiresIn: 1800
                expiredTime: 1797733295
                maxFileSize: 5
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `request_invalid`, `file_too_large`, `file_type_unsupported`; `upload_failed` where the storage cannot
            presign.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/upload/credentials:
    get:
      operationId: getUploadCredentials
      tags: [files]
      summary: Get temporary keys for Tencent COS
      description: Works only where the storage is COS. Prefer `presignUpload`.
      x-safe-to-repeat: true
      x-permanent-codes: [upload_failed]
      parameters:
        - name: filename
          in: query
          required: true
          description: The name, with its extension.
          schema: { type: string }
      responses:
        "200":
          description: Keys that can write one object.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/UploadCredentials" }
              example:
                bucket: chat-1250000000
                region: ap-beijing
                key: chat/1797731495/66b7aa31.txt
                credentials: { tmpSecretId: example, tmpSecretKey: example, sessionToken: example }
                startTime: 1797731495
                expiredTime: 1797733295
                cdnBaseUrl: https://cdn.example.com
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid`, `file_type_unsupported`; `upload_failed` without COS."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/file/download/{path}:
    get:
      operationId: downloadFile
      tags: [files]
      summary: Get a stored file's address
      description: >-
        For a payload's relative `url`, drop `file/preview/` first. The server checks neither that the file exists nor
        who may read it. Do not send the token to the address that it gives.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/StoragePath"
        - $ref: "#/components/parameters/DownloadName"
      responses:
        "302": { $ref: "#/components/responses/Redirect" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` for a path with `..`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404":
          $ref: "#/components/responses/Refused"
          description: "`not_found` when the storage gives no address."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/botfile/{path}:
    get:
      operationId: downloadBotFile
      tags: [files]
      summary: Get a stored file's address, by a second path
      description: Like `downloadFile`. It drops a leading `file/`, but not `preview/`.
      x-safe-to-repeat: true
      parameters:
        - $ref: "#/components/parameters/StoragePath"
        - $ref: "#/components/parameters/DownloadName"
      responses:
        "302": { $ref: "#/components/responses/Redirect" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` for a path with `..`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404":
          $ref: "#/components/responses/Refused"
          description: "`not_found` when the storage gives no address."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/voice/context:
    get:
      operationId: getVoiceContext
      tags: [voice]
      summary: Read the owner's speech vocabulary
      description: The words that help transcribe the speech of the bot's owner, in the bot's first space.
      x-safe-to-repeat: true
      x-permanent-codes: [query_failed]
      responses:
        "200":
          description: The vocabulary.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/VoiceContext" }
              example: { status: 200, has_context: true, context: "Pip, Acme", updated_at: "2026-01-01T00:00:00Z" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`bot_not_provisioned` for a bot without an owner or a space."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`app_bot_unsupported` for an app."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500":
          $ref: "#/components/responses/Refused"
          description: "`query_failed` without a speech service."
    put:
      operationId: updateVoiceContext
      tags: [voice]
      summary: Replace the owner's speech vocabulary
      x-safe-to-repeat: true
      x-permanent-codes: [store_failed]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/VoiceContextRequest" }
            example: { context: "Pip, Acme" }
      responses:
        "200": { $ref: "#/components/responses/VoiceDone" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `request_invalid` for blank text, `content_too_large`; `bot_not_provisioned` for a bot without an owner or a
            space.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`app_bot_unsupported` for an app."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500":
          $ref: "#/components/responses/Refused"
          description: "`store_failed` without a speech service."
    delete:
      operationId: deleteVoiceContext
      tags: [voice]
      summary: Delete the owner's speech vocabulary
      x-safe-to-repeat: true
      x-permanent-codes: [store_failed]
      responses:
        "200": { $ref: "#/components/responses/VoiceDone" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`bot_not_provisioned` for a bot without an owner or a space."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`app_bot_unsupported` for an app."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500":
          $ref: "#/components/responses/Refused"
          description: "`store_failed` without a speech service."
  /v1/bot/voice/transcribe:
    post:
      operationId: transcribe
      tags: [voice]
      summary: Turn speech into text
      description: The server passes the form to its speech service, and that service's status and answer back.
      x-safe-to-repeat: true
      x-permanent-codes: [upstream_failed]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema: { $ref: "#/components/schemas/TranscribeRequest" }
            example: { audio: RIFF, mode: edit }
      responses:
        "200":
          description: What was said.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Transcript" }
              example: { status: 200, text: Ship it on Friday. }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`app_bot_unsupported` for an app."
        "413":
          $ref: "#/components/responses/Refused"
          description: "`payload_too_large`: over 3 MiB of audio by default."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
        "502":
          $ref: "#/components/responses/Refused"
          description: "`upstream_failed` without a speech service."
        "503":
          $ref: "#/components/responses/Refused"
          description: No speech service, on the older generation.
  /v1/bot/messages/_search:
    post:
      operationId: searchMessages
      tags: [search]
      summary: Search the messages of one conversation
      description: >-
        Needs a keyword or a filter. Unlike history, it leaves out revoked and restricted messages. A message needs only
        three quarters of the keyword's words. By default it can be found about ten minutes after it was sent.
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody: { $ref: "#/components/requestBodies/Search" }
      responses:
        "200":
          description: A page of messages.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MessageHitPage" }
              example:
                data:
                  - message_id: "2134466936967172096"
                    message_seq: 6
                    message_kind: text
                    snippet: <mark>kafka</mark> it is
                    sender_id: ann
                    sender_name: Ann
                    sent_at: "2026-12-20T01:52:34Z"
                    channel_id: g1
                    channel_type: 2
                pagination: { has_more: false, next_cursor: "" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_all:
    post:
      operationId: searchAll
      tags: [search]
      summary: Search the messages and files of one conversation
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody: { $ref: "#/components/requestBodies/Search" }
      responses:
        "200": { $ref: "#/components/responses/MixedHits" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_around:
    post:
      operationId: searchAround
      tags: [search]
      summary: Read the messages around one
      description: An unknown anchor gives `not_found`.
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SearchAroundRequest" }
            example: { channel_id: g1, channel_type: 2, anchor_message_id: "2134466936967172096" }
      responses:
        "200":
          description: The anchor and its neighbours.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MessageWindow" }
              example:
                before: []
                anchor:
                  message_id: "2134466936967172096"
                  message_seq: 6
                  message_kind: text
                  snippet: <mark>kafka</mark> it is
                  sender_id: ann
                  sender_name: Ann
                  sent_at: "2026-12-20T01:52:34Z"
                  channel_id: g1
                  channel_type: 2
                after: []
                has_more_before: false
                has_more_after: false
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_files:
    post:
      operationId: searchFiles
      tags: [search]
      summary: Search the files of one conversation
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody: { $ref: "#/components/requestBodies/Search" }
      responses:
        "200": { $ref: "#/components/responses/FileHits" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_media:
    post:
      operationId: searchMedia
      tags: [search]
      summary: List the images and videos of one conversation
      description: It takes no keyword.
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SearchMediaRequest" }
            example: { channel_id: g1, channel_type: 2 }
      responses:
        "200":
          description: A page of images and videos.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/MediaHitPage" }
              example:
                data:
                  - message_id: "2134466936967172096"
                    message_seq: 8
                    media_kind: image
                    sender_id: ann
                    sent_at: "2026-12-20T01:52:34Z"
                    month_bucket: 2026-12
                pagination: { has_more: false, next_cursor: "" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `internal`, which an unknown group also gives; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_global_messages:
    post:
      operationId: searchGlobalMessages
      tags: [search]
      summary: Search messages and files everywhere
      description: Covers every conversation that the bot can read.
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/GlobalSearchRequest" }
            example: { keyword: kafka }
      responses:
        "200": { $ref: "#/components/responses/MixedHits" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_global_files:
    post:
      operationId: searchGlobalFiles
      tags: [search]
      summary: Search files everywhere
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/GlobalFileSearchRequest" }
            example: { keyword: kafka, filters: { file_exts: [pdf] } }
      responses:
        "200": { $ref: "#/components/responses/FileHits" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/messages/_search_global_groups:
    post:
      operationId: searchGlobalGroups
      tags: [search]
      summary: Count the matches in each conversation
      description: "There is no next page: `has_more` means that the search should be narrowed."
      x-safe-to-repeat: true
      x-permanent-codes: [disabled]
      x-current-only: true
      x-rate-limit: bot
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/GroupSearchRequest" }
            example: { keyword: kafka }
      responses:
        "200":
          description: The conversations with matches.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/GroupHitPage" }
              example:
                data: { sequence: 0, query_id: 0a77c11f, total_groups: 0, total_groups_approx: true, groups: [] }
                pagination: { has_more: false, next_cursor: "" }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `validation_failed`; `not_found` for a conversation that the bot cannot read; `disabled`;
            `upstream_unavailable`; `rate_limited` past 5 a second (burst 20), with `details.retry_after`.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`obo_not_authorized`; `bot_unavailable` for an app."
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/card/profile:
    get:
      operationId: getCardProfile
      tags: [cards]
      summary: Ask which cards the server accepts
      x-safe-to-repeat: true
      x-current-only: true
      responses:
        "200":
          description: What a card may hold.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/CardProfile" }
              example:
                enabled: true
                card_version: "1.5"
                profiles: [octo/v1, octo/v2]
                elements: [TextBlock, Image]
                inputs: [Input.Text]
                actions: [Action.OpenUrl]
                limits: { max_payload_bytes: 524288, max_nodes: 200, max_depth: 16 }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/message/card/revisions/clear:
    post:
      operationId: clearCardRevisions
      tags: [cards]
      summary: Erase a card's earlier versions
      description: The card itself stays. The bot must have sent it.
      x-current-only: true
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/MessageAddress" }
            example: { channel_id: g1, channel_type: 2, message_id: "2134466770952425472" }
      responses:
        "200":
          description: Erased.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/RevisionsCleared" }
              example: { cleared: 1 }
        "400":
          $ref: "#/components/responses/Refused"
          description: >-
            `card_disabled`, `message_not_found`, `card_revision_clear_forbidden`; `request_invalid` for a message that
            is not a card.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/obo-grant:
    get:
      operationId: getPersonaGrant
      tags: [personas]
      summary: Ask for whom the bot may act
      description: A person who grants it lets the bot send and search with `on_behalf_of`.
      x-safe-to-repeat: true
      x-current-only: true
      responses:
        "200":
          description: The grant.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/PersonaGrant" }
              example: { grantor_uid: olga, persona_prompt: Be brief., active: true, global_enabled: true }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`obo_internal`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Unavailable" }
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`obo_grant_not_found` when there is none."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/obo-grants/self:
    get:
      operationId: listOwnerGrants
      tags: [personas]
      summary: Ask what the bot's owner has granted it
      description: It only informs. The server decides anew each time that the bot acts for someone.
      x-safe-to-repeat: true
      x-later-only: true
      x-from-source: true
      parameters:
        - { name: space_id, in: query, required: true, description: One of the bot's spaces., schema: { type: string } }
      responses:
        "200":
          description: The grant, or an empty list.
          content:
            application/json:
              schema:
                type: [array, "null"]
                items: { $ref: "#/components/schemas/OwnerGrant" }
              example: [{ grantor_uid: olga, grant_state: ACTIVE, global_enabled: true, scopes: [ALL], policy_version: 1 }]
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` without a space."
        "401":
          $ref: "#/components/responses/Refused"
          description: "`auth_failed`, also for an app and for a space that is not the bot's."
        "403": { $ref: "#/components/responses/Unavailable" }
        "404": { $ref: "#/components/responses/NoRoute" }
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/secrets/resolve:
    post:
      operationId: resolveSecret
      tags: [secrets]
      summary: Get one of the owner's secrets
      description: >-
        Only an id or an exact name gives a value. The server audits each call. An app's token is refused as
        unauthorized.
      x-safe-to-repeat: true
      x-current-only: true
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SecretRequest" }
            example: { query: demo }
      responses:
        "200":
          description: The secret, in clear.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Secret" }
              example: { secret_id: f3ac7d2fe2074faa86bc7960e8da5a94, value: placeholder-value }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`request_invalid` for a blank query."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`not_found`."
        "422":
          $ref: "#/components/responses/Refused"
          description: "`ambiguous`, with the near matches in `details.candidates`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500":
          $ref: "#/components/responses/Refused"
          description: "`resolve_failed`."
  /v1/bot/groups/{group_no}/incoming-webhooks:
    get:
      operationId: listGroupWebhooks
      tags: [webhooks]
      summary: List a group's webhooks
      x-safe-to-repeat: true
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      responses:
        "200": { $ref: "#/components/responses/Webhooks" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_forbidden` for a non-member."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_group_not_found`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    post:
      operationId: createGroupWebhook
      tags: [webhooks]
      summary: Create a webhook that posts in a group
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
      requestBody: { $ref: "#/components/requestBodies/NewWebhook" }
      responses:
        "200": { $ref: "#/components/responses/WebhookWithToken" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_forbidden` for a non-member; `mgmt_disabled` where webhooks are off."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_group_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_quota_exceeded` or `mgmt_creator_quota_exceeded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}:
    put:
      operationId: updateGroupWebhook
      tags: [webhooks]
      summary: Change a group's webhook
      x-safe-to-repeat: true
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/WebhookId"
      requestBody: { $ref: "#/components/requestBodies/WebhookChange" }
      responses:
        "200": { $ref: "#/components/responses/Webhook" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_creator_left`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    delete:
      operationId: deleteGroupWebhook
      tags: [webhooks]
      summary: Delete a group's webhook
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/WebhookId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}/regenerate:
    post:
      operationId: regenerateGroupWebhook
      tags: [webhooks]
      summary: Replace the token of a group's webhook
      description: The old address stops working.
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/WebhookId"
      responses:
        "200": { $ref: "#/components/responses/WebhookWithToken" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_creator_left`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}/deliveries:
    get:
      operationId: listGroupWebhookDeliveries
      tags: [webhooks]
      summary: List the calls to a group's webhook
      x-safe-to-repeat: true
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/WebhookId"
        - $ref: "#/components/parameters/DeliveryLimit"
      responses:
        "200": { $ref: "#/components/responses/WebhookDeliveries" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/incoming-webhooks/{webhook_id}/test:
    post:
      operationId: testGroupWebhook
      tags: [webhooks]
      summary: Post a test message through a group's webhook
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/WebhookId"
      responses:
        "200": { $ref: "#/components/responses/WebhookTested" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_creator_left`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks:
    get:
      operationId: listThreadWebhooks
      tags: [webhooks]
      summary: List a thread's webhooks
      x-safe-to-repeat: true
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      responses:
        "200": { $ref: "#/components/responses/Webhooks" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_forbidden` for a non-member."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_group_not_found` or `mgmt_thread_not_found`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    post:
      operationId: createThreadWebhook
      tags: [webhooks]
      summary: Create a webhook that posts in a thread
      x-current-only: true
      x-rate-limit: bot
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
      requestBody: { $ref: "#/components/requestBodies/NewWebhook" }
      responses:
        "200": { $ref: "#/components/responses/WebhookWithToken" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_forbidden` for a non-member; `mgmt_disabled` where webhooks are off."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_group_not_found` or `mgmt_thread_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_quota_exceeded` or `mgmt_creator_quota_exceeded`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}:
    put:
      operationId: updateThreadWebhook
      tags: [webhooks]
      summary: Change a thread's webhook
      x-safe-to-repeat: true
      x-current-only: true
      x-rate-limit: bot
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
        - $ref: "#/components/parameters/WebhookId"
      requestBody: { $ref: "#/components/requestBodies/WebhookChange" }
      responses:
        "200": { $ref: "#/components/responses/Webhook" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_creator_left`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
    delete:
      operationId: deleteThreadWebhook
      tags: [webhooks]
      summary: Delete a thread's webhook
      x-current-only: true
      x-rate-limit: bot
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
        - $ref: "#/components/parameters/WebhookId"
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}/regenerate:
    post:
      operationId: regenerateThreadWebhook
      tags: [webhooks]
      summary: Replace the token of a thread's webhook
      description: The old address stops working.
      x-current-only: true
      x-rate-limit: bot
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
        - $ref: "#/components/parameters/WebhookId"
      responses:
        "200": { $ref: "#/components/responses/WebhookWithToken" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_creator_left`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}/deliveries:
    get:
      operationId: listThreadWebhookDeliveries
      tags: [webhooks]
      summary: List the calls to a thread's webhook
      x-safe-to-repeat: true
      x-current-only: true
      x-rate-limit: bot
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
        - $ref: "#/components/parameters/WebhookId"
        - $ref: "#/components/parameters/DeliveryLimit"
      responses:
        "200": { $ref: "#/components/responses/WebhookDeliveries" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin."
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
  /v1/bot/groups/{group_no}/threads/{short_id}/incoming-webhooks/{webhook_id}/test:
    post:
      operationId: testThreadWebhook
      tags: [webhooks]
      summary: Post a test message through a thread's webhook
      x-current-only: true
      x-rate-limit: bot
      x-from-source: true
      parameters:
        - $ref: "#/components/parameters/GroupNo"
        - $ref: "#/components/parameters/ShortId"
        - $ref: "#/components/parameters/WebhookId"
      responses:
        "200": { $ref: "#/components/responses/WebhookTested" }
        "400": { $ref: "#/components/responses/NotForAvatars" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403":
          $ref: "#/components/responses/Refused"
          description: >-
            `mgmt_forbidden` for a non-member, or for another's webhook unless the bot is an admin; `mgmt_disabled`
            where webhooks are off.
        "404":
          $ref: "#/components/responses/RefusedOrNoRoute"
          description: "`mgmt_not_found`, `mgmt_group_not_found` or `mgmt_thread_not_found`."
        "409":
          $ref: "#/components/responses/Refused"
          description: "`mgmt_creator_left`."
        "429": { $ref: "#/components/responses/RateLimited" }
        "500": { $ref: "#/components/responses/Failed" }
components:
  securitySchemes:
    botToken:
      type: http
      scheme: bearer
      description: A user bot's `bf_…` token, or an app's `app_…` token, which works for DMs only.
  parameters:
    GroupNo:
      name: group_no
      in: path
      required: true
      description: The group's id.
      schema: { type: string }
    ShortId:
      name: short_id
      in: path
      required: true
      description: The thread's id within its group.
      schema: { type: string }
    MessageId:
      name: message_id
      in: path
      required: true
      description: The message's id.
      schema: { type: string }
    EventId:
      name: event_id
      in: path
      required: true
      description: The event's id.
      schema: { type: integer }
    WebhookId:
      name: webhook_id
      in: path
      required: true
      description: The webhook's id.
      schema: { type: string }
    StoragePath:
      name: path
      in: path
      required: true
      description: The file's path in storage, slashes included.
      schema: { type: string }
    DownloadName:
      name: filename
      in: query
      description: The name to save it under. Without one, the end of the path. A space in it becomes `+`.
      schema: { type: string }
    UploadType:
      name: type
      in: query
      description: The first part of the path in storage; `chat` when absent.
      schema: { type: string }
    UploadPath:
      name: path
      in: query
      description: The rest of the path, replacing any file there. Without it, the server picks a new one.
      schema: { type: string }
    DeliveryLimit:
      name: limit
      in: query
      description: 50 when absent; at most 100.
      schema: { type: integer }
  requestBodies:
    Members:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/MembersRequest" }
          example: { members: [zed] }
    Markdown:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/MarkdownRequest" }
          example: { content: "# Rules\n" }
    File:
      required: true
      content:
        multipart/form-data:
          schema: { $ref: "#/components/schemas/UploadRequest" }
          example: { file: hello }
    Search:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/SearchRequest" }
          example: { channel_id: g1, channel_type: 2, keyword: kafka }
    NewWebhook:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/CreateWebhookRequest" }
          example: { name: CI }
    WebhookChange:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/UpdateWebhookRequest" }
          example: { name: Builds }
  responses:
    MarkdownWritten:
      description: Written.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/MarkdownVersion" }
          example: { version: 1 }
    Thread:
      description: The thread.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Thread" }
          example:
            short_id: "2134465392314159104"
            group_no: g1
            group_name: Architecture
            channel_id: g1____2134465392314159104
            channel_type: 5
            name: Plans
            creator_uid: ann
            status: 1
            member_count: 2
            message_count: 1
            created_at: "2026-12-20 01:46:20"
    Uploaded:
      description: Stored.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/UploadedFile" }
          example: { url: "http://127.0.0.1:9000/chat/1797731495/3c3f1861.txt", name: notes.txt, size: 5 }
    VoiceDone:
      description: Done.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/VoiceDone" }
          example: { status: 200, msg: ok }
    MixedHits:
      description: A page of messages and files.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/MixedHitPage" }
          example:
            data:
              - result_type: message
                sorted_at: "2026-12-20T01:52:34Z"
                message:
                  message_id: "2134466936967172096"
                  message_seq: 6
                  message_kind: text
                  snippet: <mark>kafka</mark> it is
                  sender_id: ann
                  sender_name: Ann
                  sent_at: "2026-12-20T01:52:34Z"
                  channel_id: g1
                  channel_type: 2
            pagination: { has_more: false, next_cursor: "" }
    FileHits:
      description: A page of files.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/FileHitPage" }
          example:
            data:
              - message_id: "2134466936967172096"
                message_seq: 7
                file_name: kafka.pdf
                sender_id: ann
                sent_at: "2026-12-20T01:52:34Z"
            pagination: { has_more: false, next_cursor: "" }
    Webhooks:
      description: The webhooks, without their tokens.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/WebhookList" }
          example:
            list:
              - webhook_id: iwh_31cc520f
                group_no: g1
                name: CI
                creator_uid: pip_bot
                status: 1
                created_at: 1797731495
    Webhook:
      description: The webhook.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Webhook" }
          example:
            webhook_id: iwh_31cc520f
            group_no: g1
            name: CI
            creator_uid: pip_bot
            status: 1
            created_at: 1797731495
    WebhookWithToken:
      description: The webhook, with a token that is shown only now.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/WebhookWithToken" }
          example:
            webhook_id: iwh_31cc520f
            group_no: g1
            name: CI
            creator_uid: pip_bot
            status: 1
            created_at: 1797731495
            token: example
            url: /v1/incoming-webhooks/iwh_31cc520f/example
    WebhookDeliveries:
      description: The latest calls, newest first.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/WebhookDeliveryList" }
          example:
            list:
              - status: 1
                reason: ""
                http_status: 200
                adapter: test
                byte_size: 69
                message_id: 2134466715105267712
                created_at: 1797731496
    WebhookTested:
      description: The test message was accepted.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/WebhookTestResult" }
          example: { message_id: 2134466715105267712, status: 0 }
    Redirect:
      description: The file is at `Location`.
      headers:
        Location:
          description: The address in storage.
          required: true
          schema: { type: string }
          example: http://127.0.0.1:9000/chat/1797731495/3c3f1861.txt
    Unavailable:
      description: "`bot_unavailable`: the token is that of an app that is not published."
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
    NotForAvatars:
      description: "`avatar_unsupported`: the bot is an avatar, which has only the routes that [register](#register) names."
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
    NoRoute:
      description: "`404 page not found`, in plain text: the server is too old to have the route."
      content:
        text/plain:
          schema: { type: string }
    RefusedOrNoRoute:
      description: The server found nothing or, in plain text, is too old to have the route.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
        text/plain:
          schema: { type: string }
    Failed:
      description: The server failed, such as with `auth_check_failed` when it could not check the token.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
    Done:
      description: Done.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Done" }
          example: { status: 200 }
    Refused:
      description: The server refused or failed.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
          examples:
            current:
              value:
                error:
                  code: err.server.bot_api.not_group_member
                  message: The bot is not a member of this group.
                  details: {}
                  http_status: 403
                msg: The bot is not a member of this group.
                status: 400
            older:
              value: { msg: bot is not a member of this group, status: 400 }
    Unauthorized:
      description: "`auth_failed`: no token, or a wrong one."
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
    OneMessage:
      description: The message.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/ShownMessage" }
          example:
            message_id: 2134466936967172097
            message_seq: 7
            from_uid: ann
            timestamp: 1797731300
            payload: { type: 1, content: Hello. }
    RateLimited:
      description: >-
        `err.shared.rate.limited`: over 500 requests a second (burst 1,000) from one address, or a route's own limit. The
        operator of a later server can also limit each bot, to 20 a second (burst 200) unless set otherwise.
      headers:
        Retry-After: { description: Seconds to wait., schema: { type: integer } }
        X-RateLimit-Limit: { description: The size of the bucket., schema: { type: integer } }
        X-RateLimit-Remaining: { description: Requests left in the bucket., schema: { type: integer } }
        X-RateLimit-Scope: { description: "`ip` or `uid`; `bot` for a later server's limit on each bot.", schema: { type: string } }
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Refusal" }
  schemas:
    Refusal:
      description: An error of either generation.
      anyOf:
        - $ref: "#/components/schemas/CodedRefusal"
        - $ref: "#/components/schemas/OlderRefusal"
    CodedRefusal:
      type: object
      description: The current generation's error. The HTTP status is mostly 400 whatever happened, so decide by `error.code`.
      required: [error, msg]
      properties:
        error:
          type: object
          required: [code, message, http_status]
          properties:
            code: { type: string, description: "Stable, such as `err.server.bot_api.not_friend`." }
            message: { type: string, description: Chinese unless `Accept-Language` asks for English. }
            http_status: { type: integer, description: The status that the error stands for. A 500 is often permanent. }
            details:
              type: object
              properties:
                field: { type: string, description: The request field at fault. }
                retry_after: { type: integer, description: Seconds to wait. }
                max_size: { type: integer, description: The limit in bytes. }
                max_mb: { type: integer, description: The limit in MiB. }
                max_length: { type: integer, description: The limit on a search field. }
                max: { type: integer, description: The limit on a count., x-from-source: true }
                max_bytes: { type: integer, description: The limit on a recording., x-from-source: true }
                reason: { type: string, description: What is wrong with the field. }
                resource: { type: string, description: What was not found. }
                uid: { type: string, description: The user at fault. }
                candidates:
                  type: array
                  description: The secrets that nearly match.
                  items: { $ref: "#/components/schemas/SecretCandidate" }
        msg: { type: string, description: The same as `error.message`. }
        status: { type: integer, description: Repeats the HTTP status. }
    OlderRefusal:
      type: object
      description: >-
        The older generation's error, which has no code. Two texts are stable: `bot is not a member of this group` and
        `bot is not a friend of this user`.
      x-from-source: true
      required: [msg]
      properties:
        msg: { type: string, description: What went wrong. }
        status: { type: integer, description: "Absent from 401, 404 and some 403 answers." }
    Done:
      type: object
      description: The answer of a route that has nothing to return.
      required: [status]
      properties:
        status: { type: integer, description: Always 200. }
    ChannelType:
      type: integer
      enum: [1, 2, 5]
      description: 1 DM, 2 group, 5 thread.
    ChannelAddress:
      type: object
      description: One conversation.
      required: [channel_id, channel_type]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
    RegisterRequest:
      type: object
      description: What runs the bot, for the owner's information.
      properties:
        agent_platform: { type: string, description: The framework's name. }
        agent_version: { type: string, description: The framework's version. }
        plugin_version: { type: string, description: The adapter's version. }
        agent_hosting:
          type: string
          x-from-source: true
          description: Where the bot runs, such as `self_hosted`. Only later servers keep it.
    Registration:
      type: object
      description: A bot's identity.
      required: [robot_id, im_token, ws_url, owner_uid]
      properties:
        robot_id: { type: string, description: The bot's uid. }
        name: { type: string, description: The bot's display name. }
        im_token: { type: string, description: The socket's token. It is the bot token itself. }
        ws_url: { type: string, description: The socket's address. }
        api_url: { type: string, description: The server's own idea of its address. }
        owner_uid: { type: string, description: "The person who owns the bot, or who made the app. Empty for an avatar." }
        owner_channel_id: { type: string, description: The DM with the owner. Empty for an avatar. }
        bot_type: { type: string, x-from-source: true, description: "On later servers: `user_bot`, `app_bot` or `avatar`." }
    SendRequest:
      type: object
      description: A message to post.
      required: [channel_id, channel_type, payload]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        payload:
          type: object
          description: The content, stored as sent. It must not be empty; `type` decides its other fields. A card is a [CardFrame](#schema-cardframe).
          additionalProperties: true
          properties:
            type: { type: integer, description: "1 text, 2 image, 3 GIF, 4 voice, 5 video, 8 file, 11 forward, 14 rich text, 17 card." }
        on_behalf_of: { type: string, description: "Post as this user, who must have granted it. Current generation only." }
    SendResult:
      type: object
      description: An accepted message.
      required: [message_id]
      properties:
        message_id: { type: integer, format: int64, description: The message's id. }
        client_msg_no: { type: string, description: Made by the server; one in the request is ignored. }
        message_seq: { type: integer, description: "Always 0: the sequence is given later." }
    ReadReceiptRequest:
      type: object
      description: Messages that the bot has read.
      required: [channel_id, channel_type]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        message_ids: { type: array, items: { type: string }, description: "At most 100 ids, as strings." }
    SyncRequest:
      type: object
      description: A window of a conversation's log.
      required: [channel_id, channel_type]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        start_message_seq: { type: integer, minimum: 0, description: Inclusive. 0 means the newest. }
        end_message_seq: { type: integer, minimum: 0, description: Exclusive bound in the direction of travel. 0 is none. }
        pull_mode: { type: integer, description: 0 goes back from the start and 1 goes forward. }
        limit: { type: integer, description: "50 when absent, 0 or negative; at most 200." }
    SyncPage:
      type: object
      description: A page of history.
      required: [messages]
      properties:
        start_message_seq: { type: integer, description: Repeats the request. }
        end_message_seq: { type: integer, description: Repeats the request. }
        pull_mode: { type: integer, description: Always 0. }
        more: { type: integer, description: The current generation never sends it; the older one may., x-from-source: true }
        messages:
          type: [array, "null"]
          description: Oldest first.
          items: { $ref: "#/components/schemas/StoredMessage" }
    StoredMessage:
      type: object
      description: A message as the log holds it.
      required: [message_id, message_seq, from_uid, channel_id, channel_type, timestamp, payload]
      properties:
        header:
          type: object
          description: The delivery flags, each 0 or 1.
          properties:
            no_persist: { type: integer, description: Not stored. }
            red_dot: { type: integer, description: Counts as unread. }
            sync_once: { type: integer, description: A command. }
        setting: { type: integer, description: The socket's setting bits. }
        message_id: { type: integer, format: int64, description: The message's id. }
        message_idstr: { type: string, description: The same id as text. }
        message_seq: { type: integer, description: "The position in the channel, from 1." }
        client_msg_no: { type: string, description: The sender's own key. }
        expire: { type: integer, description: Seconds after `timestamp` at which the apps hide it. 0 is never. }
        from_uid: { type: string, description: Empty for a system notice; `iwh_…` for a webhook. }
        to_uid: { type: string, description: Always empty. }
        channel_id: { type: string, description: "The channel; in a DM, this message's recipient." }
        channel_type: { type: integer, description: "1 DM, 2 group, 5 thread." }
        timestamp: { type: integer, description: Seconds since 1970. }
        payload: { type: [string, "null"], description: "Base64, usually of JSON." }
        is_deleted: { type: integer, description: 0 even for a deleted message on the current generation. }
        voice_status: { type: integer, description: Whether a voice message was played. }
    GroupSummary:
      type: object
      description: A group in the bot's list.
      required: [group_no, name]
      properties:
        group_no: { type: string, description: "The id, spelled as history needs it." }
        name: { type: string, description: The group's name. }
        space_id: { type: string, description: The space that it belongs to. }
    Group:
      type: object
      description: A group's record.
      required: [group_no, name, notice, creator, status, created_at]
      properties:
        group_no: { type: string, description: The group's id. }
        name: { type: string, description: The group's name. }
        notice: { type: string, description: The pinned notice. }
        creator: { type: string, description: The creator's uid. }
        status: { type: integer, description: "1 active, 2 disbanded." }
        created_at: { type: string, description: When it was made. }
    GroupMember:
      type: object
      description: A person or bot in a group.
      required: [uid, name, role, robot]
      properties:
        uid: { type: string, description: The member's id. }
        name: { type: string, description: The member's display name. }
        role: { type: integer, description: "0 member, 1 creator, 2 manager. Bot admin is not shown." }
        robot: { type: integer, description: 1 for a bot. }
        created_at: { type: string, description: The latest time that the member joined. }
        owner_uid: { type: string, description: A bot's owner. }
        owner_name: { type: string, description: That owner's name. }
        status: { type: integer, description: "1 normal, 2 blacklisted. No recorded server sends it.", x-from-source: true }
    MarkdownDocument:
      type: object
      description: A GROUP.md or THREAD.md.
      required: [content, version]
      properties:
        content: { type: string, description: Empty when there is none. }
        version: { type: integer, description: Rises with each write or deletion. 0 before the first. }
        updated_at: { type: [string, "null"], description: The time of the last change. }
        updated_by: { type: string, description: Who made it. }
    User:
      type: object
      description: A person or bot.
      required: [uid, name]
      properties:
        uid: { type: string, description: The user's id. }
        name: { type: string, description: The display name. }
        avatar: { type: string, description: The picture's URL. }
    CommandMenu:
      type: object
      description: The commands that the chat apps offer for the bot.
      properties:
        commands: { type: array, items: { $ref: "#/components/schemas/BotCommand" }, description: In the order shown. }
    BotCommand:
      type: object
      description: One line of the menu.
      required: [command, description]
      properties:
        command: { type: string, description: "What the person sends, such as `/help`." }
        description: { type: string, description: What it does. }
    EditRequest:
      type: object
      description: New content for a message.
      required: [channel_id, channel_type, message_id, content_edit]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        message_id: { type: string, description: "The id, as a string. A number is refused." }
        message_seq: { type: integer, description: "The position, which saves the server a look-up." }
        content_edit:
          type: string
          description: "The new payload, as JSON text. For a card it is a [CardFrame](#schema-cardframe)."
          contentMediaType: application/json
          contentSchema:
            anyOf:
              - { $ref: "#/components/schemas/CardFrame" }
              - { type: object, description: Any other payload. }
    CardFrame:
      type: object
      description: >-
        A card's payload, as it is first sent and as each edit replaces it. Any fault in it is `card_invalid`, without a
        reason. Other fields are kept.
      required: [type, card_version, profile, card]
      properties:
        type: { type: integer, const: 17, description: A card. }
        card_version: { type: string, description: "The profile's `card_version`, which is `1.5`." }
        profile: { type: string, description: "`octo/v1` only displays. `octo/v2` adds inputs and `Action.Submit`." }
        card:
          type: object
          additionalProperties: true
          description: >-
            An Adaptive Card within the [CardProfile](#schema-cardprofile). Its ids are unique, and its links, in Markdown
            too, are absolute http(s) addresses.
          properties:
            type: { type: string, const: AdaptiveCard, description: The kind of card. }
            version: { type: string, description: The same as `card_version`. }
        plain: { type: string, description: "Written by the server from all of the card's text, which so counts twice." }
        visibles: { type: array, items: { type: string }, description: Who may press. Only the first frame's list counts. }
        card_seq:
          type: integer
          description: >-
            In an edit it must be higher than the last one, or the answer is `card_seq_conflict`. The first send's is
            ignored, and a frame without one always wins.
        transient: { type: boolean, description: Keeps an edit out of the card's list of revisions. }
        render_profile:
          type: string
          x-from-source: true
          description: The look that the apps give the card. Later servers put `octo-chat/v1` on the cards that they make.
    EventsRequest:
      type: object
      description: A window of the queue.
      properties:
        event_id: { type: integer, description: Only events with a higher id. 0 is the start. }
        limit: { type: integer, description: 20 when absent; at most 100. }
        wait:
          type: integer
          x-from-source: true
          description: Seconds, at most 30, for which a later server holds an empty answer back. Others ignore it.
    EventPage:
      type: object
      description: Queued events.
      required: [status, results]
      properties:
        status: { type: integer, const: 1, description: Success. }
        results:
          type: [array, "null"]
          items: { $ref: "#/components/schemas/QueuedEvent" }
          description: Lowest id first.
    EventFailure:
      type: object
      description: The queue could not be read.
      x-from-source: true
      required: [status]
      properties:
        status: { type: integer, const: 0, description: Failure. }
        msg: { type: string, description: What went wrong. }
    QueuedEvent:
      type: object
      description: A message, or a happening with an `event_type`.
      required: [event_id]
      properties:
        event_id: { type: integer, description: "Rises, jumps at a restart, and need not follow message order." }
        message: { $ref: "#/components/schemas/EventMessage" }
        event_type:
          type: string
          description: >-
            Such as `bot_joined_group`. With `card_action`, `event_data` is a [CardPress](#schema-cardpress). Later servers
            add `doc_comment_mention`, with a [DocCommentMention](#schema-doccommentmention), `bot_task`, with a
            [BotTask](#schema-bottask), and `bot_setting_updated`, after which the card profile must be fetched again.
        event_data: { $ref: "#/components/schemas/EventData" }
      if:
        required: [event_type]
        properties:
          event_type: { const: card_action }
      then:
        properties:
          event_data: { $ref: "#/components/schemas/CardPress" }
      else:
        if: { required: [event_type], properties: { event_type: { const: doc_comment_mention } } }
        then: { properties: { event_data: { $ref: "#/components/schemas/DocCommentMention" } } }
        else:
          if: { required: [event_type], properties: { event_type: { const: bot_task } } }
          then: { properties: { event_data: { $ref: "#/components/schemas/BotTask" } } }
    CardPress:
      type: object
      description: >-
        A press of an `Action.Submit`. There is one for each message, button id and person, even after the
        acknowledgement. Any active member may press, unless the card's first frame has `visibles`.
      required: [message_id, channel_id, channel_type, action_id, operator_uid, acted_at]
      properties:
        message_id: { type: string, description: The card. }
        channel_id: { type: string, description: "The group or thread. In a DM it is the bot's own uid, so use `operator_uid`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        action_id: { type: string, description: The button's `id`. }
        operator_uid: { type: string, description: Who pressed. The server vouches for it. }
        inputs:
          type: [object, "null"]
          additionalProperties: { type: string }
          description: >-
            The values by input id, or null if the app sent none. Choices and formats are checked; `isRequired`, lengths
            and ranges are not. A multiple choice is joined with commas.
        data: { type: object, additionalProperties: true, description: "The button's `data`, from the stored frame." }
        space_id: { type: string, description: The space of the group or of the DM. }
        client_token: { type: string, description: Chosen by the person's app. }
        acted_at: { type: integer, description: Seconds since 1970. }
    EventData:
      type: object
      description: The facts of a happening. `event_type` decides which are there, and may add others.
      properties:
        group_no: { type: string, description: The group that the bot joined. }
        operator: { type: string, description: Who added the bot. }
        operator_name: { type: string, description: That person's name. }
        scope: { type: string, x-from-source: true, description: "`bot_setting` in `bot_setting_updated`, which has no values." }
    DocCommentMention:
      type: object
      x-from-source: true
      description: A comment on a shared document mentions the bot.
      required: [doc_id, comment_id, from_uid, text]
      properties:
        doc_id: { type: string, description: The document. }
        comment_id: { type: string, description: The comment. }
        from_uid: { type: string, description: Who wrote it. }
        text: { type: string, description: What they wrote. }
        url: { type: string, description: Where to open it. }
    BotTask:
      type: object
      x-from-source: true
      description: Work that another system hands to the bot. It also has a free-form `context`, and may have `metadata`.
      required: [source, task_type, prompt]
      properties:
        source: { type: string, description: "That system, as the operator named it." }
        task_type: { type: string, description: The kind of work. }
        prompt: { type: string, description: What to do. }
        actor_uid: { type: string, description: "For whom, by that system's word." }
        session_key: { type: string, description: The same for tasks that belong together. }
        idempotency_key: { type: string, description: The same for a task that is handed over again. }
    ShownMessage:
      type: object
      x-from-source: true
      description: A message as the chat apps get it. It has more fields, which only they need.
      required: [message_id, message_seq, from_uid, timestamp, payload]
      properties:
        message_id: { type: integer, format: int64, description: The message's id. }
        message_seq: { type: integer, description: The position in the channel. }
        from_uid: { type: string, description: Empty for a system notice. }
        timestamp: { type: integer, description: Seconds since 1970. }
        expire: { type: integer, description: Seconds after `timestamp` at which the apps hide it. }
        payload:
          type: [object, "null"]
          additionalProperties: true
          description: The content as it was first sent, not in base64. An edit does not change it.
        message_extra:
          type: object
          description: What has happened to the message since it was sent. Absent if nothing has.
          properties:
            content_edit:
              type: object
              additionalProperties: true
              description: The whole payload of the last edit, which the apps show in place of `payload`.
            edited_at: { type: integer, description: "When that was, in seconds since 1970." }
        reactions:
          type: array
          items: { $ref: "#/components/schemas/Reaction" }
          description: Absent if nobody has reacted.
    Reaction:
      type: object
      x-from-source: true
      description: One person's emoji on a message.
      required: [uid, emoji]
      properties:
        seq: { type: integer, description: Rises with each reaction in the conversation. }
        uid: { type: string, description: Who reacted. }
        name: { type: string, description: That person's name. }
        emoji: { type: string, description: The emoji. }
        is_deleted: { type: integer, description: 1 if it was taken back. }
        created_at: { type: string, description: "When, in the server's zone." }
    EventMessage:
      type: object
      description: A queued message. A DM has no channel fields.
      required: [message_id, message_seq, from_uid, timestamp, payload]
      properties:
        message_id: { type: integer, format: int64, description: The message's id. }
        message_seq: { type: integer, description: The position in the channel. }
        from_uid: { type: string, description: The sender. }
        channel_id: { type: string, description: The group or thread. }
        channel_type: { type: integer, description: "2 group, 5 thread." }
        timestamp: { type: integer, description: Seconds since 1970. }
        payload:
          type: [object, "null"]
          additionalProperties: true
          description: The content as its sender wrote it, or `null` when that was not a JSON object.
    CreateGroupRequest:
      type: object
      description: A group to make.
      required: [members]
      properties:
        name: { type: string, description: "Without one, the server joins the members' names." }
        members: { type: array, items: { type: string }, description: 1 to 200 people's uids. }
        creator: { type: string, description: "The person who will own it. Default: the first member." }
        space_id: { type: string, description: "Default: the bot's first space." }
    CreatedGroup:
      type: object
      description: A new group.
      required: [group_no, name]
      properties:
        group_no: { type: string, description: The group's id. }
        name: { type: string, description: The group's name. }
        skipped_members:
          type: array
          items: { type: string }
          description: People who were left out.
          x-from-source: true
    UpdateGroupRequest:
      type: object
      description: "The fields to change: at least one."
      properties:
        name: { type: string, description: The new name. }
        notice: { type: string, description: The new notice. Empty clears it. }
    GroupUpdated:
      type: object
      description: A change that was made.
      required: [ok]
      properties:
        ok: { type: boolean, description: Always true. }
    MentionPreference:
      type: object
      description: Whether the bot answers unaddressed talk in a group.
      required: [effective, group_allow_no_mention, no_mention]
      properties:
        effective: { type: boolean, description: True when the bot's owner asked for it and the group allows it. }
        group_allow_no_mention: { type: integer, description: 1 when the group allows it. }
        no_mention: { type: integer, description: "`effective`, as 0 or 1." }
    TargetMatches:
      type: object
      description: Conversations whose names match.
      required: [candidates, total, truncated]
      properties:
        candidates: { type: array, items: { $ref: "#/components/schemas/TargetCandidate" }, description: The matches. }
        total: { type: integer, description: "How many are listed, not how many exist." }
        truncated: { type: boolean, description: Whether more match. }
    TargetCandidate:
      type: object
      description: A group or thread.
      required: [kind, channel_id, channel_type, name, group_no]
      properties:
        kind: { type: string, description: "`group` or `thread`." }
        channel_id: { type: string, description: The id to send to. }
        channel_type: { type: integer, description: "2 group, 5 thread." }
        name: { type: string, description: Its name. }
        group_no: { type: string, description: "The group, or the thread's parent." }
        short_id: { type: string, description: A thread's id. }
        parent_name: { type: string, description: The name of a thread's group. }
    MembersRequest:
      type: object
      description: People to add or remove.
      required: [members]
      properties:
        members: { type: array, items: { type: string }, description: "At least one uid; to add, at most 200." }
    MembersAdded:
      type: object
      description: The outcome of adding.
      required: [ok, added]
      properties:
        ok: { type: boolean, description: Always true. }
        added: { type: integer, description: How many were not members before. }
        skipped_bots: { type: array, items: { type: string }, description: Bots that were left out. }
    MembersRemoved:
      type: object
      description: The outcome of removing.
      required: [ok, removed]
      properties:
        ok: { type: boolean, description: Always true. }
        removed: { type: integer, description: How many were removed. }
    MarkdownRequest:
      type: object
      description: A whole document.
      required: [content]
      properties:
        content:
          type: string
          description: At most 10,240 bytes by default. Empty clears a GROUP.md; a THREAD.md cannot be blank.
    MarkdownVersion:
      type: object
      description: A document after a write.
      required: [version]
      properties:
        version: { type: integer, description: The new version. }
    CreateThreadRequest:
      type: object
      description: A thread to make.
      required: [name]
      properties:
        name: { type: string, description: 1 to 100 characters. }
        source_message_id:
          type: integer
          format: int64
          description: The message that it starts from. It must be sent as a bare number.
          x-from-source: true
    Thread:
      type: object
      description: A side conversation in a group. Its times are `YYYY-MM-DD hh:mm:ss` in the server's zone.
      required: [short_id, group_no, channel_id, channel_type, name, creator_uid, status]
      properties:
        short_id: { type: string, description: The thread's id within its group. }
        group_no: { type: string, description: The parent group. }
        group_name: { type: string, description: The parent's name. }
        channel_id: { type: string, description: "`<group_no>____<short_id>`." }
        channel_type: { type: integer, description: Always 5. }
        name: { type: string, description: The thread's name. }
        creator_uid: { type: string, description: Who made it. }
        source_message_id:
          type: integer
          format: int64
          description: The message that it started from.
          x-from-source: true
        status: { type: integer, description: "1 active, 2 archived." }
        member_count: { type: integer, description: How many take part. }
        message_count: { type: integer, description: How many messages it has. }
        last_message_content: { type: string, description: A preview of the newest message. }
        last_message_sender_name: { type: string, description: Who wrote that. }
        last_message_at: { type: string, description: "When; before any message, when the thread was made." }
        has_thread_md: { type: boolean, description: Whether it has a THREAD.md. }
        thread_md_version: { type: integer, description: That document's version. }
        thread_md_updated_at: { type: string, description: "When it last changed, or empty." }
        mute: { type: [integer, "null"], description: A person's own setting; `null` for a bot. }
        created_at: { type: string, description: When it was made. }
        updated_at: { type: string, description: When it last changed. }
    ThreadPage:
      type: object
      description: A page of threads.
      required: [count, list]
      properties:
        count: { type: integer, description: How many there are in all. }
        list: { type: [array, "null"], items: { $ref: "#/components/schemas/Thread" }, description: This page. }
    ThreadMember:
      type: object
      description: A participant in a thread.
      required: [uid, name, role]
      properties:
        uid: { type: string, description: The participant's id. }
        name: { type: string, description: The display name. }
        role: { type: integer, description: "0 participant, 1 creator." }
        created_at: { type: string, description: "When they joined, in the server's zone." }
    UsersRequest:
      type: object
      x-from-source: true
      description: The users to look up.
      required: [uids]
      properties:
        uids: { type: array, items: { type: string }, description: "1 to 200, each once." }
    UserBatch:
      type: object
      x-from-source: true
      description: The users that were asked for.
      required: [users, missing_uids]
      properties:
        users: { type: [array, "null"], items: { $ref: "#/components/schemas/BatchUser" }, description: Those who exist. }
        missing_uids: { type: [array, "null"], items: { type: string }, description: "Unknown, disabled or closed accounts." }
    BatchUser:
      type: object
      x-from-source: true
      description: A person or bot whose account is in use.
      required: [uid, name]
      properties:
        uid: { type: string, description: As it was asked for. }
        name: { type: string, description: The display name. }
        status: { type: integer, description: 1 for an account in use. }
        robot: { type: integer, description: 1 for a bot. }
    SpacePrincipal:
      type: object
      x-from-source: true
      description: A member of a space.
      required: [uid, principal_type]
      properties:
        uid: { type: string, description: "The user's id, as the server spells it." }
        principal_type: { type: string, description: "`human` or `user_bot`." }
    OwnerGrant:
      type: object
      x-from-source: true
      description: What a bot's owner lets it do in their name.
      required: [grantor_uid, grant_state]
      properties:
        grantor_uid: { type: string, description: The owner. }
        grant_state: { type: string, description: "`ACTIVE`, `PAUSED`, `EXPIRED` or `REVOKED`." }
        global_enabled: { type: boolean, description: The owner's main switch. }
        scopes: { type: [array, "null"], items: { type: string }, description: "`ALL`, or nothing." }
        policy_version: { type: integer, description: The version of the grant. }
        expires_at: { type: string, description: When it ends. }
    SpaceMember:
      type: object
      description: A person or bot in a space.
      required: [uid, name, robot]
      properties:
        uid: { type: string, description: The user's id. }
        name: { type: string, description: The display name. }
        robot: { type: integer, description: 1 for a bot. }
    UploadRequest:
      type: object
      description: A file in a form.
      required: [file]
      properties:
        file: { type: string, format: binary, description: "The bytes, with a file name." }
    UploadedFile:
      type: object
      description: A stored file.
      required: [url, name, size]
      properties:
        url: { type: string, description: "What to put in a payload: absolute, or `file/preview/…`." }
        name: { type: string, description: The file's name. }
        size: { type: integer, description: Its size in bytes. }
    PresignedUpload:
      type: object
      description: Permission to store one file.
      required: [method, uploadUrl, downloadUrl, contentType, key]
      properties:
        method: { type: string, description: Always `PUT`. }
        uploadUrl: { type: string, description: The signed address in storage. }
        downloadUrl: { type: string, description: What to put in a payload afterwards. }
        contentType: { type: string, description: The `Content-Type` that was signed. }
        contentDisposition: { type: string, description: The `Content-Disposition` that was signed. It carries the name. }
        key: { type: string, description: The path in storage. }
        expiresIn: { type: integer, description: Seconds for which the address is good. }
        expiredTime: { type: integer, description: "When it ends, in seconds since 1970." }
        maxFileSize: { type: integer, description: The size that was signed. }
    UploadCredentials:
      type: object
      description: Temporary access to COS.
      x-from-source: true
      required: [bucket, region, key, credentials, startTime, expiredTime]
      properties:
        bucket: { type: string, description: The bucket. }
        region: { type: string, description: Its region. }
        key: { type: string, description: The one path that may be written. }
        credentials: { $ref: "#/components/schemas/StorageKeys" }
        startTime: { type: integer, description: "When the keys start, in seconds since 1970." }
        expiredTime: { type: integer, description: When they end. }
        cdnBaseUrl: { type: string, description: "Where the file will be served, or empty." }
    StorageKeys:
      type: object
      description: A temporary COS key.
      x-from-source: true
      required: [tmpSecretId, tmpSecretKey, sessionToken]
      properties:
        tmpSecretId: { type: string, description: The id. }
        tmpSecretKey: { type: string, description: The secret. }
        sessionToken: { type: string, description: The session. }
    VoiceDone:
      type: object
      description: A change that was made.
      required: [status]
      properties:
        status: { type: integer, description: Always 200. }
        msg: { type: string, description: Always `ok`. }
    VoiceContext:
      type: object
      description: A speech vocabulary.
      required: [has_context, context]
      properties:
        status: { type: integer, description: Always 200. }
        has_context: { type: boolean, description: Whether there is one. }
        context: { type: string, description: "The text, or empty." }
        updated_at: { type: string, description: "When it last changed, or empty." }
    VoiceContextRequest:
      type: object
      description: A whole vocabulary.
      required: [context]
      properties:
        context: { type: string, description: "1 to 10,000 characters by default." }
    TranscribeRequest:
      type: object
      description: A recording in a form.
      x-from-source: true
      required: [audio]
      properties:
        audio: { type: string, format: binary, description: "The recording, with a file name." }
        mode:
          type: string
          enum: [edit, append]
          description: "`edit` (the default) lets the service tidy the text; `append` does not."
    Transcript:
      type: object
      description: The speech service's answer, which may have more fields.
      x-from-source: true
      required: [text]
      properties:
        status: { type: integer, description: "200." }
        text: { type: string, description: What was said. }
    SearchFilters:
      type: object
      description: What narrows a search.
      properties:
        sender_ids: { type: array, items: { type: string }, description: At most 50 uids. }
        sent_at_from: { type: string, description: "RFC 3339, or `YYYY-MM-DD` for the start of that day in China." }
        sent_at_to: { type: string, description: "RFC 3339, or `YYYY-MM-DD` for the end of that day in China." }
    SearchRequest:
      type: object
      description: A search in one conversation.
      required: [channel_id, channel_type]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        keyword: { type: string, description: At most 64 characters. }
        filters: { $ref: "#/components/schemas/SearchFilters" }
        sort:
          type: string
          enum: [time_desc, time_asc, relevance]
          description: Default `time_desc`. `relevance` needs a keyword, and gives the newest first too.
        page_size: { type: integer, description: 1 to 100; 20 when absent. }
        cursor: { type: string, description: The last page's `next_cursor`. }
        on_behalf_of: { type: string, description: "Search as this user, who must have granted it." }
    SearchMediaRequest:
      type: object
      description: A listing of images and videos.
      required: [channel_id, channel_type]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        filters: { $ref: "#/components/schemas/SearchFilters" }
        sort: { type: string, enum: [time_desc, time_asc], description: Default `time_desc`. }
        page_size: { type: integer, description: 1 to 100; 20 when absent. }
        cursor: { type: string, description: The last page's `next_cursor`. }
        on_behalf_of: { type: string, description: "Search as this user, who must have granted it." }
    SearchAroundRequest:
      type: object
      description: A window around a message.
      required: [channel_id, channel_type, anchor_message_id]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        anchor_message_id: { type: string, description: The message in the middle. }
        filters: { $ref: "#/components/schemas/SearchFilters" }
        page_size: { type: integer, description: "For each side: 1 to 100; 20 when absent." }
        on_behalf_of: { type: string, description: "Search as this user, who must have granted it." }
    GlobalSearchFilters:
      type: object
      description: What narrows a search of every conversation.
      x-from-source: true
      properties:
        sender_ids: { type: array, items: { type: string }, description: At most 50 uids. }
        sent_at_from: { type: string, description: "RFC 3339, or `YYYY-MM-DD` for the start of that day in China." }
        sent_at_to: { type: string, description: "RFC 3339, or `YYYY-MM-DD` for the end of that day in China." }
        member_uids:
          type: array
          items: { type: string }
          description: Only conversations that these people are in. At most 50.
        channel_ids:
          type: array
          items: { $ref: "#/components/schemas/ChannelAddress" }
          description: Only these conversations.
        channel_types:
          type: array
          items: { $ref: "#/components/schemas/ChannelType" }
          description: Only these kinds of conversation.
        content_types: { type: array, items: { type: integer }, description: Only these payload types. }
    GlobalFileFilters:
      type: object
      description: What narrows a search of every file.
      x-from-source: true
      properties:
        sender_ids: { type: array, items: { type: string }, description: At most 50 uids. }
        sent_at_from: { type: string, description: "RFC 3339, or `YYYY-MM-DD` for the start of that day in China." }
        sent_at_to: { type: string, description: "RFC 3339, or `YYYY-MM-DD` for the end of that day in China." }
        member_uids:
          type: array
          items: { type: string }
          description: Only conversations that these people are in. At most 50.
        channel_ids:
          type: array
          items: { $ref: "#/components/schemas/ChannelAddress" }
          description: Only these conversations.
        channel_types:
          type: array
          items: { $ref: "#/components/schemas/ChannelType" }
          description: Only these kinds of conversation.
        file_exts: { type: array, items: { type: string }, description: "Extensions, without the dot. Only a file whose payload has `extension` in lower case matches." }
        file_size_min: { type: integer, description: In bytes. }
        file_size_max: { type: integer, description: In bytes. }
    GlobalSearchRequest:
      type: object
      description: A search of every conversation.
      properties:
        keyword: { type: string, description: At most 64 characters. }
        filters: { $ref: "#/components/schemas/GlobalSearchFilters" }
        sort:
          type: string
          enum: [time_desc, time_asc, relevance]
          description: Default `time_desc`. `relevance` needs a keyword, and gives the newest first too.
        page_size: { type: integer, description: 1 to 100; 20 when absent. }
        cursor: { type: string, description: The last page's `next_cursor`. }
        on_behalf_of: { type: string, description: "Search as this user, who must have granted it." }
    GlobalFileSearchRequest:
      type: object
      description: A search of every file.
      properties:
        keyword: { type: string, description: At most 64 characters. }
        filters: { $ref: "#/components/schemas/GlobalFileFilters" }
        sort:
          type: string
          enum: [time_desc, time_asc, relevance]
          description: Default `time_desc`. `relevance` needs a keyword, and gives the newest first too.
        page_size: { type: integer, description: 1 to 100; 20 when absent. }
        cursor: { type: string, description: The last page's `next_cursor`. }
        on_behalf_of: { type: string, description: "Search as this user, who must have granted it." }
    GroupSearchRequest:
      type: object
      description: A search that is counted by conversation.
      properties:
        keyword: { type: string, description: At most 64 characters. }
        sequence: { type: integer, description: Any number. The answer repeats it. }
        filters: { $ref: "#/components/schemas/GlobalSearchFilters" }
        on_behalf_of: { type: string, description: "Search as this user, who must have granted it." }
    Pagination:
      type: object
      description: Where a search goes on.
      required: [has_more, next_cursor]
      properties:
        has_more: { type: boolean, description: Whether there is another page. }
        next_cursor: { type: string, description: "Its cursor, or empty." }
    MessageHitPage:
      type: object
      description: A page of messages that match.
      required: [data, pagination]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/MessageHit" }, description: The hits. }
        pagination: { $ref: "#/components/schemas/Pagination" }
    MixedHitPage:
      type: object
      description: A page of messages and files that match.
      required: [data, pagination]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/MixedHit" }, description: The hits. }
        pagination: { $ref: "#/components/schemas/Pagination" }
    FileHitPage:
      type: object
      description: A page of files that match.
      required: [data, pagination]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/FileHit" }, description: The hits. }
        pagination: { $ref: "#/components/schemas/Pagination" }
    MediaHitPage:
      type: object
      description: A page of images and videos that match.
      required: [data, pagination]
      properties:
        data: { type: array, items: { $ref: "#/components/schemas/MediaHit" }, description: The hits. }
        pagination: { $ref: "#/components/schemas/Pagination" }
    GroupHitPage:
      type: object
      description: The conversations that match.
      required: [data, pagination]
      properties:
        data: { $ref: "#/components/schemas/GroupHits" }
        pagination: { $ref: "#/components/schemas/Pagination" }
    MessageHit:
      type: object
      description: A message that matches.
      required: [message_id, message_seq, message_kind, sender_id, sent_at, channel_id]
      properties:
        message_id: { type: string, description: "The message's id, as a string." }
        message_seq: { type: integer, description: The position in the channel. }
        message_kind: { type: string, description: "`text`, `forward`, `image` or `video`." }
        snippet: { type: string, description: "The text around the match, which is between `<mark>` tags. Nothing is escaped, so never render it as HTML." }
        sender_id: { type: string, description: The sender's uid. }
        sender_name: { type: string, description: The sender's name. }
        sender_avatar_url: { type: string, description: "The sender's picture, relative to the API." }
        sent_at: { type: string, description: RFC 3339. }
        channel_id: { type: string, description: "The conversation; in a DM, the other party." }
        channel_type: { type: integer, description: "1 DM, 2 group, 5 thread." }
        outer_preview: { $ref: "#/components/schemas/ForwardPreview", x-from-source: true }
        inner_messages:
          type: array
          items: { $ref: "#/components/schemas/ForwardedHit" }
          description: The messages in a forward.
          x-from-source: true
        rich_text: { $ref: "#/components/schemas/RichTextHit", x-from-source: true }
        thumb_url: { type: string, description: "An image, or the cover of a video.", x-from-source: true }
        video_url: { type: string, description: A video., x-from-source: true }
        width: { type: integer, description: In pixels., x-from-source: true }
        height: { type: integer, description: In pixels., x-from-source: true }
        duration_ms: { type: integer, description: The length of a video., x-from-source: true }
    ForwardPreview:
      type: object
      description: The outside of a forward.
      x-from-source: true
      required: [child_count]
      properties:
        child_count: { type: integer, description: How many messages it holds. }
    ForwardedHit:
      type: object
      description: A message inside a forward.
      x-from-source: true
      required: [message_id, type]
      properties:
        message_id: { type: string, description: "The message's id, as a string." }
        type: { type: integer, description: Its payload type. }
        search_text: { type: string, description: Its text. }
        sender_id: { type: string, description: The sender's uid. }
        sender_name: { type: string, description: The sender's name. }
        sent_at: { type: string, description: RFC 3339. }
    RichTextHit:
      type: object
      description: The content of a rich text.
      x-from-source: true
      required: [content]
      properties:
        content:
          type: [array, "null"]
          items: { $ref: "#/components/schemas/RichTextBlock" }
          description: Its parts, in order.
        plain: { type: string, description: The same as plain text. }
        mention: { $ref: "#/components/schemas/RichTextMention" }
    RichTextBlock:
      type: object
      description: A part of a rich text.
      x-from-source: true
      required: [type]
      properties:
        type: { type: string, description: "`text`, `image` or `file`." }
        text: { type: string, description: The words. }
        url: { type: string, description: The image or file. }
        width: { type: integer, description: In pixels. }
        height: { type: integer, description: In pixels. }
        size: { type: integer, description: In bytes. }
        name: { type: string, description: The file's name. }
        extension: { type: string, description: Its extension. }
        mime: { type: string, description: Its media type. }
        caption: { type: string, description: Its caption. }
    RichTextMention:
      type: object
      description: Whom a rich text mentions.
      x-from-source: true
      properties:
        entities: { type: array, items: { $ref: "#/components/schemas/MentionSpan" }, description: Each mention by name. }
        all: { type: integer, description: 1 for everyone. }
        humans: { type: integer, description: 1 for every person. }
        ais: { type: integer, description: 1 for every bot. }
    MentionSpan:
      type: object
      description: A mention in a text.
      x-from-source: true
      required: [uid, offset, length]
      properties:
        uid: { type: string, description: Who is meant. }
        offset: { type: integer, description: "Where it starts, in UTF-16 units." }
        length: { type: integer, description: "Its length, the `@` included." }
    MixedHit:
      type: object
      description: A message or a file.
      required: [result_type, sorted_at]
      properties:
        result_type: { type: string, description: "`message` or `file`: the field that is set." }
        sorted_at: { type: string, description: RFC 3339. }
        message: { $ref: "#/components/schemas/MessageHit" }
        file: { $ref: "#/components/schemas/FileHit" }
    FileHit:
      type: object
      description: A file that matches.
      x-from-source: true
      required: [message_id, message_seq, file_name, sender_id, sent_at]
      properties:
        message_id: { type: string, description: "The message's id, as a string." }
        message_seq: { type: integer, description: The position in the channel. }
        file_name: { type: string, description: The file's name. }
        file_size_bytes: { type: integer, description: Its size. }
        file_ext: { type: string, description: Its extension. }
        download_url: { type: string, description: The payload's `url`. }
        preview_url: { type: [string, "null"], description: Always `null`. }
        sender_id: { type: string, description: The sender's uid. }
        sender_name: { type: string, description: The sender's name. }
        sender_avatar_url: { type: string, description: "The sender's picture, relative to the API." }
        sent_at: { type: string, description: RFC 3339. }
        channel_id: { type: string, description: The conversation. }
        channel_type: { type: integer, description: "1 DM, 2 group, 5 thread." }
    MediaHit:
      type: object
      description: An image or a video.
      x-from-source: true
      required: [message_id, message_seq, media_kind, sender_id, sent_at, month_bucket]
      properties:
        message_id: { type: string, description: "The message's id, as a string." }
        message_seq: { type: integer, description: The position in the channel. }
        media_kind: { type: string, description: "`image` or `video`." }
        thumb_url: { type: string, description: "An image, or the cover of a video." }
        video_url: { type: string, description: A video. }
        width: { type: integer, description: In pixels. }
        height: { type: integer, description: In pixels. }
        duration_ms: { type: integer, description: The length of a video. }
        sender_id: { type: string, description: The sender's uid. }
        sender_name: { type: string, description: The sender's name. }
        sent_at: { type: string, description: RFC 3339. }
        month_bucket: { type: string, description: "`YYYY-MM`." }
    MessageWindow:
      type: object
      description: A message and its neighbours.
      x-from-source: true
      required: [before, anchor, after, has_more_before, has_more_after]
      properties:
        before:
          type: [array, "null"]
          items: { $ref: "#/components/schemas/MessageHit" }
          description: Earlier messages, oldest first.
        anchor: { $ref: "#/components/schemas/MessageHit" }
        after:
          type: [array, "null"]
          items: { $ref: "#/components/schemas/MessageHit" }
          description: Later messages, oldest first.
        has_more_before: { type: boolean, description: Whether earlier ones exist. }
        has_more_after: { type: boolean, description: Whether later ones exist. }
    GroupHits:
      type: object
      description: Matches, counted by conversation.
      required: [sequence, query_id, total_groups, total_groups_approx, groups]
      properties:
        sequence: { type: integer, description: Repeats the request. }
        query_id: { type: string, description: This search's id in the server's log. }
        total_groups: { type: integer, description: How many conversations match. }
        total_groups_approx: { type: boolean, description: Whether that is an estimate. }
        groups: { type: array, items: { $ref: "#/components/schemas/GroupHit" }, description: The conversations. }
    GroupHit:
      type: object
      description: A conversation with matches.
      x-from-source: true
      required: [channel_id, channel_type, group_name, match_count, match_count_approx, latest_at, preview]
      properties:
        channel_id: { type: string, description: The conversation. }
        channel_type: { type: integer, description: "1 DM, 2 group, 5 thread." }
        parent_group_no: { type: string, description: "The group, or the thread's parent." }
        group_name: { type: string, description: The group's or the other party's name. }
        thread_id: { type: string, description: A thread's id. }
        thread_name: { type: string, description: A thread's name. }
        match_count: { type: integer, description: How many messages match. }
        match_count_approx: { type: boolean, description: Whether that is an estimate. }
        latest_at: { type: string, description: "The newest match, in RFC 3339." }
        preview:
          type: [array, "null"]
          items: { $ref: "#/components/schemas/MessageHit" }
          description: Some of the matches.
    CardProfile:
      type: object
      description: The Adaptive Cards that the server accepts.
      required: [enabled, card_version, profiles, elements, inputs, actions, limits]
      properties:
        enabled: { type: boolean, description: Whether bots may send cards. }
        card_version: { type: string, description: The Adaptive Cards version. }
        profiles: { type: array, items: { type: string }, description: The values for a payload's `profile`. }
        elements: { type: array, items: { type: string }, description: The display elements. }
        inputs: { type: array, items: { type: string }, description: The input elements. }
        actions: { type: array, items: { type: string }, description: The actions that need no callback. }
        limits: { $ref: "#/components/schemas/CardLimits" }
        config: { $ref: "#/components/schemas/CardSwitches" }
        templating: { $ref: "#/components/schemas/CardTemplating" }
    CardTemplating:
      type: object
      x-from-source: true
      description: On later servers, the cards that the server can fill in from a template of its own.
      properties:
        supported: { type: boolean, description: Whether it can. }
        wire: { type: string, description: "The form in which a bot names a template: `template-ref/v1`." }
        templates:
          type: [array, "null"]
          items: { $ref: "#/components/schemas/CardTemplate" }
          description: Those that a bot may send.
    CardTemplate:
      type: object
      x-from-source: true
      description: One template. It also has `views`, which name its states and buttons.
      properties:
        id: { type: string, description: Its name. }
        version: { type: string, description: Its version. }
    CardSwitches:
      type: object
      x-from-source: true
      description: On later servers, what this bot's owner lets it send. Any other card is refused as `card_invalid`.
      properties:
        card_enabled: { type: boolean, description: Any card at all. }
        display_enabled: { type: boolean, description: Cards of the profile `octo/v1`. }
        interaction_enabled: { type: boolean, description: Cards of the profile `octo/v2`. Never without `display_enabled`. }
        reasoning_enabled: { type: boolean, description: The server's own template for a model's reasoning. }
        reasoning_template_ref:
          type: [object, "null"]
          description: That template, if it is allowed.
          properties:
            id: { type: string, description: Its name. }
            version: { type: string, description: Its version. }
    CardLimits:
      type: object
      description: The bounds on a card.
      required: [max_payload_bytes, max_nodes, max_depth]
      properties:
        max_payload_bytes: { type: integer, description: The whole payload. }
        max_nodes: { type: integer, description: The number of elements. }
        max_depth: { type: integer, description: Their nesting. }
        max_input_text_bytes: { type: integer, description: One input's value. }
        max_inputs_bytes: { type: integer, description: All of the values. }
        max_copy_text_bytes: { type: integer, description: The text of a copy action. }
    MessageAddress:
      type: object
      description: One message.
      required: [channel_id, channel_type, message_id]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        message_id: { type: string, description: "The id, as a string." }
    RevisionsCleared:
      type: object
      description: The outcome of erasing.
      required: [cleared]
      properties:
        cleared: { type: integer, description: How many versions were erased. }
    PersonaGrant:
      type: object
      description: A person's leave to act for them.
      required: [grantor_uid, persona_prompt, active, global_enabled]
      properties:
        grantor_uid: { type: string, description: The person. }
        persona_prompt: { type: string, description: How they want the bot to write. }
        active: { type: boolean, description: Whether the grant is in force. }
        global_enabled: { type: boolean, description: Whether it covers every conversation. }
    SecretRequest:
      type: object
      description: A secret to look up.
      required: [query]
      properties:
        query: { type: string, description: Its id or name. }
    Secret:
      type: object
      description: A secret with its value.
      required: [secret_id, value]
      properties:
        secret_id: { type: string, description: Its id. }
        value: { type: string, description: "The value, in clear." }
    SecretCandidate:
      type: object
      description: A secret without its value.
      x-from-source: true
      required: [secret_id, display_name]
      properties:
        secret_id: { type: string, description: Its id. }
        display_name: { type: string, description: Its name. }
        kind: { type: string, description: What it is for. }
        masked: { type: string, description: "The value, mostly hidden." }
        created_at: { type: string, description: When it was made. }
        updated_at: { type: string, description: When it last changed. }
        last_used_at: { type: string, description: When it was last resolved. }
    CreateWebhookRequest:
      type: object
      description: A webhook to make.
      properties:
        name: { type: string, description: "The sender's name. Without one, the server makes one up." }
        avatar: { type: string, description: The picture's URL. Only an admin may set it. }
        allow_mention_all: { type: boolean, description: Whether a call may mention every person. }
        allow_mention_bots: { type: boolean, description: Whether a call may mention every bot. }
        mention_uids: { type: array, items: { type: string }, description: Members whom each message mentions. }
    UpdateWebhookRequest:
      type: object
      description: The fields to change.
      properties:
        name: { type: string, description: The sender's name. }
        status: { type: integer, description: "0 off, 1 on." }
        avatar: { type: string, description: The picture's URL. Only an admin may set it. }
        allow_mention_all: { type: boolean, description: Whether a call may mention every person. }
        allow_mention_bots: { type: boolean, description: Whether a call may mention every bot. }
        mention_uids: { type: array, items: { type: string }, description: Members whom each message mentions. }
    Webhook:
      type: object
      description: An address through which another system posts.
      required: [webhook_id, group_no, name, creator_uid, status, created_at]
      properties:
        webhook_id: { type: string, description: "Its id, which is also the `from_uid` of its messages." }
        group_no: { type: string, description: The group. }
        thread_short_id: { type: string, description: "The thread, if it posts in one." }
        name: { type: string, description: The sender's name. }
        avatar: { type: string, description: "The picture's URL, or empty." }
        creator_uid: { type: string, description: Who made it. }
        status: { type: integer, description: "0 off, 1 on." }
        allow_mention_all: { type: integer, description: 1 when a call may mention every person. }
        allow_mention_bots: { type: integer, description: 1 when a call may mention every bot. }
        mention_uids: { type: array, items: { type: string }, description: Members whom each message mentions. }
        last_used_at: { type: integer, description: Seconds since 1970; 0 is never. }
        call_count: { type: integer, description: How often it was called. }
        created_at: { type: integer, description: Seconds since 1970. }
    WebhookWithToken:
      description: A webhook and the way to call it.
      allOf:
        - $ref: "#/components/schemas/Webhook"
        - $ref: "#/components/schemas/WebhookAccess"
    WebhookAccess:
      type: object
      description: The way to call a webhook. Anyone who has it can post.
      required: [token, url]
      properties:
        token: { type: string, description: The secret in each address. }
        url: { type: string, description: "The path to POST to, under the API's address." }
        urls:
          type: object
          additionalProperties: { type: string }
          description: The path for each format, such as `github`.
        adapter_examples:
          type: array
          items: { $ref: "#/components/schemas/WebhookGuide" }
          description: How to set up each format.
    WebhookGuide:
      type: object
      description: How to connect one kind of system.
      required: [key, title, description, url, content_type, auth, steps]
      properties:
        key: { type: string, description: The format. }
        title: { type: string, description: Its name. }
        description: { type: string, description: What it does. }
        url: { type: string, description: The path to POST to. }
        content_type: { type: string, description: The media type to send. }
        auth: { $ref: "#/components/schemas/WebhookAuth" }
        steps: { type: array, items: { type: string }, description: What to do in that system. }
    WebhookAuth:
      type: object
      description: How a caller proves itself.
      required: [type]
      properties:
        type: { type: string, description: Such as `url_token`. }
        header: { type: string, description: A header that must also be sent. }
        value_source: { type: string, description: What goes in it. }
    WebhookList:
      type: object
      description: Webhooks.
      required: [list]
      properties:
        list: { type: array, items: { $ref: "#/components/schemas/Webhook" }, description: Each webhook. }
    WebhookDeliveryList:
      type: object
      description: Calls to a webhook.
      required: [list]
      properties:
        list: { type: array, items: { $ref: "#/components/schemas/WebhookDelivery" }, description: Each call. }
    WebhookDelivery:
      type: object
      description: One call to a webhook.
      required: [status, reason, http_status, adapter, byte_size, message_id, created_at]
      properties:
        status: { type: integer, description: "1 posted, 2 failed, 3 skipped." }
        reason: { type: string, description: "Why it was not posted, or empty." }
        http_status: { type: integer, description: What the caller was told. }
        adapter: { type: string, description: "The format, or `test`." }
        byte_size: { type: integer, description: The size of the body. }
        message_id: { type: integer, format: int64, description: "The message, or 0." }
        created_at: { type: integer, description: Seconds since 1970. }
    WebhookTestResult:
      type: object
      description: A test message.
      required: [message_id, status]
      properties:
        message_id: { type: integer, format: int64, description: The message's id. }
        status: { type: integer, description: "0, which is success here." }
    TypingRequest:
      type: object
      description: Where the bot is typing.
      required: [channel_id, channel_type]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        on_behalf_of:
          type: string
          description: Show this user as typing, who must have granted it.
          x-from-source: true
