import { hasErrorCode } from "../../client/errors.ts";
import type { Schemas } from "../../client/operation.ts";
import { MAX_NAME_LENGTH } from "../names.ts";
import { groupOf } from "../policy.ts";
import { denial } from "../result.ts";
import { optionalText } from "./arguments.ts";
import { id, listed, name, quoted } from "./output.ts";
import { refusal } from "./refusals.ts";
import type { Action, Task } from "./task.ts";

/** The server's cap. */
const MAX_FOUND = 200;
/** Each person costs a request for each space. */
const MAX_AUDIENCE = 50;

/** `undefined` is the bot's first space, whose id no route gives. */
type Space = string | undefined;
type Person = Pick<Schemas["SpaceMember"], "uid" | "name">;

const MORE_MATCH = {
  zh: "匹配的人太多，只显示了一部分；请用更长的 keyword",
  en: "More people match than the server lists. Use a longer keyword.",
};

async function find(task: Task, spaceId: Space, keyword: string): Promise<Schemas["SpaceMember"][]> {
  try {
    return await task.client.users.search(keyword, { ...task.options, spaceId, limit: MAX_FOUND });
  } catch (error) {
    // A bot can stay in a group after it has left the group's space.
    if (hasErrorCode(error, "not_space_member")) return [];
    throw error;
  }
}

/** No route says who is in a space, so each person is looked for there by name. */
async function spacesHolding(task: Task, spaces: Space[], people: Person[]): Promise<Space[]> {
  const holdsAll = async (space: Space): Promise<boolean> => {
    const looks = people.map(async (person) =>
      (await find(task, space, person.name)).some((it) => it.uid === person.uid),
    );
    return (await Promise.all(looks)).every(Boolean);
  };
  const held = await Promise.all(spaces.map(holdsAll));
  return spaces.filter((_, index) => held[index]);
}

/** The bot's spaces that the requester is in. In a group, only that group's. */
async function searchableSpaces(task: Task): Promise<Space[]> {
  const { context, person, origin } = task.call;
  const originNo = groupOf(origin);
  const groups = await context.membership.groups.all();
  const here = originNo === undefined ? undefined : context.membership.groups.known(originNo)?.space_id;
  const spaces = here ? [here] : [...new Set([undefined, ...groups.map((group) => group.space_id || undefined)])];
  if (person === undefined) return spaces;

  const own = await spacesHolding(task, spaces, [await task.client.users.get(person, task.options)]);
  if (own.length === 0) throw refusal("not_in_space");
  if (originNo === undefined || context.settings.audience !== "everyone") return own;
  const { value: roster } = await context.membership.fresh(originNo);
  if (roster === "absent") throw denial("unavailable");
  const people = [...roster.values()].filter((member) => !member.isBot);
  const common = people.length > MAX_AUDIENCE ? [] : await spacesHolding(task, own, people);
  if (common.length === 0) throw denial("audience");
  return common;
}

export const peopleActions = {
  async "search-members"(task) {
    const keyword = optionalText(task.args, ["keyword", "name", "content", "message"], MAX_NAME_LENGTH)?.trim() ?? "";
    const spaces = await searchableSpaces(task);
    const lists = await Promise.all(spaces.map((space) => find(task, space, keyword)));
    const found = new Map(
      lists.flat().map((it) => [it.uid, { uid: id(it.uid), name: name(it.name), robot: it.robot }]),
    );
    const note = MORE_MATCH[task.call.context.settings.locale];
    return quoted(task, {
      ...listed(task, "members", [...found.values()]),
      ...(lists.some((list) => list.length >= MAX_FOUND) && { truncated: true, note }),
    });
  },
} satisfies Record<string, Action>;
