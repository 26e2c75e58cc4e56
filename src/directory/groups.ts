import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/transport/operation.ts";
import {
  type Channel,
  ChannelType,
  dmChannel,
  groupChannel,
  groupKey,
  type Spelling,
  splitThread,
  isServerId,
} from "../client/target.ts";
import { CACHE_MS } from "./member-cache.ts";
import { SharedRequest } from "./shared-request.ts";

export type GroupSummary = Schemas["GroupSummary"];

/** The groups that the bot is in, which settle what a bare id means and how a group's id is spelled. */
export class GroupList {
  readonly #request: SharedRequest<GroupSummary[]>;
  readonly #record: (groupNo: string) => Promise<Schemas["Group"]>;
  #groups = new Map<string, GroupSummary>();
  #fetchedAt = -Infinity;
  #doubtedAt = -Infinity;

  constructor(client: DmworkClient, signal: AbortSignal) {
    this.#request = new SharedRequest(() => client.groups.list({ signal }));
    this.#record = (groupNo) => client.groups.get(groupNo, { signal });
  }

  known(groupNo: string): GroupSummary | undefined {
    return this.#groups.get(groupKey(groupNo));
  }

  numbers(): string[] {
    return [...this.#groups.values()].map((group) => group.group_no);
  }

  /** Marks the list as out of date, so that the next `all` asks the server. */
  doubt(): void {
    this.#doubtedAt = performance.now();
  }

  async all(): Promise<GroupSummary[]> {
    if (this.#fetchedAt <= this.#doubtedAt || performance.now() - this.#fetchedAt >= CACHE_MS) await this.refresh();
    return [...this.#groups.values()];
  }

  async refresh(): Promise<void> {
    const { value, sentAt } = await this.#request.fetch("");
    if (sentAt <= this.#fetchedAt) return;
    this.#groups = new Map(value.map((group) => [groupKey(group.group_no), group]));
    this.#fetchedAt = sentAt;
  }

  /**
   * Finds one of the bot's groups. A group that the cached list lacks is looked for in a fresh one, since the bot may
   * just have joined.
   */
  async find(groupNo: string): Promise<GroupSummary | undefined> {
    if (!this.known(groupNo)) await this.refresh();
    return this.known(groupNo);
  }

  /** The conversation as the server spells it. History is empty under any other spelling of a group's id. */
  async settle({ id, type }: Spelling): Promise<Channel> {
    if (type === ChannelType.DM) return dmChannel(this.#withoutSpace(id));
    const { groupNo, shortId } = splitThread(id);
    const group = await this.find(groupNo);
    if (group) return groupChannel(group.group_no, shortId);
    if (type === undefined) {
      // Most such ids are people's. A failure here must not fail those, nor tell them from the bot's listed groups.
      const unlisted = isServerId(id) ? await this.#findUnlisted(id).catch(() => undefined) : undefined;
      return unlisted === undefined ? dmChannel(this.#withoutSpace(id)) : groupChannel(unlisted);
    }
    const spelled = groupNo === groupNo.toLowerCase() ? groupNo : await this.#findUnlisted(groupNo);
    return groupChannel(spelled ?? groupNo, shortId);
  }

  /** Later servers leave some of the bot's groups out of the list. Gives such a group's id, which is in lower case. */
  async #findUnlisted(groupNo: string): Promise<string | undefined> {
    try {
      return (await this.#record(groupNo)).group_no;
    } catch (error) {
      if (hasErrorCode(error, "not_group_member", "app_bot_unsupported")) return undefined;
      throw error;
    }
  }

  /**
   * Removes a space prefix from a uid. Older servers have short space ids that look like the start of a uid, so only
   * the ids of the bot's own spaces count.
   */
  #withoutSpace(id: string): string {
    const [, space, uid = id] = /^s([^_]+)_(.+)$/.exec(id) ?? [];
    const isSpace = space !== undefined && [...this.#groups.values()].some((group) => group.space_id === space);
    return isSpace ? uid : id;
  }
}
