import {
  collectSecretInputAssignment,
  createChannelSecretTargetRegistryEntries,
  createSimpleChannelSecretContract,
  getChannelSurface,
} from "openclaw/plugin-sdk/channel-secret-basic-runtime";
import { CHANNEL } from "../ids.ts";
import { isRecord } from "./fields.ts";

type Contract = ReturnType<typeof createSimpleChannelSecretContract>;

export const EMBEDDINGS_KEY = "search.embeddings.apiKey";

const tokens = createSimpleChannelSecretContract({
  channelKey: CHANNEL,
  label: "DMWork",
  accountFields: ["botToken"],
  channelFields: ["botToken"],
  mode: "account-inheritance",
});

/** The key is owned apart from its account, so that a bot still starts when the key cannot be read. */
const collectEmbeddingKeys: Contract["collectRuntimeConfigAssignments"] = ({ config, defaults, context }) => {
  const { channel, surface } = getChannelSurface(config, CHANNEL) ?? {};
  if (!channel || !surface) return;
  const accounts = surface.hasExplicitAccounts ? surface.accounts : [];
  const places = [
    { account: channel, enabled: surface.channelEnabled, prefix: "" },
    ...accounts.map((it) => ({ ...it, prefix: `accounts.${it.accountId}.` })),
  ];
  for (const { account, enabled, prefix } of places) {
    const embeddings = isRecord(account["search"]) ? account["search"]["embeddings"] : undefined;
    if (!isRecord(embeddings)) continue;
    const path = `channels.${CHANNEL}.${prefix}${EMBEDDINGS_KEY}`;
    collectSecretInputAssignment({
      value: embeddings["apiKey"],
      path,
      expected: "string",
      defaults,
      context,
      active: enabled,
      inactiveReason: "The DMWork account is disabled.",
      owner: { ownerKind: "capability", ownerId: path, requiredForGateway: false, disposition: "isolate" },
      apply: (value) => void (embeddings["apiKey"] = value),
    });
  }
};

/** Tells the host where a SecretRef may stand. The host then hands the plugin a config with the secrets filled in. */
export const secrets: Contract = {
  secretTargetRegistryEntries: [
    ...tokens.secretTargetRegistryEntries,
    ...createChannelSecretTargetRegistryEntries({
      channelKey: CHANNEL,
      account: [EMBEDDINGS_KEY],
      channel: [EMBEDDINGS_KEY],
    }),
  ],
  collectRuntimeConfigAssignments(params) {
    tokens.collectRuntimeConfigAssignments(params);
    collectEmbeddingKeys(params);
  },
};
