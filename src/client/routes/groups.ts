import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import { markdownBody } from "../sending/outgoing.ts";
import type { Transport } from "../transport/transport.ts";

/**
 * The bot's groups. A group that it is not in, or that does not exist, gives the code `not_group_member`.
 *
 * @example
 * for (const { group_no, name } of await client.groups.list()) console.log(name, await client.groups.members(group_no));
 */
export class Groups {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Every group that the bot is in, disbanded ones included. Later servers leave out those with a special purpose. */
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

  /** Replaces GROUP.md. Empty text clears it. The bot must be an admin. */
  async writeMd(groupNo: string, content: string, options?: CallOptions): Promise<Schemas["MarkdownVersion"]> {
    const params = { path: { group_no: groupNo } };
    return this.#transport.call("updateGroupMd", { params, body: markdownBody(content) }, options);
  }

  /** Makes a group with the bot as an admin. The server lets `creator` be anyone, so name the person who asked. */
  create(group: Schemas["CreateGroupRequest"], options?: CallOptions): Promise<Schemas["CreatedGroup"]> {
    return this.#transport.call("createGroup", { body: group }, options);
  }

  /** Changes the name or the notice. The bot must be an admin. */
  async update(groupNo: string, changes: Schemas["UpdateGroupRequest"], options?: CallOptions): Promise<void> {
    await this.#transport.call("updateGroup", { params: { path: { group_no: groupNo } }, body: changes }, options);
  }

  /** Adds up to 200 people. Bots and unknown uids are left out. */
  addMembers(groupNo: string, uids: string[], options?: CallOptions): Promise<Schemas["MembersAdded"]> {
    const params = { path: { group_no: groupNo } };
    return this.#transport.call("addGroupMembers", { params, body: { members: uids } }, options);
  }

  /** Removes plain members. The bot must be an admin. Someone who is not a member gives `store_failed`. */
  removeMembers(groupNo: string, uids: string[], options?: CallOptions): Promise<Schemas["MembersRemoved"]> {
    const params = { path: { group_no: groupNo } };
    return this.#transport.call("removeGroupMembers", { params, body: { members: uids } }, options);
  }

  /** Whether the bot may answer talk that does not mention it. */
  mentionPreference(groupNo: string, options?: CallOptions): Promise<Schemas["MentionPreference"]> {
    return this.#transport.call("getMentionPreference", { params: { path: { group_no: groupNo } } }, options);
  }

  /** Finds the bot's groups and threads by part of a name. Each candidate can be used as a target. */
  resolve(
    name: string,
    options: CallOptions & { kind?: "all" | "group" | "thread" | undefined; limit?: number | undefined } = {},
  ): Promise<Schemas["TargetMatches"]> {
    const query = { name, kind: options.kind, limit: options.limit };
    return this.#transport.call("resolveTargets", { params: { query } }, options);
  }
}
