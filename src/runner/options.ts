import { z } from "zod";
import { MAX_TIMER_MS } from "../client/options.ts";
import { type ListenOptions, listenOptionsSchema } from "../realtime/options.ts";

/** `includeOwn` and `personaCopies` change only what `observe` gets, and `onEvent` gets what no `press` handler takes. */
export interface StartOptions extends ListenOptions {
  /** Stops the bot, as `stop` does. */
  signal?: AbortSignal | undefined;
  /** With a directory for its state, the bot also handles what came while it was stopped, and what it left unfinished. */
  stateDir?: string | undefined;
  /** How many conversations may have a message's handler running at once, one sender's at most half. Default 64. */
  concurrency?: number | undefined;
  /**
   * Turns each Markdown image in the texts of `reply` and `send` into a link. Set it if a model writes the replies: the web app loads an image
   * with no click, so its address can carry text to anyone's server. Default false.
   */
  imagesAsLinks?: boolean | undefined;
  /**
   * After this long a handler's `signal` fires, `catch` gets a `handler_timeout`, and its conversation goes on. A reply
   * that it makes later is still sent. Default 300,000, and `Infinity` for no limit.
   */
  handlerTimeoutMs?: number | undefined;
}

const TIMEOUT_ADVICE = "must be a number of milliseconds from 1 to 2,147,483,647, or Infinity";

export const startSchema = listenOptionsSchema.extend({
  handlerTimeoutMs: z
    .union(
      [z.number(TIMEOUT_ADVICE).min(1, TIMEOUT_ADVICE).max(MAX_TIMER_MS, TIMEOUT_ADVICE), z.literal(Infinity)],
      TIMEOUT_ADVICE,
    )
    .default(300_000),
  concurrency: z.int().min(1).default(64),
  imagesAsLinks: z.boolean().default(false),
});

export const START_OPTIONS: readonly string[] = ["stateDir", ...Object.keys(startSchema.shape)];
