import { DmworkClient } from "../../client/client.ts";
import type { FakeDmwork, Features, LaterFakeOptions, RateLimits } from "../../testing/index.ts";
import { EXAMPLE_TOKEN } from "../verify/pact.ts";

/** How the mock was started. */
export interface Settings {
  generation: NonNullable<LaterFakeOptions["generation"]>;
  features: Features;
}

export type GroupValues = { groupNo: string; groupName: string; target: string };
export type ThreadValues = { groupNo: string; shortId: string; target: string };
export type MessageValues = { groupNo: string; senderUid: string; messageId: string };

/** Above 2^53, so that a verifier which rounds an id is caught. */
const FIRST_ID = 3_000_000_000_000_000_001n;
const ONE_REQUEST = { perSecond: 0.01, burst: 1 };

/**
 * What states are built with, on a fake with the sample data. Each contract gets a bot of its own, which holds the
 * contracts' token, so that no example passes by chance and the sample's bot keeps its groups, events and token.
 */
export class Stage {
  readonly fake: FakeDmwork;
  readonly generation: Settings["generation"];
  readonly #features: Features;
  #count = 0n;
  #bot: string;
  #tightLimit: keyof RateLimits | undefined;

  constructor(fake: FakeDmwork, { generation, features }: Settings) {
    this.fake = fake;
    this.generation = generation;
    this.#features = features;
    // This one answers contracts that name no state. It is in no space, so nobody sees it.
    this.#bot = this.#addBot([]);
  }

  /** The uid of the contract's bot. Olga owns it, and Ann and Bob are its friends. */
  get bot(): string {
    return this.#bot;
  }

  /** A client of the contract's bot. */
  get client(): DmworkClient {
    return new DmworkClient({ apiUrl: this.fake.apiUrl, botToken: EXAMPLE_TOKEN, fetch: this.fake.fetch, retries: 0 });
  }

  nextId(): string {
    return String(FIRST_ID + this.#count++);
  }

  /** Hands the contracts' token to a bot that has no group, event or persona yet, and gives its uid. */
  newBot(): string {
    this.fake.removeFromSpace(this.#bot);
    this.fake.setToken(`bf_${this.#bot}_token`, this.#bot);
    this.#bot = this.#addBot([this.fake.spaceId]);
    return this.#bot;
  }

  /** A new group of Olga and the bot. */
  group({ admin = true } = {}): GroupValues {
    const [groupNo, groupName] = [`g${this.nextId()}`, `Team ${this.#count}`];
    this.fake.addGroup(groupNo, { name: groupName, members: ["olga", this.#bot], botAdmins: admin ? [this.#bot] : [] });
    return { groupNo, groupName, target: `group:${groupNo}` };
  }

  /** A new thread in a new group. */
  thread(by: string = this.#bot): ThreadValues {
    const [{ groupNo }, shortId] = [this.group(), this.nextId()];
    this.fake.addThread(`${groupNo}____${shortId}`, { by });
    return { groupNo, shortId, target: `group:${groupNo}____${shortId}` };
  }

  /** A text or a payload in a new group. */
  message(senderUid: string, content: string | object): MessageValues {
    const { groupNo, target } = this.group();
    return { groupNo, senderUid, messageId: this.fake.post(senderUid, target, content).message_id };
  }

  /** Allows a new bot one request under this limit, and spends it. A search counts against every limit. */
  async exhaust(limit: keyof RateLimits): Promise<void> {
    this.newBot();
    this.#tightLimit = limit;
    this.fake.setRateLimits({ [limit]: ONE_REQUEST });
    await this.client.raw.POST("/v1/bot/messages/_search_global_messages", { body: { keyword: "x" } });
  }

  /** Undoes what reaches beyond the contract's bot. Its groups and messages stay, where no other bot sees them. */
  clear(): void {
    // Without a value, a limit is the server's own again.
    if (this.#tightLimit) this.fake.setRateLimits({ [this.#tightLimit]: undefined });
    this.#tightLimit = undefined;
    this.fake.setFeatures(this.#features);
    this.fake.removeFromSpace(this.#bot);
  }

  #addBot(spaces: string[]): string {
    const uid = `bot_${this.nextId()}`;
    this.fake.addBot(uid, { name: "Pact", owner: "olga", friends: ["ann", "bob"], token: EXAMPLE_TOKEN, spaces });
    return uid;
  }
}
