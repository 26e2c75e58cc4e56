import { type Channel, ChannelType, groupOf, isSameChannel, isWebhook, rootOf } from "../client/target.ts";
import { activeMember, audienceIn, type Member, type Members, type Roster } from "../directory/roster.ts";
import { type Rules, rulesForGroup } from "./rules.ts";

/** The requester that stands for whoever runs the bot. It is a symbol, so no JSON from a model can spell it. */
export const OPERATOR: unique symbol = Symbol.for("dmwork-bot.operator");

export type Requester = string | typeof OPERATOR;

export type DenialCode =
  | "invalid_target"
  | "unknown_requester"
  | "disabled"
  | "foreign_dm"
  | "unavailable"
  | "not_member"
  | "opted_out"
  | "audience";

export interface Question {
  requester: Requester | undefined;
  /** The conversation that the question came from, and where the answer will be shown. */
  origin: Channel | undefined;
  target: Channel | undefined;
  ownerUid: string | undefined;
  botId?: string | undefined;
  /** The DMs and groups, as targets, that the requester has agreed to have quoted in this group. */
  agreed?: Pick<ReadonlySet<string>, "has"> | undefined;
  rules: Rules;
}

/** What only the server knows. `decide` asks for each one as it needs it. */
export interface Facts {
  roster?: Roster | undefined;
  optedOut?: boolean | undefined;
  originRoster?: Roster | undefined;
  /** Whether the requester is in the target group's space. */
  inSpace?: boolean | "unavailable" | undefined;
  /** The same for everyone who will see the answer. */
  audienceInSpace?: boolean | "unavailable" | undefined;
  /** When the newest of the viewers really joined, in seconds. The member list's own time can be hours off. */
  joinedAt?: number | "unavailable" | undefined;
}

export interface Allow {
  verdict: "allow";
  row: number;
  current: boolean;
  ownerPrivilege: boolean;
  /** A message that is addressed to some members only is shown if it names all of these, and never if there are none. */
  viewers: readonly string[];
  /** Messages from before this time, in seconds, are hidden. */
  notBefore: number;
}

export interface Deny {
  verdict: "deny";
  row: number;
  code: DenialCode;
}

export type Decision = Allow | Deny;

export function isOwnerAtHome({ requester, origin, ownerUid }: Omit<Question, "target" | "rules">): boolean {
  return (
    !!ownerUid && requester === ownerUid && origin?.channel_type === ChannelType.DM && origin.channel_id === ownerUid
  );
}

/** A fact that `decide` still lacks. `about` names the members that it concerns. */
export interface Need {
  verdict: "need";
  fact: keyof Facts;
  about: readonly Member[];
}

type Step = Decision | Need;

/** Under `requireSpace` each person costs a request, so a larger audience is refused instead of checked. */
export const MAX_CHECKED_AUDIENCE = 50;

const deny = (row: number, code: DenialCode): Deny => ({ verdict: "deny", row, code });
const need = (fact: keyof Facts, about: readonly Member[] = []): Need => ({ verdict: "need", fact, about });

function allow(row: number, viewers: readonly string[], ownerPrivilege = false): Allow {
  return { verdict: "allow", row, current: row === 2, ownerPrivilege, viewers, notBefore: 0 };
}

/** `sinceJoin`: nothing from before the last of these members joined. An unknown join time hides everything. */
function fromJoining(allowed: Allow, joiners: readonly Member[], { joinedAt }: Facts): Step {
  let newest: Member | undefined;
  for (const member of joiners) {
    if (member.joinedAt === undefined) return deny(8, "unavailable");
    if (member.joinedAt > (newest?.joinedAt ?? 0)) newest = member;
  }
  if (!newest) return allowed;
  if (joinedAt === undefined) return need("joinedAt", [newest]);
  return joinedAt === "unavailable" ? deny(8, "unavailable") : { ...allowed, notBefore: joinedAt };
}

/** Whether the person counts as a member. Under `requireSpace`, someone who has left the group's space does not. */
function standingOf(members: Members, person: string, rules: Rules, { inSpace }: Facts): boolean | Step {
  const member = activeMember(members, person);
  if (!member || !rules.requireSpace) return member !== undefined;
  if (inSpace === undefined) return need("inSpace", [member]);
  return inSpace === "unavailable" ? deny(8, "unavailable") : inSpace;
}

