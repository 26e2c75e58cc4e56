import type { Schemas } from "../transport/operation.ts";
import type { CallOptions } from "../options.ts";
import { markdownBody } from "../sending/outgoing.ts";
import type { Transport } from "../transport/transport.ts";

/** The server's cap. */
const PAGE_SIZE = 100;

function at(groupNo: string, shortId: string): { params: { path: { group_no: string; short_id: string } } } {
  return { params: { path: { group_no: groupNo, short_id: shortId } } };
}

/**
 * The threads of the bot's groups. An unknown thread gives `query_failed` from `get`, and `store_failed` on a change.
 *
 * @example
 * const { short_id } = await client.threads.create("g1", "Storage");
 * await client.sendText(`group:g1____${short_id}`, "Let us go on here.");
 */
export class Threads {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Every active thread, newest first. The server does not list archived ones. */
  async list(groupNo: string, options?: CallOptions): Promise<Schemas["Thread"][]> {
    // A thread made between two pages moves another onto both.
    const threads = new Map<string, Schemas["Thread"]>();
    for (let page = 1; ; page++) {
      const params = { path: { group_no: groupNo }, query: { page_index: page, page_size: PAGE_SIZE } };
      const answer = await this.#transport.call("listThreads", { params }, options);
      if (answer === null || Array.isArray(answer)) return answer ?? [];
      const known = threads.size;
      for (const thread of answer.list ?? []) threads.set(thread.short_id, thread);
      if (threads.size >= answer.count || threads.size === known) return [...threads.values()];
    }
  }

  create(
    groupNo: string,
    name: string,
    options: CallOptions & { sourceMessageId?: string | undefined } = {},
  ): Promise<Schemas["Thread"]> {
    const body = { name, source_message_id: options.sourceMessageId };
    return this.#transport.call("createThread", { params: { path: { group_no: groupNo } }, body }, options);
  }

  get(groupNo: string, shortId: string, options?: CallOptions): Promise<Schemas["Thread"]> {
    return this.#transport.call("getThread", at(groupNo, shortId), options);
  }

  /** Only for a thread that the bot made. */
  async delete(groupNo: string, shortId: string, options?: CallOptions): Promise<void> {
    await this.#transport.call("deleteThread", at(groupNo, shortId), options);
  }

  /** On later servers only, for a thread that the bot made or a group that it manages. It can still be read. */
  async archive(groupNo: string, shortId: string, options?: CallOptions): Promise<void> {
    await this.#transport.call("archiveThread", at(groupNo, shortId), options);
  }

  /** Those who take part. Every member of the group can read the thread. */
  async members(groupNo: string, shortId: string, options?: CallOptions): Promise<Schemas["ThreadMember"][]> {
    return (await this.#transport.call("listThreadMembers", at(groupNo, shortId), options)) ?? [];
  }

  async join(groupNo: string, shortId: string, options?: CallOptions): Promise<void> {
    await this.#transport.call("joinThread", at(groupNo, shortId), options);
  }

  async leave(groupNo: string, shortId: string, options?: CallOptions): Promise<void> {
    await this.#transport.call("leaveThread", at(groupNo, shortId), options);
  }

  /** THREAD.md. Its content is empty when the thread has none. */
  readMd(groupNo: string, shortId: string, options?: CallOptions): Promise<Schemas["MarkdownDocument"]> {
    return this.#transport.call("getThreadMd", at(groupNo, shortId), options);
  }

  /** Replaces THREAD.md, with text that is not blank. The bot must be an admin of the group. */
  async writeMd(
    groupNo: string,
    shortId: string,
    content: string,
    options?: CallOptions,
  ): Promise<Schemas["MarkdownVersion"]> {
    return this.#transport.call("updateThreadMd", { ...at(groupNo, shortId), body: markdownBody(content) }, options);
  }
}
