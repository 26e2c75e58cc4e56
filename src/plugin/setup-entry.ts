import { defineSetupPluginEntry } from "openclaw/plugin-sdk/channel-core";
import { setupChannel } from "./setup-channel.ts";

export default defineSetupPluginEntry(setupChannel);
