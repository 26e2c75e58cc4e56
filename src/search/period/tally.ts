import { setImmediate as nextTurn } from "node:timers/promises";
import { type Channel, parseTarget } from "../../client/target.ts";
import { type Backends, type Demand, gather } from "../backends/choose.ts";
import { candidatesIn, fileCandidatesIn } from "../backends/indexed-matches.ts";
import type { Material } from "../backends/local.ts";
import { type Candidates, END, matchOf } from "../backends/newest-matches.ts";
import type { Shortfall } from "../caveats.ts";
import { noteUnreadFiles } from "../file-coverage.ts";
import { passes } from "../filter.ts";
import type { Selection } from "../selection.ts";
import type { Document, Match } from "../text/document.ts";
import type { Words } from "../text/matcher.ts";
import { confirmShown, isShown } from "../visible-hits.ts";

/** How many messages are dealt with before the event loop gets a turn. */
const BATCH_SIZE = 1000;

interface Room {
  messages: number;
  characters: number;
  conversations: number;
}

/** What is kept of each conversation's messages. They come in no order. */
export interface Tally<State> {
  words: Words;
  start: () => State;
  add: (state: State, document: Document) => void;
  /** The share of the call's time for fetching history, and as much again for reading the index. */
  share: number;
  /** It reads the index no further once it has this much. Only what the asker may see counts towards it. */
  most?: Partial<Room>;
}

export interface Tallied<State> {
  /** By target. Each has passed a fresh check, and has a message that counts. */
  states: Map<string, State>;
  shortfall: Shortfall;
}

interface Entry<State> {
  channel: Channel;
  state: State;
  /** Its latest message to be read, and when that was. */
  last: { match: Document; fetchedAt: number };
}

/** Takes in the messages that the asker may see, and checks each conversation when it first comes up. */
class Counter<State> {
  readonly #selection: Selection;
  readonly #tally: Tally<State>;
  readonly #entries = new Map<string, Entry<State>>();
  readonly #checked = new Set<string>();
  /** Threads that are deleted, or could not be looked up. */
  readonly #gone = new Set<string>();
  readonly #used = { messages: 0, characters: 0 };

  constructor(selection: Selection, tally: Tally<State>) {
    this.#selection = selection;
    this.#tally = tally;
  }

  /** Gives the time of the first match that there was no room for, if any. */
  async take(batch: Match[], fetchedAt: number, most: Partial<Room>): Promise<number | undefined> {
    const { scope, filter, call } = this.#selection;
    const { messages = Infinity, characters = Infinity, conversations = Infinity } = most;
    const matches = batch.filter((it) => passes(filter, it));
    call.signal.throwIfAborted();
    for (const [at, match] of matches.entries()) {
      const entry = this.#entries.get(match.target);
      const channel = entry?.channel ?? parseTarget(match.target);
      if (!entry && !scope.includes(channel)) continue;
      if (!entry && !this.#checked.has(match.target))
        await this.#check(matches.slice(at), conversations - this.#entries.size + 1);
      if (!isShown(this.#selection, match, channel) || !(entry ?? (await this.#exists(match)))) continue;
      const isFull = this.#used.messages >= messages || this.#used.characters >= characters;
      if (isFull || (!entry && this.#entries.size >= conversations)) return match.timestamp;
      const state = entry?.state ?? this.#tally.start();
      this.#entries.set(match.target, { channel, state, last: { match, fetchedAt } });
      this.#tally.add(state, match);
      this.#used.messages++;
      this.#used.characters += match.text.length;
    }
    await nextTurn();
    return undefined;
  }

  /** Checks again those whose messages were read too long after their check, and leaves out any that are now refused. */
  async finish(): Promise<Map<string, State>> {
    const { scope } = this.#selection;
    await confirmShown(
      this.#selection,
      [...this.#entries.values()].map(({ last }) => last),
    );
    await scope.settle();
    return new Map(
      [...this.#entries].flatMap(([target, { channel, state }]) => (scope.grantOf(channel) ? [[target, state]] : [])),
    );
  }

  /** Checks the next few conversations together. Any check made during this call will do until `finish`. */
  async #check(matches: Match[], count: number): Promise<void> {
    const targets = new Set(
      [...new Set(matches.map(({ target }) => target))].filter((it) => !this.#checked.has(it)).slice(0, count),
    );
    const own = matches.filter(({ target }) => targets.has(target)).map((match) => ({ match, fetchedAt: 0 }));
    for (const target of await confirmShown(this.#selection, own)) this.#gone.add(target);
    for (const target of targets) this.#checked.add(target);
  }

  /** A thread is looked up only once it has a message to show, which may not be its first. */
  async #exists(match: Match): Promise<boolean> {
    if (this.#gone.has(match.target)) return false;
    for (const target of await confirmShown(this.#selection, [{ match, fetchedAt: 0 }])) this.#gone.add(target);
    return !this.#gone.has(match.target);
  }
}

async function* indexedIn(selection: Selection, words: Words, material: Material<Match>): Candidates {
  yield* candidatesIn(selection, words, BATCH_SIZE, { ...material, fetched: [] });
  yield* fileCandidatesIn(selection, words, BATCH_SIZE, material);
}

async function tallyIn<State>(
  selection: Selection,
  wanted: Tally<State>,
  material: Material<Match>,
): Promise<Tallied<State>> {
  const { scope, call } = selection;
  const { fetched, shortfall } = material;
  const counter = new Counter(selection, wanted);
  const taken = new Set<string>();
  const keyOf = ({ target, seq }: Document): string => `${target} ${seq}`;
  const startedAt = performance.now();
  for (let at = 0; at < fetched.length; at += BATCH_SIZE) {
    const batch = fetched.slice(at, at + BATCH_SIZE).filter((it) => !taken.has(keyOf(it)) && taken.add(keyOf(it)));
    await counter.take(batch, startedAt, {});
  }

  const endsAt = performance.now() + wanted.share * call.timeoutMs;
  let stoppedAt: number | undefined;
  for await (const { matches, reached } of indexedIn(selection, wanted.words, material)) {
    // A row that may be burnt has been fetched again, or lies in a gap. A file is indexed only once history has cleared it.
    const batch = matches.filter((it) => (!it.isUnscreened || it.passage) && !taken.has(keyOf(it)));
    stoppedAt = await counter.take(batch, performance.now(), wanted.most ?? {});
    if (reached !== END && reached < Infinity && performance.now() > endsAt) stoppedAt ??= reached;
    if (stoppedAt !== undefined) break;
  }
  const lacksFiles = wanted.words.wordings.flat().length > 0 && (await noteUnreadFiles(selection, material, true));
  const states = await counter.finish();
  const cut = stoppedAt === undefined ? [] : scope.open.map((channel) => ({ channel, before: stoppedAt }));
  return { states, shortfall: { ...shortfall, lacksFiles, gaps: [...shortfall.gaps, ...cut] } };
}

/**
 * Goes through every match that the asker may see, in time that follows their number. The server's search is never
 * asked, because it misses some.
 */
export function tally<State>(selection: Selection, wanted: Tally<State>, backends: Backends): Promise<Tallied<State>> {
  const demand: Demand<Match> = {
    keep: (document) => matchOf(wanted.words, document),
    share: wanted.share,
    needsDetails: true,
    needsScreening: true,
    askServer: async () => undefined,
  };
  return gather(selection, demand, backends, async (material) => {
    await material.index?.applyWithdrawals();
    return tallyIn(selection, wanted, material);
  });
}
