import type { DmworkClient } from "../client/client.ts";
import { DmworkError, hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/transport/operation.ts";
import { MAX_USERS, type PeopleFound } from "../client/routes/users.ts";
import type { GroupList } from "./groups.ts";
import { LaterRoute } from "./later-route.ts";

export type SpaceMember = Pick<Schemas["SpaceMember"], "uid" | "name">;

/** `unknown`: so many names contain the person's that the server's list of them was cut short. */
export type Standing = "in" | "out" | "unknown";

/** A bot can stay in a group after it has left the group's space. */
function unlessBotIsOutside<Nobody>(nobody: Nobody): (error: unknown) => Nobody {
  return (error) => {
    if (hasErrorCode(error, "not_space_member")) return nobody;
    throw error;
  };
}

/** Who is in which space. Nothing announces a removal from one, so nothing here is cached. */
export class Spaces {
  readonly #client: DmworkClient;
  readonly #groups: GroupList;
  readonly #byUid = new LaterRoute();

  constructor(client: DmworkClient, groups: GroupList) {
    this.#client = client;
    this.#groups = groups;
  }

  /** People and bots by part of a name. An `undefined` space is the bot's first, whose id no route gives. */
  find(spaceId: string | undefined, keyword: string, signal: AbortSignal): Promise<PeopleFound> {
    return this.#client.users
      .searchAll(keyword, { signal, spaceId })
      .catch(unlessBotIsOutside({ members: [], isCut: false }));
  }

  /** Whether all these people are in a space, together with the bot. */
  async standingOf(
    spaceId: string | undefined,
    people: readonly SpaceMember[],
    signal: AbortSignal,
  ): Promise<Standing> {
    const all = await Promise.all(people.map((person) => this.#standingOfOne(spaceId, person, signal)));
    return all.includes("out") ? "out" : all.includes("unknown") ? "unknown" : "in";
  }

  /** Whether all these people are in a group's space. A group that belongs to none asks nothing of them. */
  async ofGroupHolds(groupNo: string, people: readonly SpaceMember[], signal: AbortSignal): Promise<boolean> {
    const group = await this.#groups.find(groupNo);
    if (!group) throw new DmworkError("space_unknown", "The server does not list this group, so its space is unknown.");
    const standing = group.space_id ? await this.standingOf(group.space_id, people, signal) : "in";
    if (standing !== "unknown") return standing === "in";
    const message = "More names contain a member's name than the server lists, so it cannot confirm their space.";
    throw new DmworkError("space_list_cut", message);
  }

  /** Every server can look for a name, and its first page nearly always settles it. */
  async #standingOfOne(
    spaceId: string | undefined,
    { uid, name }: SpaceMember,
    signal: AbortSignal,
  ): Promise<Standing> {
    const { users } = this.#client;
    const isListed = (list: SpaceMember[]): boolean => list.some((found) => found.uid === uid);
    const first = await users.search(name, { signal, spaceId, limit: MAX_USERS }).catch(unlessBotIsOutside([]));
    if (isListed(first)) return "in";
    if (first.length < MAX_USERS) return "out";
    // Only a yes counts here: the route also says no when the bot's owner has left the space.
    const principal = spaceId && (await this.#byUid.ask(() => users.inSpace(uid, spaceId, { signal })));
    if (typeof principal === "object") return "in";
    const { members, isCut } = await this.find(spaceId, name, signal);
    return isListed(members) ? "in" : isCut ? "unknown" : "out";
  }
}
