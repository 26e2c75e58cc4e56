import type { ForwardPayload } from "../../client/payloads/payload.ts";
import { type Channel, formatTarget, groupOf, readTarget } from "../../client/target.ts";
import { isHereOrOwnDm } from "../../recall/internal.ts";
import { citeInTexts } from "../../tools/citations/cite.ts";
import { citationsIn, withoutCitations } from "../../tools/citations/pointers.ts";
import { mapTexts } from "../../util/json.ts";
import type { Bot } from "../bot.ts";
import type { TurnState } from "../turn-state.ts";

/** The parts of a message that a model writes for people to read. */
interface Written {
  text?: string | undefined;
  presentation?: unknown;
}

export interface Sourced<Content> {
  content: Content;
  /** Who said each source, where and when. */
  lines?: string | undefined;
  forward?: ForwardPayload | undefined;
}

function rewritten<Content extends Written>(content: Content, rewrite: (text: string) => string): Content {
  const { text, presentation } = content;
  return {
    ...content,
    ...(text !== undefined && { text: rewrite(text) }),
    ...(presentation !== undefined && { presentation: mapTexts(presentation, rewrite) }),
  };
}

/** For a message whose asker or session is not known, so that no citation can be checked. */
export function withoutSources<Content extends Written>(content: Content): Content {
  return rewritten(content, withoutCitations);
}

/** Sources go only where the asker needs no yes to send. Anywhere else they would tell other people where she reads. */
function mayHaveSources({ asker: { uid, origin = "" } }: TurnState, channel: Channel): boolean {
  return isHereOrOwnDm(channel, { person: uid, origin: readTarget(origin) });
}

/** Turns the citations in a turn's message into numbers and sources, as far as they may be shown in `channel` now. */
export async function withSources<Content extends Written>(
  bot: Bot,
  turn: TurnState,
  { channel, signal }: { channel: Channel; signal: AbortSignal | undefined },
  content: Content,
): Promise<Sourced<Content>> {
  const written: string[] = [];
  rewritten(content, (text) => {
    written.push(text);
    return text;
  });
  if (written.every((text) => citationsIn(text).length === 0)) return { content };
  if (bot.settings.sources === "off" || !mayHaveSources(turn, channel)) return { content: withoutSources(content) };

  const agreed = bot.settings.recall.audience === "ask" ? turn.agreed : undefined;
  const asker = { requester: turn.asker.uid, origin: formatTarget(channel) };
  const shown = turn.shown.all;
  const { texts, lines, sources, forward } = await citeInTexts(bot.recall.inTurn({ agreed }), asker, written, {
    shown,
    signal,
  });
  // A group's transcript keeps the answer with its citations, so the next asker's model may repeat those that were posted.
  if (groupOf(channel) !== undefined)
    turn.shown.add(
      sources.map(({ target, seq }) => ({ target, seq })),
      true,
    );
  return {
    content: rewritten(content, () => texts.shift() ?? ""),
    lines: lines || undefined,
    forward: bot.settings.sources === "forward" ? forward : undefined,
  };
}
