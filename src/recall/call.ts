import { describeError, DmworkError, hasErrorCode } from "../client/errors.ts";
import { isOwnWords } from "../client/authorship.ts";
import type { Message } from "../client/message.ts";
import { type Channel, ChannelType, formatTarget, readSpelling, readTarget, type Target } from "../client/target.ts";
import { clip } from "../client/text.ts";
import type { AuditRecord } from "./audit.ts";
import type { RecallContext } from "./context.ts";
import { withDeadline } from "./deadline.ts";
import { DENIALS, NOT_YOURS, unavailableBecause } from "./phrases.ts";
import { isSameChannel, OPERATOR, type Question, type Requester } from "./policy.ts";
import { denial, type FailureCode, Refusal, type Result } from "./result.ts";
import { DEFAULT_RESULT_SIZE } from "./wrapper.ts";

/** Who asks, and where. Both must come from the chat platform, never from a model's arguments. */
export interface Asker {
  /** The uid of the person who asked, or `OPERATOR`. */
  requester?: Requester | undefined;
  /** The conversation that the question came from: a target, or the message itself. */
  origin?: Target | undefined;
}

export interface RecallCallOptions {
  /** Ends the call with `unavailable`. */
  signal?: AbortSignal | undefined;
  /** The most that the result's JSON may take, counting four for a character outside ASCII. Default 60,000. */
  maxResultSize?: number | undefined;
  /** The messages that ask the question, which a search would always find. Default: `origin`, if that is a message. */
  questionIds?: readonly string[] | undefined;
}

function isMessage(origin: Target | undefined): origin is Message {
  return origin instanceof Object && "payload" in origin && origin.payload instanceof Object;
}

/** One request on its way to one result and one audit record. */
export class Call {
  readonly context: RecallContext;
  requester: Requester | undefined;
  readonly maxResultSize: number;
  readonly questionIds: readonly unknown[];
  origin: Channel | undefined;
  target: Channel | undefined;
  /** For the audit record. */
  ownerPrivilege = false;
  count: number | undefined;
  /** Audits the call even in the current conversation. */
  alwaysAudit = false;
  /** The target did not say whether it is a person or a group, so a refusal must not say either. */
  isTargetBare = false;
  readonly #action: string;

  readonly #originText: Target | undefined;
  readonly #signal: AbortSignal | undefined;
  /** The writing of this call's allow, once it has begun. */
  #allow: Promise<void> | undefined;
  #allowFailed = false;
  #isRefused = false;

  constructor(context: RecallContext, action: string, { requester, origin }: Asker, options: RecallCallOptions = {}) {
    this.context = context;
    this.#action = action;
    this.#signal = options.signal;
    this.maxResultSize = options.maxResultSize ?? DEFAULT_RESULT_SIZE;
    this.questionIds =
      options.questionIds ?? (origin instanceof Object && "message_id" in origin ? [origin.message_id] : []);
    const isNamed = requester === OPERATOR || (typeof requester === "string" && requester.trim() !== "");
    this.requester = isNamed ? requester : undefined;
    this.#originText = origin ?? undefined;
    this.origin = origin ? readTarget(origin) : undefined;
  }

  /** The requester's uid, if the requester is a person. */
  get person(): string | undefined {
    return typeof this.requester === "string" ? this.requester : undefined;
  }

  question(target: Channel | undefined = this.target): Question {
    const { ownerUid, settings } = this.context;
    return { requester: this.requester, origin: this.origin, target, ownerUid, rules: settings };
  }

  /** Reads the request's target, as the server spells it. Row 1 of the matrix refuses anything else. */
  async aimAt(target: unknown): Promise<Channel> {
    const spelling = typeof target === "string" ? readSpelling(target) : undefined;
    if (!spelling) throw denial("invalid_target");
    this.isTargetBare = spelling.type === undefined;
    // Until the group list has answered, so that a failure is audited with its target.
    this.target = spelling.type && { channel_id: spelling.id, channel_type: spelling.type };
    if (this.target && isSameChannel(this.origin, this.target)) return this.target;
    this.target = await this.context.membership.groups.settle(spelling);
    return this.target;
  }

