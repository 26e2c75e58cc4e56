import { z } from "zod";
import { ChannelType, splitThread } from "../client/target.ts";
import { parseJson } from "../util/json.ts";
import { fieldsOf } from "./fields.ts";
import type { World } from "./world.ts";

interface Original {
  channel_id: string;
  channel_type: number;
  from_uid: string;
  body: string;
  message_id: string;
}

type Copy = Omit<Original, "message_id"> & { syncOnce: true; noPersist: true };

const mentionSchema = z
  .object({ uids: z.array(z.string()).catch([]), humans: z.unknown().optional(), ais: z.unknown().optional() })
  .catch({ uids: [] });

/** What the server passes on to the bots that are someone's persona. Each copy is a DM from that someone, in no log. */
export function personaCopiesOf(world: World, original: Original): Copy[] {
  const { channel_id, channel_type, from_uid, body, message_id } = original;
  return [...world.bots.values()].flatMap(({ uid, persona }) => {
    if (!persona || world.generation === "older" || [uid, persona.grantor].includes(from_uid)) return [];
    const { grantor } = persona;
    const payload = fieldsOf(parseJson(body)) ?? { raw: body, type: 0 };
    const { uids, humans, ais } = mentionSchema.parse(payload["mention"]);
    const members = world.findGroup(splitThread(channel_id).groupNo)?.members;
    const isForGrantor =
      channel_type === ChannelType.DM
        ? channel_id === grantor
        : members?.has(grantor) && !members.has(uid) && (uids.includes(grantor) || humans || ais);
    if (!isForGrantor || payload["__obo_processed__"]) return [];
    const marks = {
      obo_fanout: true,
      obo_grantor_name: world.nameOf(grantor),
      obo_grantor_uid: grantor,
      obo_origin_channel_id: channel_id,
      obo_origin_channel_type: channel_type,
      obo_origin_from_uid: from_uid,
      obo_origin_message_id: message_id,
      obo_origin_message_idstr: message_id,
      obo_respond_as: grantor,
    };
    const envelope = { from_uid: grantor, channel_id: uid, channel_type: ChannelType.DM };
    return { ...envelope, body: JSON.stringify({ ...payload, ...marks }), syncOnce: true, noPersist: true };
  });
}
