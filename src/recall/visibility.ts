import type { Message } from "../client/message.ts";
import { PayloadType } from "../client/payload.ts";
import type { Allow } from "./policy.ts";
import type { Recalled } from "./recalled.ts";

export type View = Pick<Allow, "viewers" | "notBefore">;

export function isRestricted({ payload }: Pick<Message, "payload">): boolean {
  return (payload.visibles?.length ?? 0) > 0;
}

/** Whether the chat apps would show a message of the raw log to these viewers now. */
export function isVisible(message: Message, { viewers, notBefore }: View, recalled: Pick<Recalled, "has">): boolean {
  const { payload, timestamp, expire = 0, is_deleted = 0 } = message;
  if (payload.type === PayloadType.COMMAND || is_deleted !== 0 || timestamp < notBefore) return false;
  // No recorded server marks a recalled message in history, but people's history does, in this field.
  if (("revoke" in message && message.revoke) || recalled.has(message)) return false;
  if (expire > 0 && (timestamp + expire) * 1000 <= Date.now()) return false;
  return !isRestricted(message) || (viewers.length > 0 && viewers.every((uid) => payload.visibles?.includes(uid)));
}
