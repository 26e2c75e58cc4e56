import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import type { Account } from "./config/accounts.ts";
import { configAdapter } from "./config/adapter.ts";
import { channelConfigSchema } from "./config/json-schema.ts";
import { secrets } from "./config/secrets.ts";
import { hostDoctor, hostSecurity } from "./doctor/host-checks.ts";
import { status } from "./doctor/status.ts";
import { CHANNEL } from "./ids.ts";
import { setupContract } from "./setup/flags.ts";
import { setupWizard } from "./setup/wizard.ts";

/** The part of the channel that setup and read-only commands load. It needs no runtime. */
export const setupChannel: ChannelPlugin<Account> = {
  id: CHANNEL,
  meta: {
    id: CHANNEL,
    label: "DMWork",
    selectionLabel: "DMWork (Octo)",
    docsPath: "/channels/dmwork",
    blurb: "A DMWork bot whose agent recalls other conversations only as far as the asker may.",
  },
  capabilities: { chatTypes: ["direct", "group", "thread"], media: true, threads: true, reply: true, reactions: false },
  reload: { configPrefixes: [`channels.${CHANNEL}`] },
  configSchema: channelConfigSchema(),
  config: configAdapter,
  secrets,
  setupContract,
  setupWizard,
  status,
  security: hostSecurity,
  doctor: hostDoctor,
};
