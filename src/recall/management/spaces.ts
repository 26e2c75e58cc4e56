import { hasErrorCode } from "../../client/errors.ts";
import type { Schemas } from "../../client/operation.ts";
import { groupOf } from "../policy.ts";
import { denial } from "../result.ts";
import { refusal } from "./refusals.ts";
import type { Task } from "./task.ts";

/** The server's cap. */
export const MAX_FOUND = 200;
/** Each person costs a request for each space. */
const MAX_AUDIENCE = 50;

/** `undefined` is the bot's first space, whose id no route gives. */
type Space = string | undefined;
type Person = Pick<Schemas["SpaceMember"], "uid" | "name">;

export async function findIn(task: Task, spaceId: Space, keyword: string): Promise<Schemas["SpaceMember"][]> {
  try {
    return await task.client.users.search(keyword, { ...task.options, spaceId, limit: MAX_FOUND });
  } catch (error) {
    // A bot can stay in a group after it has left the group's space.
    if (hasErrorCode(error, "not_space_member")) return [];
    throw error;
  }
}

/** No route says which spaces someone is in, so each person is looked for there by name. */
async function spacesHolding(task: Task, spaces: Space[], people: Person[]): Promise<Space[]> {
  const isIn = async (space: Space, { uid, name }: Person): Promise<boolean> =>
    (await findIn(task, space, name)).some((found) => found.uid === uid);
  const held = await Promise.all(spaces.map((space) => Promise.all(people.map((person) => isIn(space, person)))));
  return spaces.filter((_, index) => held[index]?.every(Boolean));
}

/** The bot's spaces that the requester is in. In a group, only that group's. */
async function ownSpaces(task: Task): Promise<Space[]> {
  const { context, person, origin } = task.call;
  const groups = await context.membership.groups.all();
  const here = context.membership.groups.known(groupOf(origin) ?? "")?.space_id;
  const spaces = here ? [here] : [...new Set([undefined, ...groups.map((group) => group.space_id || undefined)])];
  if (person === undefined) return spaces;
  return spacesHolding(task, spaces, [await task.client.users.get(person, task.options)]);
}

export async function searchableSpaces(task: Task): Promise<Space[]> {
  const { context, person, origin } = task.call;
  const own = await ownSpaces(task);
  if (own.length === 0) throw refusal("not_in_space");
  const originNo = groupOf(origin);
  if (person === undefined || originNo === undefined || context.settings.audience !== "everyone") return own;
  const { value: roster } = await context.membership.fresh(originNo);
  if (roster === "absent") throw denial("unavailable");
  const people = [...roster.values()].filter((member) => !member.isBot);
  const common = people.length > MAX_AUDIENCE ? [] : await spacesHolding(task, own, people);
  if (common.length === 0) throw denial("audience");
  return common;
}

/** The server wants a group's creator in the group's space, and otherwise fails without saying why. */
export async function spaceForNewGroup(task: Task): Promise<Space> {
  const own = await ownSpaces(task);
  const botHasNoSpace = async (): Promise<boolean> => (await findIn(task, undefined, "")).length === 0;
  if (own.length === 0 && !(await botHasNoSpace())) throw refusal("not_in_space");
  return own[0];
}
