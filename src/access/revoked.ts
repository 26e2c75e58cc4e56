import { join } from "node:path";
import { z } from "zod";
import type { Message } from "../client/message.ts";
import { PayloadType } from "../client/payloads/payload.ts";
import { ChannelType, groupOf, rootOf } from "../client/target.ts";
import type { BotIdentity, Environment } from "../directory/environment.ts";
import type { Membership } from "../directory/members.ts";
import { activeMember, isManager } from "../directory/roster.ts";
import { SharedLog } from "./shared-log.ts";

const entrySchema = z.object({
  v: z.literal(1),
  /** The group, which covers its threads, or the DM, as a target. */
  scope: z.string(),
  message_id: z.string(),
  by: z.string(),
  /** Whether `by` may revoke other people's messages. Absent until the member list has answered. */
  manager: z.boolean().optional(),
  /** The group's bots that `by` owns, whose messages an owner may revoke. */
  bots: z.array(z.string()).optional(),
});
export type Revocation = z.infer<typeof entrySchema>;

type Located = Pick<Message, "channel_id" | "channel_type">;
export type MessageKey = Located & Pick<Message, "message_id" | "from_uid">;

/** The id that a `messageRevoke` command names. */
export function revokedId({ payload }: Message): string | undefined {
  const id =
    payload.type === PayloadType.COMMAND && payload.cmd === "messageRevoke" ? payload.param?.["message_id"] : undefined;
  return typeof id === "string" && /^\d{1,20}$/.test(id) ? id : undefined;
}

/**
 * The messages known to be revoked, which the server still returns whole. Any member can imitate the command, so it
 * counts only from the author, a manager, the creator or, for a bot's message, that bot's owner.
 */
export class Revoked {
  readonly #membership: Membership;
  readonly #environment: Environment;
  readonly #identity: BotIdentity;
  readonly #log: SharedLog<Revocation>;
  /** By scope and message id, then by who revoked it. */
  readonly #claims = new Map<string, Map<string, Revocation>>();
  readonly #unjudged = new Set<Revocation>();
  readonly #listeners: ((revocation: Revocation) => void)[] = [];

  constructor(
    environment: Environment,
    membership: Membership,
    { identity, stateDir }: { identity: BotIdentity; stateDir: string | undefined },
  ) {
    const { onError } = environment;
    this.#identity = identity;
    this.#membership = membership;
    this.#environment = environment;
    this.#log = new SharedLog({
      path: stateDir === undefined ? undefined : join(stateDir, "recalled.jsonl"),
      schema: entrySchema,
      apply: (entry) => this.#apply(entry),
      held: () => [...this.#claims.values()].flatMap((claims) => [...claims.values()]),
      onError,
    });
  }

  /** Takes a command in. The message is hidden at once, and stays so unless its sender proves to have no right. */
  async observe(command: Message): Promise<void> {
    const message_id = revokedId(command);
    if (message_id === undefined) return;
    const { from_uid: by } = command;
    const scope = rootOf(command);
    if (this.#claims.get(`${scope} ${message_id}`)?.get(by)?.manager) return;
    // Only the server itself can send without a name.
    const manager =
      by === "" ? true : command.channel_type === ChannelType.DM ? by === this.#identity.ownerUid : undefined;
    this.#log.add({ v: 1, scope, message_id, by, manager });
    await this.judge(command);
  }

  /** For a message that the server itself says is gone. */
  addFromServer(message: MessageKey): void {
    if (!this.has(message))
      this.#log.add({ v: 1, scope: rootOf(message), message_id: message.message_id, by: "", manager: true });
  }

  /** The listener hears of each revocation that is recorded or judged, here or by another process. */
  subscribe(listener: (revocation: Revocation) => void): void {
    this.#listeners.push(listener);
  }

  /** Takes in other processes' entries. It throws if the file cannot be read. */
  catchUp(): void {
    this.#log.catchUp();
  }

  has(message: MessageKey): boolean {
    const claims = this.#claims.get(`${rootOf(message)} ${message.message_id}`);
    const author = message.from_uid;
    return [...(claims?.values() ?? [])].some(
      ({ by, manager, bots }) => by === author || manager !== false || bots?.includes(author),
    );
  }

  close(): void {
    this.#log.flush();
  }

  #apply(entry: Revocation): void {
    const key = `${entry.scope} ${entry.message_id}`;
    const claims = this.#claims.get(key) ?? new Map<string, Revocation>();
    const earlier = claims.get(entry.by);
    if (earlier?.manager) return;
    if (earlier) this.#unjudged.delete(earlier);
    if (entry.manager === undefined) this.#unjudged.add(entry);
    this.#claims.set(key, claims.set(entry.by, entry));
    for (const listener of this.#listeners) listener(entry);
  }

  /** Settles the revocations in a conversation whose sender's right is not yet known. */
  async judge(conversation: Located): Promise<void> {
    const scope = rootOf(conversation);
    const waiting = [...this.#unjudged].filter((entry) => entry.scope === scope);
    if (waiting.length === 0) return;
    const fetched = await this.#membership.fresh(groupOf(conversation) ?? "").catch(this.#environment.onError);
    if (typeof fetched?.value !== "object") return;
    const members = [...fetched.value.values()];
    for (const entry of waiting) {
      const bots = members.filter((member) => member.ownerUid === entry.by).map((member) => member.uid);
      const manager = isManager(activeMember(fetched.value, entry.by));
      this.#log.add({ ...entry, manager, ...(bots.length > 0 && { bots }) });
    }
  }
}