  /**
   * Writes the record of an allow now, and throws if it cannot. `run` does that before it returns anything; work that
   * changes something calls this first, because a change cannot be taken back.
   */
  async recordAllow(): Promise<void> {
    // Work can outlive its time limit, and must not then act on a call that was recorded as denied.
    if (this.#isRefused) throw denial("unavailable");
    this.#allow ??= this.#record({ result: "allowed", code: "allowed", count: this.count }).catch((cause: unknown) => {
      this.#allowFailed = true;
      const message = `The audit record could not be written: ${describeError(cause)}`;
      throw new DmworkError("audit_failed", message, { cause });
    });
    return this.#allow;
  }

  /** Runs the work under the time limit, and turns whatever happens into a result. It never throws. */
  async run<Data, Code extends string = never>(
    work: (signal: AbortSignal) => Promise<Data>,
  ): Promise<Result<Data, FailureCode | Code>> {
    const { settings, signal } = this.context;
    try {
      const data = await withDeadline(settings.timeoutMs, [signal, this.#signal], async (limit) => {
        limit.throwIfAborted();
        if (await this.#isImpersonated(limit)) {
          this.requester = undefined;
          throw denial("unknown_requester");
        }
        await this.#settleOrigin();
        const answer = await work(limit);
        limit.throwIfAborted();
        await this.recordAllow();
        return answer;
      });
      return { ok: true, data };
    } catch (error) {
      this.#isRefused = true;
      const { code, phrase } = this.#refusalFor<Code>(error);
      // A complaint about an argument repeats it, and an argument may hold anything.
      const reason = code === "invalid_argument" ? undefined : phrase[settings.locale];
      if (!this.#allow || this.#allowFailed) {
        const recording = this.#record({ result: "denied", code, reason }).catch((cause) => this.#report(cause));
        await withDeadline(settings.timeoutMs, [signal], () => recording).catch((cause) => this.#report(cause));
      }
      const tellsKind = code === "not_member" || code === "foreign_dm" || (code === "disabled" && settings.enabled);
      if (this.isTargetBare && tellsKind) return { ok: false, code: "not_member", error: NOT_YOURS[settings.locale] };
      return { ok: false, code, error: phrase[settings.locale] };
    }
  }

  /** A question that its sender did not write may not even read its own conversation. */
  async #isImpersonated(signal: AbortSignal): Promise<boolean> {
    const { client, botId } = this.context;
    return isMessage(this.#originText) && !(await isOwnWords(client, botId, this.#originText, signal));
  }

  #report(error: unknown): void {
    try {
      this.context.onError(error);
    } catch {
      // A broken logger has nowhere to be reported, and must not turn a refusal into an exception.
    }
  }

  /** An origin that cannot be read might be a group, whose audience would then go unchecked. */
  async #settleOrigin(): Promise<void> {
    if (!this.#originText) return;
    const text = this.origin ? formatTarget(this.origin) : this.#originText;
    const spelling = typeof text === "string" ? readSpelling(text) : undefined;
    if (!spelling) {
      throw new Refusal("invalid_argument", {
        zh: "origin 必须是提问所在的会话，如 user:<用户ID> 或 group:<群ID>",
        en: "origin must be the conversation that the question came from, such as user:<uid> or group:<group id>.",
      });
    }
    if (this.origin?.channel_type === ChannelType.DM) return;
    this.origin = await this.context.membership.groups.settle(spelling).catch((error: unknown) => {
      if (!this.origin) throw error;
      return this.origin;
    });
  }

  #refusalFor<Code extends string>(error: unknown): Refusal<FailureCode | Code> {
    if (error instanceof Refusal) return error;
    if (hasErrorCode(error, "not_group_member")) return new Refusal("not_member", DENIALS.not_member);
    this.#report(error);
    return new Refusal("unavailable", unavailableBecause(error));
  }

  async #record(outcome: Pick<AuditRecord, "result" | "code" | "reason" | "count">): Promise<void> {
    // In the current conversation only a refusal of the asker is worth a record.
    const isRoutine = outcome.code !== "not_member" && outcome.code !== "unknown_requester";
    if (isRoutine && !this.alwaysAudit && isSameChannel(this.origin, this.target)) return;
    await this.context.audit({
      v: 1,
      ts: new Date().toISOString(),
      action: this.#action,
      requester: this.requester === OPERATOR ? "(operator)" : clip(this.person ?? "(unknown)", 128),
      target: this.target?.channel_id ?? "",
      channelType: this.target?.channel_type ?? 0,
      ...outcome,
      account: this.context.settings.accountId,
      origin: this.origin ? formatTarget(this.origin) : "",
      ownerPrivilege: this.ownerPrivilege,
    });
  }
}
