import { allAttachmentsOf, mediaUrlOf } from "../../client/payloads/attachments.ts";
import type { Message } from "../../client/message.ts";
import { type Attachments, fetchAttachments } from "../media/inbound.ts";
import type { TurnState } from "../turn-state.ts";
import type { RunningAccount } from "./running-account.ts";

/** Fetches the files of messages that a turn is shown, which the turn may then also send on. */
export function attachmentsFor(
  running: RunningAccount,
  state: TurnState,
  shown: readonly Message[],
  signal: AbortSignal,
): Promise<Attachments> {
  const { bot } = running;
  const files = shown.flatMap(({ payload, target, message_seq: seq }) =>
    allAttachmentsOf(payload).map(({ url }) => ({ url: mediaUrlOf(url, bot.recall.mediaBase), target, seq })),
  );
  bot.shownFiles.learn(state.author, files);
  return fetchAttachments(bot, shown, {
    hasFileTools: state.hasFileTools,
    hostTranscribes: running.config().tools?.media?.models !== undefined,
    signal,
  });
}
