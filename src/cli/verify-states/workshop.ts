import type { DmworkClient } from "../../client/client.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import { type OutgoingPayload, PayloadType } from "../../client/payloads/payload.ts";
import { eventually, once, refusalOf } from "./probing.ts";
import { skip } from "./skip.ts";
import type { Survey } from "./survey.ts";

/** The name of all that a run makes, so that people can tell where it came from. */
export const LABEL = "dmwork-bot verify";
export const NO_PEER = "no owner or friend of the bot was found: name one with --peer";

const FILE_URL = "file/preview/chat/dmwork-bot-verify";

export function text(content: string): OutgoingPayload {
  return { type: PayloadType.TEXT, content };
}

/** The one group that `--write` works in. Nothing in it is made until a state asks for it. */
export class Workshop {
  readonly #client: DmworkClient;
  readonly #survey: Survey;
  readonly #webhookTargets = new Set<string>();
  #groupNo: string | undefined;

  constructor(client: DmworkClient, survey: Survey) {
    this.#client = client;
    this.#survey = survey;
  }

  get groupNo(): string | undefined {
    return this.#groupNo;
  }

  /** Works in the group that a contract has just created. A bot cannot delete a group, so a run makes only one. */
  adopt(groupNo: string | undefined): void {
    this.#groupNo ??= groupNo;
  }

  readonly group = once(async (): Promise<string> => {
    const creator = (await this.#survey.peer()) ?? skip(NO_PEER);
    this.#groupNo ??= (await this.#client.groups.create({ name: LABEL, members: [creator], creator })).group_no;
    return this.#groupNo;
  });

  readonly thread = once(() => this.newThread());

  /** A thread with five messages and no others, and their ids as `sendMessage` gave them. */
  readonly history = once(async (): Promise<{ thread: Schemas["Thread"]; ids: string[] }> => {
    const thread = await this.newThread();
    const ids = [];
    for (const word of ["one", "two", "three", "four", "five"])
      ids.push(await this.post(thread.channel_id, text(word)));
    return { thread, ids };
  });

  /** A text, a file and an image that search finds. */
  readonly indexed = once(async (): Promise<{ groupNo: string; messageId: string }> => {
    const groupNo = await this.group();
    const target = `group:${groupNo}`;
    const { search } = this.#client;
    const messageId = await this.post(groupNo, text("A quokka, for search to find."));
    await this.post(groupNo, { type: PayloadType.FILE, url: `${FILE_URL}.txt`, name: "verify.txt", size: 1 });
    await this.post(groupNo, { type: PayloadType.IMAGE, url: `${FILE_URL}.png`, width: 1, height: 1 });
    const isIndexed =
      (await eventually(async () => (await search.media(target)).data.length > 0)) &&
      (await eventually(async () => (await search.files(target)).data.length > 0)) &&
      (await eventually(
        async () => !(await refusalOf(search.around(target, { anchor_message_id: messageId }), "not_found")),
      ));
    if (!isIndexed) skip("the search index did not take the new messages in time");
    return { groupNo, messageId };
  });

  async newThread(): Promise<Schemas["Thread"]> {
    return this.#client.threads.create(await this.group(), LABEL);
  }

  /** Sends to the group or one of its threads, and gives the message's id once it is stored. */
  async post(channelId: string, payload: OutgoingPayload): Promise<string> {
    const target = `group:${channelId}`;
    const { message_id } = await this.#client.send(target, payload);
    const isStored = async (): Promise<boolean> =>
      (await this.#client.historyPage(target)).messages.some((message) => message.message_id === message_id);
    if (await eventually(isStored)) return message_id;
    throw new Error("history never showed the id that sendMessage gave.");
  }

  /** Notes that webhooks may be made there, for `close` to delete. */
  allowWebhooks(channelId: string): void {
    this.#webhookTargets.add(`group:${channelId}`);
  }

  /** A webhook lets anyone with its address post, so none is left behind. */
  async close(): Promise<void> {
    const { webhooks } = this.#client;
    for (const target of this.#webhookTargets) {
      for (const { webhook_id } of await webhooks.list(target)) await webhooks.delete(target, webhook_id);
    }
  }
}
