import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import { parseInput } from "../client/options.ts";
import { type Context, createContext } from "./context.ts";
import { startListener } from "./listener.ts";
import { type ListenOptions, listenOptionsSchema } from "./options.ts";
import { ensureRegistered, isBusy } from "./socket/registration.ts";
import { memoryStore } from "./state/positions.ts";

const END: IteratorReturnResult<undefined> = { done: true, value: undefined };

async function connect(
  context: Context,
  waitsOut: (error: unknown) => boolean,
): Promise<AsyncIterator<Message> | undefined> {
  try {
    const registration = await ensureRegistered(context, waitsOut);
    return startListener(context, registration, memoryStore()).read(({ message }) => message);
  } catch (error) {
    if (context.signal.aborted) return undefined;
    context.stop();
    throw error;
  }
}

/**
 * The bot's messages as they arrive, in order per conversation and each once. It connects when the loop starts,
 * reconnects and catches up by itself, and closes everything when the loop is left. It registers the bot if the
 * client has not. To survive a restart as well, use `openInbox`.
 *
 * @example
 * for await (const message of listen(client)) {
 *   if (message.payload.type === PayloadType.TEXT) await client.sendText(message, message.payload.content);
 * }
 */
export function listen(client: DmworkClient, options: ListenOptions = {}): AsyncIterableIterator<Message> {
  return listenWaitingOut(isBusy, client, options);
}

/** `listen`, with a choice of the failures to register after which it tries again. */
export function listenWaitingOut(
  waitsOut: (error: unknown) => boolean,
  client: DmworkClient,
  options: ListenOptions,
): AsyncIterableIterator<Message> {
  const settings = parseInput(listenOptionsSchema, options);
  let context: Context | undefined;
  let connecting: Promise<AsyncIterator<Message> | undefined> | undefined;
  let messages: AsyncIterator<Message> | undefined;

  async function first(): Promise<IteratorResult<Message>> {
    connecting ??= connect((context = createContext(client, settings)), waitsOut);
    messages = await connecting;
    return messages?.next() ?? END;
  }

  const iterator: AsyncIterableIterator<Message> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => messages?.next() ?? first(),
    return: async () => {
      context?.stop();
      connecting ??= Promise.resolve(undefined);
      return (await connecting.catch(() => undefined))?.return?.() ?? END;
    },
  };
  return iterator;
}
