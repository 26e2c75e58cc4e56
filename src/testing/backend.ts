import { EventEmitter } from "node:events";
import { z } from "zod";
import { type Payload, PayloadType } from "../client/payloads/payload.ts";
import { ChannelType, splitThread } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { parseJson } from "../util/json.ts";
import { quote } from "../util/text.ts";
import { fieldsOf } from "./fields.ts";
import { personaCopiesOf } from "./personas.ts";
import { type Bot, hexId, isPeer, seconds, type World } from "./world.ts";

/** A conversation as its writer names it: in a DM, `channel_id` is the recipient. */
export interface Address {
  channel_id: string;
  channel_type: number;
}

export interface Draft extends Address {
  from_uid: string;
  /** Usually JSON. */
  body: string;
  timestamp?: number | undefined;
  expire?: number | undefined;
  redDot?: boolean;
  syncOnce?: boolean;
  noPersist?: boolean;
}

export interface Entry extends Draft {
  message_id: string;
  message_seq: number;
  client_msg_no: string;
  timestamp: number;
  /** History does not heed it. */
  withdrawn?: "revoked" | "deleted";
  /** Cleared from the apps with its group's history. */
  cleared?: boolean;
  /** The length of a card's list of revisions. */
  edits?: number;
  /** The last edit, with the highest `card_seq` so far. */
  edited?: { body: string; at: number; cardSeq: number | undefined; isLive: boolean };
  reactions?: { uid: string; emoji: string; seq: number; at: number }[];
  /** Kept by search, which reads every message on each request. */
  decoded?: Payload;
}

export type QueuedEvent = { event_id: number } & (
  | { entry: Entry; payload: Record<string, unknown> }
  | { event_type: string; event_data: Record<string, unknown> }
);

const FIRST_EVENT_ID = 1_000_001;

const addressing = z.looseObject({
  content: z.string().catch(""),
  mention: z.looseObject({ uids: z.array(z.string()).catch([]) }).catch({ uids: [] }),
});

/** The uids that the server looks for bots among. Only the first of these three ways that a payload has counts. */
function namedIn(payload: Record<string, unknown>): string[] {
  const { content, mention } = addressing.parse(payload);
  if ("robot_id" in payload) return [String(payload["robot_id"])];
  if ("mention" in payload) return mention.uids;
  return payload["type"] === PayloadType.TEXT ? (content.match(/@\S+/g) ?? []).map((word) => word.slice(1)) : [];
}

function logKey(viewer: string, { channel_id, channel_type }: Address): string {
  return `${channel_type}:${channel_type === ChannelType.DM ? [viewer, channel_id].sort().join("\n") : channel_id}`;
}

/** The message backend: each conversation's log, delivery to bots, and their event queues. */
export class Backend extends EventEmitter<{ deliver: [bot: string, entry: Entry]; register: [bot: string]; down: [] }> {
  readonly #world: World;
  readonly #logs = new Map<string, Entry[]>();
  readonly #byId = new Map<string, Entry>();
  readonly #commandCounts = new Map<string, number>();
  readonly #queues = new Map<string, Map<number, QueuedEvent>>();
  /** Requests that wait for an event, each with the test that ends its wait. */
  readonly #waits = new Map<() => void, () => boolean>();
  #nextEventId = FIRST_EVENT_ID;
  #isDown = false;

  constructor(world: World) {
    super();
    this.#world = world;
  }

  get isDown(): boolean {
    return this.#isDown;
  }

  set isDown(isDown: boolean) {
    this.#isDown = isDown;
    if (isDown) this.emit("down");
  }

  log(viewer: string, address: Address): readonly Entry[] {
    return this.#logs.get(logKey(viewer, address)) ?? [];
  }

  dropLog(address: Address): void {
    this.#logs.delete(logKey("", address));
  }

  find(messageId: string): Entry | undefined {
    return this.#byId.get(messageId);
  }

  entry(messageId: string): Entry {
    const entry = this.find(messageId);
    if (entry) return entry;
    throw new Error(`The fake has no message ${quote(messageId)}. Give what post() returned.`);
  }

  /** Gives a draft its ids, without storing it. */
  stamp(draft: Draft, message_seq = 0): Entry {
    const timestamp = draft.timestamp ?? seconds();
    const { channel_id, channel_type, from_uid, body, expire, redDot, syncOnce, noPersist } = draft;
    // Spelled out, since a spread makes a large scenario several times slower to build.
    return {
      channel_id,
      channel_type,
      from_uid,
      body,
      expire,
      redDot,
      syncOnce,
      noPersist,
      timestamp,
      message_seq,
      message_id: this.#world.nextId(),
      client_msg_no: hexId(),
    };
  }

