import pLimit from "p-limit";
import type { Call } from "../access/call.ts";
import { type Grant, isCovered } from "../access/check.ts";
import { OPERATOR } from "../access/policy.ts";
import { denial, invalid, Refusal } from "../access/result.ts";
import {
  anyThreadOf,
  type Channel,
  ChannelType,
  dmChannel,
  formatTarget,
  groupChannel,
  groupOf,
  isSameChannel,
  rootOf,
} from "../client/target.ts";
import { sharedScope } from "../history/shared-groups.ts";
import type { Sources } from "../history/sources.ts";
import { withDeadline } from "../util/deadline.ts";
import { checkTargets, excludedTargets, type NamedPlace } from "./named-places.ts";

/** A search of this few places can afford to check each of them, and to ask each for messages that never arrived live. */
const FEW_PLACES = 4;
/** Each check is two requests. */
const CHECK_CONCURRENCY = 16;
/** Longer than an unreadable GROUP.md takes to give up, at the default time limit. */
const CHECK_SHARE = 0.45;

/** The key of the current conversation, which is checked by itself. Any other thread shares its group's check. */
const HERE = "here";

/** Where a search is asked to look, as it was written. */
export interface Places {
  /** With none, it looks wherever it may. */
  targets: readonly unknown[];
  exclude: readonly string[];
  /** Whether the asker's own chat with the bot is left out, unless `targets` name it. */
  skipsOwnChat: boolean;
}

/**
 * Where a search looks, and a fresh access check for each part of that. Return a hit only if `grantOf` its conversation
 * gives a grant.
 */
export class Scope {
  /** Groups, each with its threads, and single conversations. */
  places: Channel[] = [];
  /** Why some part of the scope could not be checked or searched. */
  readonly errors: unknown[] = [];
  hasSkippedOwnChat = false;
  readonly #call: Call;
  readonly #sources: Sources;
  readonly #limit = pLimit(CHECK_CONCURRENCY);
  readonly #checks = new Map<string, Promise<Grant | undefined>>();
  readonly #grants = new Map<string, Grant>();
  readonly #refusals = new Map<string, unknown>();
  #targets = new Set<string>();
  #excluded = new Set<string>();
  /** The places that `target` names. A refusal of one of them ends the search. */
  #named: Channel[] = [];
  #isLimitedToHere = false;

  private constructor(sources: Sources, call: Call) {
    this.#sources = sources;
    this.#call = call;
  }

  static async of(
    sources: Sources,
    call: Call,
    { targets, exclude, skipsOwnChat }: Places,
    onGroupLeft: () => void,
  ): Promise<Scope> {
    const scope = new Scope(sources, call);
    const originNo = groupOf(call.origin);
    if (targets.length > 0) scope.#limitTo(await checkTargets(sources, call, targets));
    else if (originNo === undefined) scope.#cover(await scope.#sharedPlaces(skipsOwnChat, onGroupLeft));
    else scope.#cover([groupChannel(originNo)]);
    if (exclude.length > 0) scope.#leaveOut(await excludedTargets(sources, call, exclude));
    if (originNo !== undefined) call.target ??= call.origin;
    call.alwaysAudit = !scope.places.every(
      (it) => it.channel_type !== ChannelType.GROUP && isSameChannel(it, call.origin),
    );
    void scope.#confirmEarly();
    return scope;
  }

  /** The places of a list of targets. The call's own audit record can name only one. */
  get listed(): Channel[] {
    return this.#named.length > 1 ? this.#named : [];
  }

  get isFew(): boolean {
    return this.places.length <= FEW_PLACES;
  }

  /**
   * The places that have not been refused so far. If a group is refused, the thread that the question came from may
   * still be open.
   */
  get open(): Channel[] {
    const { origin } = this.#call;
    const open = this.places.filter((place) => this.includes(place));
    return open.length === 0 && origin && this.includes(origin) ? [origin] : open;
  }

