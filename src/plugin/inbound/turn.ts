import { describeError } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import { groupOf } from "../../client/target.ts";
import type { Filter } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { pause } from "../../util/deadline.ts";
import { SessionShown } from "../agent/session-shown.ts";
import { rightsOf } from "../asker.ts";
import { endWait } from "../consent/waiting.ts";
import { postNotices } from "../outbound/notices.ts";
import { Progress } from "../progress/progress.ts";
import { type Outcome, TurnState } from "../turn-state.ts";
import { type Admitted, isApproval } from "./admit.ts";
import type { Burst, Taken } from "./burst.ts";
import { markHeard, markOf } from "./context-mark.ts";
import { dispatch, type TurnInput } from "./dispatch.ts";
import { gather } from "./gather.ts";
import { sharersOfSession } from "./group-context.ts";
import type { GroupFactsSource } from "./group-facts.ts";
import type { RunningAccount } from "./running-account.ts";

/** How long an aborted run may take to end before the next turn starts anyway. */
const ABORT_GRACE_MS = 30_000;
/** The host can refuse a turn while it reloads its config or tidies its sessions. These are the waits between tries. */
const RETRY_WAITS_MS = [500, 2000];
const RESET_COMMAND = /^\/(new|reset)\b/i;

const TIMED_OUT: Phrase = {
  zh: "处理超时，已停止。请再试一次。",
  en: "That took too long and was stopped. Please try again.",
};
const FAILED: Phrase = {
  zh: "处理这条消息时出错了，请再试一次。",
  en: "Something went wrong with that message. Please try again.",
};

type Interruption = "timeout" | "revoked" | "stopped";
type Ending = Interruption | "over" | "not begun";

export interface TurnServices {
  running: RunningAccount;

  groupFacts: GroupFactsSource;
  markDone: (parts: readonly Taken[]) => Promise<void>;
}

/** One sender's burst, from its wait in the queue to its last reply. */
export class Turn {
  readonly admitted: Admitted;
  readonly burst: Burst;
  /** Set once the host has had the turn. */
  outcome: Outcome | undefined;
  readonly #services: TurnServices;
  #isStopped = false;
  #attemptInProgress: { messages: Message[]; shows: Filter; interrupt: (why: Interruption) => void } | undefined;

  constructor(services: TurnServices, admitted: Admitted, burst: Burst) {
    this.#services = services;
    this.admitted = admitted;
    this.burst = burst;
  }

  stop(): void {
    this.#isStopped = true;
    this.#attemptInProgress?.interrupt("stopped");
  }

