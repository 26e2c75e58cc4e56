import { DmworkInputError } from "../errors.ts";
import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import { ChannelType, parseTarget, splitThread, type Target } from "../target.ts";
import type { Transport } from "../transport/transport.ts";

/** Groups and threads have the same seven routes. A group's paths have no place for `short_id`, and ignore it. */
function scopeOf(target: Target): { kind: "Group" | "Thread"; path: { group_no: string; short_id: string } } {
  const { channel_id, channel_type } = parseTarget(target);
  if (channel_type === ChannelType.DM) {
    throw new DmworkInputError("invalid_target", "A DM has no webhooks. Name a group or a thread.");
  }
  const { groupNo, shortId = "" } = splitThread(channel_id);
  return {
    kind: channel_type === ChannelType.THREAD ? "Thread" : "Group",
    path: { group_no: groupNo, short_id: shortId },
  };
}

/**
 * Addresses through which other systems post in a group or a thread.
 *
 * @example
 * const webhook = await client.webhooks.create("group:g1", { name: "CI" });
 */
export class Webhooks {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  async list(target: Target, options?: CallOptions): Promise<Schemas["Webhook"][]> {
    const { kind, path } = scopeOf(target);
    return (await this.#transport.call(`list${kind}Webhooks`, { params: { path } }, options)).list;
  }

  /** The answer is the only time that the token is shown. */
  async create(
    target: Target,
    settings: Schemas["CreateWebhookRequest"] = {},
    options?: CallOptions,
  ): Promise<Schemas["WebhookWithToken"]> {
    const { kind, path } = scopeOf(target);
    return this.#transport.call(`create${kind}Webhook`, { params: { path }, body: settings }, options);
  }

  async update(
    target: Target,
    webhookId: string,
    changes: Schemas["UpdateWebhookRequest"],
    options?: CallOptions,
  ): Promise<Schemas["Webhook"]> {
    const { kind, path } = scopeOf(target);
    const params = { path: { ...path, webhook_id: webhookId } };
    return this.#transport.call(`update${kind}Webhook`, { params, body: changes }, options);
  }

  async delete(target: Target, webhookId: string, options?: CallOptions): Promise<void> {
    const { kind, path } = scopeOf(target);
    const params = { path: { ...path, webhook_id: webhookId } };
    await this.#transport.call(`delete${kind}Webhook`, { params }, options);
  }

  /** Replaces the token. The old address stops working. */
  async regenerate(target: Target, webhookId: string, options?: CallOptions): Promise<Schemas["WebhookWithToken"]> {
    const { kind, path } = scopeOf(target);
    const params = { path: { ...path, webhook_id: webhookId } };
    return this.#transport.call(`regenerate${kind}Webhook`, { params }, options);
  }

  /** The latest calls, newest first: 50 unless `limit` says otherwise, and at most 100. */
  async deliveries(
    target: Target,
    webhookId: string,
    options: CallOptions & { limit?: number | undefined } = {},
  ): Promise<Schemas["WebhookDelivery"][]> {
    const { kind, path } = scopeOf(target);
    const params = { path: { ...path, webhook_id: webhookId }, query: { limit: options.limit } };
    return (await this.#transport.call(`list${kind}WebhookDeliveries`, { params }, options)).list;
  }

  /** Posts a test message, which the conversation's members see. */
  async test(target: Target, webhookId: string, options?: CallOptions): Promise<Schemas["WebhookTestResult"]> {
    const { kind, path } = scopeOf(target);
    const params = { path: { ...path, webhook_id: webhookId } };
    return this.#transport.call(`test${kind}Webhook`, { params }, options);
  }
}
