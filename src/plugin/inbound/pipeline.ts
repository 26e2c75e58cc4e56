import { describeError, hasErrorCode } from "../../client/errors.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { groupOf } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { Serial } from "../../util/serial.ts";
import { CHANNEL } from "../ids.ts";
import type { Outcome } from "../turn-state.ts";
import { type Candidate, commandIn } from "./addressing.ts";
import { Admission, type Admitted, isApproval, isStop, passesLimits } from "./admit.ts";
import { Burst, type Taken } from "./burst.ts";
import { GroupFactsSource } from "./group-facts.ts";
import type { RunningAccount } from "./running-account.ts";
import { sharedTurnQueue } from "./turn-queue.ts";
import { Turn, type TurnServices } from "./turn.ts";

const DEFAULT_DEBOUNCE_MS = 500;
const MAX_WAITING_PER_SENDER = 200;
const WITHDRAWALS = new Set(["messageRevoke", "messageErase"]);

const TOO_MANY: Phrase = {
  zh: "你还有很多消息在排队，之后的消息不会处理。请等我回复完再发。",
  en: "Many of your messages are still waiting, so further ones are not taken. Send them again once I have answered.",
};

/** One account's way from the socket to the host: observe, screen, admit, merge, queue. `Turn` does the rest. */
export class Pipeline {
  readonly #running: RunningAccount;
  readonly #admission: Admission;
  readonly #services: TurnServices;
  /** A conversation's messages are admitted one after another, so that their turns queue in order. */
  readonly #admissions = new Serial();
  /** The latest turn of each sender in each conversation, until it is over. */
  readonly #latest = new Map<string, Turn>();
  readonly #turns = new Map<Turn, Promise<void>>();
  readonly #toldTooMany = new WeakSet<Turn>();

