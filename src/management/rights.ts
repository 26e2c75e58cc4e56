import { isManager, type Member, Role } from "../directory/roster.ts";

export interface Right {
  /** What the action is aimed at. */
  scope: "bot" | "group" | "thread";
  /** Who may ask for it, besides the operator. `thread_creator` includes the group's managers and its creator. */
  needs: "anyone" | "member" | "thread_creator" | "manager" | "owner";
  changes: boolean;
}

/** What a person must be in the chat app. The bot's own routes ask for less. docs/access.md has the same table. */
export const RIGHTS = {
  "list-groups": { scope: "bot", needs: "anyone", changes: false },
  "search-members": { scope: "bot", needs: "anyone", changes: false },
  "create-group": { scope: "bot", needs: "anyone", changes: true },
  "group-info": { scope: "group", needs: "member", changes: false },
  "group-members": { scope: "group", needs: "member", changes: false },
  "group-md-read": { scope: "group", needs: "member", changes: false },
  "group-md-update": { scope: "group", needs: "manager", changes: true },
  // Only the current server generation lets any member rename, and a bot cannot tell which one it is on.
  "update-group": { scope: "group", needs: "manager", changes: true },
  // A member may invite unless the group asks for approval, and a bot cannot see that setting.
  "add-members": { scope: "group", needs: "manager", changes: true },
  "remove-members": { scope: "group", needs: "manager", changes: true },
  "list-threads": { scope: "group", needs: "member", changes: false },
  "create-thread": { scope: "group", needs: "member", changes: true },
  "get-thread": { scope: "thread", needs: "member", changes: false },
  "list-thread-members": { scope: "thread", needs: "member", changes: false },
  "thread-md-read": { scope: "thread", needs: "member", changes: false },
  "thread-md-update": { scope: "thread", needs: "thread_creator", changes: true },
  "delete-thread": { scope: "thread", needs: "thread_creator", changes: true },
  "join-thread": { scope: "thread", needs: "member", changes: true },
  "leave-thread": { scope: "thread", needs: "member", changes: true },
  "voice-context-read": { scope: "bot", needs: "owner", changes: false },
  "voice-context-update": { scope: "bot", needs: "owner", changes: true },
  "voice-context-delete": { scope: "bot", needs: "owner", changes: true },
} as const satisfies Record<string, Right>;

export type ManagementAction = keyof typeof RIGHTS;

export const MANAGEMENT_ACTIONS = Object.keys(RIGHTS) as readonly ManagementAction[];

/** What is known of the person who asks. */
export interface Standing {
  isOwnerAtHome: boolean;
  /** Their entry in a fresh member list. */
  member?: Member | undefined;
  threadCreator?: string | undefined;
}

export function holds(needs: Right["needs"], { isOwnerAtHome, member, threadCreator }: Standing): boolean {
  switch (needs) {
    case "anyone":
      return true;
    case "member":
      return member !== undefined;
    case "thread_creator":
      return member !== undefined && (member.uid === threadCreator || isManager(member));
    case "manager":
      return isManager(member);
    case "owner":
      return isOwnerAtHome;
  }
}

/** A manager removes plain members only, and nobody removes the creator. */
export function mayRemove(remover: Member | undefined, member: Member): boolean {
  return remover?.role === Role.CREATOR ? member.role !== Role.CREATOR : isManager(remover) && !isManager(member);
}
