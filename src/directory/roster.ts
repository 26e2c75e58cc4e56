import type { Schemas } from "../client/operation.ts";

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

export function toMembers(list: readonly Schemas["GroupMember"][]): Members {
  return new Map(
    list.map(({ uid, name, role, robot, status, created_at, owner_uid: ownerUid }) => [
      uid,
      {
        uid,
        name,
        role,
        isBot: robot === 1,
        active: (status ?? 0) <= 1,
        joinedAt: secondsOf(created_at),
        zoneOffset: zoneOffsetOf(created_at),
        ownerUid,
      },
    ]),
  );
}

export function activeMember(roster: Roster | undefined, uid: string | undefined): Member | undefined {
  const member = typeof roster === "object" && uid !== undefined ? roster.get(uid) : undefined;
  return member?.active ? member : undefined;
}

export function isManager(member: Member | undefined): boolean {
  return member?.role === Role.CREATOR || member?.role === Role.MANAGER;
}
