import { CatchUp } from "./catch-up.ts";
import type { Context } from "./context.ts";
import { fromPacket, hasPosition } from "./incoming.ts";
import { Link } from "./link.ts";
import type { Store } from "./positions.ts";
import { type Arrival, Queue } from "./queue.ts";
import type { Registration } from "./registration.ts";
import { Sequencer } from "./sequencer.ts";

/** A running listener: the socket and the catch-up, feeding one queue. */
export interface Feed {
  /** Resolves when the first attempt to connect has ended either way. Messages are owed from then on. */
  started: Promise<void>;
  /** Resolves when the listener has stopped and its socket is gone. */
  stopped: Promise<void>;
  /** Iterates until the listener stops, and stops it when the loop is left. */
  read<Item>(present: (arrival: Arrival) => Item): AsyncIterableIterator<Item>;
}

export function startFeed(context: Context, registration: Registration, store: Store): Feed {
  const { settings, signal } = context;
  const botId = registration.robot_id;
  const queue = new Queue(settings.maxQueued, (full) => link.setPaused(full));
  const sequencer: Sequencer = new Sequencer({
    botId,
    store,
    queue,
    includeOwn: settings.includeOwn,
    personaCopies: settings.personaCopies,
    maxHeld: settings.maxQueued,
    onGap: (target) => catchUp.check(target, "normal"),
  });
  const catchUp = new CatchUp(context, { botId, store, sequencer, queue });

  const launchedAt = Date.now();
  let awaitsClock = store.positions.since === undefined;
  if (awaitsClock) store.record(["since", launchedAt]);
  else sequencer.interrupted = true;

  let markStarted = (): void => undefined;
  const started = new Promise<void>((resolve) => (markStarted = resolve));
  const link: Link = new Link(context, {
    onReady: (sentAt, clockOffset) => {
      // Messages carry the server's time, and a first start learns only now how that differs from ours.
      if (awaitsClock) store.record(["since", (sequencer.interrupted ? launchedAt : sentAt) + clockOffset]);
      awaitsClock = false;
      catchUp.connected(clockOffset);
      markStarted();
    },
    onMessage: (packet, plaintext) => {
      const arrival = { message: fromPacket(packet, plaintext, botId), caughtUp: false, size: plaintext.length };
      if (hasPosition(packet, arrival.message)) sequencer.live(arrival);
      else sequencer.command(arrival);
    },
    onDown: () => {
      sequencer.interrupted = true;
      catchUp.disconnected();
      markStarted();
    },
  });

  let failure: unknown;
  signal.addEventListener("abort", () => queue.end());
  const stopped = link
    .run(registration)
    .catch((error: unknown) => void (failure = error))
    .finally(() => {
      context.stop();
      queue.end();
      markStarted();
    });

  async function finish(): Promise<IteratorReturnResult<undefined>> {
    context.stop();
    await stopped;
    return { done: true, value: undefined };
  }

  function read<Item>(present: (arrival: Arrival) => Item): AsyncIterableIterator<Item> {
    // Written out, because a generator cannot be returned from while it waits for a message.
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
