import { zCardPress } from "../../generated/schemas.ts";
import type { BotEvent } from "./routes/events.ts";
import { ChannelType, formatTarget } from "./target.ts";

/** A press of a card's `Action.Submit`. Pass it as the target of `send` or `cards.replace` to answer where it was made. */
export interface Press {
  type: "press";
  event_id: number;
  /** The card. */
  message_id: string;
  /** The button's `id`. */
  action_id: string;
  /** Who pressed. The server vouches for it, but lets any member press unless the card has `visibles`. */
  operator_uid: string;
  /** The inputs' values by id. The server does not check `isRequired`, lengths or ranges. */
  inputs: Record<string, string>;
  /** The button's `data`, which the server takes from the stored frame. Empty if it has none. */
  data: Record<string, unknown>;
  /** The group or thread. In a DM it is the person who pressed. */
  channel_id: string;
  channel_type: number;
  /** The conversation as a target, such as `group:g1`. */
  target: string;
  space_id?: string | undefined;
  /** Seconds since 1970. */
  acted_at: number;
}

/** Any other event that is no message, such as `bot_joined_group`, as the server gave it. */
export interface OtherEvent {
  type: "other";
  event_id: number;
  event_type: string;
  event_data: unknown;
}

export type ServerEvent = Press | OtherEvent;

/** A press that cannot be read comes out as an `OtherEvent`, so that it is not lost. */
export function toServerEvent({ event_id, event_type = "", event_data }: BotEvent): ServerEvent {
  const press = event_type === "card_action" ? zCardPress.safeParse(event_data).data : undefined;
  if (!press) return { type: "other", event_id, event_type, event_data };
  const { message_id, action_id, operator_uid, channel_type, space_id, acted_at } = press;
  // The server names a DM as the person's app did, which is by the bot's own uid.
  const channel = { channel_id: channel_type === ChannelType.DM ? operator_uid : press.channel_id, channel_type };
  const place = { ...channel, target: formatTarget(channel), space_id };
  const values = { inputs: press.inputs ?? {}, data: press.data ?? {} };
  return { type: "press", event_id, message_id, action_id, operator_uid, ...values, ...place, acted_at };
}
