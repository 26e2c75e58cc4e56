import { createSubsystemLogger } from "openclaw/plugin-sdk/runtime-env";
import { CHANNEL } from "./ids.ts";

export type Log = Record<"info" | "warn" | "error", (message: string) => void>;

/** Errors can hold what users typed, which must not start a line of its own and pass for an audit record. */
function oneLine(message: string): string {
  return message.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]+/gu, " ");
}

export function logFor(accountId: string): Log {
  const logger = createSubsystemLogger(CHANNEL);
  const line = (message: string): string =>
    oneLine(`account ${accountId}: ${message}`).replaceAll("[AUDIT]", "(AUDIT)");
  return {
    info: (message) => logger.info(line(message)),
    warn: (message) => logger.warn(line(message)),
    error: (message) => logger.error(line(message)),
  };
}

export function logAudit(line: string): void {
  createSubsystemLogger(CHANNEL).info(oneLine(line));
}
