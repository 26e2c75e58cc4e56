import type { Message } from "../client/message.ts";
import { type Channel, groupOf, isSameChannel, readSpelling, readTarget } from "../client/target.ts";
import { Directory } from "../directory/directory.ts";
import type { BotIdentity, Environment } from "../directory/environment.ts";
import { activeMember, type Member, type Members, type Roster } from "../directory/roster.ts";
import { Call } from "./call.ts";
import { Cleared } from "./cleared.ts";
import { OptOuts } from "./opt-outs.ts";
import { unavailableBecause } from "./phrases.ts";
import { type Allow, decide, type Decision, type Facts, type Need, type Question } from "./policy.ts";
import { MessageLookup } from "./message-lookup.ts";
import { denial, Refusal } from "./result.ts";
import { Revoked } from "./revoked.ts";
import type { Rules } from "./rules.ts";
import { type Filter, Visibility } from "./visibility.ts";

/**
 * Messages may be fetched this long after the member list that allows them. Any later, and the asker might have left in
 * between, so the list is fetched again.
 */
const COVERED_MS = 1000;

/** Whether a member list that was asked for at `checkedAt` still covers what arrived at `fetchedAt`. */
export function isCovered(checkedAt: number, fetchedAt: number): boolean {
  return fetchedAt - checkedAt <= COVERED_MS;
}

export interface Check {
  decision: Decision;
  facts: Facts;
  /** When the oldest member list behind the decision was asked for. Infinity if it needed none. */
  checkedAt: number;
  /** Why a fact was unavailable. */
  failure?: unknown;
}

export type Permit = Check & { decision: Allow };

/** A permit to read messages, with the filter that each of them must pass. */
export type Grant = Permit & { shows: Filter };

export interface AccessOptions {
  rules: Rules;
  identity: BotIdentity;
  stateDir: string | undefined;
}

/** Usually a `Call`. Only a call can put a question to its asker. */
export type Reader = Pick<Question, "requester" | "origin" | "agreed"> & Partial<Pick<Call, "requireYes">>;

/** Decides who may read what. It fetches the facts that the policy asks for, anew for every call. */
export class Access {
  readonly rules: Rules;
  readonly identity: BotIdentity;
  readonly optOuts: OptOuts;
  readonly revoked: Revoked;
  readonly cleared: Cleared;
  readonly visibility: Visibility;
  readonly messageLookup: MessageLookup;
  readonly #environment: Environment;
  readonly #directory: Directory;

  constructor(environment: Environment, directory: Directory, { rules, identity, stateDir }: AccessOptions) {
    this.#environment = environment;
    this.#directory = directory;
    this.rules = rules;
    this.identity = identity;
    this.optOuts = new OptOuts(environment, stateDir);
    this.revoked = new Revoked(environment, directory.members, { identity, stateDir });
    this.cleared = new Cleared(environment, directory.members, stateDir);
    this.visibility = new Visibility(this.revoked, this.cleared);
    this.messageLookup = new MessageLookup(environment, identity, this.revoked);
  }

  question({ requester, origin, agreed }: Reader, target: Channel | undefined): Question {
    const { ownerUid, botId } = this.identity;
    return { requester, origin, target, agreed, ownerUid, botId, rules: this.rules };
  }

  /** Points a call at its target, as the server spells that. Row 1 of the matrix refuses what is no target. */
  async setTarget(call: Call, target: unknown): Promise<Channel> {
    const spelling = typeof target === "string" ? readSpelling(target) : undefined;
    if (!spelling) throw denial("invalid_target");
    call.isTargetBare = spelling.type === undefined;
    // Set the target as it was written, so that the audit record names it even if the group list cannot be fetched.
    call.target = spelling.type && { channel_id: spelling.id, channel_type: spelling.type };
    if (call.target && isSameChannel(call.origin, call.target)) return call.target;
    call.target = await this.#directory.groups.settle(spelling);
    return call.target;
  }

  /**
   * Whether the cached member lists suggest that the read will be allowed. This only lets history be fetched early, and
   * never allows anything.
   */
  expectsAllow(asker: Reader, target: Channel): boolean {
    const question = this.question(asker, target);
    const { members: membership } = this.#directory;
    const [groupNo, originNo] = [groupOf(question.target), groupOf(question.origin)];
    if (isSameChannel(question.origin, question.target)) return true;
    const facts: Facts = {
      roster: groupNo === undefined ? undefined : membership.cached(groupNo),
      originRoster: originNo === undefined ? undefined : membership.cached(originNo),
      inSpace: true,
      audienceInSpace: true,
      joinedAt: 0,
    };
    const step = decide(question, facts);
    if (step.verdict !== "need" || step.fact !== "optedOut") return step.verdict === "allow";
    return decide(question, { ...facts, optedOut: this.optOuts.lastKnown(groupNo ?? "") }).verdict === "allow";
  }

