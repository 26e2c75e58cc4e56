import { z } from "zod";
import { quote } from "../../util/text.ts";
import { describeError, DmworkInputError } from "../errors.ts";
import type { Message } from "../message.ts";
import { type CallOptions, parseInput } from "../options.ts";
import { type OutgoingPayload, parsePayload, PayloadType, type Reply } from "../payloads/payload.ts";
import type { Press } from "../server-event.ts";
import { type Channel, ChannelType, isId, type Target } from "../target.ts";

/** The server accepts a payload over 1 MiB, which then takes its message backend down. */
const MAX_PAYLOAD_BYTES = 512 * 1024;
/** The size of the server's column for an edit. It refuses more with an error that looks like a passing one. */
export const MAX_EDIT_BYTES = 65_535;

export interface SendOptions extends CallOptions {
  /** The space that a DM belongs to. Default: that of the message being answered, else the bot's first. */
  spaceId?: string | undefined;
  /** A message to quote. */
  replyTo?: (Pick<Message, "message_id" | "message_seq" | "from_uid" | "payload"> & { from_name?: string }) | undefined;
  /** Post as a user who has granted the bot that. */
  onBehalfOf?: string | undefined;
  /**
   * For up to this many milliseconds, waits out an outage and settles an unclear answer: the message is looked for in
   * history, and sent again only if it is absent. A thread that does not exist is refused. The payload gains a `send_id`.
   */
  settleMs?: number | undefined;
  /**
   * The only people to whom the chat apps show the message, and who may press its buttons. It keeps no secret: other
   * members' apps still download it.
   */
  visibles?: string[] | undefined;
  /** Fields of your own for the payload, which history gives back. Every member can read them, and imitate them. */
  fields?: Record<string, unknown> | undefined;
}

const VISIBLES_ADVICE = "must list at least one uid, since the server shows a message with an empty list to everyone";
const extrasSchema = z.object({
  visibles: z
    .array(z.string("must be a uid").refine(isId, "must be a uid"), VISIBLES_ADVICE)
    .min(1, VISIBLES_ADVICE)
    .optional(),
  fields: z.record(z.string(), z.unknown(), "must be an object").optional(),
});

/** The payload with the sender's own fields and `visibles`. */
export function withExtras<Payload extends OutgoingPayload>(
  payload: Payload,
  options: Pick<SendOptions, "fields" | "visibles">,
): Payload {
  if (options.fields === undefined && options.visibles === undefined) return payload;
  const { fields = {}, visibles } = parseInput(extrasSchema, options);
  const whole = { ...payload, ...(visibles && { visibles }) };
  const taken = Object.keys(fields).find((name) => Object.hasOwn(whole, name));
  if (taken === undefined) return { ...whole, ...fields };
  throw new DmworkInputError(
    "invalid_argument",
    `fields cannot have ${quote(taken)}, which the payload uses. Rename it.`,
  );
}

/** The size as the server forwards it: its JSON encoder writes each of these characters as six bytes. */
export function forwardedBytes(json: string): number {
  return Buffer.byteLength(json) + 5 * (json.match(/[<>&\u2028\u2029]/g)?.length ?? 0);
}

export function payloadJson(payload: object): string {
  try {
    return JSON.stringify(payload) ?? "";
  } catch (cause) {
    throw new DmworkInputError("invalid_payload", `The payload is not JSON: ${quote(describeError(cause))}.`, {
      cause,
    });
  }
}

export function checkPayload(payload: Pick<OutgoingPayload, "type">): void {
  const bytes = forwardedBytes(payloadJson(payload));
  if (bytes > MAX_PAYLOAD_BYTES) {
    const message = `The payload is ${bytes} bytes and the limit is ${MAX_PAYLOAD_BYTES}. Split it, or send a file.`;
    throw new DmworkInputError("payload_too_large", message);
  }
  const isKnownType = Object.values<unknown>(PayloadType).includes(payload?.type);
  if (typeof payload?.type !== "number" || (isKnownType && parsePayload(payload).type === "unknown")) {
    const message = `The payload of type ${quote(payload?.type)} lacks a field that it needs. A text is { type: 1, content: "…" }.`;
    throw new DmworkInputError("invalid_payload", message);
  }
}

/** The payload as an edit carries it. */
export function editJson(payload: OutgoingPayload): string {
  const json = payloadJson(payload);
  // The server writes these kinds' `plain` anew, so the sender's does not count.
  const isRewritten = payload.type === PayloadType.CARD || payload.type === PayloadType.RICH_TEXT;
  const bytes = Buffer.byteLength(isRewritten ? payloadJson({ ...payload, plain: undefined }) : json);
  if (bytes <= MAX_EDIT_BYTES) return json;
  const message = `The edit is ${bytes} bytes and the limit is ${MAX_EDIT_BYTES}. Shorten it, or send a new message.`;
  throw new DmworkInputError("payload_too_large", message);
}

/** The server stores a quote as it is sent, so it must carry what the apps show. */
export function quoteOf(message: NonNullable<SendOptions["replyTo"]>): Omit<Reply, "payload"> & { payload: object } {
  const { message_id, message_seq, from_uid, from_name = from_uid } = message;
  // A kind that this package does not know is quoted as its app wrote it.
  const written = message.payload.type === "unknown" ? message.payload.raw : message.payload;
  const { reply: _earlierQuote, ...payload }: { reply?: unknown } = typeof written === "object" ? { ...written } : {};
  return { message_id, message_seq, from_uid, from_name, payload };
}

export function spaceOf(
  target: Target | Message | Press,
  channelType: ChannelType,
  options: SendOptions,
): string | undefined {
  if (options.spaceId !== undefined && !isId(options.spaceId)) {
    throw new DmworkInputError("invalid_argument", `spaceId cannot be ${quote(options.spaceId)}: give a plain id.`);
  }
  const answered = typeof target === "object" && "payload" in target ? target : options.replyTo;
  const pressedIn = typeof target === "object" && "operator_uid" in target ? target.space_id : undefined;
  const qualifiedBy = typeof target === "object" && "qualified" in target ? target.qualified?.space : undefined;
  // The sender wrote this one, so a bad value is dropped and the answer still goes out.
  const spaceId = options.spaceId ?? pressedIn ?? qualifiedBy ?? answered?.payload.space_id;
  return channelType === ChannelType.DM && spaceId !== undefined && isId(spaceId) ? spaceId : undefined;
}

export function settleTimeOf({ channel_type }: Channel, { settleMs, onBehalfOf }: SendOptions): number {
  if (typeof settleMs !== "number" || !(settleMs >= 0)) {
    throw new DmworkInputError(
      "invalid_argument",
      `settleMs cannot be ${quote(settleMs)}: give a number of milliseconds.`,
    );
  }
  if (onBehalfOf === undefined || channel_type !== ChannelType.DM) return settleMs;
  const message = "A DM sent with onBehalfOf is not in the bot's history, so it cannot be settled. Leave settleMs out.";
  throw new DmworkInputError("invalid_argument", message);
}

/** The server takes a missing `content` as an order to clear GROUP.md. */
export function markdownBody(content: string): { content: string } {
  if (typeof content === "string") return { content };
  throw new DmworkInputError("invalid_argument", `content cannot be ${quote(content)}: give the document's text.`);
}
