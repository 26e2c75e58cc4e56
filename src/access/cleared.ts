import { join } from "node:path";
import { z } from "zod";
import { isSentBefore } from "../client/message-time.ts";
import type { Message } from "../client/message.ts";
import { PayloadType } from "../client/payloads/payload.ts";
import { ChannelType, formatTarget, groupOf, readTarget } from "../client/target.ts";
import type { Environment } from "../directory/environment.ts";
import type { Membership } from "../directory/members.ts";
import { activeMember, isManager } from "../directory/roster.ts";
import { SharedLog } from "./shared-log.ts";

const entrySchema = z.object({
  v: z.literal(1),
  /** The one conversation. Clearing a group leaves its threads as they are. */
  target: z.string(),
  /** The command's own id and time. It does not say how far it reaches, so it covers all that was sent before it. */
  message_id: z.string(),
  timestamp: z.number(),
  by: z.string(),
  /** Set when only this person's messages were cleared. */
  author: z.string().optional(),
  /** Whether `by` may clear the conversation. Absent until the member list has answered. */
  allowed: z.boolean().optional(),
});

export type Clearing = z.infer<typeof entrySchema>;

type Dated = Pick<Message, "message_id" | "timestamp" | "from_uid">;

function isClearedBy(clearing: Clearing, message: Dated): boolean {
  return (clearing.author ?? message.from_uid) === message.from_uid && isSentBefore(message, clearing);
}

export function isClearCommand({ payload }: Message): boolean {
  return payload.type === PayloadType.COMMAND && payload.cmd === "messageErase";
}

/**
 * The histories that people have cleared, which the server still returns whole. Any member can imitate the command, so
 * in a group it counts only from a manager or the creator.
 */
export class Cleared {
  readonly #environment: Environment;
  readonly #membership: Membership;
  readonly #log: SharedLog<Clearing>;
  /** By target, then by the command's id. Those that proved to be imitations are dropped. */
  readonly #clearings = new Map<string, Map<string, Clearing>>();
  readonly #listeners: ((clearing: Clearing) => void)[] = [];

  constructor(environment: Environment, membership: Membership, stateDir: string | undefined) {
    const { onError } = environment;
    this.#environment = environment;
    this.#membership = membership;
    this.#log = new SharedLog({
      path: stateDir === undefined ? undefined : join(stateDir, "cleared.jsonl"),
      schema: entrySchema,
      apply: (entry) => this.#apply(entry),
      held: () => [...this.#clearings.values()].flatMap((clearings) => [...clearings.values()]),
      onError,
    });
  }

  /** The listener hears of each clearing that is recorded or judged, here or by another process. */
  subscribe(listener: (clearing: Clearing) => void): void {
    this.#listeners.push(listener);
  }

  /** Records the command at once, so that no filter is made for its group until its sender's right is known. */
  async observe(command: Message): Promise<void> {
    const { message_id, timestamp, from_uid: by, channel_type, payload } = command;
    if (!isClearCommand(command)) return;
    const target = formatTarget(command);
    const { erase_type, from_uid } = (payload.type === PayloadType.COMMAND && payload.param) || {};
    const author = erase_type === "from" && typeof from_uid === "string" ? from_uid : undefined;
    // Only the server itself can send without a name, and either party may clear a DM.
    const allowed = by === "" || channel_type === ChannelType.DM ? true : undefined;
    this.#log.add({ v: 1, target, message_id, timestamp, by, author, allowed });
    await this.judge(command).catch(this.#environment.onError);
  }

  /** Takes in other processes' entries. It throws if the file cannot be read. */
  catchUp(): void {
    this.#log.catchUp();
  }

  /** Settles the clearings in a group and its threads whose sender's right is not yet known. It throws if it cannot. */
  async judge(conversation: Pick<Message, "channel_id" | "channel_type">): Promise<void> {
    const groupNo = groupOf(conversation);
    if (groupNo === undefined) return;
    const waiting = [...this.#clearings]
      .filter(([target]) => groupOf(readTarget(target)) === groupNo)
      .flatMap(([, clearings]) => [...clearings.values()].filter(({ allowed }) => allowed === undefined));
    if (waiting.length === 0) return;
    const { value: roster } = await this.#membership.fresh(groupNo);
    if (roster === "absent") return;
    for (const entry of waiting) this.#log.add({ ...entry, allowed: isManager(activeMember(roster, entry.by)) });
  }

  /** Only a clearing that has been judged counts. Otherwise any member could make a read come back empty. */
  has(message: Dated & Pick<Message, "channel_id" | "channel_type">): boolean {
    const clearings = this.#clearings.get(formatTarget(message));
    return clearings !== undefined && [...clearings.values()].some((it) => it.allowed && isClearedBy(it, message));
  }

  close(): void {
    this.#log.flush();
  }

  #apply(entry: Clearing): void {
    const key = `${entry.message_id} ${entry.timestamp} ${entry.by}`;
    const clearings = this.#clearings.get(entry.target) ?? new Map<string, Clearing>();
    if (clearings.get(key)?.allowed) return;
    if (entry.allowed === false) clearings.delete(key);
    else clearings.set(key, entry);
    if (clearings.size > 0) this.#clearings.set(entry.target, clearings);
    else this.#clearings.delete(entry.target);
    for (const listener of this.#listeners) listener(entry);
  }
}
