import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import type { Entry } from "../backend.ts";
import { refuse } from "../refusals.ts";
import { requireAddress, requirePeer } from "./access.ts";
import { address, bodyOf, int64, integer, limitOf, orZero, type Routes } from "./route.ts";

const sequence = orZero(z.uint32(), 0);
const syncRequest = address.extend({
  start_message_seq: sequence,
  end_message_seq: sequence,
  pull_mode: integer,
  limit: integer,
});

/** The first and last sequence asked for. The window is plain arithmetic, so it can lie past the end of the log. */
function windowOf(request: z.infer<typeof syncRequest>, newest: number): [first: number, last: number] {
  const { start_message_seq: start, end_message_seq: end } = request;
  const limit = limitOf(request.limit, 50, 200);
  if (start === 0 && end === 0) return [Math.max(1, newest - limit + 1), newest];
  if (request.pull_mode !== 1) return [Math.max(end + 1, start - limit + 1), start];
  const first = Math.max(1, start);
  return [first, Math.min(first + limit, end || Infinity) - 1];
}

function stored(entry: Entry, index: number): Schemas["StoredMessage"] {
  // The server leaves the flags of a page's first message at 0.
  const flag = (isSet: boolean | undefined): number => Number(index > 0 && isSet === true);
  return {
    header: {
      no_persist: 0,
      red_dot: flag(!entry.syncOnce && (entry.redDot ?? true)),
      sync_once: flag(entry.syncOnce),
    },
    setting: 0,
    message_idstr: entry.message_id,
    message_id: int64(entry.message_id),
    message_seq: entry.message_seq,
    client_msg_no: entry.client_msg_no,
    expire: entry.expire ?? 0,
    from_uid: entry.from_uid,
    to_uid: "",
    channel_id: entry.channel_id,
    channel_type: entry.channel_type,
    timestamp: entry.timestamp,
    payload: Buffer.from(entry.body).toString("base64"),
    is_deleted: 0,
    voice_status: 0,
  };
}

export const historyRoutes = {
  syncMessages(call) {
    const request = bodyOf(call, syncRequest);
    requireAddress(request);
    requirePeer(call, request, "read");
    if (call.backend.isDown) refuse("send_failed");
    const log = call.backend.log(call.bot.uid, request);
    const [first, last] = windowOf(request, log.length);
    const { start_message_seq, end_message_seq } = request;
    return { start_message_seq, end_message_seq, pull_mode: 0, messages: log.slice(first - 1, last).map(stored) };
  },
} satisfies Partial<Routes>;
