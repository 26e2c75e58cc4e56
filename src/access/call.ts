import { isDeepStrictEqual } from "node:util";
import { describeError, DmworkError } from "../client/errors.ts";
import { type Channel, formatTarget, isSameChannel, readTarget, type Target } from "../client/target.ts";
import { clip } from "../util/text.ts";
import type { AuditRecord } from "./audit.ts";
import { type Consent, needsYes, type Proposal, Unconfirmed } from "./consent.ts";
import type { Phrase } from "./phrases.ts";
import { OPERATOR, type Question, type Requester } from "./policy.ts";
import { type Lookup, MAX_LOOKUPS } from "./message-lookup.ts";
import { denial } from "./result.ts";
import type { Locale } from "./rules.ts";

/** Who asks, and where. Both must come from the chat platform, never from a model's arguments. */
export interface Asker {
  /** The uid of the person who asked, or `OPERATOR`. */
  requester?: Requester | undefined;
  /** The conversation that the question came from: a target, or the message itself. */
  origin?: Target | undefined;
}

export interface ModelImage {
  /** In base64. */
  data: string;
  mimeType: string;
}

/** Where a message is. */
export interface MessagePlace {
  target: string;
  seq: number;
}

export interface ShownFile {
  name: string;
  /** The parts that were shown, such as `page 3` or `sheet: Sales`. */
  places: string[];
  /** Parts that only came along, such as the page after a hit's. A source's line has them only if the model names them. */
  nearby?: string[] | undefined;
}

/** A message that a result has. `files` are those of whose text it has some. */
export interface ShownMessage extends MessagePlace {
  files?: ShownFile[];
}

export interface RecallCallOptions {
  /** Ends the call with `unavailable`. */
  signal?: AbortSignal | undefined;
  /** The most that the result's JSON may take, counting four for a character outside ASCII. Default 60,000. */
  maxResultSize?: number | undefined;
  /** The messages that ask the question, which a search would always find. Default: `origin`, if that is a message. */
  questionIds?: readonly string[] | undefined;
  /** Leaves the asker's own chat with the bot out of a listing that has no `target`, as the tools do. Default: false. */
  listsGroupsOnly?: boolean | undefined;
  /** With the option `files`: gets each image that a read by `seq` opens. Show it to the model after the result. */
  onImage?: ((image: ModelImage) => void) | undefined;
  /** Hears which messages the result has, in any of its forms, if the call succeeds. */
  onShown?: ((messages: ShownMessage[]) => void) | undefined;
}

/** What the plugin adds for a call in a person's turn. */
export interface TurnCallOptions extends RecallCallOptions {
  consent?: Consent | undefined;
  /** For a call that asks nobody: the DMs and groups, as targets, that she has already agreed to. */
  agreed?: ReadonlySet<string> | undefined;
}

/** What all the calls of one account have in common. */
export interface CallSettings {
  locale: Locale;
  timeoutMs: number;
  defaultResultSize: number;
  /** Writes a call's audit record, and throws if an allow could not be written. */
  record: (record: Omit<AuditRecord, "account">) => Promise<void>;
}

/** The part of a call that a look-up of groups and names needs. */
export type NameSeeker = Pick<Call, "requester" | "person" | "origin" | "signal" | "timeoutMs"> &
  Pick<Question, "agreed">;

type Outcome = Pick<AuditRecord, "result" | "code" | "reason" | "count">;

/** One request: who asks, what for, and its one audit record. It holds no services. `AuditedCalls` makes and runs it. */
export class Call {
  readonly locale: Locale;
  readonly timeoutMs: number;
  readonly maxResultSize: number;
  readonly questionIds: readonly unknown[];
  readonly listsGroupsOnly: boolean;
  /** Ends with the time limit, the caller's signal, the recall's closing or the call itself. */
  readonly signal: AbortSignal;
  readonly consent: Consent | undefined;
  readonly agreed: ReadonlySet<string> | undefined;
  requester: Requester | undefined;
  origin: Channel | undefined;
  target: Channel | undefined;
  /** For the audit record. */
  ownerPrivilege = false;
  count: number | undefined;
  /** The messages that the result has, which a model may then cite. */
  readonly shown: ShownMessage[] = [];
  /** Audits the call even in the current conversation. */
  alwaysAudit = false;
  /** The target did not say whether it is a person or a group, so a refusal must not say either. */
  isTargetBare = false;
  readonly #allowance = { left: MAX_LOOKUPS };
  readonly #notes = new Set<string>();
  readonly #action: string;
  readonly #settings: CallSettings;
  readonly #confirmed: Proposal | undefined;
  /** The writing of this call's allow, once it has begun. */
  #allow: Promise<void> | undefined;
  #allowFailed = false;
  #isRefused = false;

