import { setMaxListeners } from "node:events";
import type { DmworkClient } from "../client/client.ts";
import type { ListenSettings } from "./options.ts";
import { createReport, type Report } from "./status.ts";

/** What the parts of one listener share. */
export interface Context {
  client: DmworkClient;
  settings: ListenSettings;
  report: Report;
  /** Fires when the listener ends, for whatever reason. Every timer, request and socket goes with it. */
  signal: AbortSignal;
  stop: () => void;
  /** Set if the listener had to wait for its registration: the time from which messages are owed. */
  waitingSince?: number;
}

export function createContext(client: DmworkClient, settings: ListenSettings): Context {
  const controller = new AbortController();
  const { signal } = controller;
  // Each request and wait in progress listens, and a catch-up has more than Node's ten.
  setMaxListeners(0, signal);
  const stop = (): void => {
    settings.signal?.removeEventListener("abort", stop);
    controller.abort(settings.signal?.reason);
  };
  if (settings.signal?.aborted) stop();
  else settings.signal?.addEventListener("abort", stop);
  return { client, settings, signal, stop, report: createReport(settings.onStatus, signal) };
}
