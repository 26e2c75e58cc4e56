import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { ChannelGatewayContext } from "openclaw/plugin-sdk/channel-contract";
import type { PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import { describeError, DmworkRateLimitError } from "../client/errors.ts";
import { sentAt } from "../client/message-time.ts";
import type { ServerEvent } from "../client/server-event.ts";
import { type Inbox, openInbox } from "../realtime/inbox.ts";
import type { ListenStatus } from "../realtime/status.ts";
import { DAY_MS } from "../util/dates/zone.ts";
import { pause } from "../util/deadline.ts";
import { Recurring } from "../util/recurring.ts";
import { Bot, clientFor, runningBots } from "./bot.ts";
import { publishMenu } from "./command-menu.ts";
import { type Account, describeProblem, usable } from "./config/accounts.ts";
import { Pipeline } from "./inbound/pipeline.ts";
import { Presses } from "./inbound/presses.ts";
import type { RunningAccount } from "./inbound/running-account.ts";
import { settleSessionServers } from "./inbound/session-servers.ts";
import { type Log, logFor } from "./log.ts";
import { endLeftProgress } from "./progress/records.ts";
import { hostProxyFor } from "./proxy.ts";
import { currentConfig } from "./runtime.ts";
import { Scheduler } from "./schedules/scheduler.ts";
import { ScheduleStore } from "./schedules/store.ts";
import { type Identity, stateDirOf, storeIdentity } from "./state.ts";
import { Watcher } from "./watches/watcher.ts";

const STOP_WAIT_MS = 2000;
/** How far back missed messages are fetched for watches. The server keeps its queue of events no longer. */
const WATCHED_MS = 7 * DAY_MS;

type Context = ChannelGatewayContext<Account>;
type Snapshot = Partial<ReturnType<Context["getStatus"]>>;

function publish(context: Context, change: Snapshot): void {
  context.setStatus({ ...context.getStatus(), ...change });
}

function report(context: Context, log: Log, status: ListenStatus): void {
  const now = Date.now();
  if (status.type === "connected") {
    log.info("connected");
    publish(context, { connected: true, lifecycle: "ready", lastConnectedAt: now, lastEventAt: now, lastError: null });
  } else if (status.type === "disconnected") {
    const error = status.error.message;
    log.warn(`disconnected, trying again in ${Math.round(status.retryInMs)} ms: ${error}`);
    publish(context, { connected: false, lifecycle: "recovering", lastDisconnect: { at: now, error } });
  } else if (status.type === "caught_up") {
    if (status.count > 0) log.info(`caught up on ${status.count} missed message(s)`);
  } else if (status.type !== "kicked") {
    log.warn(status.error.message);
    publish(context, { lastError: status.error.message });
  }
}

/** A failed heartbeat says nothing about the socket, which stays as it is. */
async function keepBeating({ client, settings, log }: Bot, signal: AbortSignal): Promise<void> {
  let failing = false;
  while (!signal.aborted) {
    let waitMs = settings.heartbeatIntervalMs;
    try {
      await client.heartbeat({ signal });
      failing = false;
    } catch (error) {
      if (!failing && !signal.aborted) log.warn(describeError(error));
      failing = true;
      if (error instanceof DmworkRateLimitError) waitMs = Math.max(waitMs, error.retryAfterMs);
    }
    await pause(waitMs, signal);
  }
}

type TakeEvent = (event: ServerEvent) => Promise<void>;

async function serve(
  context: Context,
  runtime: PluginRuntime,
  bot: Bot,
  identity: Identity,
  { inbox, reachesFurther }: { inbox: Inbox; reachesFurther: boolean },
  onReady: (takeEvent: TakeEvent) => void,
): Promise<void> {
  const stopping = new AbortController();
  const signal = AbortSignal.any([context.abortSignal, stopping.signal]);
  setMaxListeners(0, signal);
  const running: RunningAccount = { bot, identity, runtime, config: () => currentConfig(runtime), signal };
  const pipeline = new Pipeline(running);
  const key = stateDirOf(bot.account.accountId);
  runningBots().set(key, bot);
  const heartbeat = keepBeating(bot, signal);
  const presses = new Presses(running, pipeline);
  onReady(async (event) => {
    if (event.type === "press") await presses.take(event);
    else if (event.event_type === "bot_setting_updated") bot.cards.doubt();
  });
  new Recurring(signal, () => endLeftProgress(bot).catch(bot.report)).wake();
  new Scheduler(running, pipeline).start();
  if (bot.settings.setCommands) void publishMenu(bot, signal);
  try {
    const watcher = new Watcher(running, pipeline);
    for await (const delivery of inbox) {
      publish(context, {
        lastEventAt: Date.now(),
        ...(delivery.message.from_uid !== identity.botId && { lastInboundAt: Date.now() }),
      });
      const isTooOld =
        reachesFurther && delivery.caughtUp && Date.now() - sentAt(delivery.message) > bot.settings.catchUpMaxAgeMs;
      const heard = watcher.hear(delivery);
      if (isTooOld) pipeline.takeUnanswered(heard);
      else pipeline.take(heard);
    }
  } finally {
    stopping.abort();
    if (runningBots().get(key) === bot) runningBots().delete(key);
    const closed = pipeline
      .drained()
      .then(() => bot.close())
      .catch((error: unknown) => bot.log.error(describeError(error)));
    // The host waits only briefly for an account to stop, and a turn that has begun may take minutes.
    await Promise.all([heartbeat, Promise.race([closed, sleep(STOP_WAIT_MS, undefined, { ref: false })])]);
  }
}

/** A file that cannot be read has none, and the scheduler reports it. */
function hasWatches(accountId: string): boolean {
  try {
    return new ScheduleStore(accountId).all().some(({ watch }) => watch);
  } catch {
    return false;
  }
}

/** Runs an account until the host stops it. This is the only place where the plugin registers. */
export async function runAccount(context: Context, runtime: PluginRuntime): Promise<void> {
  const log = logFor(context.accountId);
  for (const problem of context.account.problems) log.warn(describeProblem(context.account, problem));
  const account = usable(context.account);
  const { wsUrl, catchUpMaxAgeMs } = account.settings;
  const client = clientFor(account);
  // A watch must tell of a weekend's matches, though questions that old are no longer answered.
  const reachesFurther = hasWatches(account.accountId);
  let inbox: Inbox | undefined;
  // The inbox can bring an event before there is a bot to take it.
  let onReady: (takeEvent: TakeEvent) => void = () => undefined;
  const ready = new Promise<TakeEvent>((resolve) => (onReady = resolve));
  publish(context, { lifecycle: "starting", connected: false });
  try {
    settleSessionServers(context.cfg);
    inbox = await openInbox(client, {
      stateDir: stateDirOf(account.accountId),
      signal: context.abortSignal,
      wsUrl,
      proxy: hostProxyFor,
      includeOwn: true,
      maxAgeMs: reachesFurther ? WATCHED_MS : catchUpMaxAgeMs,
      onStatus: (status) => report(context, log, status),
      onEvent: async (event) => (await ready)(event),
    });
    const { robot_id: botId = "", name: botName = "", owner_uid: ownerUid = "" } = client.registration ?? {};
    const identity = { botId, botName, ownerUid };
    storeIdentity(account, identity);
    await serve(context, runtime, new Bot(account, { client, identity }), identity, { inbox, reachesFurther }, onReady);
  } catch (error) {
    if (!context.abortSignal.aborted)
      throw new Error(`DMWork account "${account.accountId}" (${account.path}): ${describeError(error)}`, {
        cause: error,
      });
  } finally {
    await inbox?.close().catch((error: unknown) => log.error(describeError(error)));
    publish(context, { connected: false });
  }
}
