// Writes openclaw.plugin.json from the plugin's settings. With a path as its argument it writes there, for the drift test.
import { writeFileSync } from "node:fs";
import { ROOT_COMMAND } from "../src/plugin/commands/cli.ts";
import { channelConfigSchema } from "../src/plugin/config/json-schema.ts";
import { CHANNEL, TOOL_NAMES } from "../src/plugin/ids.ts";

const manifest = {
  id: CHANNEL,
  name: "DMWork",
  description: "A DMWork (Octo) channel whose agent recalls other conversations only as far as the asker may.",
  channels: [CHANNEL],
  contracts: { tools: TOOL_NAMES },
  // Without these, the `coding` and `messaging` tool profiles would hide the tools.
  toolMetadata: Object.fromEntries(TOOL_NAMES.map((name) => [name, { profiles: ["coding", "messaging"] }])),
  cliCommands: [ROOT_COMMAND],
  configSchema: { type: "object", additionalProperties: false, properties: {} },
  channelConfigs: { [CHANNEL]: channelConfigSchema() },
};

const path = process.argv[2] ?? new URL("../openclaw.plugin.json", import.meta.url);
writeFileSync(path, `${JSON.stringify(manifest, null, 2)}\n`);
