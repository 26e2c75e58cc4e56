import type { OpenClawConfig, PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import type { Bot } from "../bot.ts";
import type { Identity } from "../state.ts";

/** What each step of the inbound pipeline works with: a running account, and the host around it. */
export interface RunningAccount {
  bot: Bot;
  identity: Identity;
  runtime: PluginRuntime;
  /** The latest config. Bindings can change without the account restarting. */
  config: () => OpenClawConfig;
  /** Ends when the account stops. */
  signal: AbortSignal;
}
