import { Access } from "../../access/check.ts";
import type { Clearing } from "../../access/cleared.ts";
import { type Channel, parseTarget, readTarget } from "../../client/target.ts";
import { Serial } from "../../util/serial.ts";
import type { IndexFile } from "../sqlite/index-file.ts";

type Withdrawals = Pick<Access, "revoked" | "cleared" | "visibility">;

/** Takes revoked and cleared messages out of the index, and puts back those whose revocation was an imitation. */
export class Eraser {
  readonly #access: Withdrawals;
  readonly #file: IndexFile;
  /** Message ids by root. */
  readonly #pending = new Map<string, Set<string>>();
  readonly #clearings = new Set<Clearing>();
  /** For each revocation whose sender's right is not yet known, the group or DM that it is in. */
  readonly #unjudged = new Map<string, string>();
  readonly #serial = new Serial();

  constructor(access: Withdrawals, file: IndexFile) {
    this.#access = access;
    this.#file = file;
    access.revoked.subscribe(({ scope, message_id, by, manager }) => {
      this.#note(scope, message_id);
      if (manager === undefined) this.#unjudged.set(`${scope} ${message_id} ${by}`, scope);
      else this.#unjudged.delete(`${scope} ${message_id} ${by}`);
    });

    access.cleared.subscribe((clearing) => clearing.allowed && this.#clearings.add(clearing));
  }

  /** Brings what is known of a conversation's revoked and cleared messages up to date. */
  async learn(channel: Channel): Promise<void> {
    await this.#access.visibility.filterFor(channel, { viewers: [], notBefore: 0 });
  }

  #note(root: string, messageId: string): void {
    if (readTarget(root)) this.#pending.set(root, (this.#pending.get(root) ?? new Set<string>()).add(messageId));
  }

  /** Also erases what another process has recorded as revoked, and what a crash left undone. */
  catchUp(): Promise<void> {
    this.#access.revoked.catchUp();
    this.#access.cleared.catchUp();
    return this.settle();
  }

  /**
   * Tries again to judge revocations whose member list could not be fetched. Until then their messages are hidden,
   * though the revocation may be an imitation.
   */
  async reconsider(roots: string[]): Promise<void> {
    const open = [...new Set(this.#unjudged.values())].filter((root) => roots.includes(root));
    await Promise.all(open.map((root) => this.learn(parseTarget(root))));
    if (open.length > 0) await this.catchUp();
  }

  settle(): Promise<void> {
    return this.#serial.run("", async () => {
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
  }

  async #settleIn(root: string, ids: string[]): Promise<void> {
    const { revoked } = this.#access;
    const claimed = await this.#file.call("lookUp", root, ids);
    if (claimed.length === 0) return;
    await this.learn(parseTarget(root));
    const wrong = claimed.filter((it) => revoked.has({ ...it, ...parseTarget(it.target) }) !== (it.isErased === 1));
    const [kept, erased] = [wrong.filter((it) => !it.isErased), wrong.filter((it) => it.isErased)];
    if (wrong.length > 0) await this.#file.call("settleRevocations", kept, erased);
  }
}
