import type { Schemas } from "../../client/transport/operation.ts";
import { decodePayload } from "../../client/payloads/payload.ts";
import { dmChannel, groupChannel } from "../../client/target.ts";
import { parseJson } from "../../util/json.ts";
import type { Address, Entry } from "../backend.ts";
import { fieldsOf } from "../fields.ts";
import { refuse } from "../refusals.ts";
import { isApp, isPeer, plainTime, seconds } from "../world.ts";
import { findThread } from "./access.ts";
import { type Call, int64, type Routes } from "./route.ts";

function isShownTo(uid: string, { withdrawn, cleared, timestamp, expire = 0, body }: Entry): boolean {
  const { visibles = [] } = decodePayload(body);
  const hasExpired = expire > 0 && timestamp + expire <= seconds();
  return !withdrawn && !cleared && !hasExpired && (visibles.length === 0 || visibles.includes(uid));
}

/** Every reason not to show a message gets the same refusal. Without an address, the conversation is closed to the bot. */
function oneMessage({ world, backend, bot, params }: Call, address: Address | undefined): Schemas["ShownMessage"] {
  const id = params["message_id"] ?? "";
  if (!/^[1-9]\d{0,18}$/.test(id)) refuse("message.request_invalid", 400, { field: "message_id" });
  const entry = backend.find(id);
  const isThere = entry && address && backend.log(bot.uid, address)[entry.message_seq - 1] === entry;
  if (!isThere || !isShownTo(bot.uid, entry)) refuse("message.not_found");
  const { message_seq, from_uid, timestamp, expire } = entry;
  const payload = fieldsOf(parseJson(entry.body)) ?? null;
  const content_edit = entry.edited && fieldsOf(parseJson(entry.edited.body));
  const extra = entry.edited && { message_extra: { content_edit, edited_at: entry.edited.at } };
  const reactions = entry.reactions?.map(({ at, ...reaction }) => {
    return { ...reaction, name: world.nameOf(reaction.uid), is_deleted: 0, created_at: plainTime(at) };
  });
  return { message_id: int64(id), message_seq, from_uid, timestamp, expire, payload, ...extra, reactions };
}

function inGroup(call: Call): Schemas["ShownMessage"] {
  const { group_no = "", short_id } = call.params;
  if (isApp(call.bot)) refuse("app_bot_unsupported");
  const group = call.world.findGroup(group_no);
  const isOpen =
    group?.members.get(call.bot.uid)?.blacklisted === false && (short_id === undefined || findThread(call, group));
  return oneMessage(call, isOpen ? groupChannel(group_no, short_id) : undefined);
}

export const oneMessageRoutes = {
  getGroupMessage: inGroup,
  getThreadMessage: inGroup,

  getDirectMessage(call) {
    const peer = call.params["peer_uid"] ?? "";
    return oneMessage(call, isPeer(call.bot, peer) ? dmChannel(peer) : undefined);
  },
} satisfies Partial<Routes>;
