import type { DmworkClient } from "../client/client.ts";
import { DmworkError, hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/operation.ts";
import type { GroupList } from "./groups.ts";

/** The server's cap. */
export const MAX_FOUND = 200;

export type Person = Pick<Schemas["SpaceMember"], "uid" | "name">;

/** Who is in which space. Nothing announces a removal from one, so nothing here is cached. */
export class Spaces {
  readonly #client: DmworkClient;
  readonly #groups: GroupList;

  constructor(client: DmworkClient, groups: GroupList) {
    this.#client = client;
    this.#groups = groups;
  }

  /** People and bots by part of a name. An `undefined` space is the bot's first, whose id no route gives. */
  async find(spaceId: string | undefined, keyword: string, signal: AbortSignal): Promise<Schemas["SpaceMember"][]> {
    try {
      return await this.#client.users.search(keyword, { signal, spaceId, limit: MAX_FOUND });
    } catch (error) {
      // A bot can stay in a group after it has left the group's space.
      if (hasErrorCode(error, "not_space_member")) return [];
      throw error;
    }
  }

  /** No route says which spaces someone is in, so each person is looked for by name. */
  async holds(spaceId: string | undefined, people: readonly Person[], signal: AbortSignal): Promise<boolean> {
    const isIn = async ({ uid, name }: Person): Promise<boolean> =>
      (await this.find(spaceId, name, signal)).some((found) => found.uid === uid);
    return (await Promise.all(people.map(isIn))).every(Boolean);
  }

  /** Whether all these people are in a group's space. A group that belongs to none asks nothing of them. */
  async ofGroupHolds(groupNo: string, people: readonly Person[], signal: AbortSignal): Promise<boolean> {
    const group = await this.#groups.find(groupNo);
    if (!group) throw new DmworkError("space_unknown", "The server does not list this group, so its space is unknown.");
    return !group.space_id || this.holds(group.space_id, people, signal);
  }
}
