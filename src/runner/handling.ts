import { DmworkError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { Press } from "../client/server-event.ts";
import type { AnyContext, Route } from "./handlers.ts";
import type { Poster } from "./posting.ts";
import { Replies } from "./replies.ts";
import type { Senders } from "./senders.ts";

export type ReportFailure = (error: unknown, context?: AnyContext) => Promise<void>;

export interface HandlingParts {
  poster: Poster;
  senders: Senders;
  report: ReportFailure;
  /** Fires when a stop no longer waits for handlers. */
  givenUp: AbortSignal;
  timeoutMs: number;
}

/** Resolves to whether the work ended in time, or was given up. Nothing can end it from outside, so it may go on. */
export function endsInTime(
  work: Promise<unknown>,
  limit: Pick<HandlingParts, "timeoutMs" | "givenUp">,
): Promise<boolean> {
  const { timeoutMs, givenUp } = limit;
  return new Promise((resolve) => {
    const timer = timeoutMs === Infinity ? undefined : setTimeout(() => end(false), timeoutMs);
    const inTime = (): void => end(true);
    function end(isInTime: boolean): void {
      clearTimeout(timer);
      givenUp.removeEventListener("abort", inTime);
      resolve(isInTime);
    }
    givenUp.addEventListener("abort", inTime);
    if (givenUp.aborted) inTime();
    work.then(inTime, inTime);
  });
}

/** The error boundary of one handler. It ends when the handler and its replies have, awaited or not, or at the time limit. */
export async function handle(route: Route, origin: Message | Press, parts: HandlingParts): Promise<void> {
  const { poster, senders, givenUp, timeoutMs } = parts;
  const uid = "operator_uid" in origin ? origin.operator_uid : origin.from_uid;
  const sender = { uid, name: senders.nameOf(uid) };
  const overrun = new AbortController();
  let hasFailed = false;
  const report = async (error: unknown): Promise<void> => {
    if (givenUp.aborted) return;
    // An error handler that answers with an apology would otherwise be called for ever while sends fail.
    const given = hasFailed ? undefined : context;
    hasFailed = true;
    await parts.report(error, given);
  };
  const occasion = { target: origin, addressedTo: sender.name, signal: givenUp };
  const replies = new Replies((content, options) => poster.post(occasion, content, options), report);
  const asker = { requester: uid, origin };
  const { context, call } = route({ reply: replies.reply, sender, asker, signal: overrun.signal });

  const work = async (): Promise<void> => {
    try {
      await call();
    } catch (error) {
      if (!isCausedBy(overrun.signal, error)) await report(error);
    }
    await replies.finished();
  };
  if (await endsInTime(work(), parts)) {
    if (givenUp.aborted) overrun.abort(givenUp.reason);
    return;
  }
  const message = `A handler has not ended in ${timeoutMs} ms, so the bot goes on without it. Pass its signal to slow work, or raise handlerTimeoutMs.`;
  const error = new DmworkError("handler_timeout", message);
  overrun.abort(error);
  await endsInTime(
    report(error).then(() => replies.finished()),
    parts,
  );
}

/** A handler that heeds its signal throws the reason, or an error around it. That has been reported already. */
function isCausedBy({ aborted, reason }: AbortSignal, error: unknown): boolean {
  return aborted && (error === reason || (error instanceof Error && error.cause === reason));
}
