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
});
type Entry = z.infer<typeof entrySchema>;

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
 * counts only from the author, a manager or the creator.
 */
export class Recalled {
  readonly #membership: Membership;
  readonly #onError: Environment["onError"];
  readonly #journal: Journal<Entry>;
  /** By scope and message id, then by who recalled it. */
  readonly #claims = new Map<string, Map<string, Entry>>();
  readonly #unjudged = new Set<Entry>();

  constructor({ stateDir, onError }: Environment, membership: Membership) {
    this.#membership = membership;
    this.#onError = onError;
    this.#journal = new Journal({
      path: stateDir === undefined ? undefined : join(stateDir, "recalled.jsonl"),
      schema: entrySchema,
      apply: (entry) => this.#apply(entry),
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
    const manager = by === "" ? true : command.channel_type === ChannelType.DM ? false : undefined;
    this.#journal.add({ v: 1, scope, message_id, by, manager });
    await this.#judge(scope);
  }

  /** Call before `has`. It takes in other processes' entries, and throws if the file cannot be read. */
  async refresh(conversation: Located): Promise<void> {
    this.#journal.catchUp();
    await this.#judge(scopeOf(conversation));
  }

  has(message: MessageKey): boolean {
    const claims = this.#claims.get(`${scopeOf(message)} ${message.message_id}`);
    return !!claims && [...claims.values()].some(({ by, manager }) => by === message.from_uid || manager !== false);
  }

  close(): void {
    this.#journal.flush();
  }

  #apply(entry: Entry): void {
    const key = `${entry.scope} ${entry.message_id}`;
    const claims = this.#claims.get(key) ?? new Map<string, Entry>();
    const earlier = claims.get(entry.by);
    if (earlier?.manager) return;
    if (earlier) this.#unjudged.delete(earlier);
    if (entry.manager === undefined) this.#unjudged.add(entry);
    this.#claims.set(key, claims.set(entry.by, entry));
  }

  async #judge(scope: string): Promise<void> {
    const waiting = [...this.#unjudged].filter((entry) => entry.scope === scope);
    if (waiting.length === 0) return;
    const fetched = await this.#membership.fresh(scope.slice(GROUP_SCOPE.length)).catch(this.#onError);
    if (typeof fetched?.value !== "object") return;
    for (const entry of waiting) {
      this.#journal.add({ ...entry, manager: isManager(activeMember(fetched.value, entry.by)) });
    }
  }
}
