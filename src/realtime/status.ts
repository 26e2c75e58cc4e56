import { describeError, DmworkError } from "../client/errors.ts";

/** What `onStatus` hears. Later releases may add kinds, so ignore those that you do not know. */
export type ListenStatus =
  | { type: "connected" }
  /** A connection ended or could not be made. The next attempt comes in `retryInMs`. */
  | { type: "disconnected"; error: DmworkError; retryInMs: number }
  /** The server sent this connection away. One kick is routine: any `register` causes it. */
  | { type: "kicked"; reason: string }
  /** Kicks keep coming, so another program is connecting or registering as this bot. */
  | { type: "token_in_use"; error: DmworkError }
  /** Everything missed before this connection is queued. `count` says how many messages that was. */
  | { type: "caught_up"; count: number }
  /** Messages in `target` will not be delivered: they are past `maxAgeMs`, or the server no longer gives them out. */
  | { type: "skipped"; target: string; reason: "too_old" | "unreadable"; error: DmworkError }
  /** The inbox found its state damaged or missing, and went on. `error` says what that may cost. */
  | { type: "state_recovered"; error: DmworkError }
  /** Something failed and will be tried again. */
  | { type: "error"; error: DmworkError };

export type Report = (status: ListenStatus) => void;

export function asDmworkError(error: unknown): DmworkError {
  return error instanceof DmworkError ? error : new DmworkError("internal", describeError(error), { cause: error });
}

function warn(message: string): void {
  process.emitWarning(message, "DmworkWarning");
}

/** Without a listener, a bot that cannot connect would look like one that nobody writes to. */
function warnOfFaults(): Report {
  let last = "";
  return (status) => {
    if (!("error" in status) || status.type === "disconnected" || status.error.message === last) return;
    last = status.error.message;
    warn(last);
  };
}

/** Reports until the signal fires. A listener that throws must not take the connection down. */
export function createReport(onStatus: Report | undefined, signal: AbortSignal): Report {
  const listener: (status: ListenStatus) => unknown = onStatus ?? warnOfFaults();
  const complain = (error: unknown): void => warn(`onStatus threw: ${describeError(error)}`);
  return (status) => {
    if (signal.aborted) return;
    try {
      Promise.resolve(listener(status)).catch(complain);
    } catch (error) {
      complain(error);
    }
  };
}
