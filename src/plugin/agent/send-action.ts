import type { ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import { z } from "zod";
import { describeError, DmworkError, hasErrorCode } from "../../client/errors.ts";
import { type Channel, ChannelType, formatTarget, groupOf } from "../../client/target.ts";
import { denial, NO_THREAD, type Result } from "../../recall/internal.ts";
import { type Asker, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { offerOf } from "../cards/offer.ts";
import { isGroupExcluded } from "../config/groups.ts";
import { type Attachment, textFile } from "../media/outbound.ts";
import { readAddress } from "../outbound/address.ts";
import { type Destination, everyName, resolveDestination, withThread } from "../outbound/destination.ts";
import { describeFailedMedia, post } from "../outbound/post.ts";
import { mayAttachLocalFiles, toolsFor } from "./tool-policy.ts";

const text = z.string().optional().catch(undefined);

// The host has by now gathered every spelling of an attachment into `mediaUrls`.
const paramsSchema = z.object({
  to: text,
  target: text,
  message: text,
  media: text,
  mediaUrl: text,
  filePath: text,
  mediaUrls: z.array(z.string()).optional().catch(undefined),
  filename: text,
  fileText: text,
  presentation: z.unknown().optional(),
  replyTo: text,
  scope: text,
  richText: z.boolean().optional().catch(undefined),
  threadId: z.unknown().optional(),
});
type Params = z.infer<typeof paramsSchema>;

function attachmentsOf({ media, mediaUrl, filePath, mediaUrls = [], filename, fileText }: Params): Attachment[] {
  const sources =
    mediaUrls.length > 0 ? mediaUrls : [media, mediaUrl, filePath].filter((source) => !!source).slice(0, 1);
  const written = fileText ? [textFile(fileText, filename)] : [];
  const nameOf = (index: number): string | undefined => (index + written.length === 0 ? filename : undefined);
  return [...written, ...sources.map((source = "", index) => ({ source, name: nameOf(index) }))];
}

/** Models often name the group when they mean the thread that they are in. */
function staysInThread(origin: Channel | undefined, { channel, thread }: Destination, { scope }: Params): boolean {
  const isParent =
    thread === undefined && channel.channel_type === ChannelType.GROUP && channel.channel_id === groupOf(origin);
  return isParent && origin?.channel_type === ChannelType.THREAD && scope?.trim().toLowerCase() !== "parent";
}

export async function sendAction(
  bot: Bot,
  asker: Asker,
  context: ChannelMessageActionContext,
): Promise<Result<Record<string, unknown>, string>> {
  const params = paramsSchema.parse(context.params);
  const to = params.to ?? params.target ?? "";
  const permit = await bot.recall.authorizeSend(rightsOf(asker, "send"), {
    isBare: readAddress(to).spelling?.type === undefined,
    async resolve({ origin, ownGroups }) {
      const names = ownGroups ? { groups: ownGroups, people: false } : everyName(bot);
      const named = await resolveDestination(bot, to, params.threadId, names);
      const redirected = staysInThread(origin, named, params);
      return { ...named, channel: (redirected && origin) || named.channel, redirected };
    },
    async confirm(destination, signal) {
      const groupNo = groupOf(destination.channel);
      if (asker.kind !== "operator" && groupNo !== undefined && isGroupExcluded(bot.settings, groupNo))
        throw denial("disabled");
      return { ...destination, ...(await withThread(bot, destination, signal)) };
    },
  });
  if (!permit.ok) return permit;

  const { channel, redirected } = permit.data;
  const hasFiles =
    asker.kind !== "person" || mayAttachLocalFiles(toolsFor(bot.settings, asker, bot.identity?.ownerUid));
  const { mediaAccess, mediaLocalRoots, mediaReadFile } = context;
  try {
    context.assertDirectAdapterHandoff?.();
    const { messageIds, mediaCount, failedMedia } = await post(bot, permit.data, {
      text: params.message,
      offer: offerOf(bot, params.presentation, { channel, asker: asker.kind === "person" ? asker.uid : undefined }),
      media: attachmentsOf(params),
      richText: params.richText,
      localAccess: hasFiles ? { mediaAccess, mediaLocalRoots, mediaReadFile } : undefined,
      replyTo: params.replyTo,
    });
    if (messageIds.length === 0) {
      const error =
        failedMedia.length > 0
          ? describeFailedMedia(bot, failedMedia)
          : bot.say({ zh: "消息内容为空", en: "The message is empty." });
      return { ok: false, code: failedMedia.length > 0 ? "media_failed" : "invalid_argument", error };
    }
    const data = {
      sent: true,
      target: formatTarget(channel),
      channelId: channel.channel_id,
      channelType: channel.channel_type,
      messageId: messageIds.at(-1),
      mediaCount,
      ...(failedMedia.length > 0 && { failedMedia }),
      ...(redirected && { note: 'Sent to the current thread. Pass scope: "parent" to reach its group.' }),
    };
    return { ok: true, data };
  } catch (error) {
    bot.report(error);
    if (hasErrorCode(error, "unknown_thread")) return { ok: false, code: "invalid_target", error: bot.say(NO_THREAD) };
    if (hasErrorCode(error, "partly_sent")) return { ok: false, code: error.code, error: error.message };
    const code = error instanceof DmworkError && error.outcomeUnknown ? "outcome_unknown" : "send_failed";
    return {
      ok: false,
      code,
      error: `${bot.say({ zh: "发送失败：", en: "The message was not confirmed as sent: " })}${describeError(error)}`,
    };
  }
}
