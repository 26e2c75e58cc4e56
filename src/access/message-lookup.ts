import pLimit from "p-limit";
import { hasErrorCode, isOutOfReach } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { BotIdentity, Environment } from "../directory/environment.ts";
import { LaterRoute } from "../directory/later-route.ts";
import { withDeadline } from "../util/deadline.ts";
import type { Revoked } from "./revoked.ts";
import { isHiddenFromAll, isRestricted } from "./visibility.ts";

/** How many messages one call may ask about: a full list from another conversation, and some that it quotes. */
export const MAX_LOOKUPS = 60;
/** The requests beyond those that a call may spend on learning why a message was not found. */
const RESERVE = 20;
const CONCURRENCY = 8;
/** Neighbours are chosen from this many messages on each side, and this many of each side are asked for. */
const NEARBY = 20;
const MAX_NEIGHBOURS = 3;
/** The server copies messages to its database in the background. A message this old is taken to have arrived there. */
const SETTLED_MS = 10 * 60_000;

/**
 * - `shown`: the server has it, or has no way to be asked about it.
 * - `skipped`: the call has used up its requests.
 * - `gone`: revoked or deleted, by itself or with its thread.
 * - `missing`: not found and probably revoked, but there is another explanation.
 * - `early`: not found, like the messages before it, so the bot's view of the conversation probably begins later.
 * - `unclear`: a request failed, or the server shows the bot nothing of this conversation.
 */
export type Verdict = "shown" | "skipped" | "gone" | "missing" | "early" | "unclear";

export interface Finding {
  verdict: Verdict;
  /** The message as the server has it, with its last edit. */
  found?: Message;
}

export interface Lookup {
  signal: AbortSignal | undefined;
  timeoutMs: number;
  /** The requests that are left. All checks of one call share it. */
  allowance?: { left: number };
}

type Answer = Message | "not found" | "cannot ask";

/** One check of one conversation's messages. */
interface Inquiry {
  signal: AbortSignal;
  allowance: { left: number };
  /** By message id. */
  answers: Map<string, Answer>;
}

/**
 * Asks a later server for messages, which reveals edits, and what was revoked while the bot was offline. "Not found" has
 * other causes too, so it is stored only when the message's neighbours rule those out.
 */
export class MessageLookup {
  readonly #environment: Environment;
  readonly #identity: BotIdentity;
  readonly #revoked: Revoked;
  readonly #route = new LaterRoute();

  constructor(environment: Environment, identity: BotIdentity, revoked: Revoked) {
    this.#environment = environment;
    this.#identity = identity;
    this.#revoked = revoked;
  }

