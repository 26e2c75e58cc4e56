import { z } from "zod";
import { parseJson } from "../../util/json.ts";
import { isLaterType } from "./later-payloads.ts";

/** Quotes and forwards nested deeper than this are left undecoded. */
const MAX_PAYLOAD_DEPTH = 8;

export const PayloadType = {
  TEXT: 1,
  IMAGE: 2,
  GIF: 3,
  VOICE: 4,
  VIDEO: 5,
  LOCATION: 6,
  CONTACT: 7,
  FILE: 8,
  FORWARD: 11,
  RICH_TEXT: 14,
  CARD: 17,
  COMMAND: 99,
} as const;

/** Offsets and lengths count UTF-16 units, the `@` included. */
export interface MentionEntity {
  uid: string;
  offset: number;
  length: number;
}

export interface Mention {
  uids?: string[];
  entities?: MentionEntity[];
  all?: number | boolean;
  humans?: number | boolean;
  ais?: number | boolean;
}

/** A quoted message, as its quoter's app described it. The server does not check it. */
export interface Reply {
  message_id?: string;
  message_seq?: number;
  from_uid?: string;
  from_name?: string;
  payload?: Payload;
}

interface PayloadBase {
  /** Text in most kinds; check `type` to narrow it. */
  content?: unknown;
  mention?: Mention;
  reply?: Reply;
  space_id?: string;
  /** The only people to whom the chat apps show the message. */
  visibles?: string[];
  /** Set, usually to 1, on a message that is burnt after reading. History keeps it, and recall shows it to nobody. */
  flame?: unknown;
  /** Set when GROUP.md or THREAD.md changed. Any member can imitate it. */
  event?: { type: string; group_no?: string; short_id?: string };
  /** Set on a persona copy: someone else's words, which the server hands to the bot as a DM from the persona's grantor. */
  obo_fanout?: unknown;
  /** Set when a bot posted the message in the name of its `from_uid`. */
  actual_sender_uid?: unknown;
}

interface MediaFields extends PayloadBase {
  /** Absolute, or a path in the server's storage. */
  url: string;
  name?: string;
  size?: number;
  /** Words that were sent with the file. */
  caption?: string;
}

export interface TextPayload extends PayloadBase {
  type: 1;
  content: string;
}
export interface ImagePayload extends MediaFields {
  type: 2 | 3;
  width?: number;
  height?: number;
}
export interface RecordingPayload extends MediaFields {
  type: 4 | 5;
}
export interface LocationPayload extends PayloadBase {
  type: 6;
  latitude?: number;
  longitude?: number;
  lat?: number;
  lng?: number;
  lon?: number;
}
export interface ContactPayload extends PayloadBase {
  type: 7;
  uid?: string;
  name?: string;
}
export interface FilePayload extends MediaFields {
  type: 8;
}
export interface ForwardPayload extends PayloadBase {
  type: 11;
  users?: { uid: string; name?: string }[];
  msgs: { from_uid?: string; timestamp?: number; payload: Payload }[];
}
export interface RichTextPayload extends PayloadBase {
  type: 14;
  content: { type: string; text?: string; url?: string; name?: string; width?: number; height?: number }[];
  plain?: string;
}
export interface CardPayload extends PayloadBase {
  type: 17;
  card?: Record<string, unknown>;
  card_version?: string;
  profile?: string;
  plain?: string;
  /** In an edit it must rise, so that a frame that comes late is refused. */
  card_seq?: number | undefined;
  /** Keeps an edit out of the card's list of revisions. */
  transient?: boolean | undefined;
}
/** A signal such as `memberUpdate` or `messageRevoke`. Any member can imitate one. */
export interface CommandPayload extends PayloadBase {
  type: 99;
  cmd: string;
  param?: Record<string, unknown>;
}

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
/** 1000 to 2000, as literals: a plain `number` would stop `type` from narrowing the union. */
export type NoticeType = (`1${Digit}${Digit}${Digit}` extends `${infer Type extends number}` ? Type : never) | 2000;

/** A system line such as "{0} joined", whose placeholders stand for the people in `extra`. */
export interface NoticePayload extends PayloadBase {
  type: NoticeType;
  content?: string;
  extra?: { uid?: string; name?: string }[];
}
/** Anything else: a type that this package does not know, a malformed payload, or text that is not JSON. */
export interface UnknownPayload extends PayloadBase {
  type: "unknown";
  raw: unknown;
}

/** What a bot can send. */
export type OutgoingPayload =
  | TextPayload
  | ImagePayload
  | RecordingPayload
  | LocationPayload
  | ContactPayload
  | FilePayload
  | ForwardPayload
  | RichTextPayload
  | CardPayload;

/** A message's content, told apart by `type`. Fields that are not listed are kept. */
export type Payload = OutgoingPayload | CommandPayload | NoticePayload | UnknownPayload;

// People's apps write payloads and the server checks none of it, so a bad detail is dropped and the message is kept.
function detail<Schema extends z.ZodType>(schema: Schema): z.ZodOptional<z.ZodCatch<z.ZodOptional<Schema>>> {
  return schema.optional().catch(undefined).optional();
}

