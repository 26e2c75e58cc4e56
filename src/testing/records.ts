import type { OperationId } from "../client/transport/operation.ts";
import type { Payload } from "../client/payloads/payload.ts";

/** An operation of the spec, or a read or write at the object store. */
export type OperationName = OperationId | "getObject" | "putObject";

export interface RecordedRequest {
  /** Absent for a route that the spec does not have. */
  operation: OperationName | undefined;
  /** The uid that the token belongs to. */
  bot: string | undefined;
  method: string;
  path: string;
  /** The path's parameters, such as `group_no`. */
  params: Record<string, string>;
  query: Record<string, string>;
  headers: Record<string, string>;
  /** A JSON object's fields. Empty for any other body. */
  body: Record<string, unknown>;
  /** Milliseconds since 1970. */
  at: number;
  /** Set once the request is answered. */
  status: number | undefined;
}

/** A message that the server accepted from a bot. */
export interface SentMessage {
  bot: string;
  /** Such as `user:ann` or `group:g1`. */
  target: string;
  channel_id: string;
  channel_type: number;
  message_id: string;
  /** As stored, so a DM's has its `space_id`. */
  payload: Payload;
  /** The content of a text message. */
  text: string | undefined;
}

/** An edit that the server stored: a new text, or a card's new frame. An exact repeat is not stored. */
export interface SentEdit extends SentMessage {
  /** False if an open chat never shows it, because the message's first edit named the bot's own uid as its DM. */
  isLive: boolean;
}

export interface SentFilter {
  bot?: string;
  target?: string;
  /** A part of the text, or a pattern. */
  text?: string | RegExp;
}

export function matchesSent(message: SentMessage, { bot, target, text }: SentFilter): boolean {
  if ((bot ?? message.bot) !== message.bot || (target ?? message.target) !== message.target) return false;
  if (text === undefined || message.text === undefined) return text === undefined;
  return typeof text === "string" ? message.text.includes(text) : message.text.search(text) !== -1;
}
