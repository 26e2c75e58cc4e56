import { randomUUID } from "node:crypto";
import type { Message } from "../../client/message.ts";
import { formatTarget, groupOf } from "../../client/target.ts";
import { until } from "../../util/deadline.ts";
import { OWN_RUN_PREFIX } from "../agent/session-guard.ts";
import type { AllowedTools } from "../agent/tool-policy.ts";
import { CHANNEL } from "../ids.ts";
import type { Progress } from "../progress/progress.ts";
import { digest } from "../state.ts";
import type { TurnState } from "../turn-state.ts";
import type { Admitted } from "./admit.ts";
import { resolveIngress } from "./allow-lists.ts";
import { hasEveryCommand } from "./commands.ts";
import { deliverReply } from "./deliver.ts";
import type { Gathered } from "./gather.ts";
import { keepImagePathsOut, withoutImagePaths } from "./image-paths.ts";
import { SESSION_SCOPES } from "./route.ts";
import type { RunningAccount } from "./running-account.ts";

const TYPING_INTERVAL_MS = 4000;

export interface TurnInput {
  admitted: Admitted;
  state: TurnState;
  messages: readonly Message[];
  gathered: Gathered;
  /** The host runs each id once. */
  messageId: string;
  signal: AbortSignal;
  progress: Progress | undefined;
  /** Called once the host has stored the turn, which it then resumes by itself after a crash. */
  onStored: () => void;
}

function toolPolicy(tools: AllowedTools, accountId: string, sender: string): { allow?: string[]; deny: string[] } {
  // The host lets a message join a running turn only under an equal policy. A name that is no tool's, and that differs
  // for each sender, keeps senders apart even in a run that the turn queue did not start.
  const deny = [`dmwork_sender_${digest(accountId, sender)}`];
  return tools === "all" ? { deny } : { allow: [...tools], deny };
}

/** Hands a turn to the host, and resolves when its run is over. */
export async function dispatch(
  running: RunningAccount,
  { admitted, state, messages, gathered, messageId, signal, progress, onStored }: TurnInput,
): Promise<void> {
  const { bot, runtime, config } = running;
  const { asker, message, channel, route, addressing, command } = admitted;
  const to = formatTarget(channel);
  const isInGroup = groupOf(channel) !== undefined;
  const isJob = state.jobId !== undefined;
  const channelIngress = await resolveIngress(running, { asker, channel, route, messageId });
  if (channelIngress.ingress.admission !== "dispatch") return void (state.outcome.hasFailed = true);

  const localFiles = state.hasFileTools;
  const media = gathered.media?.map((file) => ({ ...file, fileName: withoutImagePaths(file.fileName) }));
  const shown = localFiles ? gathered : { ...withoutImagePaths(gathered), media };
  // With `commands.allowFrom` the host would also act on a command in the middle of a sentence, which nobody has judged.
  const isOnlyText = command === undefined && (!state.isWritten || !hasEveryCommand(running, admitted));
  const ctxPayload = runtime.channel.inbound.buildContext({
    ...shown,
    extra: {
      ...shown.extra,
      ...(isOnlyText && { CommandInterpretationSuppressed: true }),
      // Without this the host takes a job's silence for a failure, and posts a warning.
      ...(isJob && { InputProvenance: { kind: "internal_system" } }),
    },
    channelIngress,
    channel: CHANNEL,
    accountId: route.accountId,
    messageId,
    timestamp: message.timestamp * 1000,
    from: `${CHANNEL}:${asker.uid}`,
    conversation: { ...route.peer, label: route.label, nativeChannelId: channel.channel_id, routePeer: route.peer },
    route: {
      agentId: route.agentId,
      accountId: route.accountId,
      routeSessionKey: route.sessionKey,
      dmScope: SESSION_SCOPES.dmScope,
    },
    reply: { to, originatingTo: to },
    access: {
      commands: { authorized: command !== undefined },
      toolPolicy: toolPolicy(state.tools, route.accountId, asker.uid),
      mentions: {
        canDetectMention: true,
        wasMentioned: !isInGroup || addressing.by !== "nobody",
        explicitlyMentionedBot: addressing.by === "name",
      },
    },
  });
  if (!localFiles) keepImagePathsOut(ctxPayload);

  const reply = { admitted, state, messages, isCommand: command !== undefined, signal };
  // A turn that the host queues starts after this call has returned, and its answer then goes out as the host's own.
  let hasReturned = false;
  const onAgentRunStart = (): void => {
    state.deliversItself = !hasReturned;
    // From here on a notice may be a trace of the run, and no longer the word that a command is done.
    reply.isCommand = false;
    onStored();
  };
  // Later hosts call the second in place of the first, whose name they have deprecated.
  const runStart = { onAgentRunStart, onPreparedAgentRunStart: onAgentRunStart };
  let followUpSettled = (): void => undefined;
  const followUp = new Promise<void>((resolve) => (followUpSettled = resolve));
  const result = await runtime.channel.inbound
    .dispatch({
      cfg: config(),
      channel: CHANNEL,
      accountId: route.accountId,
      route: { agentId: route.agentId, sessionKey: route.sessionKey, dmScope: SESSION_SCOPES.dmScope },
      ctxPayload,
      messageId,
      delivery: {
        async deliver(payload, info) {
          if (info?.kind === "final") progress?.noteAnswer();
          const delivered = await deliverReply(running, reply, payload, info?.kind).catch((error: unknown) => {
            state.outcome.hasFailed = true;
            throw error;
          });
          state.outcome.messageIds.push(...delivered.messageIds);
          return delivered;
        },
        onError: bot.report,
      },
      replyPipeline: {
        typing: {
          start: async () => (isJob || state.isWaiting ? undefined : bot.client.typing(channel, { signal })),
          onStartError: (error) => signal.aborted || bot.report(error),
          keepaliveIntervalMs: TYPING_INTERVAL_MS,
          maxDurationMs: bot.settings.dispatchTimeoutMs,
        },
      },
      replyOptions: {
        runId: OWN_RUN_PREFIX + randomUUID(),
        abortSignal: signal,
        ...runStart,
        onAgentRunTerminalOutcome: (outcome) => void (state.outcome.hasFailed ||= outcome === "failed"),
        onQueuedFollowupSettled: followUpSettled,
        onToolStart: ({ name }) => progress?.noteTool(name),
        // The host calls `onToolStart` only with this.
        suppressDefaultToolProgressMessages: true,
        // This also holds for a queued turn, whose answer does not pass `deliver`.
        suppressToolProgressMessages: isInGroup,
      },
    })
    .finally(() => {
      hasReturned = true;
      state.deliversItself = false;
    });
  // Behind a run that the operator started, the host queues the message and returns at once.
  if (result.dispatched && result.dispatchResult.deferredToActiveRun === "followup") {
    await until(signal, followUp);
  }
}
