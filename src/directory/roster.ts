import type { Schemas } from "../client/transport/operation.ts";

export const Role = { MEMBER: 0, CREATOR: 1, MANAGER: 2 } as const;

export interface Member {
  uid: string;
  name: string;
  role: number;
  isBot: boolean;
  /** False for a member whom the server marks as blacklisted. */
  active: boolean;
  /** Seconds since 1970, as the member list has it. That can be hours off: `JoinTimes` has the true time. */
  joinedAt: number | undefined;
  /** How far east of UTC the list's label puts that time, in seconds. */
  zoneOffset?: number;
  /** A bot's owner. */
  ownerUid?: string | undefined;
}

export type Members = ReadonlyMap<string, Member>;

/** What the server said when asked for a group's members. `absent`: the bot is not in it, or there is no such group. */
export type Roster = Members | "absent" | "unavailable";

function secondsOf(time: string | undefined): number | undefined {
  const zoned = time?.replace(" ", "T").replace(/(T[\d:.]+)$/, "$1Z");
  const ms = Date.parse(zoned ?? "");
  // A Go server writes the year 1 for a time that it does not know.
  return ms > 0 ? Math.floor(ms / 1000) : undefined;
}

function zoneOffsetOf(time: string | undefined): number {
  const [, sign, hours, minutes] = /([+-])(\d\d):(\d\d)$/.exec(time ?? "") ?? [];
  return sign === undefined ? 0 : Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60);
}

/** Reads the join time only when it is asked for. Few decisions need it, and a first listing meets thousands of members. */
class ListedMember implements Member {
  readonly uid: string;
  readonly name: string;
  readonly role: number;
  readonly isBot: boolean;
  readonly active: boolean;
  readonly ownerUid: string | undefined;
  readonly #time: string | undefined;

  constructor({ uid, name, role, robot, status, created_at, owner_uid }: Schemas["GroupMember"]) {
    this.uid = uid;
    this.name = name;
    this.role = role;
    this.isBot = robot === 1;
    this.active = (status ?? 0) <= 1;
    this.ownerUid = owner_uid;
    this.#time = created_at;
  }

  get joinedAt(): number | undefined {
    return secondsOf(this.#time);
  }

  get zoneOffset(): number {
    return zoneOffsetOf(this.#time);
  }
}

export function toMembers(list: readonly Schemas["GroupMember"][]): Members {
  const members = new Map<string, Member>();
  for (const listed of list) members.set(listed.uid, new ListedMember(listed));
  return members;
}

export function activeMember(roster: Roster | undefined, uid: string | undefined): Member | undefined {
  const member = typeof roster === "object" && uid !== undefined ? roster.get(uid) : undefined;
  return member?.active ? member : undefined;
}

/**
 * Everyone who sees what the bot says in a group, other bots too. The bot is always on the list, so if its uid is
 * unknown, a sole bot is the bot itself.
 */
export function audienceIn(members: Members, botId: string | undefined): Member[] {
  const all = [...members.values()];
  const bots = all.filter(({ isBot }) => isBot);
  const self = botId ?? (bots.length === 1 ? bots[0]?.uid : undefined);
  return all.filter(({ uid }) => uid !== self);
}

export function isManager(member: Member | undefined): boolean {
  return member?.role === Role.CREATOR || member?.role === Role.MANAGER;
}
