import type { JoinTimes } from "./join-times.ts";
import type { Membership } from "./membership.ts";
import type { OptOuts } from "./opt-outs.ts";
import { unavailableBecause } from "./phrases.ts";
import {
  type Allow,
  decide,
  type Decision,
  type Facts,
  groupOf,
  isSameChannel,
  type Need,
  type Question,
} from "./policy.ts";
import { denial, Refusal } from "./result.ts";
import { activeMember, type Member, type Members, type Roster } from "./roster.ts";
import type { Rules } from "./settings.ts";
import type { Spaces } from "./spaces.ts";
import type { Filter, Visibility } from "./visibility.ts";

/** How much newer than the member list a message may be. */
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

export interface AccessParts {
  membership: Membership;
  spaces: Spaces;
  joinTimes: JoinTimes;
  optOuts: OptOuts;
  visibility: Visibility;
  signal: AbortSignal;
  onError: (error: unknown) => void;
}

/** Fetches the facts that the policy asks for, anew for every call. */
export class Access {
  readonly #parts: AccessParts;

  constructor(parts: AccessParts) {
    this.#parts = parts;
  }

  /** Whether the cache expects an allow. It decides only what may be fetched early. */
  expectsAllow(question: Question): boolean {
    const { membership, optOuts } = this.#parts;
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
    return decide(question, { ...facts, optedOut: optOuts.lastKnown(groupNo ?? "") }).verdict === "allow";
  }

  async check(question: Question): Promise<Check> {
    const { membership, spaces, joinTimes, optOuts, signal, onError } = this.#parts;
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
          // What the later rows need is fetched side by side, but a refusal does not wait for it.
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
  async permit(question: Question): Promise<Permit> {
    const { decision, ...check } = await this.check(question);
    if (decision.verdict === "allow") return { ...check, decision };
    throw decision.code === "unavailable"
      ? new Refusal("unavailable", unavailableBecause(check.failure))
      : denial(decision.code);
  }

  /** Like `permit`, with the filter for the target's messages. */
  async require(question: Question): Promise<Grant> {
    const permit = await this.permit(question);
    if (!question.target) throw denial("invalid_target");
    return { ...permit, shows: await this.#parts.visibility.filterFor(question.target, permit.decision) };
  }

  /** An old list never covers new messages: asks again if they arrived, at `fetchedAt`, long after it. */
  async covering(question: Question, grant: Grant, fetchedAt: number): Promise<Grant> {
    return isCovered(grant.checkedAt, fetchedAt) ? grant : this.require(question);
  }

  /** A person's entry in a fresh member list, for sending and changing. Under `requireSpace` it needs the space too. */
  async seatOf(person: string, groupNo: string, members: Members, rules: Rules): Promise<Member | undefined> {
    const { spaces, signal } = this.#parts;
    const member = activeMember(members, person);
    return member && (!rules.requireSpace || (await spaces.ofGroupHolds(groupNo, [member], signal)))
      ? member
      : undefined;
  }
}
