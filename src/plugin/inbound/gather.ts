import type { BuildChannelInboundEventContextParams } from "openclaw/plugin-sdk/channel-inbound";
import type { Message } from "../../client/message.ts";
import { clip } from "../../client/text.ts";
import { MAX_NAME_LENGTH } from "../../recall/names.ts";
import { groupOf } from "../../recall/policy.ts";
import { CHANNEL } from "../ids.ts";
import { fetchAttachments } from "../media/inbound.ts";
import type { Admitted } from "./admit.ts";
import { describePayload } from "./describe.ts";
import { describeMembers, type GroupFactsSource } from "./group-facts.ts";
import { overheard } from "./overheard.ts";
import type { Stage } from "./stage.ts";

const MAX_TURN_LENGTH = 100_000;
const MAX_QUOTE_LENGTH = 2000;

/** What a turn shows the model, in the host's terms. */
export type Gathered = Pick<
  BuildChannelInboundEventContextParams,
  "sender" | "message" | "media" | "supplemental" | "extra"
>;

type Quote = NonNullable<NonNullable<Gathered["supplemental"]>["quote"]>;

/** The first message that the sender quotes, unless it has been recalled since. */
function quotedIn({ bot: { context } }: Stage, messages: readonly Message[]): Message | undefined {
  const quoter = messages.find(({ payload }) => payload.reply?.payload);
  const { message_id = "", from_uid = "", payload } = quoter?.payload.reply ?? {};
  const quoted = quoter && payload && { ...quoter, message_id, from_uid, payload };
  return quoted && !context.recalled.has(quoted) ? quoted : undefined;
}

function describeQuote({ bot }: Stage, quoted: Message, name: string | undefined): Quote {
  return {
    id: clip(quoted.message_id, 24) || undefined,
    sender: clip(name ?? quoted.from_uid, MAX_NAME_LENGTH),
    body: clip(describePayload(quoted.payload, bot.context.mediaBase), MAX_QUOTE_LENGTH),
    isQuote: true,
  };
}

/** Collects a turn's text, attachments and surroundings. A part that fails leaves a note, and the turn still runs. */
export async function gather(
  stage: Stage,
  groupFacts: GroupFactsSource,
  { channel, command, message: { from_uid } }: Admitted,
  messages: readonly Message[],
  signal: AbortSignal,
): Promise<Gathered> {
  const { context } = stage.bot;
  const quoted = quotedIn(stage, messages);
  const [group, talk, attachments] = await Promise.all([
    groupOf(channel) === undefined ? undefined : groupFacts.of(channel, signal),
    command === undefined ? overheard(stage, channel, messages, signal) : "",
    fetchAttachments(stage.bot, quoted ? [...messages, quoted] : messages, signal),
  ]);
  const names = await context.names.of(quoted ? [from_uid, quoted.from_uid] : [from_uid], group?.members);
  const text =
    command ??
    clip(messages.map(({ payload }) => describePayload(payload, context.mediaBase)).join("\n"), MAX_TURN_LENGTH);
  return {
    sender: { id: from_uid, name: names.get(from_uid), isBot: group?.members?.get(from_uid)?.isBot },
    message: {
      rawBody: text,
      commandBody: text,
      bodyForAgent: [talk, text, ...attachments.notes].filter(Boolean).join("\n\n"),
    },
    media: attachments.media,
    supplemental: {
      quote: quoted && describeQuote(stage, quoted, names.get(quoted.from_uid)),
      groupSystemPrompt: group?.instructions,
      channelStructuredContext: group?.members && [
        { label: "Group members", source: CHANNEL, type: "members", payload: describeMembers(group.members) },
      ],
    },
    extra: { GroupSubject: group?.name },
  };
}
