import type { Message } from "../client/message.ts";
import { isNotice, PayloadType } from "../client/payloads/payload.ts";
import { groupOf, readTarget } from "../client/target.ts";
import type { Environment } from "./environment.ts";
import { GroupList } from "./groups.ts";
import { JoinTimes } from "./join-times.ts";
import { Membership } from "./members.ts";
import { Names } from "./names.ts";
import { Spaces } from "./spaces.ts";

/** After this long without a live message, nobody seems to be passing them on. */
const LIVE_MS = 30 * 60_000;

/** What the server says of groups and people. It knows nothing of rights: `Access` decides those from its answers. */
export class Directory {
  readonly groups: GroupList;
  readonly members: Membership;
  readonly names: Names;
  readonly spaces: Spaces;
  readonly joinTimes: JoinTimes;
  #observedAt = -Infinity;

  constructor(environment: Environment) {
    const { client, signal } = environment;
    this.groups = new GroupList(client, signal);
    this.members = new Membership(client, this.groups, signal, () => this.isLive);
    this.names = new Names(environment);
    this.spaces = new Spaces(client, this.groups);
    this.joinTimes = new JoinTimes(client, signal);
  }

  /** Whether live messages are coming in, so that changes announce themselves. */
  get isLive(): boolean {
    return performance.now() - this.#observedAt < LIVE_MS;
  }

  /**
   * Marks cached lists as out of date when a message announces a change. Any member can imitate such a message, so its
   * content is never believed.
   */
  observe(message: Message): void {
    this.#observedAt = performance.now();
    const { payload } = message;
    const groupNo = groupOf(readTarget(message));
    if (groupNo === undefined) return;
    const command = payload.type === PayloadType.COMMAND ? payload.cmd : undefined;
    if (command === "memberUpdate" || isNotice(payload)) this.members.doubt(groupNo);
    if (command === "channelUpdate" || isNotice(payload) || !this.groups.known(groupNo)) this.groups.doubt();
  }
}
