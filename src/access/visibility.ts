import type { Message } from "../client/message.ts";
import { isBurnt, PayloadType } from "../client/payloads/payload.ts";
import { isAside, SOURCES_FIELD } from "../client/payloads/asides.ts";
import { type Channel, ChannelType } from "../client/target.ts";
import type { Cleared } from "./cleared.ts";
import type { Allow } from "./policy.ts";
import type { MessageKey, Revoked } from "./revoked.ts";
import { isAddressedTo } from "./viewers.ts";

export type Viewers = Pick<Allow, "viewers" | "notBefore">;

/** Whether a set of viewers may see a message now. It also heeds what is revoked or cleared after it was made. */
export type Filter = (message: Message) => boolean;

export function isRestricted({ payload }: Pick<Message, "payload">): boolean {
  return (payload.visibles?.length ?? 0) > 0;
}

/** The bot's copies of an answer's sources. They are no new talk, and must not outlive a revocation or a removal. */
function isForwardOfSources({ payload, channel_type, channel_id, from_uid }: Message): boolean {
  const isBots = channel_type === ChannelType.DM && from_uid !== channel_id;
  return isBots && payload.type === PayloadType.FORWARD && SOURCES_FIELD in payload;
}

/** Whether the message's own record hides it from everyone. The server's history returns such messages too. */
export function isHiddenFromAll(message: Message): boolean {
  const { payload, timestamp, expire = 0, is_deleted = 0 } = message;
  // No recorded server marks a revoked message in a bot's history, but people's history does, in this field.
  if (payload.type === PayloadType.COMMAND || is_deleted !== 0 || ("revoke" in message && message.revoke)) return true;
  if (isBurnt(payload) || isAside(payload) || isForwardOfSources(message)) return true;
  return expire > 0 && (timestamp + expire) * 1000 <= Date.now();
}

/** The one source of filters, so that no caller can use a list of revoked or cleared messages that is out of date. */
export class Visibility {
  readonly #revoked: Revoked;
  readonly #cleared: Cleared;

  constructor(revoked: Revoked, cleared: Cleared) {
    this.#revoked = revoked;
    this.#cleared = cleared;
  }

  /** Whether a message is known by now to be revoked or cleared. It is for checking again after slow work, and allows nothing. */
  isWithdrawn(message: MessageKey & Pick<Message, "timestamp">): boolean {
    return this.#revoked.has(message) || this.#cleared.has(message);
  }

  /**
   * The filter for a DM, or for a group and its threads. It throws if a stored list cannot be read or a clearing
   * cannot be judged, unless `onDoubt` is given: then what this process already knows must do.
   */
  async filterFor(
    channel: Channel,
    { viewers, notBefore }: Viewers,
    onDoubt?: (error: unknown) => void,
  ): Promise<Filter> {
    const update = async (list: Revoked | Cleared): Promise<void> => {
      list.catchUp();
      await list.judge(channel);
    };
    await Promise.all([this.#revoked, this.#cleared].map((list) => update(list).catch(onDoubt)));
    return (message) => {
      if (message.timestamp < notBefore || isHiddenFromAll(message)) return false;
      if (this.isWithdrawn(message)) return false;
      return isAddressedTo(viewers, message.payload.visibles);
    };
  }
}