  stopIfRevoked(): void {
    if (this.#attemptInProgress && !this.#attemptInProgress.messages.every(this.#attemptInProgress.shows))
      this.#attemptInProgress.interrupt("revoked");
  }

  /**
   * Resolves to false if the account stopped before the turn began, which leaves it for the restart. A turn that has
   * begun runs on: the host takes each message once, so after an abort it would never be answered.
   */
  async run(): Promise<boolean> {
    const { running } = this.#services;
    await this.burst.complete(running.signal);
    const usedIds = new Set<string>();
    const waits = [...RETRY_WAITS_MS];
    // When one message of a burst is revoked, the others still want an answer.
    while (!running.signal.aborted) {
      const shows = await running.bot.recall.visibleTo("bot", this.admitted.channel);
      const messages = this.burst.parts.map(({ message }) => message).filter(shows);
      const lastId = messages.at(-1)?.message_id;
      const stillAddressed = groupOf(this.admitted.channel) === undefined || messages.includes(this.admitted.message);
      if (lastId === undefined || !stillAddressed || this.#isStopped) return true;
      const messageId = usedIds.has(lastId) ? `${lastId}-${usedIds.size}` : lastId;
      usedIds.add(messageId);
      const ending = await this.#attempt(messages, shows, messageId, waits.length > 0);
      if (ending === "not begun") await pause(waits.shift() ?? 0, running.signal);
      else if (ending !== "revoked") return true;
    }
    return false;
  }

  async #attempt(messages: Message[], shows: Filter, messageId: string, mayRetry: boolean): Promise<Ending> {
    const { running } = this.#services;
    const { bot } = running;
    const controller = new AbortController();
    const over = new AbortController();
    let interruption: Interruption | undefined;
    const interrupt = (why: Interruption): void => {
      interruption ??= why;
      controller.abort();
    };
    const timer = setTimeout(interrupt, bot.settings.dispatchTimeoutMs, "timeout");
    this.#attemptInProgress = { messages, shows, interrupt };
    const { asker, message, route, standsFor } = this.admitted;
    const state = new TurnState(bot, {
      asker,
      sessionKey: route.sessionKey,
      written: standsFor ? [] : messages,
      over: AbortSignal.any([controller.signal, over.signal]),
    });
    // An approval runs beside the session's turn, whose tools must go on finding that one.
    if (!isApproval(this.admitted)) {
      state.listUntil(over.signal);
      over.signal.addEventListener("abort", () => endWait(route.sessionKey));
    }
    const isJob = state.jobId !== undefined;
    // A job may turn out to have nothing to say.
    const progress = isJob ? undefined : new Progress(bot, message, () => state.isWaiting);
    controller.signal.addEventListener("abort", () => void progress?.end());
    const abandoned = new Promise<void>((resolve) => {
      controller.signal.addEventListener("abort", () => resolve(pause(ABORT_GRACE_MS, over.signal)));
    });
    // A schedule's run is tried again, and its maker is told only if that does not help.
    const fail = async (phrase: Phrase): Promise<void> => {
      this.outcome = Object.assign(state.outcome, { hasFailed: true });
      if (!isJob) await bot.tell(message, phrase);
    };
    // A command acts without a run, so it may have taken effect before it failed.
    let hasBegun = this.admitted.command !== undefined;
    try {
      const input = { state, messages, messageId, progress, signal: controller.signal };
      await Promise.race([this.#answer(input, () => (hasBegun = true)), abandoned]);
    } catch (error) {
      if (!interruption) {
        bot.log.error(`the turn for message ${messageId} failed: ${describeError(error)}`);
        if (!hasBegun && (mayRetry || running.signal.aborted)) return "not begun";
        await fail(FAILED);
      }
    } finally {
      clearTimeout(timer);
      over.abort();
      this.#attemptInProgress = undefined;
      await progress?.end();
      await postNotices(bot, asker, state.notices.splice(0)).catch(bot.report);
    }
    if (interruption === "timeout") {
      bot.log.warn(`the turn for message ${messageId} was stopped after dispatchTimeoutMs`);
      await fail(TIMED_OUT);
    }
    return interruption ?? "over";
  }

  async #answer(input: Omit<TurnInput, "admitted" | "gathered" | "onStored">, onBegun: () => void): Promise<void> {
    const { state, messages, messageId, signal } = input;
    const { running, groupFacts } = this.#services;
    const { admitted } = this;
    // The sender may have been removed while the turn waited, and the group's transcript has gone on without them.
    const standing = await running.bot.recall.confirmAsker(rightsOf(admitted.asker, "read"), signal);
    if (!standing.ok && standing.code === "not_member") {
      running.bot.log.info(
        `message ${messageId} is not answered: its sender or the bot has left ${admitted.message.target}`,
      );
      return;
    }
    const { channel, command } = admitted;
    const posted = state.jobId === undefined ? (markOf(running.bot, channel)?.posted ?? []) : [];
    const gathered = await gather(
      running,
      groupFacts,
      { ...admitted, state, messages, posted, isConfirmed: standing.ok },
      signal,
    );
    signal.throwIfAborted();
    // The host knows a burst by its last message. After a crash the others would each start a turn of their own.
    const onStored = (): void => {
      onBegun();
      void this.#services.markDone(
        this.burst.parts.filter(({ message }) => !state.isWritten || message !== messages.at(-1)),
      );
    };
    await dispatch(running, { ...input, admitted, gathered, onStored });
    this.outcome = state.outcome;
    // Other commands show the model nothing, so the next turn must still be shown the messages before them.
    if ((command !== undefined && !RESET_COMMAND.test(command)) || state.jobId !== undefined) return;
    const isInGroup = groupOf(channel) !== undefined;
    // A press's stand-in has the sequence that the next real message will get, and that message must not count as shown.
    const heard = isInGroup ? (messages.at(-1)?.message_seq ?? 0) - (state.isWritten ? 0 : 1) : 0;
    try {
      markHeard(running.bot, channel, heard, posted);
      if (command !== undefined) state.shown.forget();
      const sharers = command !== undefined && isInGroup ? sharersOfSession(running, admitted) : [];
      for (const sharer of sharers) {
        markHeard(sharer, channel, heard, markOf(sharer, channel)?.posted);
        new SessionShown(sharer, state.sessionKey).forget();
      }
    } catch (error) {
      running.bot.log.error(
        `cannot store how far a conversation's talk has been shown; check the state directory: ${describeError(error)}`,
      );
    }
  }
}
