import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { areLocalFilesHeld } from "../agent/held-files.ts";
import { withBot } from "../bot.ts";
import { CHANNEL } from "../ids.ts";
import { isLocalSource } from "../media/outbound.ts";
import { everyName, resolveDestination, withThread } from "./destination.ts";
import { describeFailedMedia, post } from "./post.ts";

type Outbound = NonNullable<ChannelPlugin["outbound"]>;
type Send = NonNullable<Outbound["sendText"]>;

/** The host's own sends: scheduled jobs, announcements, and the replies of runs that it queued or resumed. */
const send: Send = ({ cfg, accountId, to, threadId, text, mediaUrl, replyToId, signal, ...access }) =>
  withBot(cfg, accountId, async (bot) => {
    const destination = await withThread(bot, await resolveDestination(bot, to, threadId, everyName(bot)), signal);
    const { mediaAccess, mediaLocalRoots, mediaReadFile } = access;
    const isHeld =
      !!mediaUrl && isLocalSource(mediaUrl) && areLocalFilesHeld(bot.account.accountId, destination.channel);
    const { messageIds, failedMedia } = await post(bot, destination, {
      text,
      media: mediaUrl ? [{ source: mediaUrl }] : [],
      localAccess: isHeld ? undefined : { mediaAccess, mediaLocalRoots, mediaReadFile },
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

// It has no chunker: `post` splits long text itself, because mentions need their offsets in each part.
export const outbound: Outbound = { deliveryMode: "direct", sendText: send, sendMedia: send };
