import { isBlank, wholeNumber } from "../access/arguments.ts";
import type { Call, NameSeeker } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import { decide, OPERATOR } from "../access/policy.ts";
import { denial, Refusal } from "../access/result.ts";
import { groupChannel, groupOf } from "../client/target.ts";
import type { GroupSummary } from "../directory/groups.ts";
import { activeMember, type Member, type Members } from "../directory/roster.ts";
import { withDeadline } from "../util/deadline.ts";
import { clipName, tidy } from "../util/text.ts";
import { fitting } from "../util/result-size.ts";
import type { Sources } from "./sources.ts";

export interface SharedGroup {
  /** Read it with the target `group:<groupNo>`. */
  groupNo: string;
  groupName: string;
  memberCount: number;
}

export interface SharedGroupsData {
  sharedGroups: SharedGroup[];
  total: number;
  /** Set when the list goes on: pass `cursor` for the rest. */
  hasMore?: true;
  cursor?: string;
  /** Set when some groups could not be checked. `note` says so in words. */
  partial?: true;
  note?: string;
}

export interface SharedScope {
  groups: { group: GroupSummary; members: Members }[];
  /** Why some of the bot's groups could not be checked. */
  errors: unknown[];
}

/** After this share of the call's time, stop waiting for member lists and give a partial answer. */
const LOAD_SHARE = 0.6;
const CURSOR_PREFIX = "groups-after:";

export const PARTIAL_NOTE: Phrase = {
  zh: "部分群暂时无法核对，列表可能不完整",
  en: "Some groups could not be checked, so this list may be incomplete.",
};

/**
 * The requester's own groups, by the cache, that the matrix lets be named here. Owner privilege adds none. If the groups
 * are `shown` as they are, their member lists are at most five minutes old. Otherwise they may be older.
 */
export async function sharedScope(
  { directory, access, onError }: Pick<Sources, "directory" | "access" | "onError">,
  call: NameSeeker,
  use: "shown" | "checked later" = "shown",
): Promise<SharedScope> {
  const { members: membership, spaces } = directory;
  const { rules: settings } = access;
  const { signal } = call;
  if (call.requester === undefined) throw denial("unknown_requester");
  if (call.requester !== OPERATOR && !settings.enabled) throw denial("disabled");
  await directory.groups.all();
  const mustBeRecent = (members: Members): boolean =>
    use === "shown" && (call.person === undefined || members.has(call.person));
  const errors = await withDeadline(call.timeoutMs * LOAD_SHARE, [signal], () =>
    membership.loadAll(mustBeRecent),
  ).catch((error: unknown) => [error]);
  const candidates = membership
    .sharedWith(call.person)
    .filter(({ group }) => use === "checked later" || membership.cached(group.group_no));
  if (errors.length > 0) onError(errors[0]);
  const originNo = settings.audience === "everyone" ? groupOf(call.origin) : undefined;
  const originRoster = originNo === undefined ? undefined : (await membership.fresh(originNo)).value;
  const spaceChecks = new Map<string | undefined, Promise<boolean | "unavailable">>();
  const isInSpace = (group: GroupSummary, member: Member | undefined): Promise<boolean | "unavailable"> | true => {
    if (!settings.requireSpace || !member) return true;
    const check =
      spaceChecks.get(group.space_id) ??
      spaces.ofGroupHolds(group.group_no, [member], signal).catch((error: unknown) => {
        onError(error);
        return "unavailable" as const;
      });
    spaceChecks.set(group.space_id, check);
    return check;
  };

  const groups: SharedScope["groups"] = [];
  for (const { group, members } of candidates) {
    const member = activeMember(members, call.person);
    if (call.person !== undefined && !member) continue;
    const inSpace = await isInSpace(group, member);
    // An opt-out or a join time hides a group's messages, but its own members may still see its name.
    const facts = { roster: members, optedOut: false, originRoster, inSpace, audienceInSpace: true, joinedAt: 0 };
    const step = decide(access.question(call, groupChannel(group.group_no)), facts);
    if (step.verdict === "deny" && step.code === "unavailable") errors.push(denial("unavailable"));
    if (step.verdict === "allow" && !step.ownerPrivilege) groups.push({ group, members });
  }
  return { groups, errors };
}

function afterCursor(cursor: unknown): string {
  if (isBlank(cursor)) return "";
  if (typeof cursor === "string" && tidy(cursor).startsWith(CURSOR_PREFIX))
    return tidy(cursor).slice(CURSOR_PREFIX.length);
  throw new Refusal("invalid_argument", {
    zh: "cursor 无效：请原样传入上一页结果中的 cursor，或省略",
    en: "That cursor is not valid. Pass the cursor of the previous page as it is, or leave it out.",
  });
}

export async function listSharedGroups(
  sources: Sources,
  call: Call,
  request: { limit?: unknown; cursor?: unknown },
): Promise<SharedGroupsData> {
  const limit = wholeNumber("limit", request.limit, 1);
  const after = afterCursor(request.cursor);
  const { groups, errors } = await sharedScope(sources, call);
  if (groups.length === 0 && errors.length > 0) throw errors[0];
  const rest = groups
    .filter(({ group }) => group.group_no > after)
    .sort((a, b) => (a.group.group_no < b.group.group_no ? -1 : 1))
    .map(({ group, members }) => ({
      groupNo: group.group_no,
      groupName: clipName(group.name),
      memberCount: members.size,
    }));
  const sharedGroups = fitting(rest.slice(0, limit), call.maxResultSize);
  call.count = sharedGroups.length;
  return {
    sharedGroups,
    total: groups.length,
    ...(sharedGroups.length < rest.length && {
      hasMore: true,
      cursor: `${CURSOR_PREFIX}${sharedGroups.at(-1)?.groupNo}`,
    }),
    ...(errors.length > 0 && { partial: true, note: PARTIAL_NOTE[call.locale] }),
  };
}
