import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import pLimit from "p-limit";
import type { DmworkClient } from "../../client/client.ts";
import { describeError, hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import type { CallOptions } from "../../client/options.ts";
import { groupChannel, groupKey, groupOf, isId, isWebhook, readTarget, splitThread } from "../../client/target.ts";
import { clipName } from "../../util/text.ts";
import { clientFor } from "../bot.ts";
import { findAccountId, resolveAccount, usable } from "../config/accounts.ts";

const CONCURRENCY = 16;
const REQUEST_MS = 3000;
/** The most requests of each kind that one command makes for one account. */
const MAX_REQUESTS = { people: 200, "member lists": 50, "thread lists": 50, spaces: 10, other: 10 };

/** A person (`user:<uid>`), a group or a thread. A thread's name has its group's and a slash before it. */
export interface Named {
  target: string;
  name: string;
}

const personOf = ({ uid, name }: { uid: string; name: string }): Named => ({ target: `user:${uid}`, name });

/**
 * What one account's server says of names, for the length of one command. Nothing here throws: after a failure it asks
 * no more, and `problem` says why an answer may be short.
 */
export class NameBook {
  readonly #accountId: string;
  readonly #client: DmworkClient | undefined;
  readonly #limit = pLimit(CONCURRENCY);
  readonly #answers = new Map<string, Promise<unknown>>();
  readonly #spent = new Map<string, number>();
  #failure: string | undefined;
  #cut: string | undefined;

  constructor(cfg: OpenClawConfig, accountId: string) {
    this.#accountId = accountId;
    try {
      if (findAccountId(cfg, accountId) === undefined) this.#failure = "It is no longer in the config.";
      else this.#client = clientFor(usable(resolveAccount(cfg, accountId)));
    } catch (error) {
      this.#failure = describeError(error);
    }
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  get problem(): string | undefined {
    const why = this.#failure ?? this.#cut;
    return why && `Not all names could be looked up for account ${this.#accountId}. ${why}`;
  }

  async person(uid: string): Promise<Named | undefined> {
    if (!isId(uid) || isWebhook(uid)) return undefined;
    const user = await this.#ask("people", uid, (client, options) => client.users.get(uid, options));
    return user && personOf(user);
  }

  async groups(): Promise<Named[]> {
    return (await this.#groups()).map(({ group_no, name }) => ({ target: `group:${group_no}`, name }));
  }

  /** People in the bot's spaces who have this in their name, as the server matches it. */
  async peopleLike(text: string): Promise<Named[]> {
    const spaces = new Set((await this.#groups()).flatMap(({ space_id }) => space_id || []));
    const lists = [undefined, ...spaces].map((spaceId) =>
      this.#ask("spaces", `${spaceId} ${text}`, (client, options) =>
        client.users.search(text, { ...options, spaceId, limit: 200 }),
      ),
    );
    return (await Promise.all(lists)).flatMap((people = []) => people.map(personOf));
  }

  /** Everyone in the bot's groups, which may hold people from outside its spaces. */
  async members(): Promise<Named[]> {
    const lists = (await this.#groups()).map(({ group_no }) =>
      this.#ask("member lists", group_no, (client, options) => client.groups.members(group_no, options)),
    );
    return (await Promise.all(lists)).flatMap((people = []) => people.map(personOf));
  }

  /** Threads that have this in their name, archived ones too. The older server cannot say. */
  async threadsLike(text: string): Promise<Named[]> {
    const found = await this.#ask("other", `threads ${text}`, (client, options) =>
      client.groups.resolve(text, { ...options, kind: "thread", limit: 50 }),
    );
    return Promise.all((found?.candidates ?? []).map(({ channel_id, name }) => this.#thread(channel_id, name)));
  }

  async threads(): Promise<Named[]> {
    return (await Promise.all((await this.#groups()).map(({ group_no }) => this.#threadsIn(group_no)))).flat();
  }

  /** The names of these targets, as far as they can be had. */
  async namesOf(targets: Iterable<string>): Promise<Map<string, string>> {
    const entries = [...new Set(targets)].map(async (target): Promise<[string, string][]> => {
      const name = await this.#nameOf(target);
      return name ? [[target, clipName(name, 130)]] : [];
    });
    return new Map((await Promise.all(entries)).flat());
  }

  async #nameOf(target: string): Promise<string | undefined> {
    const channel = readTarget(target);
    if (!channel) return undefined;
    if (groupOf(channel) === undefined) return (await this.person(channel.channel_id))?.name;
    const { groupNo, shortId } = splitThread(channel.channel_id);
    const group = await this.#group(groupNo);
    if (!group || shortId === undefined) return group?.name;
    const thread = (await this.#threadsIn(group.group_no)).find((it) => groupKey(it.target) === groupKey(target));
    // The list lacks archived and deleted threads.
    return thread?.name ?? `${group.name} / ${shortId}`;
  }

  async #groups(): Promise<Schemas["GroupSummary"][]> {
    return (await this.#ask("other", "groups", (client, options) => client.groups.list(options))) ?? [];
  }

  async #group(groupNo: string): Promise<Schemas["GroupSummary"] | undefined> {
    const wanted = groupNo.toLowerCase();
    return (await this.#groups()).find(({ group_no }) => group_no.toLowerCase() === wanted);
  }

  async #thread(channelId: string, name: string): Promise<Named> {
    const { groupNo } = splitThread(channelId);
    return { target: `group:${channelId}`, name: `${(await this.#group(groupNo))?.name ?? groupNo} / ${name}` };
  }

  async #threadsIn(groupNo: string): Promise<Named[]> {
    const threads = await this.#ask("thread lists", groupNo, (client, options) =>
      client.threads.list(groupNo, options),
    );
    return Promise.all(
      (threads ?? []).map(({ short_id, name }) => this.#thread(groupChannel(groupNo, short_id).channel_id, name)),
    );
  }

  /** Makes each request once. Undefined if there is no such thing, or no answer. */
  #ask<Value>(
    kind: keyof typeof MAX_REQUESTS,
    key: string,
    request: (client: DmworkClient, options: CallOptions) => Promise<Value>,
  ): Promise<Value | undefined> {
    // Each kind and key is asked for in one place, so its answer has one type.
    const asked = this.#answers.get(`${kind} ${key}`) as Promise<Value | undefined> | undefined;
    if (asked) return asked;
    const spent = this.#spent.get(kind) ?? 0;
    if (spent >= MAX_REQUESTS[kind]) {
      this.#cut = `A command asks for at most ${spent} ${kind}.`;
      return Promise.resolve(undefined);
    }
    this.#spent.set(kind, spent + 1);
    const answer = this.#limit(async () => {
      if (!this.#client || this.hasFailed) return undefined;
      return request(this.#client, { timeoutMs: REQUEST_MS }).catch((error: unknown) => {
        // The server words an unknown user like a fault of its database.
        const isAbsent = kind === "people" && hasErrorCode(error, "query_failed", "not_found");
        if (
          !isAbsent &&
          !isOutOfReach(error) &&
          !hasErrorCode(error, "unsupported", "request_invalid", "group_disbanded")
        )
          this.#failure ??= describeError(error);
        return undefined;
      });
    });
    this.#answers.set(`${kind} ${key}`, answer);
    return answer;
  }
}

/** A book for each account, opened when it is first needed. */
export class NameBooks {
  readonly #cfg: OpenClawConfig;
  readonly #books = new Map<string, NameBook>();

  constructor(cfg: OpenClawConfig) {
    this.#cfg = cfg;
  }

  of(accountId: string): NameBook {
    const id = findAccountId(this.#cfg, accountId) ?? accountId;
    const book = this.#books.get(id) ?? new NameBook(this.#cfg, id);
    this.#books.set(id, book);
    return book;
  }

  get problems(): string[] {
    return [...this.#books.values()].flatMap(({ problem }) => problem ?? []);
  }

  /** The names of each row's targets, in the same order. */
  async namesIn(rows: { account: string; targets: string[] }[]): Promise<(string | undefined)[][]> {
    const accounts = [...new Set(rows.map(({ account }) => account))].map(async (account) => {
      const targets = rows.flatMap((row) => (row.account === account ? row.targets : []));
      return [account, await this.of(account).namesOf(targets)] as const;
    });
    const names = new Map(await Promise.all(accounts));
    return rows.map(({ account, targets }) => targets.map((target) => names.get(account)?.get(target)));
  }
}

/** An id with its name. Anyone can take another's name, so the id's start always stays. */
export function withName(id: string, name: string | undefined): string {
  return name === undefined ? id : `${name} (${id.replace(/([0-9a-f]{8})[0-9a-f]{16,}/gi, "$1…")})`;
}
