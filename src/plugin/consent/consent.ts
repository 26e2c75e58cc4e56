import { randomUUID } from "node:crypto";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { isOutOfReach } from "../../client/errors.ts";
import { type Channel, dmChannel, formatTarget, groupOf, parseTarget, rootOf } from "../../client/target.ts";
import {
  activeMember,
  type Consent,
  invalid,
  type Proposal,
  Refusal,
  type TurnCallOptions,
} from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { pause } from "../../util/deadline.ts";
import type { Bot } from "../bot.ts";
import { chosen, TOO_LATE } from "../cards/questions.ts";
import { post } from "../outbound/post.ts";
import { NOT_A_SOURCE, tellOfRefusedSource } from "../schedules/refused-source.ts";
import type { TurnState } from "../turn-state.ts";
import { describe } from "./describe.ts";
import { postQuestion } from "./post-question.ts";
import { namesGroup } from "./typed.ts";
import { beginWait, endWait } from "./waiting.ts";
import { NO, questionOf, YES } from "./wording.ts";

const WAIT_MS = 120_000;
/** Nobody reads more than this before a yes. */
const MAX_SHOWN_LENGTH = 30_000;

const NOT_CONFIRMED = {
  no: {
    zh: "提问者没有同意，因此没有执行。本轮不会再询问，请不要重试",
    en: "The asker did not agree, so it was not done. They are not asked again in this turn, so do not retry.",
  },
  silence: {
    zh: "提问者没有及时确认，因此没有执行。本轮不会再询问，请不要重试",
    en: "The asker did not confirm in time, so it was not done. They are not asked again in this turn, so do not retry.",
  },
  busy: {
    zh: "这一步需要提问者确认，但现在等待回答的对话太多，因此没有执行。请过几分钟再试",
    en: "This needs the asker's yes, but too many conversations are waiting for an answer, so it was not done. Try again in a few minutes.",
  },
  noDmForRead: {
    zh: "这需要你私下确认，但我无法给你发私信。请再问一次，并在引号里写出那个群的全名；或者先加我为好友。",
    en: "This needs your yes in private, but I cannot message you. Ask again with that group's full name in quotes, or add me as a friend first.",
  },
  noDm: {
    zh: "这需要你私下确认，但我无法给你发私信。请先加我为好友再试，或者直接在那个群里对我说。",
    en: "This needs your yes in private, but I cannot message you. Add me as a friend and try again, or ask me in that group itself.",
  },
} satisfies Record<string, Phrase>;

const ASKED_IN_PRIVATE: Phrase = {
  zh: "这一步需要提问者确认，我已私信询问。",
  en: "This step needs the asker's yes, so I have asked in private.",
};

/** The one way to ask a person before text reaches anyone new, or a group is changed. The model can neither word the question nor answer it. */
class TurnConsent implements Consent {
  readonly confirmsActions: boolean;
  readonly confirmsSources: boolean;
  readonly sources: ReadonlySet<string>;
  readonly #bot: Bot;
  readonly #cfg: OpenClawConfig;
  readonly #turn: TurnState;

  constructor(bot: Bot, cfg: OpenClawConfig, turn: TurnState) {
    this.confirmsActions = bot.settings.confirmActions;
    this.confirmsSources = bot.settings.recall.audience === "ask";
    this.sources = this.confirmsSources ? turn.agreed : new Set();
    this.#bot = bot;
    this.#cfg = cfg;
    this.#turn = turn;
  }

  get refusal(): Refusal<string> | undefined {
    if (!this.confirmsSources) return undefined;
    return this.#turn.jobId === undefined ? this.#turn.refusal : new Refusal("audience", NOT_A_SOURCE);
  }

