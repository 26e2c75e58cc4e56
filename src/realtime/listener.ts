import { Ordering } from "./catch-up/ordering.ts";
import { CatchUp } from "./catch-up/planner.ts";
import type { Context } from "./context.ts";
import { EventDispatcher } from "./event-dispatcher.ts";
import { EventPoller } from "./event-poller.ts";
import { type Arrival, Queue } from "./queue.ts";
import { Reconnector } from "./socket/reconnect.ts";
import type { Registration } from "./socket/registration.ts";
import { fromPacket, hasPosition } from "./socket/to-message.ts";
import type { Store } from "./state/positions.ts";

/** A running listener: the socket and the catch-up, feeding one queue. */
export interface Listener {
  /**
   * Resolves when the first attempt to connect has succeeded or failed. Every message sent after that will be
   * delivered.
   */
  started: Promise<void>;
  /** Resolves when the listener has stopped, its socket is gone and `onEvent` has had time to finish. */
  stopped: Promise<void>;
  /** Iterates until the listener stops, and stops it when the loop is left. */
  read<Item>(present: (arrival: Arrival) => Item): AsyncIterableIterator<Item>;
}

export function startListener(context: Context, registration: Registration, store: Store): Listener {
  const { settings, signal } = context;
  const botId = registration.robot_id;
  const queue = new Queue(settings.maxQueued, (full) => link.setPaused(full));
  const ordering: Ordering = new Ordering({
    botId,
    store,
    queue,
    includeOwn: settings.includeOwn,
    personaCopies: settings.personaCopies,
    maxHeld: settings.maxQueued,
    onGap: (target) => catchUp.check(target, "normal"),
  });
  const dispatcher = settings.onEvent && new EventDispatcher(context, store, settings.onEvent);
  const catchUp = new CatchUp(context, { botId, store, ordering, queue, dispatcher });

  const launchedAt = context.waitingSince ?? Date.now();
  let awaitsClock = store.positions.since === undefined;
  if (awaitsClock) store.record(["since", launchedAt]);
  ordering.interrupted = !awaitsClock || context.waitingSince !== undefined;

  let markStarted = (): void => undefined;
  const started = new Promise<void>((resolve) => (markStarted = resolve));
  const link: Reconnector = new Reconnector(context, {
    onReady: (sentAt, clockOffset) => {
      // Messages carry the server's time. On a first start we learn only now how far its clock is from ours, so correct
      // the stored start time. The offset includes the time that the handshake took to arrive. After a failed attempt
      // the whole round trip is taken off, or messages from just after the launch would count as too old.
      const startedAt = ordering.interrupted ? launchedAt - (Date.now() - sentAt) : sentAt;
      if (awaitsClock) store.record(["since", startedAt + clockOffset]);
      awaitsClock = false;
      catchUp.connected(clockOffset);
      markStarted();
    },
    onMessage: (packet, plaintext) => {
      const arrival = { message: fromPacket(packet, plaintext, botId), caughtUp: false, size: plaintext.length };
      if (hasPosition(packet, arrival.message)) ordering.live(arrival);
      else ordering.command(arrival);
    },
    onDown: () => {
      ordering.interrupted = true;
      catchUp.disconnected();
      markStarted();
    },
  });

  let failure: unknown;
  signal.addEventListener("abort", () => queue.end());
  const polling = dispatcher && new EventPoller(context, dispatcher).run();
  const stopped = link
    .run(registration)
    .catch((error: unknown) => void (failure = error))
    .finally(async () => {
      context.stop();
      queue.end();
      markStarted();
      await polling;
      await dispatcher?.close();
    });

  async function finish(): Promise<IteratorReturnResult<undefined>> {
    context.stop();
    await stopped;
    return { done: true, value: undefined };
  }

  function read<Item>(present: (arrival: Arrival) => Item): AsyncIterableIterator<Item> {
    // This is not a generator, because `return()` on a generator would hang until the next message arrives.
    const iterator: AsyncIterableIterator<Item> = {
      [Symbol.asyncIterator]: () => iterator,
      return: finish,
      next: async () => {
        const next = queue.shift();
        const arrival = next instanceof Promise ? await next : next;
        if (arrival) return { done: false, value: present(arrival) };
        const end = await finish();
        if (failure !== undefined) throw failure;
        return end;
      },
    };
    return iterator;
  }

  return { started, stopped, read };
}
