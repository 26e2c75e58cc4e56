import { resolve } from "node:path";
import { z } from "zod";
import type { DmworkClient } from "../client/client.ts";
import { DmworkError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { parseInput } from "../client/options.ts";
import { type Context, createContext } from "./context.ts";
import { startListener } from "./listener.ts";
import { type ListenOptions, listenOptionsSchema } from "./options.ts";
import { ensureRegistered, isBusyOrAway } from "./socket/registration.ts";
import { FileStore } from "./state/file-store.ts";

export interface InboxOptions extends ListenOptions {
  /** A directory for the inbox's state. It is made if it is missing. */
  stateDir: string;
}

export interface Delivery {
  message: Message;
  /** It came while the bot was offline, or an earlier run left it unfinished. */
  caughtUp: boolean;
  /**
   * Marks the message as dealt with, so that it is never handed out again. Resolves once that is on disk, and rejects
   * if it cannot be written or the inbox is closed. A command is not stored, so there it does nothing.
   */
  done: () => Promise<void>;
}

/** Leaving the loop closes the socket. `done` works until `close`, so work in progress can finish. */
export interface Inbox extends AsyncIterable<Delivery> {
  /** Ends the loop, and closes the socket and the state. What is not done is handed out again by the next inbox. */
  close(): Promise<void>;
}

const STATE_DIR_ADVICE = "must be the path of a directory";
const inboxOptionsSchema = listenOptionsSchema.extend({
  stateDir: z.string(STATE_DIR_ADVICE).regex(/\S/, STATE_DIR_ADVICE),
});

function doneFor(fileStore: FileStore, id: string): Delivery["done"] {
  const isStored = fileStore.positions.open.has(id);
  return async () => {
    if (!isStored) return;
    if (fileStore.positions.open.has(id)) {
      if (fileStore.isClosed) {
        const message = `The inbox is closed, so message ${id} will be handed out again. Call done() before close().`;
        throw new DmworkError("inbox_closed", message);
      }
      fileStore.record(["done", id]);
    }
    await fileStore.flush();
  };
}

async function start(context: Context, stateDir: string): Promise<Inbox> {
  const registration = await ensureRegistered(context, isBusyOrAway);
  const owner = { apiUrl: context.client.apiUrl, botId: registration.robot_id };
  const fileStore = await FileStore.open(stateDir, owner, context.report);
  const listener = startListener(context, registration, fileStore);
  const deliveries = listener.read(({ message, caughtUp }) => ({
    message,
    caughtUp,
    done: doneFor(fileStore, message.message_id),
  }));
  const close = async (): Promise<void> => {
    context.stop();
    await listener.stopped;
    await fileStore.close();
  };
  try {
    await listener.started;
    await fileStore.flush();
    context.settings.signal?.throwIfAborted();
  } catch (error) {
    await close().catch(() => undefined);
    throw error;
  }
  return { [Symbol.asyncIterator]: () => deliveries, close };
}

/**
 * `listen`, made to survive a restart: each message is handed out until it is `done`, and what came while the bot was
 * stopped is fetched. It resolves after the first attempt to connect; every message from then on is delivered.
 *
 * @example
 * for await (const { message, done } of await openInbox(client, { stateDir: "state" })) {
 *   console.log(message.target, message.payload);
 *   await done();
 * }
 */
export async function openInbox(client: DmworkClient, options: InboxOptions): Promise<Inbox> {
  const { stateDir, ...settings } = parseInput(inboxOptionsSchema, options);
  const context = createContext(client, settings);
  try {
    return await start(context, resolve(stateDir));
  } catch (error) {
    context.stop();
    throw error;
  }
}
