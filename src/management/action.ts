import type { Call } from "../access/call.ts";
import { Access, isCovered } from "../access/check.ts";
import type { Proposal } from "../access/consent.ts";
import { isOwnerAtHome, OPERATOR } from "../access/policy.ts";
import { denial } from "../access/result.ts";
import { rulesForGroup } from "../access/rules.ts";
import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import { findThread } from "../client/routes/find-thread.ts";
import type { Schemas } from "../client/transport/operation.ts";
import { groupOf, isSameChannel, splitThread } from "../client/target.ts";
import { Directory } from "../directory/directory.ts";
import type { Members } from "../directory/roster.ts";
import type { Sources } from "../history/sources.ts";
import type { Arguments } from "./arguments.ts";
import { codeOfFailedChange, refusal } from "./refusals.ts";
import { holds, type ManagementAction, type Right, RIGHTS } from "./rights.ts";

export type Details = Record<string, unknown>;
export type Handler = (action: Action) => Promise<Details>;

const DISBANDED = 2;

const SHORTFALLS = {
  thread_creator: "thread_creator_only",
  manager: "manager_only",
  owner: "owner_only",
} as const;

/** One management request, aimed at its group or thread: its authorization, and the one way to change anything. */
export class Action {
  readonly call: Call;
  readonly args: Arguments;
  readonly client: DmworkClient;
  readonly directory: Directory;
  readonly access: Access;
  readonly onError: (error: unknown) => void;
  /** For each request to the server. */
  readonly options: { signal: AbortSignal };
  /** Empty where the action has no group, or no thread. */
  readonly groupNo: string;
  readonly shortId: string;
  /** Whether a change has left and no answer has come. */
  isAwaitingChange = false;
  readonly #name: ManagementAction;
  readonly #right: Right;
  #members: Members | undefined;
  #checkedAt = Infinity;
  #thread: Schemas["Thread"] | undefined;

  constructor({ client, directory, access, onError }: Sources, call: Call, name: ManagementAction, args: Arguments) {
    const { groupNo, shortId = "" } = splitThread(call.target?.channel_id ?? "");
    this.call = call;
    this.args = args;
    this.client = client;
    this.directory = directory;
    this.access = access;
    this.onError = onError;
    this.options = { signal: call.signal };
    this.groupNo = groupNo;
    this.shortId = shortId;
    this.#name = name;
    this.#right = RIGHTS[name];
  }

  /** Whether the answer is about the conversation that it will be shown in. */
  get isAboutHere(): boolean {
    return isSameChannel(this.call.origin, this.call.target);
  }

  /** The group's members, from a list fetched for this request. */
  async members(): Promise<Members> {
    if (this.#members) return this.#members;
    const { value, sentAt } = await this.directory.members.fresh(this.groupNo);
    if (value === "absent") throw denial("not_member");
    this.#checkedAt = Math.min(this.#checkedAt, sentAt);
    this.#members = value;
    return value;
  }

  async thread(): Promise<Schemas["Thread"]> {
    this.#thread ??= await findThread(this.client, this.groupNo, this.shortId, this.options.signal);
    if (!this.#thread) throw refusal("unknown_thread");
    return this.#thread;
  }

  async perform(handler: Handler): Promise<Details> {
    await this.#authorize();
    // The server answers some requests about a thread that does not exist as if it did.
    if (this.#right.scope === "thread") await this.thread();
    const details = await handler(this);
    if (!this.#right.changes) await this.#confirmIfLate();
    return details;
  }

  /**
   * Makes a change. `shown` must hold every value that `send` passes on, since the asker's yes is for just that. The
   * audit record is written first, because a change cannot be taken back if that fails.
   */
  async change<Answer>(shown: Pick<Proposal, "people" | "details">, send: () => Promise<Answer>): Promise<Answer> {
    const { target } = this.call;
    this.call.requireYes({ kind: "change", action: this.#name, places: target ? [target] : [], ...shown });
    await this.#confirmIfLate();
    this.options.signal.throwIfAborted();
    await this.call.recordAllow();
    this.options.signal.throwIfAborted();
    this.isAwaitingChange = true;
    try {
      return await send();
    } catch (error) {
      const code = codeOfFailedChange(error);
      if (code === undefined) throw error;
      this.onError(error);
      const isVague = hasErrorCode(error, "store_failed", "refused");
      throw refusal(isVague && (await this.#isDisbanded()) ? "group_disbanded" : code);
    } finally {
      this.isAwaitingChange = this.options.signal.aborted;
    }
  }

  /** The thread routes report a disbanded group as an internal error. */
  async #isDisbanded(): Promise<boolean> {
    if (this.groupNo === "") return false;
    const group = await this.client.groups.get(this.groupNo, this.options).catch(() => undefined);
    return group?.status === DISBANDED;
  }

  async #confirmIfLate(): Promise<void> {
    if (!isCovered(this.#checkedAt, performance.now())) await this.#authorize();
  }

  async #authorize(): Promise<void> {
    const { call } = this;
    const { scope, needs, changes } = this.#right;
    const { access } = this;
    const { rules: settings } = access;
    if (call.requester === OPERATOR) return;
    if (call.person === undefined) throw denial("unknown_requester");
    [this.#members, this.#checkedAt] = [undefined, Infinity];

    if (scope !== "bot" && !changes) {
      const { decision, facts, checkedAt } = await access.permit(call, call.target);
      call.ownerPrivilege = decision.ownerPrivilege;
      this.#checkedAt = checkedAt;
      if (typeof facts.roster === "object") this.#members = facts.roster;
      if (!decision.current) return;
    } else if (scope === "bot" ? needs === "anyone" : groupOf(call.origin) !== this.groupNo) {
      if (!settings.enabled || (scope !== "bot" && !rulesForGroup(settings, this.groupNo).enabled))
        throw denial("disabled");
    }

    const member = scope === "bot" ? undefined : await access.seatOf(call.person, this.groupNo, await this.members());
    if (scope !== "bot" && !member) throw denial("not_member");
    const threadCreator = needs === "thread_creator" ? (await this.thread()).creator_uid : undefined;
    if (holds(needs, { isOwnerAtHome: isOwnerAtHome(access.question(call, call.target)), member, threadCreator }))
      return;
    throw needs === "anyone" || needs === "member" ? denial("not_member") : refusal(SHORTFALLS[needs]);
  }
}
