import type { Agent } from "node:http";
import { z } from "zod";
import { MAX_TIMER_MS } from "../client/options.ts";
import { nodeProxyFor, type ProxyChoice } from "../client/transport/proxy.ts";
import type { ServerEvent } from "../client/server-event.ts";
import { unquoted } from "../util/text.ts";
import type { Report } from "./status.ts";

/** What it returns is awaited, and then ignored. */
export type EventHandler = (event: ServerEvent) => unknown;

/** Milliseconds. The defaults suit the real server; tests shorten them. */
export interface ListenTiming {
  /** From opening the socket to the server's CONNACK. Default 10,000. */
  handshakeTimeoutMs?: number | undefined;
  /** Default 30,000. */
  pingIntervalMs?: number | undefined;
  /** Default 10,000. */
  pongTimeoutMs?: number | undefined;
  /** The first wait after a failure. Each further failure doubles it. Default 1,000. */
  minBackoffMs?: number | undefined;
  /** Default 30,000. */
  maxBackoffMs?: number | undefined;
  /** A connection that lasts this long resets the backoff. Default 30,000. */
  stableAfterMs?: number | undefined;
  /** The least time between two token refreshes. Default 300,000. */
  refreshIntervalMs?: number | undefined;
  /** How often the server's event queue is read and cleared. Default 60,000. */
  eventsIntervalMs?: number | undefined;
  /** With `onEvent`, how often presses are asked for while a card is open. Default 1,000. */
  openPollMs?: number | undefined;
  /** The same while none is, on a server that cannot hold the request until one comes. Default 20,000. */
  idlePollMs?: number | undefined;
  /** How long one call of `onEvent` may hold up the next press of the same card. Default 30,000. */
  eventTimeoutMs?: number | undefined;
}

export interface ListenOptions {
  /** Ends the loop quietly. */
  signal?: AbortSignal | undefined;
  /** The socket's address. Default: the one that the server gives at registration. */
  wsUrl?: string | undefined;
  /** Carries the socket, as through a proxy. */
  agent?: Agent | undefined;
  /** Without `agent`, gives the HTTP proxy for the socket's address, if any. Default: the one that Node's `fetch` takes. */
  proxy?: ProxyChoice | undefined;
  /** Also yield the bot's own messages. Default false. */
  includeOwn?: boolean | undefined;
  /**
   * Also yield persona copies. Their `from_uid` is the person who granted the persona, who did not write them, so give
   * them none of that person's rights. Default false.
   */
  personaCopies?: boolean | undefined;
  /** Missed messages older than this are reported and not delivered. Default 24 hours. */
  maxAgeMs?: number | undefined;
  /** With this many messages unread, the socket is paused. Default 1,000. */
  maxQueued?: number | undefined;
  /** Hears of connections and failures. Without it, failures become process warnings. */
  onStatus?: Report | undefined;
  /**
   * Gets each press of a card's button, and every other event that is no message. The event is acknowledged once this
   * returns; if it throws, it is called again later. Without it, such events are dropped.
   */
  onEvent?: EventHandler | undefined;
  timing?: ListenTiming | undefined;
}

function isSocketUrl(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return !!url && /^(ws|http)s?:$/.test(url.protocol) && !url.href.includes("#");
}

const WS_URL_ADVICE = "must be a ws(s) address, such as wss://chat.example.com/ws";

export const wsUrlSchema: z.ZodType<string, string> = z
  .string(WS_URL_ADVICE)
  .transform(unquoted)
  .refine(isSocketUrl, WS_URL_ADVICE);

const AGE_ADVICE = "must be a number of milliseconds from 0";
const duration = z.number().positive().max(MAX_TIMER_MS);

export const listenOptionsSchema = z.object({
  signal: z.instanceof(AbortSignal).optional(),
  wsUrl: wsUrlSchema.optional(),
  agent: z.custom<Agent>((value) => typeof value === "object" && value !== null, "must be an http.Agent").optional(),
  proxy: z
    .custom<ProxyChoice>((value) => typeof value === "function", "must be a function")
    .default(() => nodeProxyFor),
  includeOwn: z.boolean().default(false),
  personaCopies: z.boolean().default(false),
  maxAgeMs: z
    .custom<number>((value) => typeof value === "number" && value >= 0, AGE_ADVICE)
    .default(24 * 60 * 60 * 1000),
  maxQueued: z.int().min(1).default(1000),
  onStatus: z.custom<Report>((value) => typeof value === "function", "must be a function").optional(),
  onEvent: z.custom<EventHandler>((value) => typeof value === "function", "must be a function").optional(),
  timing: z
    .object({
      handshakeTimeoutMs: duration.default(10_000),
      pingIntervalMs: duration.default(30_000),
      pongTimeoutMs: duration.default(10_000),
      minBackoffMs: duration.default(1000),
      maxBackoffMs: duration.default(30_000),
      stableAfterMs: duration.default(30_000),
      refreshIntervalMs: duration.default(300_000),
      eventsIntervalMs: duration.default(60_000),
      openPollMs: duration.default(1000),
      idlePollMs: duration.default(20_000),
      eventTimeoutMs: duration.default(30_000),
    })
    .prefault({}),
});

export type ListenSettings = z.infer<typeof listenOptionsSchema>;
export type Timing = ListenSettings["timing"];
