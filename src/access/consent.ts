import { type Channel, groupOf, rootOf } from "../client/target.ts";
import { Refusal } from "./result.ts";
import type { Phrase } from "./phrases.ts";

// Text reaches people who could not have read it only with the asker's yes. What a session has seen cannot be known in
// full, so the rule looks only at where a step leads.

/** One part of a proposal that a model wrote. */
export interface Detail {
  label: Phrase;
  text: string;
}

/** A step that may need the asker's yes, with all that she must see to decide. */
export interface Proposal {
  /** `read` is for this turn, and `schedule` for each run of a schedule. */
  kind: "read" | "schedule" | "send" | "change";
  /** For a change: the management action. */
  action?: string;
  /** The conversations to read, or the one to send to or to change. */
  places: Channel[];
  /** The uids of those who are added, removed or mentioned. */
  people?: string[];
  details?: Detail[];
}

/** A call's way to the person whose turn it is. A call without one, such as the operator's, asks nobody. */
export interface Consent {
  confirmsActions: boolean;
  /** Whether she can agree to a source that not everyone in the group may read. */
  confirmsSources: boolean;
  /** The DMs and groups, as targets, that she has agreed to. */
  readonly sources: ReadonlySet<string>;
  /** Set once no further question will be put to her. */
  readonly refusal: Refusal<string> | undefined;
  /** Resolves after her yes, and otherwise throws a `Refusal`. */
  ask(proposal: Proposal, signal: AbortSignal | undefined): Promise<void>;
}

const HARMLESS_CHANGES = new Set(["create-thread", "join-thread", "leave-thread"]);

interface Asking {
  person: string | undefined;
  origin: Channel | undefined;
}

function isHere(place: Channel, { origin }: Asking): boolean {
  return origin !== undefined && rootOf(place) === rootOf(origin);
}

/** Whether a send stays with the asker: in the group where she asks, its threads, or her own DM. */
export function isHereOrOwnDm(place: Channel, asking: Asking): boolean {
  return isHere(place, asking) || (groupOf(place) === undefined && place.channel_id === asking.person);
}

export function needsYes(
  { kind, action = "", places }: Proposal,
  asking: Asking,
  { confirmsActions, confirmsSources }: Pick<Consent, "confirmsActions" | "confirmsSources">,
): boolean {
  if (asking.person === undefined) return false;
  const isAllHere = places.every((place) => isHere(place, asking));
  switch (kind) {
    case "read":
    case "schedule":
      return confirmsSources && !isAllHere;
    case "send":
      return confirmsActions && !places.every((place) => isHereOrOwnDm(place, asking));
    case "change":
      return confirmsActions && !(HARMLESS_CHANGES.has(action) && isAllHere);
  }
}

/** Ends a call that needs a yes. The asker's time is not the call's, so it is run anew, with fresh checks, after she has given it. */
export class Unconfirmed extends Refusal<"not_confirmed"> {
  readonly proposal: Proposal;

  constructor(proposal: Proposal) {
    // The asker sees this only if the second run comes to another proposal than the one that she agreed to.
    super("not_confirmed", {
      zh: "确认期间目标或内容发生了变化，因此没有执行",
      en: "The place or the content changed while the asker was deciding, so nothing was done.",
    });
    this.proposal = proposal;
  }
}
