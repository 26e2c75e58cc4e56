import { z } from "zod";
import { decodePayload, PayloadType } from "../../client/payloads/payload.ts";
import { ChannelType, formatTarget, splitThread } from "../../client/target.ts";
import type { Address } from "../backend.ts";
import { invalid, refuse } from "../refusals.ts";
import { actorOf, requireAddress, requirePeer } from "./access.ts";
import { acceptCard, isCard, requireCardSize } from "./cards.ts";
import { address, bodyOf, type Call, DONE, int64, orZero, type Routes, text, texts } from "./route.ts";

const MAX_BODY_BYTES = 2 * 1024 * 1024;
const MAX_RECEIPT_IDS = 100;
const BACKEND_PAYLOAD_BYTES = 1024 * 1024;

const sendRequest = address.extend({ payload: orZero(z.looseObject({}), {}), on_behalf_of: text });
const typingRequest = address.extend({ on_behalf_of: text });
const receiptRequest = address.extend({ message_ids: texts });

/** In a DM the server, not the payload, decides the space. */
function withSpace({ world, bot, headers }: Call, payload: Record<string, unknown>): Record<string, unknown> {
  const spaces = world.spacesOf(bot.uid);
  return { ...payload, space_id: spaces.find((id) => id === headers["x-space-id"]) ?? spaces[0] };
}

function isDeletedThread({ world }: Call, { channel_id }: Address): boolean {
  const { groupNo, shortId = "" } = splitThread(channel_id);
  return world.findGroup(groupNo)?.threads.get(shortId)?.state === "deleted";
}

export const messageRoutes = {
  sendMessage(call) {
    const { backend, bot } = call;
    if (call.world.generation === "current" && call.bytes.length > MAX_BODY_BYTES) invalid();
    const { payload: given, on_behalf_of, ...to } = bodyOf(call, sendRequest);
    requireAddress(to);
    if (Object.keys(given).length === 0) invalid("payload");
    const payload = isCard(call, given) ? acceptCard(call, given, on_behalf_of) : given;
    const from_uid = actorOf(call, on_behalf_of);
    requirePeer(call, to, "write");
    if (backend.isDown) refuse("send_failed");

    const marked = from_uid === bot.uid ? payload : { ...payload, __obo_processed__: true, actual_sender_uid: bot.uid };
    const whole = to.channel_type === ChannelType.DM ? withSpace(call, marked) : marked;
    if (isCard(call, whole)) requireCardSize(whole);
    const body = JSON.stringify(whole);
    const draft = { ...to, from_uid, body };
    if (Buffer.byteLength(body) > BACKEND_PAYLOAD_BYTES) backend.isDown = true;
    const isLost = backend.isDown || isDeletedThread(call, to);
    const { message_id, client_msg_no } = isLost ? backend.stamp(draft) : backend.append(draft);
    const decoded = decodePayload(body);
    const content = decoded.type === PayloadType.TEXT ? decoded.content : undefined;
    call.sent.add({ ...to, bot: bot.uid, target: formatTarget(to), message_id, payload: decoded, text: content });
    return { message_id: int64(message_id), client_msg_no, message_seq: 0 };
  },

  sendTyping(call) {
    const { on_behalf_of, ...to } = bodyOf(call, typingRequest);
    requireAddress(to);
    const from_uid = actorOf(call, on_behalf_of);
    requirePeer(call, to, "write");
    if (call.backend.isDown) refuse("send_failed");
    if (to.channel_type !== ChannelType.DM) call.backend.command("", to, "typing", { ...to, from_uid }, true);
    return DONE;
  },

  sendReadReceipt(call) {
    const to = bodyOf(call, receiptRequest);
    requireAddress(to);
    if (to.message_ids.length > MAX_RECEIPT_IDS)
      refuse("limit_exceeded", 400, { field: "message_ids", max: MAX_RECEIPT_IDS });
    requirePeer(call, to, "write");
    return DONE;
  },
} satisfies Partial<Routes>;
