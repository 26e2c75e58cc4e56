import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { CHANNEL } from "../ids.ts";

export const ROOT_COMMAND = {
  name: CHANNEL,
  description: "Check a DMWork bot, search its chats, and see its audit log and search index",
  hasSubcommands: true,
};

export function registerCli(api: OpenClawPluginApi): void {
  api.registerCli(
    async ({ program, config }) => {
      const { addCommands } = await import("./program.ts");
      addCommands(program.command(ROOT_COMMAND.name).description(ROOT_COMMAND.description), config);
    },
    { descriptors: [{ ...ROOT_COMMAND, machineOutput: ({ argv }) => argv.includes("--json") }] },
  );
}
