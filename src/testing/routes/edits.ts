import { z } from "zod";
import { decodePayload, PayloadType } from "../../client/payloads/payload.ts";
import { ChannelType, formatTarget } from "../../client/target.ts";
import { parseJson } from "../../util/json.ts";
import type { Address, Entry } from "../backend.ts";
import { serverJson } from "../cards/rules.ts";
import { invalid, refuse } from "../refusals.ts";
import { seconds } from "../world.ts";
import { messageAddress, storedMessage, writableGroup } from "./access.ts";
import { acceptCard, isCard } from "./cards.ts";
import { bodyOf, type Call, DONE, required, type Routes, text } from "./route.ts";

const MAX_EDIT_BYTES = 65_535;
const MAX_REVISIONS = 20;

const fields = z.looseObject({}).catch({});

function isOwnUid({ bot }: Call, { channel_id, channel_type }: Address): boolean {
  return channel_type === ChannelType.DM && channel_id === bot.uid;
}

/** The server finds a DM's message under the bot's own uid too. */
function editedMessage(call: Call, request: Address & { message_id: string }): Entry {
  const entry = isOwnUid(call, request) ? call.backend.find(request.message_id) : undefined;
  return entry?.channel_type === ChannelType.DM ? entry : storedMessage(call, request);
}

function acceptFrame(call: Call, entry: Entry, frame: Record<string, unknown>): string {
  if (call.world.features.cards && entry.withdrawn) refuse("message_not_found");
  return serverJson(acceptCard(call, frame));
}

export const editRoutes = {
  editMessage(call) {
    const request = bodyOf(call, messageAddress.extend({ content_edit: text }));
    required(request.content_edit, "content_edit");
    if (request.channel_type === ChannelType.GROUP) writableGroup(call, 403, request.channel_id);
    const entry = editedMessage(call, request);
    if (entry.from_uid !== call.bot.uid) refuse("message_edit_forbidden");
    const content = fields.parse(parseJson(request.content_edit));
    const isFrame = isCard(call, content);
    if (isFrame !== isCard(call, fields.parse(parseJson(entry.body)))) invalid("content_edit");
    const body = isFrame ? acceptFrame(call, entry, content) : request.content_edit;
    if (body === entry.edited?.body) return DONE;

    const cardSeq = isFrame ? z.int().safeParse(content["card_seq"]).data : undefined;
    const lastSeq = entry.edited?.cardSeq;
    if (cardSeq !== undefined && lastSeq !== undefined && cardSeq <= lastSeq) refuse("card_seq_conflict");
    if (Buffer.byteLength(body) > MAX_EDIT_BYTES) refuse("store_failed");

    // The first edit decides for good under which conversation the server files a message's edits.
    const isLive = entry.edited?.isLive ?? !isOwnUid(call, request);
    entry.edited = { body, at: seconds(), cardSeq: cardSeq ?? lastSeq, isLive };
    if (isFrame && content["transient"] !== true) entry.edits = Math.min((entry.edits ?? 0) + 1, MAX_REVISIONS);
    call.backend.command(entry.from_uid, request, "syncMessageExtra", undefined, true);
    const { channel_id, channel_type, message_id } = entry;
    const payload = decodePayload(body);
    const words = payload.type === PayloadType.TEXT ? payload.content : undefined;
    const place = { channel_id, channel_type, target: formatTarget(entry) };
    call.edits.add({ ...place, bot: call.bot.uid, message_id, payload, text: words, isLive });
    return DONE;
  },
} satisfies Partial<Routes>;
