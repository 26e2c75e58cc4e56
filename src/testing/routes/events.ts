import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import { ChannelType } from "../../client/target.ts";
import type { QueuedEvent } from "../backend.ts";
import { invalid } from "../refusals.ts";
import { bodyOf, DONE, int64, integer, limitOf, type Routes } from "./route.ts";

const MAX_WAIT_SECONDS = 30;

const eventsRequest = z.object({ event_id: integer, limit: integer });
const waitRequest = z.object({ wait: integer });

function describe(event: QueuedEvent): Schemas["QueuedEvent"] {
  if (!("entry" in event)) return event;
  const { message_id, message_seq, from_uid, channel_id, channel_type, timestamp } = event.entry;
  const channel = channel_type === ChannelType.DM ? {} : { channel_id, channel_type };
  const message = { message_id: int64(message_id), message_seq, from_uid, ...channel, timestamp };
  return { event_id: event.event_id, message: { ...message, payload: event.payload } };
}

export const eventRoutes = {
  async listEvents(call) {
    const { backend, bot, world, signal } = call;
    const { event_id: cursor, limit } = bodyOf(call, eventsRequest);
    const read = (): QueuedEvent[] => [...backend.queue(bot.uid).values()].filter(({ event_id }) => event_id > cursor);
    const canWait = (world.features.eventWait ?? world.isLater) && world.generation === "current";
    const wait = canWait ? limitOf(bodyOf(call, waitRequest).wait, 0, MAX_WAIT_SECONDS) : 0;
    if (wait > 0 && read().length === 0) await backend.untilQueued(() => read().length > 0, wait * 1000, signal);
    return {
      results: read()
        .slice(0, limitOf(limit, 20, 100))
        .map(describe),
      status: 1,
    };
  },

  ackEvent({ backend, bot, params }) {
    const id = params["event_id"] ?? "";
    if (!/^-?\d+$/.test(id)) invalid("event_id");
    backend.queue(bot.uid).delete(Number(id));
    return DONE;
  },
} satisfies Partial<Routes>;
