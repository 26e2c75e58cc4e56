import { questionGatewayRuntime } from "openclaw/plugin-sdk/question-gateway-runtime";
import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import { z } from "zod";
import type { Message } from "../../client/message.ts";
import { quote } from "../../util/text.ts";
import type { Bot } from "../bot.ts";
import { postApproval } from "../cards/approvals.ts";
import { openQuestion } from "../cards/questions.ts";
import { postable } from "../outbound/group-filter.ts";
import { textOfNotices } from "../outbound/notices.ts";
import { describeFailedMedia, post, type Posted } from "../outbound/post.ts";
import { postReply } from "../outbound/reply.ts";
import { withoutSources, withSources } from "../outbound/sources.ts";
import { asScheduled } from "../schedules/posting.ts";
import { withoutRetry } from "../schedules/run-id.ts";
import type { TurnState } from "../turn-state.ts";
import { type Admitted, isApproval } from "./admit.ts";
import type { RunningAccount } from "./running-account.ts";

const optionsSchema = z.object({ optionValues: z.array(z.string()) });

export interface ReplyRoute {
  admitted: Admitted;
  /** The messages being answered. */
  messages: readonly Message[];
  state: TurnState;
  /** The reply is the host's own, to a command that was allowed here and has started no run. */
  isCommand: boolean;
  signal: AbortSignal;
}

/** Lets the sender's next message answer a question. That can arrive before the server has confirmed the question. */
function awaitAnswer(
  { admitted, state }: ReplyRoute,
  id: string,
  payload: ReplyPayload,
  posting: Promise<Posted>,
): void {
  const options = optionsSchema.safeParse(payload.channelData?.["askUser"]).data?.optionValues ?? [];
  const question = {
    sessionKey: admitted.route.sessionKey,
    options,
    messageIds: posting.then(
      (posted) => posted.messageIds,
      () => [],
    ),
    askedAt: Math.floor(Date.now() / 1000),
  };
  openQuestion(state, id, question);
}

/** A schedule's run that fails is tried again, so the host's word of the failure is only logged. */
function isJobsFailure(bot: Bot, { jobId, outcome }: TurnState, { isError, text }: ReplyPayload): boolean {
  if (jobId === undefined || !isError) return false;
  bot.log.warn(`a run of schedule ${jobId} reported: ${quote(text, 500)}`);
  outcome.hasFailed = true;
  return true;
}

/** Posts one payload of a turn's reply. Each is posted, so a later warning never replaces the answer. */
export async function deliverReply(
  running: RunningAccount,
  route: ReplyRoute,
  offered: ReplyPayload,
  kind: string | undefined,
): Promise<{ messageIds: string[]; visibleReplySent: boolean }> {
  const { bot, config } = running;
  const { admitted, messages, state, isCommand, signal } = route;
  const { channel } = admitted;
  const last = messages.at(-1);
  const destination = { channel, spaceId: last?.qualified?.space ?? last?.payload.space_id };
  const approval = signal.aborted ? undefined : await postApproval(bot, config(), destination, offered, signal);
  if (approval) return { messageIds: approval.messageIds, visibleReplySent: true };
  // The host flags its word that a command is done as a notice, and that word is the command's whole answer.
  const unflagged =
    isCommand && kind === "final" ? { ...offered, isStatusNotice: false, isCompactionNotice: false } : offered;
  const payload = isJobsFailure(bot, state, offered) ? undefined : postable(bot, channel, unflagged, kind);
  if (!payload || signal.aborted) return { messageIds: [], visibleReplySent: false };
  const questionId = questionGatewayRuntime.readAskUserQuestionId(payload);
  // Sources after a question would stand between it and its answer.
  const { content, lines, forward } =
    questionId === undefined
      ? await withSources(bot, state, { channel, signal }, payload)
      : { content: withoutSources(payload) };
  const { uid } = admitted.asker;
  const isAnswer = questionId === undefined && (kind ?? "final") === "final";
  const notices = isAnswer ? [...state.notices] : [];
  const isJob = state.jobId !== undefined;
  const quoted = messages.find(({ message_id }) => message_id === payload.replyToId);
  const sources = payload.mediaUrls?.length ? payload.mediaUrls : payload.mediaUrl ? [payload.mediaUrl] : [];
  const posting = postReply(bot, destination, content, {
    asker: uid,
    // An approval runs beside a turn, whose progress must stay in sight.
    caption: { for: uid, endsProgress: isAnswer && !isApproval(admitted) },
    postscript: [lines, textOfNotices(notices)].filter(Boolean).join("\n\n"),
    forward,
    ...(isJob && asScheduled(uid, withoutRetry(admitted.message.message_id))),
    ...(state.outcome.messageIds.length > 0 && { addressee: undefined }),
    media: sources.map((source, index) => ({ source, name: payload.attachments?.[index]?.name })),
    // The host has already checked these paths, and copied the files to its own media folder.
    localAccess: state.hasFileTools ? {} : undefined,
    author: state.author,
    replyTo: quoted && !state.isWritten ? undefined : (quoted ?? payload.replyToId),
    patient: true,
    signal,
  });
  if (questionId !== undefined) awaitAnswer(route, questionId, payload, posting);
  const { messageIds, failedMedia } = await posting;
  for (const { settle } of state.notices.splice(0, notices.length)) await settle?.(true);
  if (failedMedia.length > 0) {
    const text = describeFailedMedia(bot, failedMedia);
    messageIds.push(...(await post(bot, destination, { text, plain: true, caption: { for: uid }, signal })).messageIds);
  }
  return { messageIds, visibleReplySent: messageIds.length > 0 };
}
