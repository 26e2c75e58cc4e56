import type { ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import { z } from "zod";
import { describeError, DmworkError, hasErrorCode } from "../../client/errors.ts";
import { type Channel, ChannelType, formatTarget } from "../../client/target.ts";
import { Call } from "../../recall/call.ts";
import { NO_THREAD } from "../../recall/phrases.ts";
import { groupOf, OPERATOR } from "../../recall/policy.ts";
import { denial, type Result } from "../../recall/result.ts";
import { authorizeSend } from "../../recall/send-policy.ts";
import { sharedScope } from "../../recall/shared-groups.ts";
import { type Asker, rightsOf } from "../asker.ts";
import type { Bot } from "../bot.ts";
import { isGroupExcluded } from "../config/groups.ts";
import type { Attachment } from "../media/outbound.ts";
import {
  type Destination,
  everyName,
  type NameScope,
  resolveDestination,
  withThread,
} from "../outbound/destination.ts";
import { readAddress } from "../outbound/address.ts";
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
  replyTo: text,
  scope: text,
  richText: z.boolean().optional().catch(undefined),
  threadId: z.unknown().optional(),
});
type Params = z.infer<typeof paramsSchema>;

function attachmentsOf({ media, mediaUrl, filePath, mediaUrls = [], filename }: Params): Attachment[] {
  const sources =
    mediaUrls.length > 0 ? mediaUrls : [media, mediaUrl, filePath].filter((source) => !!source).slice(0, 1);
  return sources.map((source = "", index) => ({ source, name: index === 0 ? filename : undefined }));
}

function namesFor(bot: Bot, call: Call, signal: AbortSignal): NameScope {
  if (call.requester === OPERATOR || (call.person !== undefined && call.person === bot.context.ownerUid))
    return everyName(bot);
  return { groups: async () => (await sharedScope(call, signal)).groups.map(({ group }) => group), people: false };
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
  const call = new Call(bot.context, "send", rightsOf(asker, "send"));
  const permit = await call.run(async (signal) => {
    const to = params.to ?? params.target ?? "";
    call.isTargetBare = readAddress(to).spelling?.type === undefined;
    const named = await resolveDestination(bot, to, params.threadId, namesFor(bot, call, signal));
    const redirected = staysInThread(call.origin, named, params);
    call.target = (redirected && call.origin) || named.channel;
    await authorizeSend(call, call.target);
    // What follows tells only someone who may send there, so its refusals can be exact.
    call.isTargetBare = false;
    const groupNo = groupOf(call.target);
    if (asker.kind !== "operator" && groupNo !== undefined && isGroupExcluded(bot.settings, groupNo))
      throw denial("disabled");
    const destination = await withThread(bot, { ...named, channel: call.target }, signal);
    call.target = destination.channel;
    return { ...destination, redirected };
  });
  if (!permit.ok) return permit;

  const { channel, redirected } = permit.data;
  const hasFiles = asker.kind !== "person" || mayAttachLocalFiles(toolsFor(bot.settings, asker, bot.context.ownerUid));
  const { mediaAccess, mediaLocalRoots, mediaReadFile } = context;
  try {
    context.assertDirectAdapterHandoff?.();
    const { messageIds, mediaCount, failedMedia } = await post(bot, permit.data, {
      text: params.message,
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
    bot.context.onError(error);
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
