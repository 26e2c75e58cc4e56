import { type Channel, ChannelType, groupOf, isSameChannel } from "../client/target.ts";
import type { Call } from "./call.ts";
import { Access } from "./check.ts";
import type { Phrase } from "./phrases.ts";
import { OPERATOR } from "./policy.ts";
import { denial, Refusal } from "./result.ts";

const FOREIGN_DM: Phrase = {
  zh: "无权让 Bot 给他人发私信",
  en: "You may not have the bot send private messages to other people.",
};
const NOT_MEMBER: Phrase = {
  zh: "你不在该群中，无权发送",
  en: "You are not in that group, so you may not send to it.",
};

/** A person may have the bot post only where they could post themselves. The owner and the operator may post anywhere. */
export async function authorizeSend(access: Access, call: Call, channel: Channel): Promise<void> {
  const { person } = call;
  if (call.requester === OPERATOR || isSameChannel(call.origin, channel)) return;
  if (person === undefined) throw denial("unknown_requester");
  const groupNo = groupOf(channel);
  const staysInGroup = groupNo !== undefined && groupNo === groupOf(call.origin);
  if (!access.rules.enabled && !staysInGroup) throw denial("disabled");
  const isOwner = person === access.identity.ownerUid;
  if (groupNo === undefined ? channel.channel_id === person : await access.seatOf(person, groupNo)) return;
  if (!isOwner) {
    throw channel.channel_type === ChannelType.DM
      ? new Refusal("foreign_dm", FOREIGN_DM)
      : new Refusal("not_member", NOT_MEMBER);
  }
  call.ownerPrivilege = true;
}
