import type { Schemas } from "./operation.ts";
import type { CallOptions } from "./options.ts";
import type { Transport } from "./transport.ts";

/** The bot's groups. A group that it is not in, or that does not exist, gives the code `not_group_member`. */
export class Groups {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Every group that the bot is in, disbanded ones included. */
  async list(options: CallOptions & { spaceId?: string } = {}): Promise<Schemas["GroupSummary"][]> {
    return (
      (await this.#transport.call("listGroups", { params: { query: { space_id: options.spaceId } } }, options)) ?? []
    );
  }

  get(groupNo: string, options?: CallOptions): Promise<Schemas["Group"]> {
    return this.#transport.call("getGroup", { params: { path: { group_no: groupNo } } }, options);
  }

  async members(groupNo: string, options?: CallOptions): Promise<Schemas["GroupMember"][]> {
    return (await this.#transport.call("listGroupMembers", { params: { path: { group_no: groupNo } } }, options)) ?? [];
  }

  /** GROUP.md. Its content is empty when the group has none. */
  readMd(groupNo: string, options?: CallOptions): Promise<Schemas["MarkdownDocument"]> {
    return this.#transport.call("getGroupMd", { params: { path: { group_no: groupNo } } }, options);
  }
}
