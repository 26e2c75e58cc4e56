import { renameSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { describeError, DmworkError } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import type { Waiting } from "../../recall/internal.ts";
import { DAY_MS } from "../../util/dates/zone.ts";
import { groupedBy } from "../../util/lists.ts";
import type { Bot } from "../bot.ts";
import { digest, readState, stateDirOf, writeState } from "../state.ts";

/** For one watch in one conversation, so that a busy group which its maker cannot read crowds nothing out. */
const MAX_WAITING = 200;

const placeSchema = z.object({ target: z.string(), seq: z.number() });
const backlogSchema = z.object({
  target: z.string(),
  /** Oldest first. */
  waiting: z.array(z.object({ seq: z.number(), heardAt: z.number(), doubtedAt: z.number().optional() })),
  /** Older ones have been dropped for lack of room. */
  isCut: z.boolean().optional(),
});
const watchSchema = z.object({
  id: z.string(),
  backlogs: z.array(backlogSchema),
  /** When its alerts of the last day went out. */
  toldAt: z.array(z.number()),
});
const sendingSchema = z.object({
  maker: z.string(),
  /** What the alert carries in its payload, by which it is found in history. */
  mark: z.string(),
  at: z.number(),
  /** The watches that it is from. */
  watches: z.array(z.string()),
  messages: z.array(placeSchema),
});
const fileSchema = z.object({
  v: z.literal(1),
  /** Each conversation's last match. */
  heard: z.array(placeSchema.extend({ timestamp: z.number() })),
  watches: z.array(watchSchema),
  sending: z.array(sendingSchema),
});

export type Backlog = z.infer<typeof backlogSchema>;
/** An alert from before it is sent until it is known whether it arrived. */
export type Sending = z.infer<typeof sendingSchema>;
type WatchState = z.infer<typeof watchSchema>;

/** The watches themselves are in another file, and go on. */
function setAside(path: string, log: Bot["log"]): void {
  log.error(
    `${path} is damaged, or a newer release wrote it. It is kept as .damaged, and the alerts that waited in it are not sent`,
  );
  try {
    renameSync(path, `${path}.damaged`);
  } catch (error) {
    log.error(describeError(error));
  }
}

/** The matches that wait to be told, and the alerts that are on their way. The file holds ids and times, never text. */
export class AlertQueue {
  readonly #path: string;
  readonly #heard: Map<string, z.infer<typeof fileSchema>["heard"][number]>;
  readonly #watches: Map<string, WatchState>;
  /** By maker. */
  readonly sending: Map<string, Sending>;
  #isChanged = false;
  #isClosed = false;

  constructor({ account, settings, identity, log }: Bot) {
    // On another server, the same sequence is another message.
    const name = `alerts-${digest(settings.apiUrl, identity?.botId ?? "")}.json`;
    this.#path = join(stateDirOf(account.accountId), name);
    const stored = readState(this.#path, fileSchema);
    if (stored === "damaged") setAside(this.#path, log);
    const { heard = [], watches = [], sending = [] } = typeof stored === "string" ? {} : stored;
    this.#heard = new Map(heard.map((it) => [it.target, it]));
    this.#watches = new Map(watches.map((it) => [it.id, it]));
    this.sending = new Map(sending.map((it) => [it.maker, it]));
  }

  /** After a restart the inbox hands out again what was not marked as done. It keeps each conversation's order. */
  wasHeard({ target, message_seq, timestamp }: Message): boolean {
    const last = this.#heard.get(target);
    return last !== undefined && message_seq <= last.seq && timestamp <= last.timestamp;
  }

  add(message: Message, watchIds: readonly string[]): void {
    const { target, message_seq: seq, timestamp } = message;
    if (!this.wasHeard(message)) this.#heard.set(target, { target, seq, timestamp });
    for (const id of watchIds) {
      const { backlogs } = this.#stateOf(id);
      const backlog = this.backlogOf(id, target) ?? { target, waiting: [] };
      if (!backlogs.includes(backlog)) backlogs.push(backlog);
      if (backlog.waiting.push({ seq, heardAt: Date.now() }) <= MAX_WAITING) continue;
      backlog.waiting.shift();
      backlog.isCut = true;
    }
    this.#isChanged = true;
  }

  /** The watches that have something waiting. */
  get busy(): string[] {
    return [...this.#watches.values()].flatMap(({ id, backlogs }) => (backlogs.length > 0 ? id : []));
  }

  backlogsOf(id: string): readonly Backlog[] {
    return this.#watches.get(id)?.backlogs ?? [];
  }

  backlogOf(id: string, target: string): Backlog | undefined {
    return this.backlogsOf(id).find((it) => it.target === target);
  }

  /** A time in the future was stored by a clock that was ahead, and must not silence the watch. */
  toldAt(id: string): number[] {
    return this.#watches.get(id)?.toldAt.filter((at) => at <= Date.now() && Date.now() - at < DAY_MS) ?? [];
  }

  remove(watchIds: readonly string[], target: string, isMeant: (waiting: Waiting) => boolean): void {
    for (const state of watchIds.flatMap((id) => this.#watches.get(id) ?? [])) {
      const backlog = this.backlogOf(state.id, target);
      if (!backlog?.waiting.some(isMeant)) continue;
      backlog.waiting = backlog.waiting.filter((it) => !isMeant(it));
      state.backlogs = state.backlogs.filter(({ waiting }) => waiting.length > 0);
      this.#isChanged = true;
    }
  }

  noteDoubts(watchIds: readonly string[], target: string, seqs: readonly number[]): void {
    for (const waiting of watchIds.flatMap((id) => this.backlogOf(id, target)?.waiting ?? [])) {
      if (waiting.doubtedAt !== undefined || !seqs.includes(waiting.seq)) continue;
      waiting.doubtedAt = Date.now();
      this.#isChanged = true;
    }
  }

  /** Stores the alert first, so that after a kill history can tell whether it went out. */
  begin(alert: Sending): void {
    this.sending.set(alert.maker, alert);
    this.#isChanged = true;
    this.save();
  }

  /** Its messages leave all of her watches, so none is told twice. */
  markTold({ maker, at, watches, messages }: Sending, ownWatchIds: readonly string[]): void {
    for (const [target, told] of groupedBy(messages, (it) => it.target)) {
      const seqs = new Set(told.map(({ seq }) => seq));
      this.remove(ownWatchIds, target, ({ seq }) => seqs.has(seq));
    }
    for (const id of watches) this.#stateOf(id).toldAt = [...this.toldAt(id), at];
    this.abandon(maker);
  }

  abandon(maker: string): void {
    this.#isChanged = this.sending.delete(maker) || this.#isChanged;
  }

  keepOnly(exists: (id: string) => boolean): void {
    for (const id of this.#watches.keys()) if (!exists(id)) this.#isChanged = this.#watches.delete(id);
  }

  /** It throws if a change cannot be stored. */
  save(): void {
    if (!this.#isChanged) return;
    if (this.#isClosed)
      throw new DmworkError("inbox_closed", "The account has stopped, so its alerts are left to the next start.");
    const lists = {
      heard: [...this.#heard.values()],
      watches: [...this.#watches.values()],
      sending: [...this.sending.values()],
    };
    writeState(this.#path, { v: 1, ...lists });
    this.#isChanged = false;
  }

  /** From here on the file is the next start's, even if an alert is still on its way. */
  close(): void {
    try {
      this.save();
    } finally {
      this.#isClosed = true;
    }
  }

  #stateOf(id: string): WatchState {
    const state = this.#watches.get(id) ?? { id, backlogs: [], toldAt: [] };
    this.#watches.set(id, state);
    return state;
  }
}
