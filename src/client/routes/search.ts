import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import { parseTarget, type Target } from "../target.ts";
import type { Transport } from "../transport/transport.ts";

type InChannel<Request> = Omit<Request, "channel_id" | "channel_type">;

export type SearchQuery = InChannel<Schemas["SearchRequest"]>;

export interface MessageWindow extends Omit<Schemas["MessageWindow"], "before" | "after"> {
  before: Schemas["MessageHit"][];
  after: Schemas["MessageHit"][];
}

/**
 * The server's own search. It sees all that the bot sees and checks nobody's rights: for a person, use `dmwork-bot/recall`.
 *
 * @example
 * const { data } = await client.search.messages("group:g1", { keyword: "Kafka" });
 */
export class Search {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  async messages(target: Target, query: SearchQuery, options?: CallOptions): Promise<Schemas["MessageHitPage"]> {
    return this.#transport.call("searchMessages", { body: { ...query, ...parseTarget(target) } }, options);
  }

  /** Messages and files together. */
  async all(target: Target, query: SearchQuery, options?: CallOptions): Promise<Schemas["MixedHitPage"]> {
    return this.#transport.call("searchAll", { body: { ...query, ...parseTarget(target) } }, options);
  }

  async files(target: Target, query: SearchQuery = {}, options?: CallOptions): Promise<Schemas["FileHitPage"]> {
    return this.#transport.call("searchFiles", { body: { ...query, ...parseTarget(target) } }, options);
  }

  /** Images and videos. */
  async media(
    target: Target,
    query: InChannel<Schemas["SearchMediaRequest"]> = {},
    options?: CallOptions,
  ): Promise<Schemas["MediaHitPage"]> {
    return this.#transport.call("searchMedia", { body: { ...query, ...parseTarget(target) } }, options);
  }

  /** The messages on each side of one. */
  async around(
    target: Target,
    query: InChannel<Schemas["SearchAroundRequest"]>,
    options?: CallOptions,
  ): Promise<MessageWindow> {
    const window = await this.#transport.call("searchAround", { body: { ...query, ...parseTarget(target) } }, options);
    return { ...window, before: window.before ?? [], after: window.after ?? [] };
  }

  /** Messages and files in every conversation of the bot, other people's DMs with it included. */
  globalMessages(query: Schemas["GlobalSearchRequest"], options?: CallOptions): Promise<Schemas["MixedHitPage"]> {
    return this.#transport.call("searchGlobalMessages", { body: query }, options);
  }

  globalFiles(query: Schemas["GlobalFileSearchRequest"], options?: CallOptions): Promise<Schemas["FileHitPage"]> {
    return this.#transport.call("searchGlobalFiles", { body: query }, options);
  }

  /** How many messages match in each conversation. */
  globalGroups(query: Schemas["GroupSearchRequest"], options?: CallOptions): Promise<Schemas["GroupHitPage"]> {
    return this.#transport.call("searchGlobalGroups", { body: query }, options);
  }
}
