import { MAX_CHECKED_AUDIENCE } from "../access/policy.ts";
import { denial } from "../access/result.ts";
import { groupOf } from "../client/target.ts";
import type { Person } from "../directory/spaces.ts";
import type { Action } from "./action.ts";
import { refusal } from "./refusals.ts";

/** `undefined` is the bot's first space, whose id no route gives. */
type Space = string | undefined;

async function spacesHolding({ directory, options }: Action, spaces: Space[], people: Person[]): Promise<Space[]> {
  const held = await Promise.all(spaces.map((space) => directory.spaces.holds(space, people, options.signal)));
  return spaces.filter((_, index) => held[index]);
}

/** The bot's spaces that the requester is in. In a group, only that group's. */
async function ownSpaces(action: Action): Promise<Space[]> {
  const { person, origin } = action.call;
  const groups = await action.directory.groups.all();
  const here = action.directory.groups.known(groupOf(origin) ?? "")?.space_id;
  const spaces = here ? [here] : [...new Set([undefined, ...groups.map((group) => group.space_id || undefined)])];
  if (person === undefined) return spaces;
  return spacesHolding(action, spaces, [await action.client.users.get(person, action.options)]);
}

export async function searchableSpaces(action: Action): Promise<Space[]> {
  const { person, origin } = action.call;
  const own = await ownSpaces(action);
  if (own.length === 0) throw refusal("not_in_space");
  const originNo = groupOf(origin);
  if (person === undefined || originNo === undefined || action.access.rules.audience !== "everyone") return own;
  const { value: roster } = await action.directory.members.fresh(originNo);
  if (roster === "absent") throw denial("unavailable");
  const people = [...roster.values()].filter((member) => !member.isBot);
  const common = people.length > MAX_CHECKED_AUDIENCE ? [] : await spacesHolding(action, own, people);
  if (common.length === 0) throw denial("audience");
  return common;
}

/** The server wants a group's creator in the group's space, and otherwise fails without saying why. */
export async function spaceForNewGroup(action: Action): Promise<Space> {
  const own = await ownSpaces(action);
  const botHasNoSpace = async (): Promise<boolean> =>
    (await action.directory.spaces.find(undefined, "", action.options.signal)).length === 0;
  if (own.length === 0 && !(await botHasNoSpace())) throw refusal("not_in_space");
  return own[0];
}