  /** Stores a message and, unless it is silent, hands it to the bots that would get it. */
  append(draft: Draft, silent = false): Entry {
    const key = logKey(draft.from_uid, draft);
    const log = this.#logs.get(key) ?? [];
    const entry = this.stamp(draft, log.length + 1);
    log.push(entry);
    this.#logs.set(key, log);
    this.#byId.set(entry.message_id, entry);
    if (!silent) {
      this.#announce(entry);
      for (const copy of personaCopiesOf(this.#world, entry)) this.#announce(this.stamp(copy));
    }
    return entry;
  }

  /** Sends one of the server's own commands. They are in no log, and count apart from the messages. */
  command(from_uid: string, address: Address, cmd: string, param?: object, noPersist = false): void {
    const key = logKey(from_uid, address);
    const count = noPersist ? 0 : (this.#commandCounts.get(key) ?? 0) + 1;
    if (count > 0) this.#commandCounts.set(key, count);
    const body = JSON.stringify({ cmd, param, type: PayloadType.COMMAND });
    const { channel_id, channel_type } = address;
    this.#deliver(this.stamp({ channel_id, channel_type, from_uid, body, syncOnce: true, noPersist }, count));
  }

  queue(bot: string): Map<number, QueuedEvent> {
    const queue = this.#queues.get(bot) ?? new Map<number, QueuedEvent>();
    this.#queues.set(bot, queue);
    return queue;
  }

  queueEvent(bot: string, event_type: string, event_data: Record<string, unknown>): void {
    this.#enqueue(bot, { event_id: this.#nextEventId++, event_type, event_data });
  }

  /** Resolves when a new event makes `isReady` true, when the time is up, or when the caller has gone. */
  async untilQueued(isReady: () => boolean, ms: number, signal: AbortSignal): Promise<void> {
    let end = (): void => undefined;
    const ended = new Promise<void>((resolve) => (end = resolve));
    this.#waits.set(end, isReady);
    await withDeadline(ms, [signal], () => ended).catch(() => undefined);
    this.#waits.delete(end);
  }

  endWaits(): void {
    for (const end of this.#waits.keys()) end();
  }

  #enqueue(bot: string, event: QueuedEvent): void {
    this.queue(bot).set(event.event_id, event);
    for (const [end, isReady] of this.#waits) if (isReady()) end();
  }

  #announce(entry: Entry): void {
    this.#deliver(entry);
    this.#queueMessage(entry);
  }

  #deliver(entry: Entry): void {
    for (const { uid } of this.#audience(entry)) this.emit("deliver", uid, entry);
  }

  #audience({ from_uid, channel_id, channel_type }: Entry): Bot[] {
    if (channel_type === ChannelType.DM) {
      return [...this.#world.bots.values()].filter(({ uid }) => uid === from_uid || uid === channel_id);
    }
    const { groupNo, shortId } = splitThread(channel_id);
    const group = this.#world.findGroup(groupNo);
    if (group?.groupNo !== groupNo) return [];
    const exists =
      shortId === undefined
        ? channel_type === ChannelType.GROUP
        : channel_type === ChannelType.THREAD && group.threads.has(shortId);
    return exists ? this.#world.botsIn(group).filter(({ uid }) => !group.members.get(uid)?.blacklisted) : [];
  }

  #queueMessage(entry: Entry): void {
    const recipient = entry.channel_type === ChannelType.DM ? this.#world.bots.get(entry.channel_id) : undefined;
    if (!recipient && !/@|"mention"|"robot_id"/.test(entry.body)) return;
    const payload = fieldsOf(parseJson(entry.body));
    if (!payload) return;
    const { mention } = addressing.parse(payload);
    const isForEveryBot = mention["ais"] && !("robot_id" in payload) && entry.channel_type === ChannelType.GROUP;
    const called = isForEveryBot && this.#world.generation === "current" ? this.#audience(entry) : [];
    const uids = [...new Set([...namedIn(payload), ...called.map(({ uid }) => uid)])];
    const queued = called.length > 0 ? { ...payload, mention: { ...mention, uids } } : payload;
    for (const bot of this.#world.bots.values()) {
      // A bot that is named gets the message even from a group that it is not in, and from a DM to a person.
      const isFor = recipient ? bot === recipient && isPeer(bot, entry.from_uid) : uids.includes(bot.uid);
      if (!isFor || bot.uid === entry.from_uid) continue;
      this.#enqueue(bot.uid, { event_id: this.#nextEventId++, entry, payload: queued });
    }
  }
}
