import { forwardedBytes } from "../client/sending/outgoing.ts";
import { labelOf } from "../client/payloads/payload-text.ts";
import { decodePayload, type Payload, PayloadType } from "../client/payloads/payload.ts";
import { ChannelType } from "../client/target.ts";
import { parseJson } from "../util/json.ts";
import type { Entry } from "./backend.ts";
import { seconds, type World } from "./world.ts";

const FOLDING_SECONDS = 120;
/** An image, a GIF, a video, a file, rich text and a card. */
const NEVER_FOLDED = new Set<unknown>([2, 3, 5, 8, 14, 17]);
const CUT_BYTES = 10 * 1024;
const CUT_CHARACTERS = 4000;
const CUT_MARK = "...[消息过大]";

/** A message as the web app shows it after a reload. */
export interface SeenMessage {
  message_id: string;
  from_uid: string;
  /** Its last edit, or else what was sent, as far as the server hands that out. */
  payload: Payload;
  /** Its text as written, Markdown included, or a label such as `[图片]` with its words. */
  text: string;
  /** The server has cut the text. */
  isCut: boolean;
  /** The bots' messages before it that are hidden behind a link, oldest first. */
  folded: SeenMessage[];
}

/** The apps fall back on the first content when an edit is not JSON. */
export function currentBodyOf({ body, edited }: Entry): string {
  return edited && parseJson(edited.body) !== undefined ? edited.body : body;
}

function seenOf(entry: Entry): SeenMessage {
  const body = currentBodyOf(entry);
  const payload = decodePayload(body);
  const isLarge = body === entry.body && forwardedBytes(body) > CUT_BYTES;
  const characters = isLarge && payload.type === PayloadType.TEXT ? Array.from(payload.content) : [];
  const isCut = characters.length > CUT_CHARACTERS;
  if (isCut) payload.content = characters.slice(0, CUT_CHARACTERS).join("") + CUT_MARK;
  return { message_id: entry.message_id, from_uid: entry.from_uid, payload, text: labelOf(payload), isCut, folded: [] };
}

function isShownTo(viewer: string, { body, cleared, withdrawn, timestamp, expire }: Entry): boolean {
  const { type, visibles = [] } = decodePayload(body);
  if (cleared || withdrawn === "deleted" || type === PayloadType.COMMAND) return false;
  return (visibles.length === 0 || visibles.includes(viewer)) && !(expire && timestamp + expire <= seconds());
}

export function seenIn(world: World, viewer: string, log: readonly Entry[]): SeenMessage[] {
  const seen: SeenMessage[] = [];
  let foldsUntil = 0;
  for (const entry of log.filter((it) => isShownTo(viewer, it))) {
    const message = seenOf(entry);
    const isBots = entry.channel_type !== ChannelType.DM && world.bots.has(entry.from_uid);
    // The line that stands for a revoked message is not listed, but it ends a box.
    const folds = isBots && !entry.withdrawn && !NEVER_FOLDED.has(message.payload.type);
    const hidden = folds && entry.timestamp < foldsUntil ? seen.pop() : undefined;
    if (hidden) message.folded = [...hidden.folded, { ...hidden, folded: [] }];
    if (!entry.withdrawn) seen.push(message);
    foldsUntil = folds ? entry.timestamp + FOLDING_SECONDS : 0;
  }
  return seen;
}
