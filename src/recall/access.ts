import type { Membership } from "./membership.ts";
import type { OptOuts } from "./opt-outs.ts";
import { unavailableBecause } from "./phrases.ts";
import { type Allow, decide, type Decision, type Facts, groupOf, isSameChannel, type Question } from "./policy.ts";
import { denial, Refusal } from "./result.ts";
import type { Roster } from "./roster.ts";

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
  /** Why a member list was unavailable. */
  failure?: unknown;
}

export type Grant = Check & { decision: Allow };

/** Fetches the facts that the policy asks for, anew for every call. */
export class Access {
  readonly #membership: Membership;
  readonly #optOuts: OptOuts;
  readonly #onError: (error: unknown) => void;

  constructor(membership: Membership, optOuts: OptOuts, onError: (error: unknown) => void) {
    this.#membership = membership;
    this.#optOuts = optOuts;
    this.#onError = onError;
  }

  /** Whether the cache expects an allow. It decides only what may be fetched early. */
  expectsAllow(question: Question): boolean {
    const [groupNo, originNo] = [groupOf(question.target), groupOf(question.origin)];
    const facts: Facts = {
      roster: groupNo === undefined ? undefined : this.#membership.cached(groupNo),
      originRoster: originNo === undefined ? undefined : this.#membership.cached(originNo),
    };
    const step = decide(question, facts);
    if (step.verdict !== "need" || step.fact !== "optedOut") return step.verdict === "allow";
    return decide(question, { ...facts, optedOut: this.#optOuts.lastKnown(groupNo ?? "") }).verdict === "allow";
  }

  async check(question: Question): Promise<Check> {
    const [groupNo = "", originNo] = [groupOf(question.target), groupOf(question.origin)];
    const found: Omit<Check, "decision"> = { facts: {}, checkedAt: Infinity };
    const rosterOf = async (no: string): Promise<Roster> => {
      try {
        const { value, sentAt } = await this.#membership.fresh(no);
        found.checkedAt = Math.min(found.checkedAt, sentAt);
        return value;
      } catch (error) {
        this.#onError(error);
        found.failure = error;
        return "unavailable";
      }
    };
    let optedOut: Promise<boolean> | undefined;
    let originRoster: Promise<Roster> | undefined;
    for (;;) {
      const step = decide(question, found.facts);
      if (step.verdict !== "need") return { ...found, decision: step };
      if (step.fact === "roster") {
        // What the later rows need is fetched side by side, but a refusal does not wait for it.
        if (!isSameChannel(question.origin, question.target)) {
          optedOut = this.#optOuts.fresh(groupNo);
          optedOut.catch(() => undefined);
          if (question.rules.audience === "everyone" && originNo !== undefined) originRoster = rosterOf(originNo);
        }
        found.facts.roster = await rosterOf(groupNo);
      } else if (step.fact === "optedOut") {
        found.facts.optedOut = await (optedOut ?? this.#optOuts.fresh(groupNo));
      } else {
        found.facts.originRoster = await (originRoster ?? rosterOf(originNo ?? ""));
      }
    }
  }

  /** Like `check`, but a denial throws its `Refusal`. */
  async require(question: Question): Promise<Grant> {
    const { decision, ...check } = await this.check(question);
    if (decision.verdict === "allow") return { ...check, decision };
    throw decision.code === "unavailable"
      ? new Refusal("unavailable", unavailableBecause(check.failure))
      : denial(decision.code);
  }

  /** An old list never covers new messages: asks again if they arrived, at `fetchedAt`, long after it. */
  async covering(question: Question, grant: Grant, fetchedAt: number): Promise<Grant> {
    return isCovered(grant.checkedAt, fetchedAt) ? grant : this.require(question);
  }
}
