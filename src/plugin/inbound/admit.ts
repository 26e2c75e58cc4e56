import { setTimeout as sleep } from "node:timers/promises";

import { type Addressing, addressingOf } from "../../chat/addressing.ts";
import { isOwnWords } from "../../client/authorship.ts";
import { hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import { isBurnt } from "../../client/payloads/payload.ts";
import { groupOf, readTarget } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { askerOfMessage, jobSessionKey } from "../asker.ts";
import { isApp, REPLY_SETTLE_MS, runningBots } from "../bot.ts";
import { settingsForGroup } from "../config/groups.ts";
import type { Candidate } from "./addressing.ts";
import { offerPairing, resolveIngress } from "./allow-lists.ts";
import { judgeCommand } from "./commands.ts";
import { HourlyLimit } from "./hourly-limit.ts";
import { LoopGuard } from "./loop-guard.ts";
import { type Route, routeOf } from "./route.ts";
import type { RunningAccount } from "./running-account.ts";
import { startsTurn } from "./starts-turn.ts";
import { handoversFor } from "./typed-answers.ts";

/** The server announces no change to a group's mention preference, so it is asked again this often. */
const PREFERENCE_MS = 30_000;
const RETRY_MS = 2000;

/** The host's transcript would keep such a message for good. */
const NOT_BURNT: Phrase = {
  zh: "我不处理阅后即焚的消息，请关闭阅后即焚后重新发送。",
  en: "I do not read burn-after-reading messages. Turn that off, and send it again.",
};

export interface Admitted extends Candidate {
  route: Route;
  /** A host command that this sender may run, such as `/new`. */
  command: string | undefined;
}

export const isApproval = ({ command = "" }: Admitted): boolean => /^\/approve\b/i.test(command);

export const isStop = ({ command = "" }: Admitted): boolean => /^\/stop$/i.test(command);

/** A turn may be waiting for such a command, so no limit holds it back. */
export const passesLimits = (admitted: Admitted): boolean => isStop(admitted) || isApproval(admitted);

/** Tries a look-up for a question again while the server is down, for as long as its reply would wait. */
async function throughOutage(lookUp: () => Promise<boolean>, signal: AbortSignal): Promise<boolean> {
  for (const giveUpAt = Date.now() + REPLY_SETTLE_MS; ; await sleep(RETRY_MS, undefined, { signal })) {
    try {
      return await lookUp();
    } catch (error) {
      if (isOutOfReach(error)) return false;
      if (Date.now() > giveUpAt) throw error;
    }
  }
}

/** Decides which messages start a turn. */
export class Admission {
  readonly #running: RunningAccount;
  readonly #hourly: HourlyLimit;
  readonly #loops = new LoopGuard();
  readonly #preferences = new Map<string, { answersAll: boolean; at: number }>();

  constructor(running: RunningAccount) {
    this.#running = running;
    this.#hourly = new HourlyLimit(running.bot.settings.maxTurnsPerHour);
  }

  /** The server announces a change of the mention setting in the bot's own name, which no member can imitate. */
  observe(message: Message): void {
    if (message.from_uid !== this.#running.identity.botId || message.payload.event?.type !== "mention_pref_updated")
      return;
    const known = this.#preferences.get(groupOf(readTarget(message)) ?? "");
    if (known) known.at = 0;
  }

  /** The checks that need no request. */
  screen(message: Message): Candidate | undefined {
    const { bot, identity } = this.#running;
    const [asker, channel] = [askerOfMessage(message), readTarget(message)];
    if (!asker || !channel || asker.uid === identity.botId || !startsTurn(message.payload)) return undefined;
    if (groupOf(channel) !== undefined && isApp(bot.account)) return undefined;
    const addressing = addressingOf(message.payload, identity);
    return addressing.isAnothers && groupOf(channel) !== undefined
      ? undefined
      : { asker, message, channel, addressing };
  }

  /** False for a message that its sender did not write, or that is revoked, expired or for some members only. */
  async #isSendersOwnAndShown({ message, channel }: Candidate, caughtUp: boolean): Promise<boolean> {
    const { bot, identity, signal } = this.#running;
    const shows = await bot.recall.visibleTo("bot", channel);
    if (!shows(message)) return false;
    if (caughtUp && (await bot.recall.wasWithdrawn(message, signal))) {
      bot.log.info(`message ${message.message_id} is not answered: the server no longer has it`);
      return false;
    }
    return throughOutage(() => isOwnWords(bot.client, identity.botId, message, signal), signal);
  }

  async admit(candidate: Candidate, caughtUp: boolean): Promise<Admitted | undefined> {
    const { bot, config } = this.#running;
    const { asker, message, channel, addressing } = candidate;
    const groupNo = groupOf(channel);
    const fromBot = this.#isBot(asker.uid, groupNo);
    if (!fromBot) this.#loops.personSpoke(message.target);
    if (groupNo === undefined ? this.#isSibling(asker.uid) : !(await this.#wakes(addressing, groupNo, fromBot)))
      return undefined;
    const burns = isBurnt(message.payload);
    if (!burns && !(await this.#isSendersOwnAndShown(candidate, caughtUp))) return undefined;

    const route = routeOf(config(), bot.account.accountId, channel, message.qualified);
    const { ingress } = await resolveIngress(this.#running, { asker, channel, route, messageId: message.message_id });
    const mayPair = ingress.admission === "pairing-required";
    if ((ingress.admission !== "dispatch" && !mayPair) || !(await this.#markRead(message))) return undefined;
    if (mayPair) {
      await offerPairing(this.#running, message);
      return undefined;
    }
    if (fromBot && !this.#loops.admitsBot(message.target)) {
      bot.log.warn(`not answering bot ${message.from_uid} in ${message.target} until a person speaks there`);
      return undefined;
    }
    if (!burns) return this.#withCommand(candidate, route);
    await bot.tell(message, NOT_BURNT, this.#running.signal);
    return undefined;
  }

  /** A press or a job passes the same allow-lists and has the same commands as its person's message would. */
  async admitStandIn(candidate: Candidate): Promise<Admitted | undefined> {
    const { asker, message, channel, standsFor } = candidate;
    const route = routeOf(this.#running.config(), this.#running.bot.account.accountId, channel);
    if (standsFor === "job") route.sessionKey = jobSessionKey(route.sessionKey, message.message_id);
    const { ingress } = await resolveIngress(this.#running, { asker, channel, route, messageId: message.message_id });
    return ingress.admission === "dispatch" ? this.#withCommand(candidate, route) : undefined;
  }

  /** Gives a message to the turn that has asked its sender a question. False if it is no answer. */
  async takeAsAnswer(candidate: Candidate, caughtUp: boolean): Promise<boolean> {
    const handovers = handoversFor(this.#running, candidate, caughtUp);
    if (handovers.length === 0 || !(await this.#isSendersOwnAndShown(candidate, caughtUp))) return false;
    for (const handOver of handovers) {
      if (!(await handOver())) continue;
      await this.#markRead(candidate.message);
      return true;
    }
    return false;
  }

  async #withCommand(candidate: Candidate, route: Route): Promise<Admitted | undefined> {
    const { bot, identity, signal } = this.#running;
    const { asker, message, standsFor } = candidate;
    const { command, refusal } = judgeCommand(this.#running, candidate);
    const admitted = { ...candidate, route, command };
    const isFree = asker.uid === identity.ownerUid || standsFor === "job" || passesLimits(admitted);
    const refused = refusal ? { phrase: refusal } : isFree ? undefined : this.#hourly.refuse(asker.uid, message.target);
    if (!refused) return admitted;
    if (!refusal) bot.log.info(`message ${message.message_id} is not answered: its sender is past maxTurnsPerHour`);
    if (refused.phrase) await bot.tell(message, refused.phrase, signal);
    return undefined;
  }

  async #wakes({ by }: Addressing, groupNo: string, fromBot: boolean): Promise<boolean> {
    if (by === "name" || fromBot) return by === "name";
    const { settings } = this.#running.bot;
    const group = settingsForGroup(settings, groupNo);
    if (by === "everyone" && !(group.ignoreMentionAll ?? settings.ignoreMentionAll)) return true;
    if (group.requireMention !== undefined) return !group.requireMention;
    return !settings.requireMention || this.#prefersNoMention(groupNo);
  }

  async #prefersNoMention(groupNo: string): Promise<boolean> {
    const { bot, signal } = this.#running;
    const known = this.#preferences.get(groupNo);
    if (known && Date.now() - known.at < PREFERENCE_MS) return known.answersAll;
    const answersAll = await bot.client.groups.mentionPreference(groupNo, { signal, timeoutMs: 3000 }).then(
      ({ effective }) => effective,
      (error: unknown) => {
        if (!hasErrorCode(error, "unsupported", "not_group_member")) bot.report(error);
        return known?.answersAll ?? false;
      },
    );
    this.#preferences.set(groupNo, { answersAll, at: Date.now() });
    return answersAll;
  }

  /** The socket also brings DMs from strangers, whom the bot may not answer. The refusal of the receipt tells. */
  #markRead(message: Message): Promise<boolean> {
    const { bot, signal } = this.#running;
    return bot.client.markRead(message, [message.message_id], { signal, timeoutMs: 5000 }).then(
      () => true,
      (error: unknown) => {
        if (isOutOfReach(error)) return false;
        bot.report(error);
        return true;
      },
    );
  }

  #isSibling(uid: string): boolean {
    const { apiUrl } = this.#running.bot.settings;
    return [...runningBots().values()].some(
      (other) => other.identity?.botId === uid && other.settings.apiUrl === apiUrl,
    );
  }

  #isBot(uid: string, groupNo: string | undefined): boolean {
    const listed =
      groupNo === undefined ? undefined : this.#running.bot.recall.directory.members.cached(groupNo)?.get(uid);
    return listed?.isBot ?? (uid.endsWith("_bot") || this.#isSibling(uid));
  }
}
