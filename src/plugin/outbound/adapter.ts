import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { type ReplyPayload, resolveOutboundMediaUrls } from "openclaw/plugin-sdk/reply-payload";
import { formatTarget, groupOf } from "../../client/target.ts";
import { areLocalFilesHeld } from "../agent/held-files.ts";
import { withBot } from "../bot.ts";
import { postApproval } from "../cards/approvals.ts";
import { isRecord } from "../config/fields.ts";
import { CHANNEL } from "../ids.ts";
import { everyName, resolveDestination, withThread } from "./destination.ts";
import { isPlainAnswer, postable } from "./group-filter.ts";
import { describeFailedMedia, post } from "./post.ts";
import { postReply } from "./reply.ts";
import { withoutSources } from "./sources.ts";

type Outbound = NonNullable<ChannelPlugin["outbound"]>;
type Send = NonNullable<Outbound["sendText"]>;

/** The host's own sends: scheduled jobs, announcements, and the replies of runs that it queued or resumed. */
function send(context: Parameters<Send>[0], offered: ReplyPayload): ReturnType<Send> {
  const { cfg, accountId, to, threadId, replyToId, signal, mediaAccess, mediaLocalRoots, mediaReadFile } = context;
  return withBot(cfg, accountId, async (bot) => {
    const destination = await withThread(bot, await resolveDestination(bot, to, threadId, everyName(bot)), signal);
    const approval = await postApproval(bot, cfg, destination, offered, signal);
    if (approval) return { channel: CHANNEL, messageId: approval.messageIds.at(-1) ?? "" };
    const payload = postable(bot, destination.channel, offered);
    if (!payload) return { channel: CHANNEL, messageId: "", outcome: "not_sent" };
    const sources = resolveOutboundMediaUrls(payload);
    const { channel } = destination;
    const isHeld = areLocalFilesHeld(bot.account.accountId, channel);
    const { messageIds, failedMedia } = await postReply(bot, destination, withoutSources(payload), {
      media: sources.map((source) => ({ source })),
      localAccess: isHeld ? undefined : { mediaAccess, mediaLocalRoots, mediaReadFile },
      // The host does not say whose answer this is. Only in a DM is there no doubt.
      author: {
        requester: groupOf(channel) === undefined ? channel.channel_id : undefined,
        origin: formatTarget(channel),
      },
      replyTo: replyToId,
      patient: true,
      signal,
    });
    if (failedMedia.length > 0) {
      const notice = describeFailedMedia(bot, failedMedia);
      // After an error the host would try again, and post the text a second time.
      if (!isHeld) throw new Error(notice);
      messageIds.push(...(await post(bot, destination, { text: notice, plain: true, signal })).messageIds);
    }
    return { channel: CHANNEL, messageId: messageIds.at(-1) ?? "" };
  });
}

// It has no chunker: `post` splits long text itself, because mentions need their offsets in each part.
export const outbound: Outbound = {
  deliveryMode: "direct",
  // Only `sendPayload` sees both a payload's flags and its target, and the host calls it for one that has channel data.
  // A presentation travels there too, or the host would turn it into text before the plugin knows whether cards are on.
  normalizePayload({ payload }) {
    const { presentation, presentationTextMode, ...rest } = payload;
    if (payload.channelData?.[CHANNEL] || (isPlainAnswer(payload) && !presentation)) return payload;
    return { ...rest, channelData: { ...payload.channelData, [CHANNEL]: { presentation, presentationTextMode } } };
  },
  sendPayload({ payload, ...context }) {
    const carried = payload.channelData?.[CHANNEL];
    return send(context, { ...payload, ...(isRecord(carried) && carried) });
  },
  sendText: (context) => send(context, { text: context.text }),
  sendMedia: (context) => send(context, { text: context.text, mediaUrl: context.mediaUrl }),
};
