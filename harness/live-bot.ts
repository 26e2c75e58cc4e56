import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DmworkClient } from "../src/index.ts";
import { createRecall, type Recall } from "../src/recall/index.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import { SkippingClock } from "./clock.ts";

/** Member lists, the backfill and the index's deletions. */
const BACKGROUND_JOBS = 3;

/** A recall with an index, in many groups of the fake server, for counting its requests. Ann is in the first `shared`. */
export class LiveBot {
  readonly fake = new FakeDmwork({ rateLimits: false });
  readonly clock = new SkippingClock();
  readonly recall: Recall;
  readonly #stateDir = mkdtempSync(join(tmpdir(), "dmwork-live-"));

  constructor({ groups, shared }: { groups: number; shared: number }) {
    const { fake } = this;
    for (const uid of ["ann", "bob"]) fake.addPerson(uid);
    fake.addBot("bot_a", { owner: "bob", friends: ["ann"] });
    for (let at = 0; at < groups; at++) {
      fake.addGroup(`g${at}`, { members: ["bob", "bot_a", ...(at < shared ? ["ann"] : [])], silent: true });
      fake.post("bob", `group:g${at}`, at === 0 ? "an okapi" : "ordinary talk", { silent: true });
    }
    const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch });
    this.recall = createRecall({ client, botId: "bot_a", ownerUid: "bob", stateDir: this.#stateDir });
  }

  filled(): Promise<void> {
    return this.clock.settled(BACKGROUND_JOBS);
  }

  /** Posts in a group, and passes the message on as a socket would. */
  async say(groupNo: string, content: string): Promise<void> {
    const target = `group:${groupNo}`;
    const posted = this.fake.post("bob", target, content, { silent: true });
    this.recall.observe({
      ...posted,
      target,
      channel_id: groupNo,
      channel_type: 2,
      from_uid: "bob",
      payload: { type: 1, content },
    });
  }

  /** The texts that Ann finds from her DM. */
  async find(query: string): Promise<string[]> {
    const result = await this.recall.search({ requester: "ann", origin: "user:ann", query });
    if (!result.ok || result.data.partial) throw new Error(`The search was not whole: ${JSON.stringify(result)}`);
    return result.data.messages?.map(({ content }) => content) ?? [];
  }

  async requestsFor(work: () => Promise<unknown>): Promise<number> {
    this.fake.clearRecords();
    await work();
    return this.fake.requests.length;
  }

  async close(): Promise<void> {
    await this.recall.close();
    this.clock.close();
    rmSync(this.#stateDir, { recursive: true, force: true });
  }
}
