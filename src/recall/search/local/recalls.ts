import { type Channel, parseTarget, readTarget } from "../../../client/target.ts";
import type { Clearing } from "../../cleared.ts";
import type { RecallContext } from "../../context.ts";
import type { IndexFile } from "./index-file.ts";

/** Takes revoked and cleared messages out of the index, and puts back those whose revocation was an imitation. */
export class Recalls {
  readonly #context: RecallContext;
  readonly #file: IndexFile;
  /** Message ids by root. */
  readonly #pending = new Map<string, Set<string>>();
  readonly #clearings = new Set<Clearing>();
  /** The root of each claim whose maker's right is not yet known. */
  readonly #unjudged = new Map<string, string>();
  #running: Promise<unknown> = Promise.resolve();

  constructor(context: RecallContext, file: IndexFile) {
    this.#context = context;
    this.#file = file;
    context.recalled.subscribe(({ scope, message_id, by, manager }) => {
      this.#note(scope, message_id);
      if (manager === undefined) this.#unjudged.set(`${scope} ${message_id} ${by}`, scope);
      else this.#unjudged.delete(`${scope} ${message_id} ${by}`);
    });

    context.cleared.subscribe((clearing) => clearing.allowed && this.#clearings.add(clearing));
  }

  /** Brings what is known of a conversation's revoked and cleared messages up to date. */
  async learn(channel: Channel): Promise<void> {
    await this.#context.visibility.filterFor(channel, { viewers: [], notBefore: 0 });
  }

  #note(root: string, messageId: string): void {
    if (readTarget(root)) this.#pending.set(root, (this.#pending.get(root) ?? new Set<string>()).add(messageId));
  }

  /** Also notes what another process recorded, and what a crash left undone. */
  catchUp(): Promise<void> {
    this.#context.recalled.catchUp();
    this.#context.cleared.catchUp();
    return this.settle();
  }

  /** Judges the claims under these roots that a failed member list left open, so that a search misses nothing. */
  async reconsider(roots: string[]): Promise<void> {
    const open = [...new Set(this.#unjudged.values())].filter((root) => roots.includes(root));
    await Promise.all(open.map((root) => this.learn(parseTarget(root))));
    if (open.length > 0) await this.catchUp();
  }

  settle(): Promise<void> {
    const run = this.#running.then(async () => {
      for (const [root, ids] of this.#pending) {
        this.#pending.delete(root);
        await this.#settleIn(root, [...ids]).catch((error: unknown) => {
          for (const id of ids) this.#note(root, id);
          throw error;
        });
      }
      for (const clearing of this.#clearings) {
        for (let hasMore = true; hasMore;) hasMore = await this.#file.call("eraseClearedStep", clearing);
        for (let hasMore = true; hasMore;) hasMore = await this.#file.call("clearStep");
        this.#clearings.delete(clearing);
      }
    });
    this.#running = run.catch(() => undefined);
    return run;
  }

  async #settleIn(root: string, ids: string[]): Promise<void> {
    const { recalled } = this.#context;
    const claimed = await this.#file.call("lookUp", root, ids);
    if (claimed.length === 0) return;
    await this.learn(parseTarget(root));
    const wrong = claimed.filter((it) => recalled.has({ ...it, ...parseTarget(it.target) }) !== (it.isErased === 1));
    const [kept, erased] = [wrong.filter((it) => !it.isErased), wrong.filter((it) => it.isErased)];
    if (wrong.length > 0) await this.#file.call("settleRecalls", kept, erased);
  }
}
