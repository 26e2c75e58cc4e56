import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";

import { z } from "zod";
import { listAccountIds, resolveAccount } from "../config/accounts.ts";
import { secrets } from "../config/secrets.ts";
import { type Live, liveSchema } from "../doctor/live.ts";
import { CHANNEL } from "../ids.ts";

// The host's modules below are imported only when they are needed, because each loads about a hundred more.

const statusSchema = z.object({ channelAccounts: z.object({ [CHANNEL]: z.array(liveSchema).default([]) }) });

/** The running gateway's view of its accounts. It rejects if there is no gateway. */
export async function askGateway(): Promise<Live[]> {
  const { callGatewayFromCli } = await import("openclaw/plugin-sdk/gateway-runtime");
  const answer = await callGatewayFromCli(
    "channels.status",
    { timeout: "15000", json: true },
    { channel: CHANNEL, probe: false },
  );
  return statusSchema.parse(answer).channelAccounts[CHANNEL];
}

/** Fills in SecretRefs from the gateway, or else from here. One that cannot be read stays, and its account says so. */
export async function withTokens(config: OpenClawConfig): Promise<OpenClawConfig> {
  // A SecretRef that is not resolved yet shows as a problem of its account.
  if (listAccountIds(config).every((id) => resolveAccount(config, id).problems.length === 0)) return config;
  const { resolveCommandSecretRefsViaGateway } = await import("openclaw/plugin-sdk/runtime");
  const { resolvedConfig } = await resolveCommandSecretRefsViaGateway({
    config,
    commandName: CHANNEL,
    targetIds: new Set(secrets.secretTargetRegistryEntries.map(({ id }) => id)),
    mode: "read_only_status",
    scrubUnresolvedSecretRefs: false,
  });
  return resolvedConfig;
}