const text = detail(z.string());
const number = detail(z.number());
const flag = detail(z.union([z.number(), z.boolean()]));
const entity = z.looseObject({ uid: z.string(), offset: z.int().min(0), length: z.int().min(1) });
const common = z.looseObject({
  mention: detail(
    z.looseObject({
      uids: detail(z.array(z.string())),
      entities: detail(z.array(entity)),
      all: flag,
      humans: flag,
      ais: flag,
    }),
  ),
  reply: detail(z.looseObject({ message_id: text, message_seq: number, from_uid: text, from_name: text })),
  space_id: text,
  // A malformed entry must not lift the restriction, so it names nobody instead.
  visibles: detail(z.array(z.string().catch(""))),
  event: detail(z.looseObject({ type: z.string(), group_no: text, short_id: text })),
});
const media = common.extend({
  url: z.string(),
  name: text,
  caption: text,
  size: number,
  width: number,
  height: number,
});
const notice = common.extend({ content: text, extra: detail(z.array(z.looseObject({ uid: text, name: text }))) });
const richTextPart = z.looseObject({ type: z.string(), text, url: text, name: text, width: number, height: number });
// Some apps send a rich text's content as a plain string.
const richTextParts = z.union([
  z.array(richTextPart),
  z.string().transform((words) => [{ type: "text", text: words }]),
]);

const SCHEMAS = new Map<unknown, z.ZodType>([
  [PayloadType.TEXT, common.extend({ content: z.string() })],
  [PayloadType.IMAGE, media],
  [PayloadType.GIF, media],
  [PayloadType.VOICE, media],
  [PayloadType.VIDEO, media],
  [PayloadType.FILE, media],
  [PayloadType.LOCATION, common.extend({ latitude: number, longitude: number, lat: number, lng: number, lon: number })],
  [PayloadType.CONTACT, common.extend({ uid: text, name: text })],
  [
    PayloadType.FORWARD,
    common.extend({
      users: detail(z.array(z.looseObject({ uid: z.string(), name: text }))),
      msgs: z.array(z.looseObject({ from_uid: text, timestamp: number })),
    }),
  ],
  [PayloadType.RICH_TEXT, common.extend({ content: richTextParts, plain: text })],
  [
    PayloadType.CARD,
    common.extend({
      card: detail(z.looseObject({})),
      card_version: text,
      profile: text,
      plain: text,
      card_seq: number,
      transient: detail(z.boolean()),
    }),
  ],
  [PayloadType.COMMAND, common.extend({ cmd: z.string(), param: detail(z.looseObject({})) })],
]);

function isNoticeType(type: unknown): type is NoticeType {
  return typeof type === "number" && Number.isInteger(type) && type >= 1000 && type <= 2000;
}

/**
 * Whether it is one of the server's own lines, such as the one that says who has joined a group.
 *
 * @example
 * if (!isNotice(message.payload)) console.log(message.from_uid, "wrote something");
 */
export function isNotice(payload: Payload): payload is NoticePayload {
  return isNoticeType(payload.type);
}

const FLAG_OFF = new Set<unknown>([undefined, null, false, 0, "", "0", "false"]);

/** The server checks no payload, so an app may write the flag as it likes. Whatever does not clearly say no counts. */
export function isBurnt({ flame }: Payload): boolean {
  return !FLAG_OFF.has(flame);
}

/** A forward's messages, without those that are burnt after reading or were addressed to some members only. */
export function openPartsOf({ msgs }: ForwardPayload): ForwardPayload["msgs"] {
  return msgs.filter(({ payload }) => !payload.visibles?.length && !isBurnt(payload));
}

/** Keeps the fields that restrict a message, so that a malformed payload cannot shed them. */
function unknownPayload(raw: unknown): UnknownPayload {
  const { type, visibles, flame, space_id, obo_fanout, actual_sender_uid, mention, reply } =
    common.safeParse(raw).data ?? {};
  // The quoted payload is left out, because it would need checking too.
  const addressing = isLaterType(type) && { mention, reply: reply && { ...reply, payload: undefined } };
  const kept = Object.entries({ visibles, flame, space_id, obo_fanout, actual_sender_uid, ...addressing });
  return { type: "unknown", raw, ...Object.fromEntries(kept.filter(([, value]) => value !== undefined)) };
}

/** Checks a payload that is already parsed. It never throws: what it cannot read has the type `"unknown"`. */
export function parsePayload(value: unknown, depth = 0): Payload {
  const type = typeof value === "object" && value !== null && "type" in value ? value.type : undefined;
  const schema = isNoticeType(type) ? notice : SCHEMAS.get(type);
  const result = depth <= MAX_PAYLOAD_DEPTH ? schema?.safeParse(value) : undefined;
  if (!result?.success) return unknownPayload(value);
  // The schema was chosen by `type`, and the nested payloads that it skipped are checked next.
  const payload = result.data as Payload;
  if (payload.reply?.payload !== undefined) payload.reply.payload = parsePayload(payload.reply.payload, depth + 1);
  if (payload.type === PayloadType.FORWARD) {
    for (const entry of payload.msgs) entry.payload = parsePayload(entry.payload, depth + 1);
  }
  return payload;
}

export function decodePayload(json: string): Payload {
  return parsePayload(parseJson(json) ?? json);
}