/** `audience: "everyone"`: in a group, all who are there must be able to read the source too, unless the requester has agreed to it. */
function forAudience(
  allowed: Allow,
  { origin, target, rules, botId, agreed }: Question,
  facts: Facts,
  mayRead: (uid: string) => boolean,
): Step {
  if (rules.audience !== "everyone" || groupOf(origin) === undefined) return allowed;
  if (target && agreed?.has(rootOf(target))) return allowed;
  if (facts.originRoster === undefined) return need("originRoster");
  if (typeof facts.originRoster === "string") return deny(8, "unavailable");
  const people = audienceIn(facts.originRoster, botId).map((member) => member.uid);
  if (!people.every(mayRead)) return deny(allowed.row, "audience");
  return { ...allowed, viewers: [...new Set([...allowed.viewers, ...people])] };
}

/** Row 2 in a group. A question proves that its sender was a member when it was written, not that they still are. */
function inCurrentGroup(
  { requester, rules, botId }: Question,
  person: string | undefined,
  sinceJoin: boolean,
  facts: Facts,
): Step {
  const { roster } = facts;
  const asker = person === undefined || isWebhook(person) ? undefined : person;
  if (asker === undefined && (!sinceJoin || requester === OPERATOR)) return allow(2, []);
  if (roster === undefined) return need("roster");
  if (roster === "unavailable") return deny(8, "unavailable");
  if (roster === "absent") return deny(9, "not_member");
  // With no person behind it, the answer is for the whole group.
  if (asker === undefined) return fromJoining(allow(2, []), audienceIn(roster, botId), facts);

  const standing = standingOf(roster, asker, rules, facts);
  if (standing !== true) return standing || deny(9, "not_member");
  const viewers = audienceIn(roster, botId).filter(({ uid }) => uid === asker || rules.audience === "everyone");
  const allowed = allow(
    2,
    viewers.map(({ uid }) => uid),
  );
  return sinceJoin ? fromJoining(allowed, viewers, facts) : allowed;
}

/** Rows 8 to 11. */
function inOtherGroup(question: Question, person: string, sinceJoin: boolean, facts: Facts): Step {
  const { rules } = question;
  const { roster, optedOut, audienceInSpace } = facts;
  if (roster === undefined) return need("roster");
  if (roster === "unavailable") return deny(8, "unavailable");
  if (roster === "absent") return deny(9, "not_member");
  const isMember = standingOf(roster, person, rules, facts);
  if (typeof isMember === "object") return isMember;
  const ownerMay = isOwnerAtHome(question) && rules.ownerAccess !== "none";
  if (!isMember && !ownerMay) return deny(9, "not_member");
  if (optedOut === undefined) return need("optedOut");
  if (optedOut) return deny(10, "opted_out");
  if (!isMember) return allow(9, [person], true);

  const step = forAudience(allow(11, [person]), question, facts, (uid) => activeMember(roster, uid) !== undefined);
  if (step.verdict !== "allow") return step;
  const viewers = step.viewers.flatMap((uid) => roster.get(uid) ?? []);
  if (rules.requireSpace && viewers.length > 1) {
    if (viewers.length > MAX_CHECKED_AUDIENCE || audienceInSpace === false) return deny(11, "audience");
    if (audienceInSpace === undefined) return need("audienceInSpace", viewers);
    if (audienceInSpace === "unavailable") return deny(8, "unavailable");
  }
  return sinceJoin ? fromJoining(step, viewers, facts) : step;
}

/**
 * The permission matrix: the first row that matches wins. docs/access.md has the table, with the same numbers.
 * It does no I/O. Where it lacks a fact it names it, and the caller fetches that and asks again.
 */
export function decide(question: Question, facts: Facts): Step {
  const { requester, origin, target, rules } = question;
  if (!target) return deny(1, "invalid_target");
  const person = typeof requester === "string" && requester !== "" ? requester : undefined;
  const groupNo = groupOf(target);
  const group = groupNo === undefined ? undefined : rulesForGroup(rules, groupNo);

  if (isSameChannel(origin, target)) {
    return group
      ? inCurrentGroup(question, person, group.sinceJoin, facts)
      : allow(2, person === undefined ? [] : [person]);
  }
  if (requester === OPERATOR) return allow(3, []);
  if (person === undefined) return deny(4, "unknown_requester");
  if (!rules.enabled || group?.enabled === false) return deny(5, "disabled");
  if (group) return inOtherGroup(question, person, group.sinceJoin, facts);
  if (target.channel_id === person) return forAudience(allow(6, [person]), question, facts, (uid) => uid === person);
  return isOwnerAtHome(question) && rules.ownerAccess === "all" ? allow(7, [person], true) : deny(7, "foreign_dm");
}
