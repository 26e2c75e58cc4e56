import { isOwnWords } from "../client/authorship.ts";
import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode, isOutOfReach } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { CallOptions } from "../client/options.ts";
import { groupOf, isWebhook } from "../client/target.ts";

const MAX_REMEMBERED = 50_000;
const LOOKUP_MS = 5000;

/** What only the server can tell about a message's sender. */
export class Senders {
  readonly #client: DmworkClient;
  readonly #options: CallOptions;
  readonly #report: (error: unknown) => Promise<void>;
  /** Nobody becomes a bot or stops being one, so these do not expire. */
  readonly #isBotByUid = new Map<string, boolean>();

  constructor(client: DmworkClient, signal: AbortSignal, report: (error: unknown) => Promise<void>) {
    this.#client = client;
    this.#options = { signal, timeoutMs: LOOKUP_MS };
    this.#report = report;
  }

  /** False for another bot, a stranger, and words that someone else put under the sender's name. */
  async mayBeAnswered(message: Message): Promise<boolean> {
    if (groupOf(message) === undefined && (await this.#isStranger(message))) return false;
    if (await this.#isBot(message)) return false;
    return isOwnWords(this.#client, this.#client.registration?.robot_id, message, this.#options.signal);
  }

  /** Asks nobody. BotFather gives its bots such uids, which must do for one that the server has not listed. */
  readonly seemsBot = (uid: string): boolean =>
    this.#isBotByUid.get(uid) ?? (uid.endsWith("_bot") || uid === this.#client.registration?.robot_id);

  /** The socket also brings DMs from people whom the bot may not answer. The refusal of a read receipt tells. */
  async #isStranger(message: Message): Promise<boolean> {
    try {
      await this.#client.markRead(message, [message.message_id], this.#options);
    } catch (error) {
      if (isOutOfReach(error)) return true;
      await this.#report(error);
    }
    return false;
  }

  async #isBot(message: Message): Promise<boolean> {
    const uid = message.from_uid;
    if (isWebhook(uid)) return false;
    if (!this.#isBotByUid.has(uid)) {
      try {
        const listed = await this.#peopleAround(message);
        if (this.#isBotByUid.size > MAX_REMEMBERED) this.#isBotByUid.clear();
        this.#isBotByUid.set(uid, this.seemsBot(uid));
        for (const person of listed) this.#isBotByUid.set(person.uid, person.robot === 1);
      } catch (error) {
        // An app may not look people up, and the server words an unknown user like a fault.
        if (!isOutOfReach(error) && !hasErrorCode(error, "query_failed", "not_found")) await this.#report(error);
      }
    }
    return this.seemsBot(uid);
  }

  async #peopleAround(message: Message): Promise<{ uid: string; robot?: number | undefined }[]> {
    const { groups, users } = this.#client;
    const groupNo = groupOf(message);
    if (groupNo !== undefined) return groups.members(groupNo, this.#options);
    // A user's own record does not say whether it is a bot, and the space's list is searched by name.
    const { name } = await users.get(message.from_uid, this.#options);
    return users.search(name, { ...this.#options, limit: 200 });
  }
}
