import { isOwnWords } from "../client/authorship.ts";
import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode, isOutOfReach } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { CallOptions } from "../client/options.ts";
import { groupOf, isWebhook } from "../client/target.ts";

const MAX_REMEMBERED = 50_000;
const LOOKUP_MS = 5000;
const NAME_KEPT_MS = 5 * 60 * 1000;

interface Known {
  /** Nobody becomes a bot or stops being one, so this does not expire. */
  isBot: boolean;
  name: string;
  at: number;
}

type Place = Pick<Message, "channel_id" | "channel_type">;
type Listed = { uid: string; name: string; robot?: number | undefined };

/** A look-up that fails is reported, and the bot goes on with what it knows. */
export interface Looking {
  signal: AbortSignal;
  report: (error: unknown) => Promise<void>;
}

/** What only the server can tell about whoever wrote or pressed. */
export class Senders {
  readonly #client: DmworkClient;
  readonly #known = new Map<string, Known>();

  constructor(client: DmworkClient) {
    this.#client = client;
  }

  /** False for another bot, a stranger, and words that someone else put under the sender's name. */
  async mayBeAnswered(message: Message, looking: Looking): Promise<boolean> {
    if (groupOf(message) === undefined && (await this.#isStranger(message, looking))) return false;
    await this.lookUp(message.from_uid, message, looking);
    if (this.seemsBot(message.from_uid) && !isWebhook(message.from_uid)) return false;
    return isOwnWords(this.#client, this.#client.registration?.robot_id, message, looking.signal);
  }

  /** Asks nobody. BotFather gives its bots such uids, which must do for one that the server has not listed. */
  readonly seemsBot = (uid: string): boolean =>
    this.#known.get(uid)?.isBot ?? (uid.endsWith("_bot") || uid === this.#client.registration?.robot_id);

  /** Asks nobody. */
  nameOf(uid: string): string {
    return this.#known.get(uid)?.name || uid;
  }

  /** Learns who someone is, unless that was learnt lately. */
  async lookUp(uid: string, place: Place, { signal, report }: Looking): Promise<void> {
    const known = this.#known.get(uid);
    if (isWebhook(uid) || (known && Date.now() - known.at < NAME_KEPT_MS)) return;
    try {
      const listed = await this.#peopleAround(uid, place, { signal, timeoutMs: LOOKUP_MS });
      if (this.#known.size > MAX_REMEMBERED) this.#known.clear();
      const at = Date.now();
      this.#known.set(uid, { isBot: this.seemsBot(uid), name: known?.name ?? "", at });
      for (const person of listed) this.#known.set(person.uid, { isBot: person.robot === 1, name: person.name, at });
    } catch (error) {
      // An app or an avatar may not look people up, and the server words an unknown user like a fault.
      const isExpected = isOutOfReach(error) || hasErrorCode(error, "avatar_unsupported", "query_failed", "not_found");
      if (!isExpected) await report(error);
    }
  }

  /** The socket also brings DMs from people whom the bot may not answer. The refusal of a read receipt tells. */
  async #isStranger(message: Message, { signal, report }: Looking): Promise<boolean> {
    try {
      await this.#client.markRead(message, [message.message_id], { signal, timeoutMs: LOOKUP_MS });
    } catch (error) {
      if (isOutOfReach(error)) return true;
      await report(error);
    }
    return false;
  }

  /** Of two entries for one person, the later counts. */
  async #peopleAround(uid: string, place: Place, options: CallOptions): Promise<Listed[]> {
    const { groups, users } = this.#client;
    const groupNo = groupOf(place);
    if (groupNo !== undefined) return groups.members(groupNo, options);
    const { name } = await users.get(uid, options);
    const person = { uid, name, robot: Number(this.seemsBot(uid)) };
    if (this.#known.has(uid)) return [person];
    // A user's own record does not say whether it is a bot, and the space's list is searched by name.
    const namesakes = await users.search(name, { ...options, limit: 200 }).catch((error: unknown) => {
      if (isOutOfReach(error)) return [];
      throw error;
    });
    return [person, ...namesakes];
  }
}
