import { DmworkError, DmworkResponseError } from "../../client/errors.ts";
import { pause } from "../../util/deadline.ts";
import { backoffMs } from "../backoff.ts";
import type { Context } from "../context.ts";
import { wsUrlSchema } from "../options.ts";
import { Connection, type ConnectionOptions, type Ending } from "./connection.ts";
import { type Registration, TokenRefresh } from "./registration.ts";

const HANDSHAKES_BEFORE_REFRESH = 3;
const KICKS_BEFORE_ALARM = 3;
const KICK_WINDOW_MS = 5 * 60 * 1000;
/** The errors with which a healthy connection can end. Any other one is also reported to the caller as an error. */
const ROUTINE_ENDINGS: ReadonlySet<string> = new Set(["kicked", "connection_lost", "timeout"]);

export interface ReconnectorEvents extends Pick<ConnectionOptions, "onReady" | "onMessage"> {
  /** A connection ended, or an attempt failed. */
  onDown: () => void;
}

/** Keeps the bot connected, with one socket at a time. */
export class Reconnector {
  readonly #context: Context;
  readonly #events: ReconnectorEvents;
  readonly #refresh: TokenRefresh;
  #connection: Connection | undefined;
  #paused = false;
  #kickedAt: number[] = [];

  constructor(context: Context, events: ReconnectorEvents) {
    this.#context = context;
    this.#events = events;
    this.#refresh = new TokenRefresh(context);
    context.signal.addEventListener("abort", () => this.#connection?.close());
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    this.#connection?.setPaused(paused);
  }

  /** Resolves when the listener has stopped and its socket is gone. Rejects if retrying cannot help. */
  async run(first: Registration): Promise<void> {
    const { client, settings, report, signal } = this.#context;
    let failures = 0;
    let failedHandshakes = 0;
    while (!signal.aborted) {
      const { error, kick, lastedMs } = await this.#connect(client.registration ?? first);
      this.#events.onDown();
      failures = lastedMs !== undefined && lastedMs >= settings.timing.stableAfterMs ? 1 : failures + 1;
      if (lastedMs !== undefined) failedHandshakes = 0;
      else if (error.code === "handshake_failed") failedHandshakes++;

      if (kick !== undefined) this.#noteKick(kick);
      if (!ROUTINE_ENDINGS.has(error.code)) report({ type: "error", error });
      const retryInMs = backoffMs(settings.timing, failures);
      report({ type: "disconnected", error, retryInMs });
      if (error.code === "handshake_failed" && failedHandshakes >= HANDSHAKES_BEFORE_REFRESH) {
        await this.#refresh.attempt();
      }
      await pause(retryInMs, signal);
    }
  }

  async #connect(registration: Registration): Promise<Ending & { lastedMs: number | undefined }> {
    const { settings, report } = this.#context;
    let readyAt: number | undefined;
    const url = settings.wsUrl ?? socketUrlOf(registration);
    this.#connection = new Connection({
      url,
      uid: registration.robot_id,
      token: registration.im_token,
      agent: settings.agent,
      proxy: settings.agent ? undefined : settings.proxy(url),
      timing: settings.timing,
      onMessage: this.#events.onMessage,
      onReady: (sentAt, clockOffset) => {
        readyAt = performance.now();
        this.setPaused(this.#paused);
        report({ type: "connected" });
        this.#events.onReady(sentAt, clockOffset);
      },
    });
    const ending = await this.#connection.ended;
    return { ...ending, lastedMs: readyAt === undefined ? undefined : performance.now() - readyAt };
  }

  #noteKick(reason: string): void {
    const { report } = this.#context;
    const now = performance.now();
    this.#kickedAt = [...this.#kickedAt, now].filter((at) => now - at < KICK_WINDOW_MS).slice(-KICKS_BEFORE_ALARM);
    report({ type: "kicked", reason });
    if (this.#kickedAt.length < KICKS_BEFORE_ALARM) return;
    const message =
      "The bot keeps being kicked: this token is in use elsewhere. Stop the other program, or give it a bot of its own.";
    report({ type: "token_in_use", error: new DmworkError("token_in_use", message) });
  }
}

function socketUrlOf(registration: Registration): string {
  const url = wsUrlSchema.safeParse(registration.ws_url).data;
  if (url !== undefined) return url;
  const message = "the server's ws_url is not a ws(s) address. Set wsUrl.";
  throw new DmworkResponseError("bad_response", message, { operation: "register" });
}
