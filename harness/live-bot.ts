import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseTarget } from "../src/client/target.ts";
import { DmworkClient } from "../src/index.ts";
import { createRecall, type Recall } from "../src/recall/index.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import { SkippingClock } from "./clock.ts";

/** Member lists, the backfill and the index's deletions. */
const BACKGROUND_JOBS = 3;

interface Size {
  groups: number;
  shared: number;
  /** How many threads `g0` has, each with one message. They are `t0`, `t1` and so on, the oldest first. */
  threads?: number;
  /** Changes the server before recall starts. */
  prepare?: (fake: FakeDmwork) => void;
}

/** A recall with an index, in many groups of the fake server, for counting its requests. Ann is in the first `shared`. */
export class LiveBot {
  readonly fake = new FakeDmwork({ rateLimits: false });
  readonly clock = new SkippingClock();
  readonly recall: Recall;
  readonly #stateDir = mkdtempSync(join(tmpdir(), "dmwork-live-"));

  constructor({ groups, shared, threads = 0, prepare }: Size) {
    const { fake } = this;
    for (const uid of ["ann", "bob"]) fake.addPerson(uid);
    fake.addBot("bot_a", { owner: "bob", friends: ["ann"] });
    for (let at = 0; at < groups; at++) {
      fake.addGroup(`g${at}`, { members: ["bob", "bot_a", ...(at < shared ? ["ann"] : [])], silent: true });
      fake.post("bob", `group:g${at}`, at === 0 ? "an okapi" : "ordinary talk", { silent: true });
    }
    for (let at = 0; at < threads; at++) {
      fake.addThread(`g0____t${at}`, { name: `Topic ${at}` });
      fake.post("bob", `group:g0____t${at}`, "talk in a thread", { silent: true });
    }
    prepare?.(fake);
    this.recall = this.#open(true);
  }

  #open(preload: boolean): Recall {
    const { apiUrl, botToken, fetch } = this.fake;
    const client = new DmworkClient({ apiUrl, botToken, fetch });
    return createRecall({ client, botId: "bot_a", ownerUid: "bob", stateDir: this.#stateDir, preload });
  }

  /** Works as the operator's command does: on the same index, with nothing in memory and no live messages. */
  async asCommand<Value>(work: (recall: Recall) => Promise<Value>): Promise<Value> {
    const recall = this.#open(false);
    return work(recall).finally(() => recall.close());
  }

  filled(): Promise<void> {
    return this.clock.settled(BACKGROUND_JOBS);
  }

  /** Posts in a group or a thread, and passes the message on as a socket would. */
  async say(id: string, content: string): Promise<void> {
    const target = `group:${id}`;
    const posted = this.fake.post("bob", target, content, { silent: true });
    this.recall.observe({
      ...posted,
      target,
      ...parseTarget(target),
      from_uid: "bob",
      payload: { type: 1, content },
    });
  }

  /** The texts that Ann finds, by default from her DM. */
  async find(query: string, origin = "user:ann"): Promise<string[]> {
    const result = await this.recall.search({ requester: "ann", origin, query });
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
