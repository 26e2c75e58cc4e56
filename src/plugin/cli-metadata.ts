// Before each `openclaw dmwork` command, the host loads a file of this name just to learn the command's description.
// Without it, the host would load the whole plugin for that.
import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { registerCli } from "./commands/cli.ts";
import { CHANNEL } from "./ids.ts";

const entry: { id: string; register: (api: OpenClawPluginApi) => void } = { id: CHANNEL, register: registerCli };

export default entry;
