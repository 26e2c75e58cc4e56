import type { Schemas } from "./operation.ts";
import type { CallOptions } from "./options.ts";
import type { Transport } from "./transport.ts";

export class Users {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Any user's name. An unknown uid gives `query_failed`, or `not_found` on the older server generation. */
  get(uid: string, options?: CallOptions): Promise<Schemas["User"]> {
    return this.#transport.call("getUser", { params: { query: { uid } } }, options);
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
