import { MAX_CHECKED_AUDIENCE } from "../access/policy.ts";
import { denial } from "../access/result.ts";
import { isOutOfReach } from "../client/errors.ts";
import { ChannelType, groupOf, isId } from "../client/target.ts";
import { audienceIn } from "../directory/roster.ts";
import type { SpaceMember } from "../directory/spaces.ts";
import type { Action } from "./action.ts";
import { refusal } from "./refusals.ts";

/** How far back in a DM the request is looked for. */
const RECENT_MESSAGES = 50;

/** `undefined` is the bot's first space, whose id no route gives. */
type Space = string | undefined;

interface Held {
  sure: Space[];
  /** The server's list was cut short before it came to one of the people. */
  unsure: Space[];
}

async function spacesHolding({ directory, options }: Action, spaces: Space[], people: SpaceMember[]): Promise<Held> {
  const held = await Promise.all(spaces.map((space) => directory.spaces.standingOf(space, people, options.signal)));
  return {
    sure: spaces.filter((_, at) => held[at] === "in"),
    unsure: spaces.filter((_, at) => held[at] === "unknown"),
  };
}

/** The bot's spaces that the requester is in: of those, only `named`, or in a group only that group's. */
async function ownSpaces(action: Action, named?: string): Promise<Held> {
  const { person, origin } = action.call;
  const groups = await action.directory.groups.all();
  const here = named ?? action.directory.groups.known(groupOf(origin) ?? "")?.space_id;
  const spaces = here ? [here] : [...new Set([undefined, ...groups.map((group) => group.space_id || undefined)])];
  if (person === undefined) return { sure: spaces, unsure: [] };
  return spacesHolding(action, spaces, [await action.client.users.get(person, action.options)]);
}

/** Only the `sure` ones may be searched as a whole. */
export async function searchableSpaces(action: Action): Promise<Held> {
  const { person, origin } = action.call;
  const own = await ownSpaces(action);
  if (own.sure.length + own.unsure.length === 0) throw refusal("not_in_space");
  const originNo = groupOf(origin);
  if (person === undefined || originNo === undefined || action.access.rules.audience !== "everyone") return own;
  const { value: roster } = await action.directory.members.fresh(originNo);
  if (roster === "absent") throw denial("unavailable");
  const people = audienceIn(roster, action.access.identity.botId);
  if (people.length > MAX_CHECKED_AUDIENCE) throw denial("audience");
  const { sure, unsure } = await spacesHolding(action, own.sure, people);
  if (sure.length + unsure.length + own.unsure.length === 0) throw denial("audience");
  return { sure, unsure: [...unsure, ...own.unsure] };
}

/** A DM is one log for all spaces. Only the request's own payload says in which it was written, and anyone can forge that. */
async function claimedSpace({ call, client, options }: Action): Promise<string | undefined> {
  const { origin, person, questionIds } = call;
  if (origin?.channel_type !== ChannelType.DM || origin.channel_id !== person) return undefined;
  const page = await client.historyPage(origin, { ...options, limit: RECENT_MESSAGES }).catch((error: unknown) => {
    if (!isOutOfReach(error)) throw error;
  });
  const own = page?.messages.filter(({ from_uid }) => from_uid === person) ?? [];
  const request = own.findLast(({ message_id }) => questionIds.includes(message_id)) ?? own.at(-1);
  const { space_id = "" } = request?.payload ?? {};
  return isId(space_id) ? space_id : undefined;
}

/** The server wants a group's creator in the group's space, and otherwise fails without saying why. */
export async function spaceForNewGroup(action: Action): Promise<Space> {
  const { sure, unsure } = await ownSpaces(action, await claimedSpace(action));
  // Where the list cannot tell, the server's own check of the creator does.
  const spaces = [...sure, ...unsure];
  const botHasNoSpace = async (): Promise<boolean> =>
    (await action.client.users.search("", { ...action.options, limit: 1 })).length === 0;
  if (spaces.length === 0 && !(await botHasNoSpace())) throw refusal("not_in_space");
  return spaces[0];
}
