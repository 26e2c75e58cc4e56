import { isOwnWords } from "../client/authorship.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { ChannelType, formatTarget, readSpelling, type Target } from "../client/target.ts";
import type { BotIdentity, Environment } from "../directory/environment.ts";
import type { GroupList } from "../directory/groups.ts";
import { withDeadline } from "../util/deadline.ts";
import { AuditLog, type AuditRecord } from "./audit.ts";
import { type Asker, Call, type CallSettings, type TurnCallOptions } from "./call.ts";
import { type Proposal, Unconfirmed } from "./consent.ts";
import { HintedRefusal } from "./hinted-refusal.ts";
import { DENIALS, NOT_YOURS, unavailableBecause } from "./phrases.ts";
import { OPERATOR } from "./policy.ts";
import { denial, type Failure, type FailureCode, invalid, Refusal, type Result } from "./result.ts";

/** Background work waits for people's calls at most this long, or a busy bot would never get it done. */
const MAX_LULL_WAIT_MS = 10_000;

export interface AuditedCallOptions extends Omit<CallSettings, "record"> {
  accountId: string;
  stateDir?: string | undefined;
  /** Whether recall is on as a whole. */
  enabled: boolean;
  audit?: ((record: AuditRecord) => unknown) | undefined;
}

function isMessage(origin: Target | undefined): origin is Message {
  return origin instanceof Object && "payload" in origin && origin.payload instanceof Object;
}

/**
 * Runs every request to recall: it applies the time limit, gets the asker's yes where one is needed, writes the audit record, and turns any error into a failed
 * result.
 */
export class AuditedCalls {
  readonly #environment: Environment;
  readonly #identity: BotIdentity;
  readonly #groups: GroupList;
  readonly #options: AuditedCallOptions;
  readonly #settings: CallSettings;
  readonly #log: AuditLog | undefined;
  readonly #running = new Set<Promise<unknown>>();

  constructor(environment: Environment, identity: BotIdentity, groups: GroupList, options: AuditedCallOptions) {
    const { locale, timeoutMs, defaultResultSize, stateDir } = options;
    this.#environment = environment;
    this.#identity = identity;
    this.#groups = groups;
    this.#options = options;
    this.#settings = { locale, timeoutMs, defaultResultSize, record: (record) => this.#record(record) };
    this.#log = stateDir === undefined ? undefined : new AuditLog(stateDir);
  }

