import { createSimpleChannelSecretContract } from "openclaw/plugin-sdk/channel-secret-basic-runtime";
import { CHANNEL } from "../ids.ts";

/** Tells the host where a SecretRef may stand. The host then hands the plugin a config with the tokens filled in. */
export const secrets: ReturnType<typeof createSimpleChannelSecretContract> = createSimpleChannelSecretContract({
  channelKey: CHANNEL,
  label: "DMWork",
  accountFields: ["botToken"],
  channelFields: ["botToken"],
  mode: "account-inheritance",
});
