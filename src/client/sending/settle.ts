import { randomBytes } from "node:crypto";
import { pause } from "../../util/deadline.ts";
import {
  describeError,
  DmworkApiError,
  DmworkError,
  DmworkNetworkError,
  DmworkRateLimitError,
  hasErrorCode,
} from "../errors.ts";
import { type HistoryOptions, type HistoryPage, MAX_PAGE_SIZE } from "../routes/history.ts";
import type { Schemas } from "../transport/operation.ts";

type Sent = Schemas["SendResult"];

const FIRST_WAIT_MS = 250;
const MAX_WAIT_MS = 5000;
/** The server stores a message a moment after it takes it, so one look at history does not prove it absent. */
const SECOND_LOOK_MS = 1000;
const FIRST_PAGE_SIZE = 30;
/** Timestamps are whole seconds, and need not follow the order of sequences exactly. */
const CLOCK_SLACK_SECONDS = 5;

interface Delivery {
  /** Throws if nobody could get the message. It runs until it has passed once. */
  check: () => Promise<void>;
  /** Posts the payload, with this mark in its `send_id`. */
  post: (sendId: string) => Promise<Sent>;
  page: (options: HistoryOptions) => Promise<HistoryPage>;
  withinMs: number;
  signal: AbortSignal | undefined;
}

/** Whether waiting can help. A proxy may answer with any page while the server behind it restarts. */
function isPassing(error: unknown): boolean {
  if (error instanceof DmworkApiError && error.transient) return true;
  // The server gives `query_failed` both for an unknown group and while its database is down. History tells which.
  return error instanceof DmworkNetworkError || hasErrorCode(error, "bad_response", "query_failed");
}

/** Looks back as far as the first attempt. It compares the server's times with each other, never with our clock. */
async function findInHistory({ page, signal }: Delivery, sendId: string, startedAt: number): Promise<Sent | undefined> {
  let oldestWanted: number | undefined;
  for (let before: number | undefined; ;) {
    const { messages, hasMore } = await page({
      before,
      limit: before === undefined ? FIRST_PAGE_SIZE : MAX_PAGE_SIZE,
      signal,
    });
    const found = messages.find(
      ({ payload }) => sendIdOf(payload.type === "unknown" ? payload.raw : payload) === sendId,
    );
    if (found)
      return { message_id: found.message_id, client_msg_no: found.client_msg_no ?? "", message_seq: found.message_seq };
    oldestWanted ??= (messages.at(-1)?.timestamp ?? 0) - (performance.now() - startedAt) / 1000 - CLOCK_SLACK_SECONDS;
    if (!hasMore || !messages[0] || messages[0].timestamp < oldestWanted) return undefined;
    before = messages[0].message_seq;
  }
}

function sendIdOf(payload: unknown): unknown {
  return payload instanceof Object && "send_id" in payload ? payload.send_id : undefined;
}

function unsettled(cause: unknown, outcomeUnknown: boolean): unknown {
  if (!(cause instanceof DmworkError) || cause.outcomeUnknown === outcomeUnknown) return cause;
  const facts = { operation: "sendMessage", cause, outcomeUnknown };
  return outcomeUnknown
    ? new DmworkError(
        cause.code,
        `history could not be read to see whether the message arrived (${describeError(cause)})`,
        facts,
      )
    : new DmworkError(
        cause.code,
        `the server kept failing with ${cause.code}, and the message is not in its history.`,
        facts,
      );
}

/**
 * Sends a message once, through an outage. The server has no key that would make a repeat harmless, so after an unclear
 * answer the message is looked for in history, and sent again only if it is absent.
 */
export async function settle(delivery: Delivery): Promise<Sent> {
  const { withinMs, signal } = delivery;
  const [sendId, startedAt] = [randomBytes(12).toString("hex"), performance.now()];

  let isChecked = false;
  let isInDoubt = false;
  let failure: unknown;
  for (let failures = 0; ; failures++) {
    try {
      if (isInDoubt) {
        const look = (): Promise<Sent | undefined> => findInHistory(delivery, sendId, startedAt);
        const found = (await look()) ?? (await pause(SECOND_LOOK_MS, signal).then(look));
        if (found) return found;
        isInDoubt = false;
      }
      if (failures > 0 && performance.now() - startedAt > withinMs) break;
      if (!isChecked) await delivery.check();
      isChecked = true;
      return await delivery.post(sendId).catch((error: unknown) => {
        isInDoubt = error instanceof DmworkError && (error.outcomeUnknown || error.code === "query_failed");
        throw error;
      });
    } catch (error) {
      signal?.throwIfAborted();
      // Once the bot may not read the conversation, neither a look nor a repeat is possible.
      if (!isPassing(error)) throw hasErrorCode(failure, "query_failed") ? error : unsettled(error, isInDoubt);
      failure = error;
    }
    const backoffMs = Math.min(MAX_WAIT_MS, FIRST_WAIT_MS * 2 ** failures);
    const waitMs = failure instanceof DmworkRateLimitError ? Math.max(failure.retryAfterMs, FIRST_WAIT_MS) : backoffMs;
    // A message in doubt gets one look at history, however little time is left.
    if (performance.now() + waitMs - startedAt > withinMs && !(isInDoubt && hasOperation(failure, "sendMessage")))
      break;
    await pause(waitMs, signal);
    signal?.throwIfAborted();
  }
  throw unsettled(failure, isInDoubt);
}

function hasOperation(error: unknown, operation: string): boolean {
  return error instanceof DmworkError && error.operation === operation;
}
