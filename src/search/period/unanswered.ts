import type { Phrase } from "../../access/phrases.ts";
import { isOpenMention, isOpenQuestion, pointedAt } from "../../discussions/unanswered.ts";
import type { Sources } from "../../history/sources.ts";
import { inTurns } from "../../util/turns.ts";
import type { Backends } from "../backends/choose.ts";
import { byRecency } from "../cursor.ts";
import { passes } from "../filter.ts";
import type { Findings, Found } from "../findings.ts";
import { writeCursor } from "../literal/cursor.ts";
import type { LiteralSearch } from "../literal/parse.ts";
import type { Selection } from "../selection.ts";
import { excerptAround } from "../text/excerpt.ts";
import { Matcher } from "../text/matcher.ts";
import { talksOf } from "./talks.ts";

/** A bare mention can point at a line before the period, and an answer can come after it. */
const MARGIN = { before: 3600, after: 7 * 86_400 };

const IS_A_GUESS: Phrase = {
  zh: "是否已有人回答是根据提及、引用和用词推测的，可能有误；用 dmwork_read 的 discussion 可核对某一条。",
  en: "Whether something was answered is a guess from mentions, quotes and wording. To check one, read its seq as discussion.",
};

/** The questions, or with `mentions` the mentions, that nobody seems to have answered, newest first. */
export async function findUnanswered(
  sources: Sources,
  selection: Selection,
  { wordings, identity, cursor, askedAt }: LiteralSearch,
  backends: Backends,
): Promise<Findings> {
  const { filter, call } = selection;
  const matcher = new Matcher(...wordings);
  const { talks, shortfall } = await talksOf(sources, selection, backends, MARGIN);
  const open: Found[] = [];
  for (const { remarks } of talks) {
    await inTurns(remarks, call.signal, (remark) => {
      const { document, speaker } = remark.said;
      if (!passes(filter, document) || matcher.score(document.text) === 0) return;
      // The bot's own questions are courtesies, such as "Anything else?".
      if (speaker === sources.access.identity.botId) return;
      if (
        filter.mentions === undefined
          ? !isOpenQuestion(remark, remarks)
          : !isOpenMention(remark, remarks, filter.mentions)
      )
        return;
      const line = pointedAt(remark, remarks);
      open.push({ ...document, context: line ? [line.said.document] : [] });
    });
  }
  call.addNote(IS_A_GUESS);
  const matches = open.filter((it) => !cursor || byRecency(cursor.top, it) <= 0).sort(byRecency);
  return {
    matches,
    total: open.length,
    shortfall,
    cursorAfter: (count) => matches[count] && writeCursor({ askedAt, top: matches[count] }, identity),
    excerptOf: (text) => excerptAround(text, () => 0),
    survivesEdit: ({ after }) => matcher.score(after) > 0,
  };
}
