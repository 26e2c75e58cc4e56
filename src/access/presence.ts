import pLimit from "p-limit";
import { hasErrorCode, isOutOfReach } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { BotIdentity, Environment } from "../directory/environment.ts";
import { LaterRoute } from "../directory/later-route.ts";
import { withDeadline } from "../util/deadline.ts";
import type { Revoked } from "./revoked.ts";
import { isHiddenFromAll, isRestricted } from "./visibility.ts";

/** The extra requests that one call may make. Messages past that are shown as on a server without the route. */
export const MAX_LOOKUPS = 40;
const CONCURRENCY = 8;
/** Neighbours are chosen from this many messages on each side, and this many of each side are asked for. */
const NEARBY = 20;
const MAX_NEIGHBOURS = 3;
/** The server copies messages to its database in the background. A message this old is taken to have arrived there. */
const SETTLED_MS = 10 * 60_000;
const MAX_DOUBTED = 1000;

/**
 * - `shown`: the server has it, or cannot be asked about it.
 * - `gone`: revoked or deleted, and now in the revoked list.
 * - `missing`: not found and probably revoked, but there is another explanation.
 * - `unclear`: a request failed, or the server shows the bot nothing of this conversation.
 */
export type Verdict = "shown" | "gone" | "missing" | "unclear";

export interface Lookup {
  signal: AbortSignal;
  timeoutMs: number;
  /** The requests that are left. All checks of one call share it. */
  allowance?: { left: number };
}

type Asking = Required<Omit<Lookup, "timeoutMs">>;

/**
 * Asks a later server whether messages still exist, which reveals those that were revoked while the bot was offline.
 * "Not found" has other causes too, so it is stored only when the message's neighbours rule those out.
 */
export class Presence {
  readonly #environment: Environment;
  readonly #identity: BotIdentity;
  readonly #revoked: Revoked;
  readonly #route = new LaterRoute();
  /** The ids of messages that were `missing` when they were last checked. */
  readonly #doubted = new Set<string>();

  constructor(environment: Environment, identity: BotIdentity, revoked: Revoked) {
    this.#environment = environment;
    this.#identity = identity;
    this.#revoked = revoked;
  }

  /** For messages from history or the socket. It never throws. */
  check(messages: readonly Message[], lookup: Lookup): Promise<(message: Message) => Verdict> {
    return this.#each(messages, lookup, async (message, asking) => {
      const isFound = await this.#isFound(message, asking);
      const verdict = isFound === false ? await this.#explainAbsence(message, asking) : "shown";
      if (verdict === "gone") this.#revoked.addFromServer(message);
      if (this.#doubted.size >= MAX_DOUBTED) this.#doubted.clear();
      if (verdict === "missing") this.#doubted.add(message.message_id);
      else if (isFound) this.#doubted.delete(message.message_id);
      return verdict;
    });
  }

  /** For the copy that a reply carries. Its sender may have named any message at all, so nothing is stored. */
  async checkCopy(copy: Message, lookup: Lookup): Promise<Verdict> {
    const judge = async (_: Message, asking: Asking): Promise<Verdict> =>
      (await this.#isFound(copy, asking)) === false ? "missing" : "shown";
    return (await this.#each([copy], lookup, judge))(copy);
  }

  /** Asks again about those that were `missing` before, since newer messages may now prove them gone. */
  async recheck(messages: readonly Message[], lookup: Lookup): Promise<void> {
    await this.check(
      messages.filter((it) => this.#doubted.has(it.message_id) && !this.#revoked.has(it)),
      lookup,
    );
  }

  async #each(
    messages: readonly Message[],
    { signal, timeoutMs, allowance = { left: MAX_LOOKUPS } }: Lookup,
    judge: (message: Message, asking: Asking) => Promise<Verdict>,
  ): Promise<(message: Message) => Verdict> {
    const asked = this.#route.isMissing ? [] : [...new Set(messages)].filter((it) => this.#isForBot(it));
    if (asked.length === 0) return () => "shown";
    const verdicts = new Map<Message, Verdict>(asked.map((message) => [message, "unclear"]));
    const errors: unknown[] = [];
    const limit = pLimit(CONCURRENCY);
    await withDeadline(timeoutMs, [signal], (limited) =>
      limit.map(asked, (message) =>
        judge(message, { signal: limited, allowance }).then(
          (verdict) => verdicts.set(message, verdict),
          (error: unknown) => errors.push(error),
        ),
      ),
    ).catch((error: unknown) => errors.unshift(error));
    if (errors.length > 0) this.#environment.onError(errors[0]);
    return (message) => verdicts.get(message) ?? "shown";
  }

  /** The server never finds a message that is addressed to others only, revoked or not. */
  #isForBot(message: Message): boolean {
    const isAddressed =
      !isRestricted(message) || message.payload.visibles?.includes(this.#identity.botId ?? "") === true;
    return isAddressed && /^\d+$/.test(message.message_id);
  }

  /** `undefined` if the server cannot be asked, or the call has used up its requests. */
  async #isFound(message: Message, { signal, allowance }: Asking): Promise<boolean | undefined> {
    if (allowance.left-- <= 0) return undefined;
    try {
      const answer = await this.#route.ask(() =>
        this.#environment.client.message(message, message.message_id, { signal }),
      );
      return answer === "no route" ? undefined : answer !== undefined;
    } catch (error) {
      // The route takes no group whose id predates threads, and not all of an app's DMs.
      if (isOutOfReach(error) || hasErrorCode(error, "request_invalid")) return undefined;
      throw error;
    }
  }

  /**
   * An earlier message that is found shows that the conversation is open to the bot, and that its view of it begins
   * before this message. A later one, or enough time, shows that the database is not behind.
   */
  async #explainAbsence(message: Message, asking: Asking): Promise<Verdict> {
    const { message_seq: seq, from_uid: author } = message;
    if (asking.allowance.left-- <= 0) return "unclear";
    const window = { after: Math.max(0, seq - NEARBY - 1), limit: 2 * NEARBY + 1, signal: asking.signal };
    const { messages } = await this.#environment.client.historyPage(message, window);
    // People revoke runs of their own messages, so someone else's says more.
    const rank = (it: Message): number => Math.abs(it.message_seq - seq) + (it.from_uid === author ? 2 * NEARBY : 0);
    const neighbours = messages
      .filter((it) => this.#isForBot(it) && !isHiddenFromAll(it) && !this.#revoked.has(it))
      .sort((a, b) => rank(a) - rank(b));
    let seemsClosed = false;
    const isAnyFound = async (side: Message[]): Promise<boolean> => {
      for (const neighbour of side.slice(0, MAX_NEIGHBOURS)) {
        const isFound = await this.#isFound(neighbour, asking);
        if (isFound) return true;
        seemsClosed ||= isFound === undefined || neighbour.from_uid !== author;
      }
      return false;
    };
    const hasEarlier = await isAnyFound(neighbours.filter((it) => it.message_seq < seq));
    if (hasEarlier && Date.now() - message.timestamp * 1000 >= SETTLED_MS) return "gone";
    const hasLater = await isAnyFound(neighbours.filter((it) => it.message_seq > seq));
    if (hasEarlier && hasLater) return "gone";
    return hasEarlier || hasLater || !seemsClosed ? "missing" : "unclear";
  }
}
