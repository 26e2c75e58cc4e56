import { findThread } from "../../client/routes/find-thread.ts";
import { type Channel, formatTarget, groupChannel, groupOf, readTarget, splitThread } from "../../client/target.ts";
import { activeMember, audienceIn, type Members, type Proposal } from "../../recall/internal.ts";
import type { Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import type { Described, Named } from "./wording.ts";

async function named({ client, recall }: Bot, channel: Channel, signal: AbortSignal): Promise<Named> {
  const { groups, names } = recall.directory;
  const id = formatTarget(channel);
  const { groupNo, shortId } = splitThread(channel.channel_id);
  if (groupOf(channel) === undefined)
    return { id, name: (await names.of([channel.channel_id])).get(channel.channel_id) ?? id };
  const thread = shortId === undefined ? undefined : await findThread(client, groupNo, shortId, signal);
  return { id, name: [groups.known(groupNo)?.name || groupNo, thread?.name ?? shortId].filter(Boolean).join(" / ") };
}

/**
 * Looks up what the question shows. `isPrivate` says that it may not be shown where the turn is, because it names a
 * conversation that not everyone there is in.
 */
export async function describe(
  bot: Bot,
  asker: Person,
  { kind, action, people = [], details = [], ...proposal }: Proposal,
  signal: AbortSignal,
): Promise<Described & { isPrivate: boolean }> {
  const { members, names } = bot.recall.directory;
  const origin = readTarget(asker.origin ?? "");
  const isReading = kind === "read" || kind === "schedule";
  // A yes to a read covers a group with all its threads.
  const places = proposal.places.map((place) => {
    const groupNo = groupOf(place);
    return isReading && groupNo !== undefined ? groupChannel(groupNo) : place;
  });
  const membersOf = async (channel: Channel | undefined): Promise<Members | undefined> => {
    const groupNo = groupOf(channel);
    const roster = groupNo === undefined ? undefined : (await members.fresh(groupNo)).value;
    return typeof roster === "object" ? roster : undefined;
  };
  const [present, there] = await Promise.all([membersOf(origin), isReading ? undefined : membersOf(places[0])]);
  const isOwnDm = (place: Channel): boolean => groupOf(place) === undefined && place.channel_id === asker.uid;
  const isKnownToAll = (place: Channel): boolean =>
    isOwnDm(place) ||
    (present !== undefined && audienceIn(present, bot.identity?.botId).every(({ uid }) => activeMember(there, uid)));

  // The owner may send to a group that she is not in, even where the settings let her know nothing of it.
  const mayKnow = !there || activeMember(there, asker.uid) !== undefined || bot.settings.recall.ownerAccess !== "none";
  const nameFor = async (place: Channel): Promise<Named | undefined> => {
    if (isOwnDm(place)) return undefined;
    return mayKnow ? named(bot, place, signal) : { id: formatTarget(place), name: formatTarget(place) };
  };
  const viewers = kind === "send" && there ? audienceIn(there, bot.identity?.botId) : undefined;
  const nameOf = await names.of([asker.uid, ...people], present);
  return {
    kind,
    action,
    details,
    asker: nameOf.get(asker.uid) ?? asker.uid,
    here: origin && groupOf(origin) !== undefined ? await named(bot, origin, signal) : undefined,
    places: await Promise.all(places.map(nameFor)),
    viewers: viewers && {
      count: viewers.length,
      names: mayKnow ? viewers.map(({ name }) => name) : [],
    },
    people: people.map((id) => ({ id, name: nameOf.get(id) ?? id })),
    isPrivate: groupOf(origin) !== undefined && !places.every(isKnownToAll),
  };
}
