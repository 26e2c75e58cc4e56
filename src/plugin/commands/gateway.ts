import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { callGatewayFromCli } from "openclaw/plugin-sdk/gateway-runtime";
import { resolveCommandSecretRefsViaGateway } from "openclaw/plugin-sdk/runtime";
import { z } from "zod";
import { secrets } from "../config/secrets.ts";
import { type Live, liveSchema } from "../doctor/live.ts";
import { CHANNEL } from "../ids.ts";

const statusSchema = z.object({ channelAccounts: z.object({ [CHANNEL]: z.array(liveSchema).default([]) }) });

/** The running gateway's view of its accounts. It rejects if there is no gateway. */
export async function askGateway(): Promise<Live[]> {
  const answer = await callGatewayFromCli(
    "channels.status",
    { timeout: "15000", json: true },
    { channel: CHANNEL, probe: false },
  );
  return statusSchema.parse(answer).channelAccounts[CHANNEL];
}

/** Fills in SecretRefs from the gateway, or else from here. One that cannot be read stays, and its account says so. */
export async function withTokens(config: OpenClawConfig): Promise<OpenClawConfig> {
  const { resolvedConfig } = await resolveCommandSecretRefsViaGateway({
    config,
    commandName: CHANNEL,
    targetIds: new Set(secrets.secretTargetRegistryEntries.map(({ id }) => id)),
    mode: "read_only_status",
    scrubUnresolvedSecretRefs: false,
  });
  return resolvedConfig;
}
