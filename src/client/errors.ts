import { recognizeAcrossCopies } from "../util/same-class.ts";

interface ErrorFacts {
  operation?: string | undefined;
  cause?: unknown;
  outcomeUnknown?: boolean;
}

const OUTCOME_UNKNOWN = " The outcome is unknown: check before you repeat it.";

/** The base of every error that this package throws. Branch on the class or on `code`, never on the message. */
export class DmworkError extends Error {
  override name = "DmworkError";
  /** Stable. For a refusal it is the last part of the server's code, such as `not_group_member`. */
  readonly code: string;
  /** The spec's `operationId`, where a request was involved. */
  readonly operation: string | undefined;
  /** The request may have taken effect, and repeating it could do the same thing twice. */
  readonly outcomeUnknown: boolean;

  constructor(code: string, message: string, { operation, cause, outcomeUnknown = false }: ErrorFacts = {}) {
    const text = outcomeUnknown ? message + OUTCOME_UNKNOWN : message;
    super(operation === undefined ? text : `${operation}: ${text}`, cause === undefined ? {} : { cause });
    this.code = code;
    this.operation = operation;
    this.outcomeUnknown = outcomeUnknown;
  }
}

recognizeAcrossCopies(DmworkError);

/** An argument was wrong. Nothing was sent. */
export class DmworkInputError extends DmworkError {
  override name = "DmworkInputError";
}

/** The server would refuse a card, so it was not sent. The code is `card_invalid` or `payload_too_large`. */
export class DmworkCardError extends DmworkInputError {
  override name = "DmworkCardError";
  /** Where the fault is in the payload, such as `card.body[2].text`. */
  readonly place: string;

  constructor(code: string, place: string, causeAndFix: string) {
    super(code, `The card was not sent. At ${place}, ${causeAndFix}`);
    this.place = place;
  }
}

export interface RefusalFacts extends ErrorFacts {
  status: number;
  httpStatus?: number | undefined;
  serverCode?: string | undefined;
  details?: Readonly<Record<string, unknown>> | undefined;
  transient?: boolean;
}

/** The server refused the request, or failed at it. */
export class DmworkApiError extends DmworkError {
  override name = "DmworkApiError";
  /** The HTTP status, which is mostly 400 whatever happened. */
  readonly status: number;
  /** The status that the server says the error stands for. */
  readonly httpStatus: number;
  /** The full code. The older server generation has none. */
  readonly serverCode: string | undefined;
  readonly details: Readonly<Record<string, unknown>>;
  /** Whether the same request may succeed later. */
  readonly transient: boolean;

  constructor(code: string, message: string, facts: RefusalFacts) {
    super(code, message, facts);
    this.status = facts.status;
    this.httpStatus = facts.httpStatus ?? facts.status;
    this.serverCode = facts.serverCode;
    this.details = facts.details ?? {};
    this.transient = facts.transient ?? false;
  }
}

/** The server does not know the token, or a proxy before it wants a login. The message says which. */
export class DmworkAuthError extends DmworkApiError {
  override name = "DmworkAuthError";
}

/** The server is throttling, for longer than the client will wait. */
export class DmworkRateLimitError extends DmworkApiError {
  override name = "DmworkRateLimitError";
  readonly retryAfterMs: number;

  constructor(retryAfterMs: number, facts: RefusalFacts, limiter = "the server") {
    const advice = `${limiter} is limiting requests. Try again in ${Math.ceil(retryAfterMs / 1000)} s.`;
    super("rate_limited", advice, { ...facts, transient: true });
    this.retryAfterMs = retryAfterMs;
  }
}

/** The server is of the older generation, which lacks this route. */
export class DmworkUnsupportedError extends DmworkApiError {
  override name = "DmworkUnsupportedError";
}

/** No whole answer came. The code is `timeout`, `unreachable` or `connection_lost`. */
export class DmworkNetworkError extends DmworkError {
  override name = "DmworkNetworkError";
}

/** An answer or a frame was not what the protocol describes. */
export class DmworkResponseError extends DmworkError {
  override name = "DmworkResponseError";
}

export function hasErrorCode(error: unknown, ...codes: string[]): error is DmworkError {
  return error instanceof DmworkError && codes.includes(error.code);
}

/** Whether the server says that a conversation is not the bot's, or no longer. Asking again will not change that. */
export function isOutOfReach(error: unknown): boolean {
  const codes = ["not_group_member", "not_friend", "conversation_not_started", "not_space_member", "app_bot_dm_only"];
  return hasErrorCode(error, ...codes);
}

/** The server has no search for this bot, as against one that failed this time. */
export function lacksSearch(error: unknown): boolean {
  return hasErrorCode(error, "disabled", "unsupported", "bot_unavailable", "avatar_unsupported");
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