  /** For messages of one conversation, from history or the socket, the most wanted first. By id. It never throws. */
  check(messages: readonly Message[], lookup: Lookup): Promise<Map<string, Finding>> {
    return this.#each(messages, lookup, async (message, inquiry) => {
      const verdict = await this.#explainAbsence(message, inquiry);
      if (verdict === "gone") this.#revoked.addFromServer(message);
      return verdict;
    });
  }

  /** For the copy that a reply carries. Its sender may have named any message at all, so nothing is stored. */
  checkCopy(copy: Message, lookup: Lookup): Promise<Map<string, Finding>> {
    return this.#each([copy], lookup, async () => "missing");
  }

  async #each(
    messages: readonly Message[],
    { signal, timeoutMs, allowance = { left: MAX_LOOKUPS } }: Lookup,
    explain: (absent: Message, inquiry: Inquiry) => Promise<Verdict>,
  ): Promise<Map<string, Finding>> {
    const byId = new Map(messages.map((message) => [message.message_id, message]));
    const askable = this.#route.isMissing ? [] : [...byId.values()].filter((it) => this.#isForBot(it));
    const asked = askable.slice(0, Math.max(0, allowance.left));
    allowance.left -= asked.length;
    const answers = new Map<string, Answer>();
    const verdicts = new Map<string, Verdict>(askable.map((it) => [it.message_id, "skipped"]));
    for (const { message_id } of asked) verdicts.set(message_id, "unclear");
    const errors: unknown[] = [];
    const inquire = async (limited: AbortSignal): Promise<void> => {
      const inquiry = { signal: limited, allowance, answers };
      await pLimit(CONCURRENCY).map(asked, (it) =>
        this.#ask(it, inquiry).catch((error: unknown) => errors.push(error)),
      );
      const absent = asked.filter(({ message_id }) => answers.get(message_id) === "not found");
      // Oldest first, because an earlier message that is found for one of them serves all the rest.
      for (const message of absent.sort((a, b) => a.message_seq - b.message_seq))
        verdicts.set(message.message_id, await explain(message, inquiry));
    };
    if (asked.length > 0)
      await withDeadline(timeoutMs, [signal], inquire).catch((error: unknown) => errors.unshift(error));
    if (errors.length > 0) this.#environment.onError(errors[0]);

    const findingOn = (id: string): Finding => {
      const answer = answers.get(id);
      if (typeof answer === "object") return { verdict: "shown", found: answer };
      const cannotAsk = answer === "cannot ask" || (answer === undefined && this.#route.isMissing);
      return { verdict: cannotAsk ? "shown" : (verdicts.get(id) ?? "shown") };
    };
    return new Map([...byId.keys()].map((id) => [id, findingOn(id)]));
  }

  /** The server never finds a message that is addressed to others only, revoked or not. */
  #isForBot(message: Message): boolean {
    const isAddressed =
      !isRestricted(message) || message.payload.visibles?.includes(this.#identity.botId ?? "") === true;
    return isAddressed && /^\d+$/.test(message.message_id);
  }

  async #ask(message: Message, { signal, answers }: Inquiry): Promise<Answer> {
    signal.throwIfAborted();
    const answer = await this.#route
      .ask(() => this.#environment.client.message(message, message.message_id, { signal }))
      .catch((error: unknown) => {
        // The route takes no group whose id predates threads, and not all of an app's DMs.
        if (isOutOfReach(error) || hasErrorCode(error, "request_invalid")) return "no route" as const;
        throw error;
      });
    const known = answer === "no route" ? "cannot ask" : (answer ?? "not found");
    answers.set(message.message_id, known);
    return known;
  }

  /**
   * An earlier message that is found shows that the conversation is open to the bot, and that its view of it begins
   * before this message. A later one, or enough time, shows that the database is not behind.
   */
  async #explainAbsence(message: Message, inquiry: Inquiry): Promise<Verdict> {
    const { message_seq: seq, from_uid: author } = message;
    const { signal, allowance, answers } = inquiry;
    const maySpend = (): boolean => allowance.left-- > -RESERVE;
    const isSettled = Date.now() - message.timestamp * 1000 >= SETTLED_MS;
    const foundSeqs = [...answers.values()].flatMap((it) => (typeof it === "object" ? it.message_seq : []));
    let [hasEarlier, hasLater] = [foundSeqs.some((it) => it < seq), foundSeqs.some((it) => it > seq)];
    if (hasEarlier && (isSettled || hasLater)) return "gone";
    if (!maySpend()) return hasEarlier ? "missing" : "unclear";

    const window = { after: Math.max(0, seq - NEARBY - 1), limit: 2 * NEARBY + 1, signal };
    const { messages } = await this.#environment.client.historyPage(message, window);
    // People revoke runs of their own messages, so someone else's says more.
    const rank = (it: Message): number => Math.abs(it.message_seq - seq) + (it.from_uid === author ? 2 * NEARBY : 0);
    const neighbours = messages
      .filter((it) => this.#isForBot(it) && !isHiddenFromAll(it) && !this.#revoked.has(it))
      .sort((a, b) => rank(a) - rank(b));
    let seemsClosed = false;
    const isAnyFound = async (side: Message[]): Promise<boolean> => {
      for (const neighbour of side.slice(0, MAX_NEIGHBOURS)) {
        const answer =
          answers.get(neighbour.message_id) ?? (maySpend() ? await this.#ask(neighbour, inquiry) : "cannot ask");
        if (typeof answer === "object") return true;
        seemsClosed ||= answer === "cannot ask" || neighbour.from_uid !== author;
      }
      return false;
    };
    hasEarlier ||= await isAnyFound(neighbours.filter((it) => it.message_seq < seq));
    if (hasEarlier && isSettled) return "gone";
    const seemsEarly = seemsClosed;
    hasLater ||= await isAnyFound(neighbours.filter((it) => it.message_seq > seq));
    if (hasEarlier) return hasLater ? "gone" : "missing";
    if (hasLater) return seemsEarly ? "early" : "missing";
    return seemsClosed ? "unclear" : "missing";
  }
}