  constructor(
    settings: CallSettings,
    action: string,
    { requester, origin }: Asker,
    options: TurnCallOptions & { signal: AbortSignal; confirmed?: Proposal | undefined },
  ) {
    this.#settings = settings;
    this.#action = action;
    this.consent = options.consent;
    this.agreed = options.consent?.sources ?? options.agreed;
    this.#confirmed = options.confirmed;
    this.locale = settings.locale;
    this.timeoutMs = settings.timeoutMs;
    this.signal = options.signal;
    this.maxResultSize = options.maxResultSize ?? settings.defaultResultSize;
    this.questionIds =
      options.questionIds ?? (origin instanceof Object && "message_id" in origin ? [origin.message_id] : []);
    this.listsGroupsOnly = options.listsGroupsOnly ?? false;
    const isNamed = requester === OPERATOR || (typeof requester === "string" && requester.trim() !== "");
    this.requester = isNamed ? requester : undefined;
    this.origin = origin ? readTarget(origin) : undefined;
  }

  /** The requester's uid, if the requester is a person. */
  get person(): string | undefined {
    return typeof this.requester === "string" ? this.requester : undefined;
  }

  /** The call as it would be if the asker agreed to every source. It may find what she is then asked about, and must show nothing. */
  get ifAgreed(): NameSeeker {
    const { requester, person, origin, signal, timeoutMs, consent } = this;
    return { requester, person, origin, signal, timeoutMs, agreed: { has: () => consent?.confirmsSources === true } };
  }

  /** Throws if this step needs the asker's yes, and she has not given it to exactly this. Call it once her rights are checked. */
  requireYes(proposal: Proposal): void {
    if (!this.consent || !needsYes(proposal, this, this.consent)) return;
    if (!isDeepStrictEqual(proposal, this.#confirmed)) throw new Unconfirmed(proposal);
  }

  /** Writes the record of the asker's yes, and throws if it cannot. */
  recordYes(): Promise<void> {
    return this.#recordAllowOf(`confirm:${this.#action}`, this.target, undefined);
  }

  /** The `note` of the call's result, if anything has been added to it. */
  get notes(): { note?: string } {
    return this.#notes.size > 0 ? { note: [...this.#notes].join(" ") } : {};
  }

  /** The limits for asking whether messages still exist, with this share of the call's time. */
  lookup(share: number): Lookup {
    return { signal: this.signal, timeoutMs: this.timeoutMs * share, allowance: this.#allowance };
  }

  /** Tells the asker of something that the result lacks. */
  addNote(phrase: Phrase): void {
    this.#notes.add(phrase[this.locale]);
  }

  /**
   * Writes the record of an allow now, and throws if it cannot. That happens by itself before a result is returned. Work
   * that changes something calls this first, because a change cannot be taken back.
   */
  async recordAllow(): Promise<void> {
    // Work can outlive its time limit, and must not then act on a call that was recorded as denied.
    if (this.#isRefused) throw denial("unavailable");
    this.#allow ??= this.#recordAllowOf(this.#action, this.target, this.count).catch((error: unknown) => {
      this.#allowFailed = true;
      throw error;
    });
    return this.#allow;
  }

  /** A call's own record names one target, so each further conversation whose text it hands out gets one of these. */
  async recordSource(action: string, source: Channel, count: number): Promise<void> {
    if (!isSameChannel(source, this.target) && !isSameChannel(source, this.origin))
      await this.#recordAllowOf(action, source, count);
  }

  /** Writes the record of a refusal, unless the call was allowed and only its work failed afterwards. */
  async recordDenial(code: string, reason: string | undefined): Promise<void> {
    this.#isRefused = true;
    if (!this.#allow || this.#allowFailed)
      await this.#record(this.#action, this.target, { result: "denied", code, reason });
  }

  async #recordAllowOf(action: string, target: Channel | undefined, count: number | undefined): Promise<void> {
    try {
      await this.#record(action, target, { result: "allowed", code: "allowed", count });
    } catch (cause) {
      throw new DmworkError("audit_failed", `The audit record could not be written: ${describeError(cause)}`, {
        cause,
      });
    }
  }

  async #record(action: string, target: Channel | undefined, outcome: Outcome): Promise<void> {
    // In the current conversation only a refusal of the asker is worth a record.
    const isRoutine = outcome.code !== "not_member" && outcome.code !== "unknown_requester";
    if (isRoutine && !this.alwaysAudit && isSameChannel(this.origin, target)) return;
    await this.#settings.record({
      v: 1,
      ts: new Date().toISOString(),
      action,
      requester: this.requester === OPERATOR ? "(operator)" : clip(this.person ?? "(unknown)", 128),
      target: target?.channel_id ?? "",
      channelType: target?.channel_type ?? 0,
      ...outcome,
      origin: this.origin ? formatTarget(this.origin) : "",
      ownerPrivilege: this.ownerPrivilege,
    });
  }
}
