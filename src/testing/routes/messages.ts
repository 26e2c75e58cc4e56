import { z } from "zod";
import { decodePayload, PayloadType } from "../../client/payload.ts";
import { ChannelType, formatTarget, splitThread } from "../../client/target.ts";
import type { Address } from "../backend.ts";
import { invalid, refuse } from "../refusals.ts";
import { requireAddress, requirePeer } from "./access.ts";
import { address, bodyOf, type Call, DONE, int64, orZero, type Routes, text, texts } from "./route.ts";

const MAX_BODY_BYTES = 2 * 1024 * 1024;
const BACKEND_PAYLOAD_BYTES = 1024 * 1024;

const sendRequest = address.extend({ payload: orZero(z.looseObject({}), {}), on_behalf_of: text });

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
    const isCurrent = call.world.generation === "current";
    if (isCurrent && call.bytes.length > MAX_BODY_BYTES) invalid();
    const { payload, on_behalf_of, ...to } = bodyOf(call, sendRequest);
    requireAddress(to);
    if (Object.keys(payload).length === 0) invalid("payload");
    requirePeer(call, to, "write");
    if (isCurrent && on_behalf_of !== "") refuse("obo_not_authorized");
    if (isCurrent && payload["type"] === PayloadType.CARD) refuse("card_disabled");
    if (backend.isDown) refuse("send_failed");

    const body = JSON.stringify(to.channel_type === ChannelType.DM ? withSpace(call, payload) : payload);
    const draft = { ...to, from_uid: bot.uid, body };
    if (Buffer.byteLength(body) > BACKEND_PAYLOAD_BYTES) backend.isDown = true;
    const isLost = backend.isDown || isDeletedThread(call, to);
    const { message_id, client_msg_no } = isLost ? backend.stamp(draft) : backend.append(draft);
    const decoded = decodePayload(body);
    const content = decoded.type === PayloadType.TEXT ? decoded.content : undefined;
    call.sent.add({ ...to, bot: bot.uid, target: formatTarget(to), message_id, payload: decoded, text: content });
    return { message_id: int64(message_id), client_msg_no, message_seq: 0 };
  },

  sendTyping(call) {
    const to = bodyOf(call, address);
    requireAddress(to);
    requirePeer(call, to, "write");
    if (call.backend.isDown) refuse("send_failed");
    if (to.channel_type !== ChannelType.DM)
      call.backend.command("", to, "typing", { ...to, from_uid: call.bot.uid }, true);
    return DONE;
  },

  sendReadReceipt(call) {
    const to = bodyOf(call, address.extend({ message_ids: texts }));
    requireAddress(to);
    requirePeer(call, to, "write");
    return DONE;
  },
} satisfies Partial<Routes>;
