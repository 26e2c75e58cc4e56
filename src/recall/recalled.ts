import { join } from "node:path";
import { z } from "zod";
import type { Message } from "../client/message.ts";
import { PayloadType } from "../client/payload.ts";
import { ChannelType, splitThread } from "../client/target.ts";
import type { Environment } from "./environment.ts";
import { Journal } from "./journal.ts";
import type { Membership } from "./membership.ts";
import { activeMember, isManager } from "./roster.ts";

const entrySchema = z.object({
  v: z.literal(1),
  /** The group, which covers its threads, or the DM, as a target. */
  scope: z.string(),
  message_id: z.string(),
  by: z.string(),
  /** Whether `by` may recall other people's messages. Absent until the member list has answered. */
  manager: z.boolean().optional(),
  /** The group's bots that `by` owns, whose messages an owner may recall. */
  bots: z.array(z.string()).optional(),
});
export type Revocation = z.infer<typeof entrySchema>;

type Located = Pick<Message, "channel_id" | "channel_type">;
export type MessageKey = Located & Pick<Message, "message_id" | "from_uid">;

const GROUP_SCOPE = "group:";

function scopeOf({ channel_id, channel_type }: Located): string {
  return channel_type === ChannelType.DM ? `user:${channel_id}` : GROUP_SCOPE + splitThread(channel_id).groupNo;
}

/** The id that a `messageRevoke` command names. */
export function revokedId({ payload }: Message): string | undefined {
  const id =
    payload.type === PayloadType.COMMAND && payload.cmd === "messageRevoke" ? payload.param?.["message_id"] : undefined;
  return typeof id === "string" && /^\d{1,20}$/.test(id) ? id : undefined;
}

/**
 * The messages known to be recalled, which the server still returns whole. Any member can imitate the command, so it
 * counts only from the author, a manager, the creator or, for a bot's message, that bot's owner.
 */
export class Recalled {
  readonly #membership: Membership;
  readonly #environment: Environment;
  readonly #journal: Journal<Revocation>;
  /** By scope and message id, then by who recalled it. */
  readonly #claims = new Map<string, Map<string, Revocation>>();
  readonly #unjudged = new Set<Revocation>();
  readonly #listeners: ((revocation: Revocation) => void)[] = [];

  constructor(environment: Environment, membership: Membership) {
    const { stateDir, onError } = environment;
    this.#membership = membership;
    this.#environment = environment;
    this.#journal = new Journal({
      path: stateDir === undefined ? undefined : join(stateDir, "recalled.jsonl"),
      schema: entrySchema,
      apply: (entry) => this.#apply(entry),
      held: () => [...this.#claims.values()].flatMap((claims) => [...claims.values()]),
      onError,
    });
  }

  /** Takes a command in. The message is hidden at once, and stays so unless the recaller proves to have no right. */
  async observe(command: Message): Promise<void> {
    const message_id = revokedId(command);
    if (message_id === undefined) return;
    const { from_uid: by } = command;
    const scope = scopeOf(command);
    if (this.#claims.get(`${scope} ${message_id}`)?.get(by)?.manager) return;
    // Only the server itself can send without a name.
    const manager =
      by === "" ? true : command.channel_type === ChannelType.DM ? by === this.#environment.ownerUid : undefined;
    this.#journal.add({ v: 1, scope, message_id, by, manager });
    await this.judge(command);
  }

  /** The listener hears of each revocation that is recorded or judged, here or by another process. */
  subscribe(listener: (revocation: Revocation) => void): void {
    this.#listeners.push(listener);
  }

  /** Takes in other processes' entries. It throws if the file cannot be read. */
  catchUp(): void {
    this.#journal.catchUp();
  }

  has(message: MessageKey): boolean {
    const claims = this.#claims.get(`${scopeOf(message)} ${message.message_id}`);
    const author = message.from_uid;
    return [...(claims?.values() ?? [])].some(
      ({ by, manager, bots }) => by === author || manager !== false || bots?.includes(author),
    );
  }

  close(): void {
    this.#journal.flush();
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
    const scope = scopeOf(conversation);
    const waiting = [...this.#unjudged].filter((entry) => entry.scope === scope);
    if (waiting.length === 0) return;
    const fetched = await this.#membership.fresh(scope.slice(GROUP_SCOPE.length)).catch(this.#environment.onError);
    if (typeof fetched?.value !== "object") return;
    const members = [...fetched.value.values()];
    for (const entry of waiting) {
      const bots = members.filter((member) => member.ownerUid === entry.by).map((member) => member.uid);
      const manager = isManager(activeMember(fetched.value, entry.by));
      this.#journal.add({ ...entry, manager, ...(bots.length > 0 && { bots }) });
    }
  }
}
