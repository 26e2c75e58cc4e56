import { processWide } from "../process-wide.ts";

/**
 * The conversations where a turn without file tools is under way. The host sends a queued turn's reply by the route
 * that scheduled jobs use, with no sign of whose turn it was, and a local file must not get out that way.
 */
export class RestrictedConversations {
  readonly #holds = new Set<{ accountId: string; target: string }>();

  /** Gives the function that ends the hold. */
  hold(accountId: string, target: string): () => void {
    const hold = { accountId, target };
    this.#holds.add(hold);
    return () => void this.#holds.delete(hold);
  }

  has(accountId: string, target: string): boolean {
    return [...this.#holds].some((hold) => hold.accountId === accountId && hold.target === target);
  }
}

export function restrictedConversations(): RestrictedConversations {
  return processWide("restricted-conversations", () => new RestrictedConversations());
}
