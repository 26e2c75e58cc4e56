import type { Call } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import type { Finding, Lookup, Verdict } from "../access/message-lookup.ts";
import { type Filter, isRestricted } from "../access/visibility.ts";
import type { Message } from "../client/message.ts";
import { isBurnt, type Payload } from "../client/payloads/payload.ts";
import type { Channel } from "../client/target.ts";
import type { Sources } from "./sources.ts";
import { ThreadDirectory } from "./threads.ts";

/** The share of a call's time that it waits for one round of look-ups. The messages matter more than their details. */
export const LOOKUP_SHARE = 0.15;

export const NOT_ALL_CHECKED: Phrase = {
  zh: "部分消息未能向服务器核对，可能已被编辑或撤回；用 seq 读取可核对单条消息。",
  en: "Not all messages could be checked with the server, so some may since have been edited or revoked. A read by seq checks one.",
};
const WITHHELD: Phrase = {
  zh: "有消息在服务器上找不到，已略去：可能已被撤回，也可能是刚刚发出。",
  en: "Some messages were left out because the server does not find them. They were revoked, or only just sent.",
};

/**
 * The new payload under the first one's terms. An edit replaces the words, but not what the message quotes or who wrote
 * it, and it can only narrow who sees it.
 */
function withEdit(first: Payload, edit: Payload): Payload {
  const [viewers = [], others = []] = [first, edit].flatMap((payload) =>
    isRestricted({ payload }) ? [payload.visibles] : [],
  );
  // An empty list would mean everyone, so a viewer whom only one list names becomes nobody.
  const visibles = viewers.map((uid) => (others.length === 0 || others.includes(uid) ? uid : ""));
  const { reply, space_id, obo_fanout, actual_sender_uid } = first;
  const kept = { reply, space_id, obo_fanout, actual_sender_uid, visibles: visibles.length > 0 ? visibles : undefined };
  const fields = Object.entries({ ...edit, ...kept }).filter(([, value]) => value !== undefined);
  // Only optional fields were replaced or taken out.
  return Object.fromEntries(fields) as unknown as Payload;
}

/**
 * The last check of one conversation's messages before they are shown, for the length of one call. A message passes if its
 * thread still exists, the viewers' filter shows it, and a later server still has it. It then has its latest text.
 *
 * @example
 * const check = new LastCheck(sources, { channel, shows: grant.shows });
 * await check.run([message], call.lookup(LOOKUP_SHARE));
 * const current = check.confirmed(message);
 */
export class LastCheck {
  readonly #sources: Sources;
  readonly #channel: Channel;
  readonly #shows: Filter;
  readonly #threads: ThreadDirectory;
  /** By message id. */
  readonly #findings = new Map<string, Finding>();

  /** `threads` saves a request where the call has looked the thread up already. */
  constructor(
    sources: Sources,
    { channel, shows, threads }: { channel: Channel; shows: Filter; threads?: ThreadDirectory },
  ) {
    this.#sources = sources;
    this.#channel = channel;
    this.#shows = shows;
    this.#threads = threads ?? new ThreadDirectory(sources.client);
  }

  /** Checks those that are not checked yet. Give the most wanted first. It throws if the thread cannot be looked up. */
  run(messages: readonly Message[], lookup: Lookup): Promise<void> {
    return this.#run(messages, lookup, (open) => this.#sources.access.messageLookup.check(open, lookup));
  }

  /** The same for the copy that a reply carries of a message that history does not reach. */
  runOnCopy(copy: Message, lookup: Lookup): Promise<void> {
    return this.#run([copy], lookup, () => this.#sources.access.messageLookup.checkCopy(copy, lookup));
  }

  /** Checks candidates until the first `count` that are left have passed, and gives all that are left. */
  async fill(candidates: readonly Message[], count: number, lookup: Lookup): Promise<Message[]> {
    const endsAt = performance.now() + lookup.timeoutMs;
    for (;;) {
      const left = candidates.filter(
        (it) => this.#shows(it) && (!this.#findings.has(it.message_id) || this.listed(it)),
      );
      const unchecked = left.slice(0, count).filter((it) => !this.#findings.has(it.message_id));
      if (unchecked.length === 0) return left;
      await this.run(unchecked, { ...lookup, timeoutMs: Math.max(1, Math.round(endsAt - performance.now())) });
    }
  }

  /** Nothing for a message that was not checked, or that the filter hid before the server was asked. */
  verdictOn({ message_id }: Pick<Message, "message_id">): Verdict | undefined {
    return this.#findings.get(message_id)?.verdict;
  }

  /**
   * The message as a list shows it, or nothing if it is hidden. One that the server could not vouch for is still listed,
   * as on a server that cannot be asked, and `noteDoubts` says so. An unedited message is given back as the same object.
   */
  listed(message: Message): Message | undefined {
    const { verdict, found } = this.#findings.get(message.message_id) ?? {};
    if (verdict === undefined || verdict === "gone" || verdict === "missing" || !this.#shows(message)) return undefined;
    // A message from the search index has lost its flags.
    if (found && isBurnt(found.payload)) return undefined;
    if (!found?.edit) return message;
    const edited = { ...message, payload: withEdit(message.payload, found.edit) };
    return this.#shows(edited) ? edited : undefined;
  }

  /** The same for a message that is singled out, such as a quote or one whose file is opened. In doubt it is hidden. */
  confirmed(message: Message): Message | undefined {
    const verdict = this.verdictOn(message);
    return verdict === "shown" || verdict === "skipped" ? this.listed(message) : undefined;
  }

  /** What the server has under the id that a copy names. The copy's sender may have left out what hides it. */
  originalOf(copy: Message): Message {
    return this.#findings.get(copy.message_id)?.found ?? copy;
  }

  /** Tells the asker if some of these are listed without the server's word, or were left out on a suspicion. */
  noteDoubts(call: Call, messages: readonly Pick<Message, "message_id">[]): void {
    const verdicts = new Set(messages.map((message) => this.verdictOn(message)));
    if (verdicts.has("missing")) call.addNote(WITHHELD);
    if (verdicts.has("skipped") || verdicts.has("early") || verdicts.has("unclear")) call.addNote(NOT_ALL_CHECKED);
  }

  async #run(
    messages: readonly Message[],
    { signal }: Lookup,
    ask: (open: Message[]) => Promise<Map<string, Finding>>,
  ): Promise<void> {
    const open = messages.filter((it) => !this.#findings.has(it.message_id) && this.#shows(it));
    if (open.length === 0) return;
    if (await this.#threads.exists(this.#channel, signal)) {
      for (const [id, finding] of await ask(open)) this.#findings.set(id, finding);
    } else for (const { message_id } of open) this.#findings.set(message_id, { verdict: "gone" });
  }
}
