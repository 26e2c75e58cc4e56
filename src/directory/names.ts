import { hasErrorCode } from "../client/errors.ts";
import { isId, isWebhook } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { clipName } from "../util/text.ts";
import type { Environment } from "./environment.ts";
import { CACHE_MS } from "./member-cache.ts";
import type { Roster } from "./roster.ts";

const MAX_CACHED = 5000;
/** A name is a nicety, so an answer does not wait long for one. */
const LOOKUP_MS = 1500;

/** Display names. Where none can be had, the uid stands in. */
export class Names {
  readonly #environment: Environment;
  readonly #cache = new Map<string, { name: Promise<string>; at: number }>();

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  async of(uids: Iterable<string>, roster?: Roster): Promise<Map<string, string>> {
    const entries = [...new Set(uids)].map(async (uid): Promise<[string, string]> => {
      const listed = typeof roster === "object" ? roster.get(uid)?.name : undefined;
      return [uid, clipName(listed || (await this.#lookUp(uid)))];
    });
    return new Map(await Promise.all(entries));
  }

  #lookUp(uid: string): Promise<string> {
    // System notices and webhooks are not users.
    if (!isId(uid) || isWebhook(uid)) return Promise.resolve(uid === "" ? "system" : uid);
    const cached = this.#cache.get(uid);
    if (cached && performance.now() - cached.at < CACHE_MS) return cached.name;
    const { client, signal } = this.#environment;
    const name = withDeadline(LOOKUP_MS, [signal], (limit) => client.users.get(uid, { signal: limit })).then(
      (user) => user.name || uid,
      (error: unknown) => {
        if (!hasErrorCode(error, "query_failed", "not_found", "avatar_unsupported")) this.#cache.delete(uid);
        return uid;
      },
    );
    if (this.#cache.size >= MAX_CACHED) this.#cache.clear();
    this.#cache.set(uid, { name, at: performance.now() });
    return name;
  }
}
