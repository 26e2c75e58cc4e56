/** Bots may hand a task to each other this many times before a person must speak. */
const MAX_BOT_TURNS = 3;
const QUIET_MS = 10 * 60_000;

/** Stops bots from answering each other for ever. */
export class LoopGuard {
  readonly #chains = new Map<string, { turns: number; at: number }>();

  personSpoke(conversation: string): void {
    this.#chains.delete(conversation);
  }

  /** Counts a turn that a bot asks for, and says whether it may run. */
  admitsBot(conversation: string): boolean {
    const now = Date.now();
    for (const [key, { at }] of this.#chains) if (now - at > QUIET_MS) this.#chains.delete(key);
    const turns = (this.#chains.get(conversation)?.turns ?? 0) + 1;
    if (turns > MAX_BOT_TURNS) return false;
    this.#chains.set(conversation, { turns, at: now });
    return true;
  }
}
