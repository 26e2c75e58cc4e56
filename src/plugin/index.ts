import { defineChannelPluginEntry, type OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { registerHooks } from "./agent/hooks.ts";
import { createTools } from "./agent/tools.ts";
import { channel } from "./channel.ts";
import { registerChatCommands } from "./commands/chat.ts";
import { registerCli } from "./commands/cli.ts";
import { CHANNEL, TOOL_NAMES } from "./ids.ts";
import { setRuntime } from "./runtime.ts";

const entry: { id: string; name: string; description: string; register: (api: OpenClawPluginApi) => void } =
  defineChannelPluginEntry({
    id: CHANNEL,
    name: channel.meta.label,
    description: channel.meta.blurb,
    plugin: channel,
    setRuntime,
    registerCliMetadata: registerCli,
    // Agent runs use a copy of the plugin that only this callback is run for: hooks registered elsewhere never fire.
    registerCapabilities(api) {
      api.registerTool(createTools, { names: [...TOOL_NAMES] });
      registerHooks(api);
      registerChatCommands(api);
    },
  });

export default entry;
