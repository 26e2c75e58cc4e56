import type { OpenClawConfig, PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import { createPluginRuntimeStore } from "openclaw/plugin-sdk/runtime-store";

export const { setRuntime, getRuntime, tryGetRuntime } = createPluginRuntimeStore<PluginRuntime>(
  "The DMWork plugin has no runtime yet.",
);

export function currentConfig(runtime: PluginRuntime): OpenClawConfig {
  // The host types its snapshot as read-only, and its own functions as taking a mutable one.
  return runtime.config.current() as OpenClawConfig;
}
