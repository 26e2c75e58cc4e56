import type { Schemas } from "../client/transport/operation.ts";
import { groupChannel } from "../client/target.ts";
import type { Member, Members } from "../directory/roster.ts";
import { sharedScope } from "../history/shared-groups.ts";
import { MAX_NAME_LENGTH } from "../util/text.ts";
import type { Action, Handler } from "./action.ts";
import { optionalText } from "./arguments.ts";
import { id, listed, name, quoted } from "./output.ts";
import { searchableSpaces } from "./spaces.ts";

/** Each costs a fresh check of the requester. */
const MAX_GROUPS = 10;

const MORE_MATCH = {
  zh: "匹配的人太多，只显示了一部分；请用更长的 keyword",
  en: "More people match than the server lists. Use a longer keyword.",
};
const GROUPS_ONLY = {
  zh: "名字相近的人太多，服务器无法确认空间成员身份，因此可能只列出了你所在群里的人",
  en: "So many people have a similar name that the server cannot confirm who is in the space. Only people from your groups may be listed.",
};

const isCalled = (keyword: string, person: { name: string }): boolean =>
  person.name.toLowerCase() === keyword.toLowerCase();

/** For where a space's list will not do: those who match in its groups whose members the requester may see anyway. */
async function fromOwnGroups(action: Action, spaces: unknown[], keyword: string): Promise<Schemas["SpaceMember"][]> {
  const { call, access } = action;
  const matching = (members: Members): Member[] =>
    [...members.values()].filter((member) => member.name.toLowerCase().includes(keyword.toLowerCase()));
  const likely = (await sharedScope(action, call, "checked later")).groups
    .filter(({ group }) => spaces.includes(group.space_id))
    .map(({ group, members }) => ({ group, members, matches: matching(members) }))
    .filter(({ matches }) => matches.length > 0)
    .map((it) => ({ ...it, rank: Number(it.matches.some((member) => isCalled(keyword, member))) }))
    .sort((a, b) => b.rank - a.rank);
  const found = likely.slice(0, MAX_GROUPS).map(async ({ group, members }) => {
    const { decision, facts } = await access.check(call, groupChannel(group.group_no));
    if (decision.verdict !== "allow" || decision.ownerPrivilege) return [];
    return matching(typeof facts.roster === "object" ? facts.roster : members);
  });
  return (await Promise.all(found)).flat().map((it) => ({ uid: it.uid, name: it.name, robot: Number(it.isBot) }));
}

export const peopleActions = {
  async "search-members"(action) {
    const keyword = optionalText(action.args, ["keyword", "name", "content", "message"], MAX_NAME_LENGTH)?.trim() ?? "";
    const { sure, unsure } = await searchableSpaces(action);
    const lists = await Promise.all(
      sure.map((space) => action.directory.spaces.find(space, keyword, action.options.signal)),
    );
    const cut = sure.filter((_, at) => lists[at]?.isCut);
    const partial = [...cut, ...unsure];
    const people = [
      ...lists.flatMap(({ members }) => members),
      ...(partial.length > 0 ? await fromOwnGroups(action, partial, keyword) : []),
    ].sort((a, b) => Number(isCalled(keyword, b)) - Number(isCalled(keyword, a)));
    const found = new Map(people.map((it) => [it.uid, { uid: id(it.uid), name: name(it.name), robot: it.robot }]));
    const note = (unsure.length > 0 ? GROUPS_ONLY : MORE_MATCH)[action.call.locale];
    return quoted(action, {
      ...listed(action, "members", [...found.values()]),
      ...(partial.length > 0 && { truncated: true, note }),
    });
  },
} satisfies Record<string, Handler>;
