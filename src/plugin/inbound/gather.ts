import type { BuildChannelInboundEventContextParams } from "openclaw/plugin-sdk/channel-inbound";
import type { Message } from "../../client/message.ts";
import { describePayload } from "../../client/payloads/payload-text.ts";
import { groupOf } from "../../client/target.ts";
import { clip, clipName } from "../../util/text.ts";
import { timeLine, twoZones, zoneRule } from "../host-zone.ts";
import { CHANNEL } from "../ids.ts";
import type { TurnState } from "../turn-state.ts";
import type { Admitted } from "./admit.ts";
import { attachmentsFor } from "./attachments.ts";
import { groupContext } from "./group-context.ts";
import { describeMembers, type GroupFactsSource } from "./group-facts.ts";
import type { RunningAccount } from "./running-account.ts";
import { scheduledPosts } from "./scheduled-posts.ts";

const MAX_TURN_LENGTH = 100_000;
const MAX_QUOTE_LENGTH = 2000;

/** What a turn shows the model, in the host's terms. */
export type Gathered = Pick<
  BuildChannelInboundEventContextParams,
  "sender" | "message" | "media" | "supplemental" | "extra"
>;

type Quote = NonNullable<NonNullable<Gathered["supplemental"]>["quote"]>;

const QUOTE_NOTES = {
  unavailable: "[This message quotes another, which could not be checked just now and is left out.]",
  withheld:
    "[This message quotes another, which is withheld: it was withdrawn, or not everyone here may see it. Do not guess what it said.]",
};

export interface Question extends Admitted {
  state: TurnState;
  messages: readonly Message[];
  /** The ids of what schedules have posted here since the last turn. */
  posted: readonly string[];
  /** False if it could not be checked that the sender is still a member. The turn then gets none of the group's talk. */
  isConfirmed: boolean;
}

/** The first message that the sender quotes. A transcript keeps it, so everyone in the conversation must be able to see it. */
async function quotedIn(
  { bot }: RunningAccount,
  { channel, messages, isConfirmed }: Question,
  signal: AbortSignal,
): Promise<Message | keyof typeof QUOTE_NOTES | undefined> {
  const quoter = messages.find(({ payload }) => payload.reply);
  if (!quoter) return undefined;
  if (!isConfirmed) return "unavailable";
  try {
    return (await bot.recall.visibleQuote(channel, quoter, signal)) ?? "withheld";
  } catch (error) {
    bot.report(error);
    return "unavailable";
  }
}

function describeQuote({ bot }: RunningAccount, quoted: Message, name: string | undefined): Quote {
  return {
    id: clip(quoted.message_id, 24) || undefined,
    sender: clipName(name ?? quoted.from_uid),
    body: clip(describePayload(quoted.payload, bot.recall.mediaBase), MAX_QUOTE_LENGTH),
    isQuote: true,
  };
}

/** Collects a turn's text, attachments and surroundings. A part that fails leaves a note, and the turn still runs. */
export async function gather(
  running: RunningAccount,
  groupFacts: GroupFactsSource,
  question: Question,
  signal: AbortSignal,
): Promise<Gathered> {
  const { bot } = running;
  const { channel, command, messages, isConfirmed, state } = question;
  const { uid: from_uid } = question.asker;
  const quote = await quotedIn(running, question, signal);
  const quoted = typeof quote === "string" ? undefined : quote;
  const [group, talk, scheduled] = await Promise.all([
    groupOf(channel) === undefined ? undefined : groupFacts.of(channel, signal),
    command === undefined ? groupContext(running, { channel, messages, isConfirmed }, signal) : undefined,
    command === undefined && isConfirmed ? scheduledPosts(bot, channel, question, signal) : undefined,
    // The host asks whether there are buttons while it builds the prompt, and cannot wait for the answer.
    command === undefined && bot.cards.areOn(signal),
  ]);
  const earlier = talk?.withFiles.filter(({ message_id }) => message_id !== quoted?.message_id) ?? [];
  const shown = [...messages, ...(quoted ? [quoted] : []), ...earlier];
  const attachments = await attachmentsFor(running, state, shown, signal);
  const names = await bot.recall.directory.names.of(quoted ? [from_uid, quoted.from_uid] : [from_uid], group?.members);
  const text =
    command ??
    clip(messages.map(({ payload }) => describePayload(payload, bot.recall.mediaBase)).join("\n"), MAX_TURN_LENGTH);
  const zones = command === undefined ? twoZones(running.config(), bot.settings) : undefined;
  const notes = [typeof quote === "string" && QUOTE_NOTES[quote], ...attachments.notes];
  return {
    sender: { id: from_uid, name: names.get(from_uid), isBot: group?.members?.get(from_uid)?.isBot },
    message: {
      rawBody: text,
      commandBody: text,
      bodyForAgent: [zones && timeLine(zones), scheduled, talk?.text, text, ...notes].filter(Boolean).join("\n\n"),
    },
    media: attachments.media,
    supplemental: {
      quote: quoted && describeQuote(running, quoted, names.get(quoted.from_uid)),
      groupSystemPrompt: [zones && zoneRule(zones), group?.instructions].filter(Boolean).join("\n\n") || undefined,
      channelStructuredContext: group?.members && [
        { label: "Group members", source: CHANNEL, type: "members", payload: describeMembers(group.members) },
      ],
    },
    extra: { GroupSubject: group?.name },
  };
}