  constructor(running: RunningAccount) {
    this.#running = running;
    this.#admission = new Admission(running);
    this.#services = {
      running,

      groupFacts: new GroupFactsSource(running),
      markDone: (parts) => this.#markDone(parts),
    };
  }

  take(taken: Taken): void {
    const { bot, signal } = this.#running;
    const { message } = taken;
    const arrivedAt = performance.now();
    const observed = bot.recall.learnFrom(message).catch(bot.report);
    void this.#admissions.run(message.target, async () => {
      try {
        // A command may revoke or clear a question whose turn is running.
        if (message.payload.type === PayloadType.COMMAND && WITHDRAWALS.has(message.payload.cmd)) {
          await observed;
          for (const turn of this.#turns.keys()) turn.stopIfRevoked();
        }
        this.#admission.observe(message);
        const candidate = this.#admission.screen(message);
        const hasTurn = candidate !== undefined && (await this.#admit(taken, candidate, arrivedAt));
        if (!hasTurn && !signal.aborted) void this.#markDone([taken]);
      } catch (error) {
        // The message is not marked as done, so the inbox delivers it again after a restart.
        if (!signal.aborted)
          bot.log.error(`message ${message.message_id} could not be taken in: ${describeError(error)}`);
      }
    });
  }

  /** For a message that is too old to be answered. */
  takeUnanswered(taken: Taken): void {
    const { bot } = this.#running;
    void bot.recall.learnFrom(taken.message).catch(bot.report);
    void this.#markDone([taken]);
  }

  admitStandIn(candidate: Candidate): Promise<Admitted | undefined> {
    return this.#admission.admitStandIn(candidate);
  }

  /**
   * Resolves when the turn is over, and to nothing if the account stopped before it began. `onTaken` is called once it
   * must not run again.
   */
  runStandIn(admitted: Admitted, onTaken?: () => void): Promise<Outcome | undefined> {
    const { message } = admitted;
    const taken = { message, caughtUp: false, done: async (): Promise<void> => onTaken?.() };
    return this.#enqueue(message.message_id, admitted, new Burst(taken, performance.now(), 0));
  }

  /** Once the account has been told to stop, resolves when the turns that had begun are over. */
  async drained(): Promise<void> {
    await this.#admissions.drained();
    await Promise.all(this.#turns.values());
  }

  /** After the account has stopped there is no inbox to tell. The host then drops the message when it comes again. */
  async #markDone(parts: readonly Taken[]): Promise<void> {
    await Promise.all(parts.map(({ done }) => done())).catch((error: unknown) => {
      if (!hasErrorCode(error, "inbox_closed")) this.#running.bot.report(error);
    });
  }

  /** Resolves to whether a turn has taken charge of the message. */
  async #admit(taken: Taken, candidate: Candidate, arrivedAt: number): Promise<boolean> {
    const { bot, signal } = this.#running;
    const { message, channel, addressing } = candidate;
    if (await this.#admission.takeAsAnswer(candidate, taken.caughtUp)) return false;
    const key = `${message.target} ${message.from_uid}`;
    const latest = this.#latest.get(key);
    const isCommand = commandIn(addressing.rest) !== undefined;
    // In a group a second mention is a second question, or is meant for someone else.
    const { uids = [], entities = [] } = message.payload.mention ?? {};
    const isPlain = addressing.by === "nobody" && uids.length + entities.length === 0;
    const continues = !isCommand && (groupOf(channel) === undefined || isPlain);
    if (continues && !taken.caughtUp && latest?.burst.isOpenAt(arrivedAt)) {
      latest.burst.add(taken, arrivedAt);
      void bot.client.markRead(message, [message.message_id], { signal }).catch(bot.report);
      return true;
    }
    latest?.burst.seal();
    const admitted = await this.#admission.admit(candidate, taken.caughtUp);
    if (!admitted) return false;
    const { sessionKey } = admitted.route;
    if (
      latest &&
      !passesLimits(admitted) &&
      sharedTurnQueue().waitingFrom(sessionKey, this.#senderOf(admitted)) >= MAX_WAITING_PER_SENDER
    ) {
      bot.log.warn(
        `message ${message.message_id} is refused: ${MAX_WAITING_PER_SENDER} from ${message.from_uid} are waiting`,
      );
      if (!this.#toldTooMany.has(latest)) await bot.tell(message, TOO_MANY, signal);
      this.#toldTooMany.add(latest);
      return false;
    }
    void this.#enqueue(key, admitted, new Burst(taken, arrivedAt, isCommand ? 0 : this.#debounceMs()));
    return true;
  }

  async #enqueue(key: string, admitted: Admitted, burst: Burst): Promise<Outcome | undefined> {
    const { bot, signal } = this.#running;
    if (isStop(admitted)) sharedTurnQueue().stopRunning(admitted.route.sessionKey);
    const turn = new Turn(this.#services, admitted, burst);
    const run = async (): Promise<void> => {
      // Recorded before the next turn starts, so that a kill can repeat at most the turn that it interrupts.
      if (await turn.run()) await this.#markDone(burst.parts);
    };
    // A running turn may be waiting for this very approval. The command starts no run, so it cannot join that turn.
    const line = admitted.route.sessionKey + (isApproval(admitted) ? " approvals" : "");
    // Schedules have shares of their own.
    const passesShare = passesLimits(admitted) || admitted.standsFor === "job";
    const finished = sharedTurnQueue()
      .enqueue(line, { sender: this.#senderOf(admitted), passesShare, run, stop: () => turn.stop() }, signal)

      .catch(bot.report)
      .finally(() => {
        this.#turns.delete(turn);
        if (this.#latest.get(key) === turn) this.#latest.delete(key);
      });
    this.#latest.set(key, turn);
    this.#turns.set(turn, finished);
    await finished;
    return turn.outcome;
  }

  /** On another server, the same uid is another person. */
  #senderOf({ asker }: Admitted): string {
    return `${this.#running.bot.settings.apiUrl} ${asker.uid}`;
  }

  #debounceMs(): number {
    const inbound = this.#running.config().messages?.inbound;
    return (
      this.#running.bot.settings.debounceMs ??
      inbound?.byChannel?.[CHANNEL] ??
      inbound?.debounceMs ??
      DEFAULT_DEBOUNCE_MS
    );
  }
}
