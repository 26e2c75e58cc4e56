import type { DmworkClient } from "../../client/client.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import { quote } from "../../util/text.ts";
import { type Options, wrongUse } from "../verify/options.ts";
import { once, refusalOf } from "./probing.ts";
import type { Values } from "./values.ts";

// A bot can be in thousands of groups, and a run should not read them all.
const MAX_GROUPS = 20;
const MAX_PEOPLE = 50;
const DISBANDED = 2;
const NOT_A_PEER = ["not_friend", "conversation_not_started"];

/** Nobody's id, and no group's. */
export const UNKNOWN_ID = "00000000000000000000000000000000";

/** Finds what a server already has, and only reads. */
export class Survey {
  readonly #client: DmworkClient;
  readonly #named: Pick<Options, "group" | "peer" | "member">;
  /** What search has found, by kind. A bot is allowed few searches, so none is repeated. */
  readonly hits = new Map<string, Values | undefined>();

  constructor(client: DmworkClient, named: Pick<Options, "group" | "peer" | "member">) {
    this.#client = client;
    this.#named = named;
  }

  /** The named group, or the bot's first few that are not disbanded. */
  readonly groups = once(async (): Promise<Schemas["GroupSummary"][]> => {
    const named = this.#named.group?.toLowerCase();
    const all = await this.#client.groups.list();
    const chosen = all.filter(({ group_no }) => named === undefined || group_no.toLowerCase() === named);
    const active = [];
    for (const group of chosen.slice(0, MAX_GROUPS * 5)) {
      if (active.length < MAX_GROUPS && !(await this.#isDisbanded(group.group_no))) active.push(group);
    }
    return active;
  });

  /** Someone whose DM the bot may read. */
  readonly peer = once(async () => this.#named.peer ?? this.#findFriend(this.#named.member));

  /** A second person. Only a friend is taken unasked, since strangers have not chosen to deal with the bot. */
  readonly member = once(async () => this.#named.member ?? this.#findFriend(await this.peer()));

  /** The code with which search refuses, if it does. */
  readonly searchRefusal = once(() =>
    refusalOf(this.#client.search.globalMessages({ keyword: UNKNOWN_ID }), "disabled", "upstream_unavailable"),
  );

  /**
   * People to try as the bot's peer. Bot owners come first: one of them owns this bot, but only registering would tell
   * which.
   */
  readonly #people = once(async (): Promise<string[]> => {
    const [group] = await this.groups();
    const members = group ? await this.#client.groups.members(group.group_no) : [];
    const everyone = [...members, ...(await this.#client.users.search())];
    const owners = members.flatMap(({ owner_uid }) => owner_uid || []);
    const humans = everyone.filter(({ robot }) => robot === 0).map(({ uid }) => uid);
    return [...new Set([...owners, ...humans])].slice(0, MAX_PEOPLE);
  });

  /** The first thing that `look` finds in one of the groups. */
  async inGroups<Found>(
    look: (groupNo: string) => Promise<Found | undefined>,
    limit = MAX_GROUPS,
  ): Promise<Found | undefined> {
    for (const { group_no } of (await this.groups()).slice(0, limit)) {
      const found = await look(group_no);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** A flag that names the wrong thing is wrong use. Any other failure here is left for the contracts to report. */
  async checkNamed(): Promise<void> {
    const { group, peer, member } = this.#named;
    const isRefused = (call: Promise<unknown>, ...codes: string[]): Promise<unknown> =>
      refusalOf(call, ...codes).catch(() => undefined);
    if (group !== undefined && (await this.groups().catch(() => undefined))?.length === 0) {
      wrongUse(
        `--group ${quote(group)} is not one of the bot's groups, or is disbanded. Name another, or leave it out.`,
      );
    }
    if (peer !== undefined && (await isRefused(this.#readDm(peer), ...NOT_A_PEER))) {
      wrongUse(`--peer ${quote(peer)} is not the bot's owner or friend. Name another uid, or leave it out.`);
    }
    if (member === undefined) return;
    if (member === peer) wrongUse("--member and --peer must be two people.");
    if (await isRefused(this.#client.users.get(member), "query_failed", "not_found")) {
      wrongUse(`--member ${quote(member)} is not a user. Name another uid, or leave it out.`);
    }
  }

  // The answer is not validated here, so that a malformed group record fails only the contract that is about it.
  async #isDisbanded(group_no: string): Promise<boolean> {
    const request = { params: { path: { group_no } } };
    return (await this.#client.raw.GET("/v1/bot/groups/{group_no}", request)).data?.status === DISBANDED;
  }

  #readDm(uid: string): Promise<unknown> {
    return this.#client.historyPage(`user:${uid}`, { limit: 1 });
  }

  async #findFriend(except: string | undefined): Promise<string | undefined> {
    for (const uid of await this.#people()) {
      if (uid !== except && !(await refusalOf(this.#readDm(uid), ...NOT_A_PEER))) return uid;
    }
    return undefined;
  }
}