  /** It never throws. `options.alwaysAudit` asks for a record even in the current conversation. */
  async run<Data, Code extends string = never>(
    action: string,
    asker: Asker,
    options: (TurnCallOptions & { alwaysAudit?: boolean }) | undefined,
    work: (call: Call) => Promise<Data>,
  ): Promise<Result<Data, FailureCode | Code>> {
    let call: Call | undefined;
    const attempt = (confirmed?: Proposal): Promise<Data> =>
      this.#track(
        withDeadline(this.#options.timeoutMs, [this.#environment.signal, options?.signal], async (signal) => {
          call = new Call(this.#settings, action, asker, { ...options, signal, confirmed });
          call.alwaysAudit = options?.alwaysAudit ?? false;
          signal.throwIfAborted();
          await this.#settleAsker(call, asker.origin);
          const answer = await work(call);
          signal.throwIfAborted();
          await call.recordAllow();
          return answer;
        }),
      );
    const afterAsking = async (error: unknown): Promise<Data> => {
      if (!(error instanceof Unconfirmed) || !call?.consent) throw error;
      await call.consent.ask(error.proposal, options?.signal);
      await call.recordYes();
      return attempt(error.proposal);
    };
    try {
      return { ok: true, data: await attempt().catch(afterAsking) };
    } catch (error) {
      return this.#refuse<Code>(call, error);
    }
  }

  /** For the operator's question of what a call would do. It writes no record, so `work` must hand out no message. */
  rehearse<Data>(asker: Asker, work: (call: Call) => Promise<Data>): Promise<Data> {
    return withDeadline(this.#options.timeoutMs, [this.#environment.signal], (signal) =>
      work(new Call(this.#settings, "read", asker, { signal })),
    );
  }

  /** For work that follows a call once that is allowed and audited, outside its time limit. It never throws. */
  async afterwards<Data>(work: () => Promise<Data>): Promise<Result<Data>> {
    try {
      return { ok: true, data: await this.#track(work()) };
    } catch (error) {
      return this.#refuse<never>(undefined, error);
    }
  }

  /** For background work that gives way to people. It resolves when no call is running, and throws once recall is closed. */
  async lull(): Promise<void> {
    const { signal } = this.#environment;
    const waitForAll = async (limit: AbortSignal): Promise<void> => {
      while (this.#running.size > 0 && !limit.aborted) await Promise.allSettled(this.#running);
    };
    if (this.#running.size > 0) await withDeadline(MAX_LULL_WAIT_MS, [signal], waitForAll).catch(() => undefined);
    signal.throwIfAborted();
  }

  /** For the operator's own commands, which want the cause of a failure and no time limit. So this throws. */
  async recordOperator<Entry>(action: string, work: (call: Call) => Promise<Entry[]>): Promise<Entry[]> {
    const call = new Call(this.#settings, action, { requester: OPERATOR }, { signal: this.#environment.signal });
    const entries = await work(call);
    call.count = entries.length;
    await call.recordAllow();
    return entries;
  }

  async #track<Data>(work: Promise<Data>): Promise<Data> {
    this.#running.add(work);
    try {
      return await work;
    } finally {
      this.#running.delete(work);
    }
  }

  async #settleAsker(call: Call, origin: Target | undefined): Promise<void> {
    if (!origin) return;
    // If the message's sender did not write it, as with a persona copy, nobody is asking. Refuse even a read of its own
    // conversation.
    if (isMessage(origin) && !(await isOwnWords(this.#environment.client, this.#identity.botId, origin, call.signal))) {
      call.requester = undefined;
      throw denial("unknown_requester");
    }
    const text = call.origin ? formatTarget(call.origin) : origin;
    const spelling = typeof text === "string" ? readSpelling(text) : undefined;
    // Refuse an origin that cannot be parsed. It might be a group, and we could not check who would see the answer.
    if (!spelling) {
      throw invalid(
        "origin 必须是提问所在的会话，如 user:<用户ID> 或 group:<群ID>",
        "origin must be the conversation that the question came from, such as user:<uid> or group:<group id>.",
      );
    }
    if (call.origin?.channel_type === ChannelType.DM) return;
    call.origin = await this.#groups.settle(spelling).catch((error: unknown) => {
      if (!call.origin) throw error;
      return call.origin;
    });
  }

  async #refuse<Code extends string>(call: Call | undefined, error: unknown): Promise<Failure<FailureCode | Code>> {
    const { locale, timeoutMs, enabled } = this.#options;
    const { code, phrase } = this.#refusalFor<Code>(error);
    // An argument error repeats the argument, which may hold message text. Keep it out of the audit log.
    const reason = code === "invalid_argument" ? undefined : phrase[locale];
    const recording = call?.recordDenial(code, reason).catch((cause) => this.#report(cause));
    await withDeadline(timeoutMs, [this.#environment.signal], async () => recording).catch((cause) =>
      this.#report(cause),
    );
    const tellsKind = code === "not_member" || code === "foreign_dm" || (code === "disabled" && enabled);
    const hint = error instanceof HintedRefusal ? error.hint[locale] : "";
    if (call?.isTargetBare && tellsKind) return { ok: false, code: "not_member", error: NOT_YOURS[locale] + hint };
    return { ok: false, code, error: phrase[locale] + hint };
  }

  #refusalFor<Code extends string>(error: unknown): Refusal<FailureCode | Code> {
    if (error instanceof Refusal) return error;
    if (hasErrorCode(error, "not_group_member")) return new Refusal("not_member", DENIALS.not_member);
    this.#report(error);
    return new Refusal("unavailable", unavailableBecause(error));
  }

  #report(error: unknown): void {
    try {
      this.#environment.onError(error);
    } catch {
      // A broken logger has nowhere to be reported, and must not turn a refusal into an exception.
    }
  }

  /**
   * Writes the file first and calls the callback second. If the file fails, the call is refused, and the callback must
   * not already have logged it as allowed.
   */
  async #record({ origin, ownerPrivilege, ...fields }: Omit<AuditRecord, "account">): Promise<void> {
    const record = { ...fields, account: this.#options.accountId, origin, ownerPrivilege };
    try {
      this.#log?.write(record);
    } catch (error) {
      if (record.result === "allowed") throw error;
      this.#environment.onError(error);
    }
    await this.#options.audit?.(record);
  }
}