  async check(asker: Reader, target: Channel | undefined): Promise<Check> {
    const question = this.question(asker, target);
    const { members: membership, spaces, joinTimes } = this.#directory;
    const { signal, onError } = this.#environment;
    const { optOuts } = this;
    const [groupNo = "", originNo] = [groupOf(question.target), groupOf(question.origin)];
    const found: Omit<Check, "decision"> = { facts: {}, checkedAt: Infinity };
    const { facts } = found;
    const failed = (error: unknown): "unavailable" => {
      onError(error);
      found.failure = error;
      return "unavailable";
    };
    const rosterOf = (no: string): Promise<Roster> =>
      membership.fresh(no).then(({ value, sentAt }) => {
        found.checkedAt = Math.min(found.checkedAt, sentAt);
        return value;
      }, failed);
    let optedOut: Promise<boolean> | undefined;
    let originRoster: Promise<Roster> | undefined;

    const fetch = async ({ fact, about }: Need): Promise<Facts> => {
      const [member] = about;
      switch (fact) {
        case "roster":
          // Start all the requests that the policy may need at once. A refusal still returns as soon as it is known.
          if (!isSameChannel(question.origin, question.target)) {
            optedOut = optOuts.fresh(groupNo);
            optedOut.catch(() => undefined);
            if (question.rules.audience === "everyone" && originNo !== undefined) originRoster = rosterOf(originNo);
          }
          return { roster: await rosterOf(groupNo) };
        case "optedOut":
          return { optedOut: await (optedOut ?? optOuts.fresh(groupNo)) };
        case "originRoster":
          return { originRoster: await (originRoster ?? rosterOf(originNo ?? "")) };
        case "inSpace":
        case "audienceInSpace":
          return { [fact]: await spaces.ofGroupHolds(groupNo, about, signal).catch(failed) };
        case "joinedAt":
          if (!member || typeof facts.roster !== "object") return { joinedAt: "unavailable" };
          return { joinedAt: await joinTimes.of(groupNo, member, facts.roster).catch(failed) };
      }
    };
    for (;;) {
      const step = decide(question, facts);
      if (step.verdict !== "need") return { ...found, decision: step };
      Object.assign(facts, await fetch(step));
    }
  }

  /** Like `check`, but a denial throws its `Refusal`. For what is not messages, such as a member list. */
  async permit(asker: Reader, target: Channel | undefined): Promise<Permit> {
    const { decision, ...check } = await this.check(asker, target);
    if (decision.verdict === "allow") return { ...check, decision };
    if (decision.code === "audience" && target) asker.requireYes?.({ kind: "read", places: [target] });
    throw decision.code === "unavailable"
      ? new Refusal("unavailable", unavailableBecause(check.failure))
      : denial(decision.code);
  }

  /** Like `permit`, with the filter for the target's messages. */
  async require(asker: Reader, target: Channel): Promise<Grant> {
    const permit = await this.permit(asker, target);
    return { ...permit, shows: await this.visibility.filterFor(target, permit.decision) };
  }

  /** A person's entry in a fresh member list, for sending and changing. Under `requireSpace` it needs the space too. */
  async seatOf(person: string, groupNo: string, fetched?: Members): Promise<Member | undefined> {
    const { members, spaces } = this.#directory;
    const member = activeMember(fetched ?? (await members.fresh(groupNo)).value, person);
    if (!member || !this.rules.requireSpace) return member;
    return (await spaces.ofGroupHolds(groupNo, [member], this.#environment.signal)) ? member : undefined;
  }

  /** Learns from a live message. Any member can imitate an event, so none grants anything. */
  async observe(message: Message): Promise<void> {
    const groupNo = groupOf(readTarget(message));
    const changesMd = groupNo !== undefined && message.payload.event?.type.startsWith("group_md_");
    // Fetch GROUP.md now. If it cannot be fetched during a later read, the new opt-out is then already known.
    await Promise.all([
      this.revoked.observe(message),
      this.cleared.observe(message),
      changesMd && this.optOuts.fresh(groupNo),
    ]);
  }

  /** Saves the entries that could not be written earlier. */
  close(): void {
    for (const list of [this.revoked, this.cleared, this.optOuts]) list.close();
  }
}