  ask(proposal: Proposal, signal: AbortSignal | undefined): Promise<void> {
    const turn = this.#turn;
    return turn.confirmations.run("", async () => {
      if (turn.jobId !== undefined) {
        await tellOfRefusedSource(this.#bot, turn.jobId, proposal.places).catch(this.#bot.report);
        throw new Refusal("audience", NOT_A_SOURCE);
      }
      const isRead = proposal.kind === "read";
      const places = proposal.places.filter((it) => !isRead || !(turn.agreed.has(rootOf(it)) || this.#isTyped(it)));
      if (!isRead || places.length > 0) await this.#getYes({ ...proposal, places }, signal);
      if (isRead) for (const place of proposal.places) turn.agreed.add(rootOf(place));
    });
  }

  #isTyped(source: Channel): boolean {
    const { groups, members } = this.#bot.recall.directory;
    const { asker, typed } = this.#turn;
    const group = groups.known(groupOf(source) ?? "");
    if (!group) return false;
    const others = groups
      .numbers()
      .filter((groupNo) => groupNo !== group.group_no && activeMember(members.cached(groupNo), asker.uid))
      .map((groupNo) => groups.known(groupNo)?.name ?? "");
    return namesGroup(typed, group.name, others);
  }

  async #getYes(proposal: Proposal, signal: AbortSignal | undefined): Promise<void> {
    const turn = this.#turn;
    if (turn.refusal) throw turn.refusal;
    if ((proposal.details ?? []).reduce((sum, { text }) => sum + text.length, 0) > MAX_SHOWN_LENGTH) {
      throw invalid(
        `需要确认的内容最多 ${MAX_SHOWN_LENGTH} 个字符。请缩短，或发到提问者自己的私信，由其转发`,
        `At most ${MAX_SHOWN_LENGTH} characters can be shown for a yes. Shorten it, or send it to the asker's own private chat to forward.`,
      );
    }
    // The model must still have time to answer without it.
    const waitMs = Math.min(WAIT_MS, this.#bot.settings.dispatchTimeoutMs / 2);
    const id = randomUUID();
    const session = turn.sessionKey ?? id;
    const done = new AbortController();
    const ended = AbortSignal.any([done.signal, signal, turn.over].filter((it) => it !== undefined));
    try {
      const outcome = beginWait(this.#cfg, session, "confirmation", 2 * WAIT_MS)
        ? await this.#put(proposal, { id, waitMs, signal: ended })
        : "busy";
      if (outcome !== "yes") throw (turn.refusal = new Refusal("not_confirmed", NOT_CONFIRMED[outcome]));
    } finally {
      turn.confirmation = undefined;
      done.abort();
      endWait(session, "confirmation");
    }
  }

  async #put(
    proposal: Proposal,
    asking: { id: string; waitMs: number; signal: AbortSignal },
  ): Promise<"yes" | keyof typeof NOT_CONFIRMED> {
    const [bot, turn] = [this.#bot, this.#turn];
    const { id, waitMs, signal } = asking;
    const { uid, origin = `user:${uid}` } = turn.asker;
    const here = { channel: parseTarget(origin) };
    const tellHere = (phrase: Phrase): Promise<unknown> =>
      post(bot, here, { text: bot.say(phrase), plain: true, caption: { for: uid }, signal }).catch(bot.report);
    const { isPrivate, ...described } = await describe(bot, turn.asker, proposal, signal);
    const channel = isPrivate ? dmChannel(uid) : here.channel;
    const blocks = questionOf(described, (phrase) => bot.say(phrase));
    const posting = postQuestion(bot, { channel }, blocks, { ...asking, uid });
    // An answer can arrive before the server has confirmed the question.
    const answered = new Promise<boolean>((answer) => {
      const messageIds = posting.then(
        (posted) => posted.messageIds,
        () => [],
      );
      turn.confirmation = { id, target: formatTarget(channel), messageIds, answer };
    });
    turn.listUntil(signal);
    const posted = await posting.catch((error: unknown) => {
      if (!isPrivate || !isOutOfReach(error)) throw error;
    });
    if (!posted) {
      const outcome = proposal.kind === "read" ? "noDmForRead" : "noDm";
      await tellHere(NOT_CONFIRMED[outcome]);
      return outcome;
    }
    if (isPrivate) await tellHere(ASKED_IN_PRIVATE);
    const isYes = await Promise.race([answered, pause(waitMs, signal)]);
    turn.confirmation = undefined;
    const outcome = isYes === undefined ? TOO_LATE : chosen(bot.say(isYes ? YES : NO));
    if (posted.cardId) await bot.cards.settle(channel, posted.cardId, bot.say(outcome)).catch(bot.report);
    return isYes === undefined || signal.aborted ? "silence" : isYes ? "yes" : "no";
  }
}

/** What a call in a turn adds to recall's options. The operator and the host's jobs have no turn, and are not asked. */
export function callOptionsOf(bot: Bot, cfg: OpenClawConfig, turn: TurnState | undefined): TurnCallOptions {
  return turn ? { consent: new TurnConsent(bot, cfg, turn), questionIds: turn.questionIds } : {};
}
