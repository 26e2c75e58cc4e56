import { hasErrorCode } from "../errors.ts";
import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import type { Transport } from "../transport/transport.ts";

/** The server's cap, on a page of people and on a batch of uids. */
export const MAX_USERS = 200;
const MAX_PAGES = 10;

export interface PeopleFound {
  members: Schemas["SpaceMember"][];
  /** More may match, so someone who is not in `members` may still be in the space. */
  isCut: boolean;
}

/**
 * @example
 * const { name } = await client.users.get(message.from_uid);
 */
export class Users {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Any user's name. An unknown uid gives `query_failed`, or `not_found` on the older server generation. */
  get(uid: string, options?: CallOptions): Promise<Schemas["User"]> {
    return this.#transport.call("getUser", { params: { query: { uid } } }, options);
  }

  /** On later servers only: any number of users, 200 to a request. Unknown and closed accounts are `missing_uids`. */
  async getMany(
    uids: readonly string[],
    options?: CallOptions,
  ): Promise<{ users: Schemas["BatchUser"][]; missing_uids: string[] }> {
    // The server refuses a batch that names someone twice.
    const left = [...new Set(uids.map((uid) => uid.trim()))];
    const batches = [];
    while (left.length > 0)
      batches.push(await this.#transport.call("getUsers", { body: { uids: left.splice(0, MAX_USERS) } }, options));
    return {
      users: batches.flatMap(({ users }) => users ?? []),
      missing_uids: batches.flatMap(({ missing_uids }) => missing_uids ?? []),
    };
  }

  /** On later servers only. Gives `undefined` if the user is not in the space, and also if the bot or its owner is not. */
  async inSpace(uid: string, spaceId: string, options?: CallOptions): Promise<Schemas["SpacePrincipal"] | undefined> {
    const params = { path: { uid }, query: { space_id: spaceId } };
    return this.#transport.call("getSpacePrincipal", { params }, options).catch((error: unknown) => {
      if (hasErrorCode(error, "user_not_found")) return undefined;
      throw error;
    });
  }

  /** Like `search`, but says whether the list is whole. It holds up to 2,000 on later servers, and 200 on the others. */
  async searchAll(keyword = "", options: CallOptions & { spaceId?: string | undefined } = {}): Promise<PeopleFound> {
    const found = new Map<string, Schemas["SpaceMember"]>();
    for (let page = 1; ; page++) {
      const query = { keyword: keyword || undefined, space_id: options.spaceId, limit: MAX_USERS, page };
      const members = (await this.#transport.call("listSpaceMembers", { params: { query } }, options)) ?? [];
      const known = found.size;
      for (const member of members) found.set(member.uid, member);
      const isCut = members.length >= MAX_USERS;
      // A server without pages gives the first one again.
      if (!isCut || found.size === known || page === MAX_PAGES) return { members: [...found.values()], isCut };
    }
  }

  /** People and bots in a space (default: the bot's first), by part of a name: 50 by default, and at most 200. */
  async search(
    keyword = "",
    options: CallOptions & { spaceId?: string | undefined; limit?: number | undefined } = {},
  ): Promise<Schemas["SpaceMember"][]> {
    const query = { keyword: keyword || undefined, space_id: options.spaceId, limit: options.limit };
    return (await this.#transport.call("listSpaceMembers", { params: { query } }, options)) ?? [];
  }
}
