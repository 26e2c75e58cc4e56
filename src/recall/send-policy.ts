import { type Channel, ChannelType } from "../client/target.ts";
import type { Call } from "./call.ts";
import type { Phrase } from "./phrases.ts";
import { groupOf, isSameChannel, OPERATOR } from "./policy.ts";
import { denial, Refusal } from "./result.ts";
import { activeMember } from "./roster.ts";

const FOREIGN_DM: Phrase = {
  zh: "无权让 Bot 给他人发私信",
  en: "You may not have the bot send private messages to other people.",
};
const NOT_MEMBER: Phrase = {
  zh: "你不在该群中，无权发送",
  en: "You are not in that group, so you may not send to it.",
};

/** A person may have the bot post only where they could post themselves. The owner and the operator may post anywhere. */
export async function authorizeSend(call: Call, channel: Channel): Promise<void> {
  const { person, context } = call;
  if (call.requester === OPERATOR || isSameChannel(call.origin, channel)) return;
  if (person === undefined) throw denial("unknown_requester");
  const isOwner = person === context.ownerUid;
  const takesPart =
    channel.channel_type === ChannelType.DM
      ? channel.channel_id === person
      : activeMember((await context.membership.fresh(groupOf(channel) ?? "")).value, person) !== undefined;
  if (takesPart) return;
  if (!isOwner) {
    throw channel.channel_type === ChannelType.DM
      ? new Refusal("foreign_dm", FOREIGN_DM)
      : new Refusal("not_member", NOT_MEMBER);
  }
  call.ownerPrivilege = true;
}
