openapi: 3.1.0
info:
  title: DMWork Bot API
  version: "2026-07-21"
  license: { name: MIT, identifier: MIT }
  description: |
    The HTTP API that a DMWork (Octo) bot calls with its token. The server checks that token and nothing else: it never
    knows on whose behalf the bot asks.

    Two server generations are described. The **current** one (July 2026) was recorded. The **older** one (May 2026) was
    read from source. Their errors differ: see `Refusal`.

    Message ids are 64-bit integers that the server writes as bare JSON numbers. `JSON.parse` rounds them, so read every
    `int64` as text.

    Extensions on an operation:

    | Extension | Meaning |
    | --- | --- |
    | `x-safe-to-repeat` | Sending the request twice does no more than sending it once |
    | `x-permanent-codes` | Codes that claim `http_status: 500` on this route, but that no retry will cure |
    | `x-current-only` | The older generation lacks the route |
    | `x-rate-limit` | `bot` where the limit of 2 requests a second per bot applies, besides the one per address |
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
  - { name: users, description: People. }
paths:
  /v1/bot/register:
    post:
      operationId: register
      tags: [bot]
      summary: Get the bot's identity and socket address
      description: Every call kicks the bot's live socket, so call it only when the bot starts.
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
          description: "`auth_failed` for a wrong token; `im_token_failed` while the message backend is down."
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
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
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
            `card_disabled`; `query_failed` for an unknown group; `send_failed` while the message backend is down.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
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
            schema: { $ref: "#/components/schemas/ChannelAddress" }
            example: { channel_id: g1, channel_type: 2 }
      responses:
        "200": { $ref: "#/components/responses/Done" }
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, `not_friend` or `request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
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
          description: "`not_group_member`, `not_friend` or `request_invalid`."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
  /v1/bot/messages/sync:
    post:
      operationId: syncMessages
      tags: [messages]
      summary: Read history
      description: |
        Reads the raw log: recalled, deleted and expired messages come back whole, and edited ones keep their first text.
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
            message backend is down.
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
  /v1/bot/groups:
    get:
      operationId: listGroups
      tags: [groups]
      summary: List the bot's groups
      description: Disbanded groups stay in the list.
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
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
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
        "429": { $ref: "#/components/responses/RateLimited" }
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
          description: Every member, the bot included.
          content:
            application/json:
              schema:
                type: array
                items: { $ref: "#/components/schemas/GroupMember" }
              example: [{ uid: olga, name: Olga, role: 1, robot: 0, created_at: "2026-12-20T01:46:15Z" }]
        "400":
          $ref: "#/components/responses/Refused"
          description: "`not_group_member`, also for an unknown group."
        "401": { $ref: "#/components/responses/Unauthorized" }
        "429": { $ref: "#/components/responses/RateLimited" }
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
        "404":
          $ref: "#/components/responses/Refused"
          description: An unknown user, on the older generation.
        "429": { $ref: "#/components/responses/RateLimited" }
        "500":
          $ref: "#/components/responses/Refused"
          description: "`query_failed` for an unknown user."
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
  responses:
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
    RateLimited:
      description: "`err.shared.rate.limited`: over 500 requests a second (burst 1,000) from one address, or a route's own limit."
      headers:
        Retry-After: { description: Seconds to wait., schema: { type: integer } }
        X-RateLimit-Limit: { description: The size of the bucket., schema: { type: integer } }
        X-RateLimit-Remaining: { description: Requests left in the bucket., schema: { type: integer } }
        X-RateLimit-Scope: { description: "`ip` or `uid`.", schema: { type: string } }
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
                uid: { type: string, description: The user at fault. }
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
        owner_uid: { type: string, description: The person who owns the bot. }
        owner_channel_id: { type: string, description: The DM with the owner. }
    SendRequest:
      type: object
      description: A message to post.
      required: [channel_id, channel_type, payload]
      properties:
        channel_id: { type: string, description: "A bare uid, a group's id, or `<group_no>____<short_id>`." }
        channel_type: { $ref: "#/components/schemas/ChannelType" }
        payload:
          type: object
          description: The content, stored as sent. It must not be empty; `type` decides its other fields.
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
        message_ids: { type: array, items: { type: string }, description: "The ids, as strings." }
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
