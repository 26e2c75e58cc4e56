import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import type { Transport } from "../transport/transport.ts";

/**
 * @example
 * const secret = await client.secrets.resolve("deploy key");
 */
export class Secrets {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** One of the owner's secrets, in clear, by id or exact name. A near match gives `ambiguous`, with `details.candidates`. */
  resolve(query: string, options?: CallOptions): Promise<Schemas["Secret"]> {
    return this.#transport.call("resolveSecret", { body: { query } }, options);
  }
}
