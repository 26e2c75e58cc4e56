import type { Schemas } from "./operation.ts";
import type { CallOptions } from "./options.ts";
import type { Transport } from "./transport.ts";

export class Users {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Any user's name. An unknown uid gives `query_failed`, or `not_found` on the older server generation. */
  get(uid: string, options?: CallOptions): Promise<Schemas["User"]> {
    return this.#transport.call("getUser", { params: { query: { uid } } }, options);
  }
}
