import type { Schemas } from "./operation.ts";
import type { CallOptions } from "./options.ts";
import { parseTarget, type Target } from "./target.ts";
import type { Transport } from "./transport.ts";

/** Adaptive Cards. Send one with `client.send`, and change it with `client.edit`. */
export class Cards {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Whether cards are on, and what they may hold. */
  profile(options?: CallOptions): Promise<Schemas["CardProfile"]> {
    return this.#transport.call("getCardProfile", {}, options);
  }

  /** Erases the earlier versions of one of the bot's cards. */
  async clearRevisions(target: Target, messageId: string, options?: CallOptions): Promise<Schemas["RevisionsCleared"]> {
    const body = { ...parseTarget(target), message_id: messageId };
    return this.#transport.call("clearCardRevisions", { body }, options);
  }
}
