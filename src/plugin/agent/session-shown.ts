import { rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { ShownMessage } from "../../recall/internal.ts";
import { ShownMessages } from "../../tools/index.ts";
import type { Bot } from "../bot.ts";
import { digest, readState, stateDirOf, writeState } from "../state.ts";

const fileSchema = z.object({
  v: z.literal(1),
  messages: z.array(
    z.object({
      target: z.string(),
      seq: z.number(),
      files: z
        .array(z.object({ name: z.string(), places: z.array(z.string()), nearby: z.array(z.string()).optional() }))
        .optional(),
    }),
  ),
});

/**
 * What a turn's model may cite: what this turn has read, and what its session's transcript keeps of earlier turns. The
 * transcript outlasts a restart, so that part is stored. If it is lost, so are only some citations.
 */
export class SessionShown {
  readonly #path: string | undefined;
  readonly #report: Bot["report"];
  readonly #inTurn = new ShownMessages();

  /** Without a session, nothing is stored. */
  constructor({ account, report }: Bot, sessionKey: string | undefined) {
    this.#path = sessionKey && join(stateDirOf(account.accountId), "shown", `${digest(sessionKey)}.json`);
    this.#report = report;
  }

  get all(): ShownMessages {
    return new ShownMessages([...this.#stored(), ...this.#inTurn.list()]);
  }

  /** `isKept`: the transcript keeps them for later turns, which in a group are other people's too. */
  add(messages: readonly ShownMessage[], isKept: boolean): void {
    this.#inTurn.add(messages);
    if (!isKept || !this.#path || messages.length === 0) return;
    try {
      writeState(this.#path, { v: 1, messages: new ShownMessages([...this.#stored(), ...messages]).list() });
    } catch (error) {
      this.#report(error);
    }
  }

  /** For a session that has been reset. */
  forget(): void {
    if (this.#path) rmSync(this.#path, { force: true });
  }

  #stored(): ShownMessage[] {
    const stored = this.#path ? readState(this.#path, fileSchema) : "missing";
    return typeof stored === "string" ? [] : stored.messages;
  }
}
