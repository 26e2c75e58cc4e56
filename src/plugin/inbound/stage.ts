import type { OpenClawConfig, PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import type { Bot } from "../bot.ts";
import type { Identity } from "../state.ts";

/** What each inbound stage works with: a running account, and the host around it. */
export interface Stage {
  bot: Bot;
  identity: Identity;
  runtime: PluginRuntime;
  /** The latest config. Bindings can change without the account restarting. */
  config: () => OpenClawConfig;
  /** Ends when the account stops. */
  signal: AbortSignal;
}
