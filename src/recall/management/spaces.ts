import { groupOf, MAX_CHECKED_AUDIENCE } from "../policy.ts";
import { denial } from "../result.ts";
import type { Person } from "../spaces.ts";
import { refusal } from "./refusals.ts";
import type { Task } from "./task.ts";

/** `undefined` is the bot's first space, whose id no route gives. */
type Space = string | undefined;

async function spacesHolding({ call, options }: Task, spaces: Space[], people: Person[]): Promise<Space[]> {
  const held = await Promise.all(spaces.map((space) => call.context.spaces.holds(space, people, options.signal)));
  return spaces.filter((_, index) => held[index]);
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
  const common = people.length > MAX_CHECKED_AUDIENCE ? [] : await spacesHolding(task, own, people);
  if (common.length === 0) throw denial("audience");
  return common;
}

/** The server wants a group's creator in the group's space, and otherwise fails without saying why. */
export async function spaceForNewGroup(task: Task): Promise<Space> {
  const own = await ownSpaces(task);
  const botHasNoSpace = async (): Promise<boolean> =>
    (await task.call.context.spaces.find(undefined, "", task.options.signal)).length === 0;
  if (own.length === 0 && !(await botHasNoSpace())) throw refusal("not_in_space");
  return own[0];
}
