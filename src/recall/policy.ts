import { type Channel, ChannelType, splitThread } from "../client/target.ts";
import { activeMember, type Members, type Roster } from "./roster.ts";
import { type Rules, rulesForGroup } from "./settings.ts";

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
  rules: Rules;
}

/** What only the server knows. `decide` asks for each one as it needs it. */
export interface Facts {
  roster?: Roster | undefined;
  optedOut?: boolean | undefined;
  originRoster?: Roster | undefined;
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

export function isSameChannel(a: Channel | undefined, b: Channel | undefined): boolean {
  return a !== undefined && a.channel_id === b?.channel_id && a.channel_type === b.channel_type;
}

/** The group whose members may read a conversation: itself, or a thread's parent. A DM has none. */
export function groupOf(channel: Channel | undefined): string | undefined {
  return !channel || channel.channel_type === ChannelType.DM ? undefined : splitThread(channel.channel_id).groupNo;
}

export function isOwnerAtHome({ requester, origin, ownerUid }: Omit<Question, "target" | "rules">): boolean {
  return (
    !!ownerUid && requester === ownerUid && origin?.channel_type === ChannelType.DM && origin.channel_id === ownerUid
  );
}

type Step = Decision | { verdict: "need"; fact: keyof Facts };

const deny = (row: number, code: DenialCode): Deny => ({ verdict: "deny", row, code });
const need = (fact: keyof Facts): Step => ({ verdict: "need", fact });

function allow(row: number, viewers: readonly string[], ownerPrivilege = false): Allow {
  return { verdict: "allow", row, current: row === 2, ownerPrivilege, viewers, notBefore: 0 };
}

/** `sinceJoin`: nothing from before the last of the viewers joined. An unknown join time hides everything. */
function fromJoining(allowed: Allow, members: Members): Decision {
  let notBefore = 0;
  for (const uid of allowed.viewers) {
    const joinedAt = members.get(uid)?.joinedAt;
    if (joinedAt === undefined) return deny(8, "unavailable");
    notBefore = Math.max(notBefore, joinedAt);
  }
  return { ...allowed, notBefore };
}

/** `audience: "everyone"`: in a group, each person there must be able to read the source too. */
function forAudience(
  allowed: Allow,
  { origin, rules }: Question,
  facts: Facts,
  mayRead: (uid: string) => boolean,
): Step {
  if (rules.audience !== "everyone" || groupOf(origin) === undefined) return allowed;
  if (facts.originRoster === undefined) return need("originRoster");
  if (typeof facts.originRoster === "string") return deny(8, "unavailable");
  const people = [...facts.originRoster.values()].filter((member) => !member.isBot).map((member) => member.uid);
  if (!people.every(mayRead)) return deny(allowed.row, "audience");
  return { ...allowed, viewers: [...new Set([...allowed.viewers, ...people])] };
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
  const { roster } = facts;

  if (isSameChannel(origin, target)) {
    const allowed = allow(2, person === undefined ? [] : [person]);
    if (!group?.sinceJoin || person === undefined) return allowed;
    if (roster === undefined) return need("roster");
    if (roster === "unavailable") return deny(8, "unavailable");
    return roster !== "absent" && activeMember(roster, person) ? fromJoining(allowed, roster) : deny(9, "not_member");
  }
  if (requester === OPERATOR) return allow(3, []);
  if (person === undefined) return deny(4, "unknown_requester");
  if (!rules.enabled || group?.enabled === false) return deny(5, "disabled");

  if (!group) {
    if (target.channel_id === person) return forAudience(allow(6, [person]), question, facts, (uid) => uid === person);
    return isOwnerAtHome(question) && rules.ownerAccess === "all" ? allow(7, [person], true) : deny(7, "foreign_dm");
  }

  if (roster === undefined) return need("roster");
  if (roster === "unavailable") return deny(8, "unavailable");
  const isMember = activeMember(roster, person) !== undefined;
  const ownerMay = isOwnerAtHome(question) && rules.ownerAccess !== "none";
  if (roster === "absent" || !(isMember || ownerMay)) return deny(9, "not_member");
  if (facts.optedOut === undefined) return need("optedOut");
  if (facts.optedOut) return deny(10, "opted_out");
  if (!isMember) return allow(9, [person], true);

  const step = forAudience(allow(11, [person]), question, facts, (uid) => activeMember(roster, uid) !== undefined);
  return step.verdict === "allow" && group.sinceJoin ? fromJoining(step, roster) : step;
}
