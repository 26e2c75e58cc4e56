import { hasErrorCode } from "../errors.ts";
import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import type { Transport } from "../transport/transport.ts";

/**
 * @example
 * const mayActForSomeone = (await client.personas.grant()) !== undefined;
 */
export class Personas {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** The person for whom the bot may act, or `undefined` when nobody has granted that. */
  async grant(options?: CallOptions): Promise<Schemas["PersonaGrant"] | undefined> {
    try {
      return await this.#transport.call("getPersonaGrant", {}, options);
    } catch (error) {
      if (hasErrorCode(error, "obo_grant_not_found")) return undefined;
      throw error;
    }
  }

  /** On later servers only: what the bot's owner has granted it, even if that is paused or over. */
  async ownerGrant(spaceId: string, options?: CallOptions): Promise<Schemas["OwnerGrant"] | undefined> {
    return (await this.#transport.call("listOwnerGrants", { params: { query: { space_id: spaceId } } }, options))?.[0];
  }
}
