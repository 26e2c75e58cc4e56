import { setTimeout as sleep } from "node:timers/promises";
import { isOwnWords } from "../../client/authorship.ts";
import { hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import { type Channel, readTarget } from "../../client/target.ts";

import { groupOf } from "../../recall/policy.ts";
import { visibleAsQuestion } from "../../recall/turn-view.ts";
import { askerOfMessage, type Person } from "../asker.ts";
import { isApp, REPLY_SETTLE_MS, runningBots } from "../bot.ts";
import { settingsForGroup } from "../config/groups.ts";
import { type Addressing, addressingOf } from "./addressing.ts";
import { judgeCommand } from "./commands.ts";
import { startsTurn } from "./describe.ts";
import { offerPairing, resolveIngress } from "./ingress.ts";
import { LoopGuard } from "./loop-guard.ts";
import { type Route, routeOf } from "./route.ts";
import type { Stage } from "./stage.ts";

/** The server announces no change to a group's mention preference, so it is asked again this often. */
const PREFERENCE_MS = 30_000;
const RETRY_MS = 2000;

export interface Candidate {
  asker: Person;
  message: Message;
  channel: Channel;
  addressing: Addressing;
}

export interface Admitted extends Candidate {
  route: Route;
  /** A host command that this sender may run, such as `/new`. */
  command: string | undefined;
}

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
  readonly #stage: Stage;
  readonly #loops = new LoopGuard();
  readonly #preferences = new Map<string, { answersAll: boolean; at: number }>();

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** The checks that need no request. */
  screen(message: Message): Candidate | undefined {
    const { bot, identity } = this.#stage;
    const [asker, channel] = [askerOfMessage(message), readTarget(message)];
    if (!asker || !channel || asker.uid === identity.botId || !startsTurn(message.payload)) return undefined;
    if (groupOf(channel) !== undefined && isApp(bot.account)) return undefined;
    return { asker, message, channel, addressing: addressingOf(message.payload, identity) };
  }

  /** False for a message that its sender did not write, or that is revoked, expired or for some members only. */
  async #isSendersOwnAndShown({ message, channel }: Candidate): Promise<boolean> {
    const { bot, identity, signal } = this.#stage;
    const shows = await visibleAsQuestion(bot.context, channel);

    return shows(message) && throughOutage(() => isOwnWords(bot.client, identity.botId, message, signal), signal);
  }

  async admit(candidate: Candidate): Promise<Admitted | undefined> {
    const { bot, config } = this.#stage;
    const { asker, message, channel, addressing } = candidate;
    const groupNo = groupOf(channel);
    const fromBot = this.#isBot(asker.uid, groupNo);
    if (!fromBot) this.#loops.personSpoke(message.target);
    if (groupNo === undefined ? this.#isSibling(asker.uid) : !(await this.#wakes(addressing, groupNo, fromBot)))
      return undefined;
    if (!(await this.#isSendersOwnAndShown(candidate))) return undefined;

    const route = routeOf(config(), bot.account.accountId, channel, message.qualified);
    const { ingress } = await resolveIngress(this.#stage, { asker, channel, route, messageId: message.message_id });
    const mayPair = ingress.admission === "pairing-required";
    if ((ingress.admission !== "dispatch" && !mayPair) || !(await this.#markRead(message))) return undefined;
    if (mayPair) {
      await offerPairing(this.#stage, message);
      return undefined;
    }
    if (fromBot && !this.#loops.admitsBot(message.target)) {
      bot.log.warn(`not answering bot ${message.from_uid} in ${message.target} until a person speaks there`);
      return undefined;
    }
    const { command, refusal } = judgeCommand(this.#stage, candidate);
    if (!refusal) return { ...candidate, route, command };
    await bot.tell(message, refusal, this.#stage.signal);
    return undefined;
  }

  async #wakes({ by }: Addressing, groupNo: string, fromBot: boolean): Promise<boolean> {
    if (by === "name" || fromBot) return by === "name";
    const { settings } = this.#stage.bot;
    const group = settingsForGroup(settings, groupNo);
    if (by === "everyone" && !(group.ignoreMentionAll ?? settings.ignoreMentionAll)) return true;
    if (group.requireMention !== undefined) return !group.requireMention;
    return !settings.requireMention || this.#prefersNoMention(groupNo);
  }

  async #prefersNoMention(groupNo: string): Promise<boolean> {
    const { bot, signal } = this.#stage;
    const known = this.#preferences.get(groupNo);
    if (known && Date.now() - known.at < PREFERENCE_MS) return known.answersAll;
    const answersAll = await bot.client.groups.mentionPreference(groupNo, { signal, timeoutMs: 3000 }).then(
      ({ effective }) => effective,
      (error: unknown) => {
        if (!hasErrorCode(error, "unsupported", "not_group_member")) bot.context.onError(error);
        return known?.answersAll ?? false;
      },
    );
    this.#preferences.set(groupNo, { answersAll, at: Date.now() });
    return answersAll;
  }

  /** The socket also brings DMs from strangers, whom the bot may not answer. The refusal of the receipt tells. */
  #markRead(message: Message): Promise<boolean> {
    const { bot, signal } = this.#stage;
    return bot.client.markRead(message, [message.message_id], { signal, timeoutMs: 5000 }).then(
      () => true,
      (error: unknown) => {
        if (isOutOfReach(error)) return false;
        bot.context.onError(error);
        return true;
      },
    );
  }

  #isSibling(uid: string): boolean {
    const { apiUrl } = this.#stage.bot.settings;
    return [...runningBots().values()].some(
      (other) => other.identity?.botId === uid && other.settings.apiUrl === apiUrl,
    );
  }

  #isBot(uid: string, groupNo: string | undefined): boolean {
    const listed = groupNo === undefined ? undefined : this.#stage.bot.context.membership.cached(groupNo)?.get(uid);
    return listed?.isBot ?? (uid.endsWith("_bot") || this.#isSibling(uid));
  }
}