  /** Whether more than the current conversation was meant, and the policy allows no more. */
  get isLimitedToHere(): boolean {
    const groupNo = groupOf(this.#call.origin);
    const refusal = groupNo === undefined ? undefined : this.#refusals.get(rootOf(groupChannel(groupNo)));
    return (
      this.#isLimitedToHere || (this.#grants.has(HERE) && refusal instanceof Refusal && refusal.code !== "unavailable")
    );
  }

  /** Whether a conversation is in the scope, and has not been refused so far. */
  includes(channel: Channel): boolean {
    const [root, target] = [rootOf(channel), formatTarget(channel)];
    const isInside = (this.#targets.has(root) || this.#targets.has(target)) && !this.#excluded.has(target);
    return isInside && !this.#refusals.has(this.#keyOf(channel));
  }

  grantOf(channel: Channel): Grant | undefined {
    return this.includes(channel) ? this.#grants.get(this.#keyOf(channel)) : undefined;
  }

  /**
   * Checks a conversation. If its last check is too old to cover text that arrived at `fetchedAt`, it is checked again.
   */
  async confirm(channel: Channel, fetchedAt = 0): Promise<Grant | undefined> {
    const key = this.#keyOf(channel);
    while (this.includes(channel)) {
      const running = this.#checks.get(key);
      const grant = await running;
      if (grant && isCovered(grant.checkedAt, fetchedAt)) return this.grantOf(channel);
      if (this.includes(channel) && this.#checks.get(key) === running) this.#checks.set(key, this.#check(key, channel));
    }
    return undefined;
  }

  /** For a conversation that the server has stopped showing to the bot. */
  refuse(channel: Channel, reason: unknown): void {
    this.#refusals.set(this.#keyOf(channel), reason);
  }

  /** Waits for the checks of the targets, and throws if one has been refused. */
  async settle(): Promise<void> {
    await this.#confirmEarly();
    for (const key of [this.#call.target ?? [], this.#named].flat().map((place) => this.#keyOf(place)))
      if (this.#refusals.has(key)) throw this.#refusals.get(key);
  }

  #keyOf(channel: Channel): string {
    return isSameChannel(this.#call.origin, channel) ? HERE : rootOf(channel);
  }

  #cover(places: Channel[]): void {
    this.places = places;
    this.#targets = new Set(places.map(formatTarget));
  }

  #limitTo(named: NamedPlace[]): void {
    this.#cover((this.#named = named.map(({ channel }) => channel)));
    if (named.length > 1) Object.assign(this.#call, { target: undefined, isTargetBare: false });
    else [this.#call.target] = this.#named;
    for (const { channel, grant } of named) {
      this.#call.ownerPrivilege ||= grant.decision.ownerPrivilege;
      this.#grants.set(this.#keyOf(channel), grant);
      this.#checks.set(this.#keyOf(channel), Promise.resolve(grant));
    }
  }

  #leaveOut(targets: string[]): void {
    const excluded = (this.#excluded = new Set(targets));
    const left = this.places.filter((place) => !excluded.has(rootOf(place)) && !excluded.has(formatTarget(place)));
    // The asker's shared groups are the cache's guess, so whether any of those is left must not show.
    if (left.length === 0 && (this.#named.length > 0 || groupOf(this.#call.origin) !== undefined)) {
      throw invalid(
        "exclude 排除了所有要查的会话；在群里只查本群，除非用 target 指定其他会话",
        "exclude leaves no conversation to search. In a group, a search covers only that group unless target names others.",
      );
    }
    this.#cover(left);
  }

  async #sharedPlaces(skipsOwnChat: boolean, onGroupLeft: () => void): Promise<Channel[]> {
    const call = this.#call;
    const { directory, access, onError } = this.#sources;
    const dm = call.person === undefined ? call.origin : dmChannel(call.person);
    if (call.requester !== OPERATOR && (call.person === undefined || !access.rules.enabled)) {
      if (!dm || !isSameChannel(dm, call.origin))
        throw denial(call.person === undefined ? "unknown_requester" : "disabled");
      this.#isLimitedToHere = true;
      call.target = dm;
      return [dm];
    }
    this.hasSkippedOwnChat = skipsOwnChat && dm !== undefined;
    const places = dm && !skipsOwnChat ? [dm] : [];
    const before = directory.groups.numbers();
    try {
      // Nothing announces that the bot has left a group, and the news that it has joined one may have been missed.
      await directory.groups.refresh();
    } catch (error) {
      onError(error);
      this.errors.push(error);
      return places;
    }
    if (before.some((groupNo) => !directory.groups.known(groupNo))) onGroupLeft();
    const { groups, errors } = await sharedScope(this.#sources, call, "checked later");
    this.errors.push(...errors);
    return [...places, ...groups.map(({ group }) => groupChannel(group.group_no))];
  }

  /**
   * The current conversation and a scope of few places, such as a target, are checked whether or not they have hits. Any
   * other conversation is checked when it has a hit, or before its history is fetched.
   */
  async #confirmEarly(): Promise<void> {
    const { origin } = this.#call;
    const places = this.isFew ? this.places : [];
    const threads = places.flatMap((it) => (it.channel_type === ChannelType.GROUP ? anyThreadOf(it.channel_id) : []));
    await Promise.all([...places, ...threads, ...(origin ? [origin] : [])].map((it) => this.confirm(it)));
  }

  async #check(key: string, channel: Channel): Promise<Grant | undefined> {
    const call = this.#call;

    try {
      const grant = await this.#limit(() =>
        withDeadline(call.timeoutMs * CHECK_SHARE, [call.signal], async (limit) => {
          limit.throwIfAborted();
          return this.#sources.access.require(call, channel);
        }),
      );
      // The cache may still list the owner in a group that they have left. Their wider access needs a named target.
      if (grant.decision.ownerPrivilege && !call.target && this.#named.length === 0) throw denial("not_member");
      call.ownerPrivilege ||= grant.decision.ownerPrivilege;
      this.#grants.set(key, grant);
      return grant;
    } catch (error) {
      this.#refusals.set(key, error);
      if (!(error instanceof Refusal) || error.code === "unavailable") this.errors.push(error);
      return undefined;
    }
  }
}
