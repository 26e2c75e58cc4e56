import type { DmworkClient } from "../client/client.ts";

/** What every part of one account's recall needs from its surroundings. */
export interface Environment {
  client: DmworkClient;
  /** Ends when the recall is closed. */
  signal: AbortSignal;
  /** For failures that no caller is waiting on, and the details of those that a chat user is told of. */
  onError: (error: unknown) => void;
}

/** Who the bot is. Read these when they are needed: the client may register after the recall is made. */
export interface BotIdentity {
  readonly botId: string | undefined;
  readonly ownerUid: string | undefined;
}
