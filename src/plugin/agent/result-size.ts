import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";

const MARGIN = 0.94;

function contextWindowOf(cfg: OpenClawConfig, modelRef: string | undefined): number | undefined {
  const [, provider = "", id] = /^([^/]+)\/(.+)$/.exec(modelRef ?? "") ?? [];
  const model = cfg.models?.providers?.[provider]?.models?.find((candidate) => candidate.id === id);
  return model?.contextTokens ?? model?.contextWindow;
}

/**
 * How large a tool's result may be before the host cuts it, footer and all. The cut depends on the model's window,
 * which a plugin can learn only from the config; for any other model the host's smallest cut is assumed.
 */
export function resultSizeFor(cfg: OpenClawConfig, modelRef?: string): number {
  const configured = cfg.agents?.defaults?.model;
  const window = contextWindowOf(cfg, modelRef ?? (typeof configured === "string" ? configured : configured?.primary));
  if (window === undefined) return 16_000 * MARGIN;
  const cut = window >= 200_000 ? 64_000 : window >= 100_000 ? 32_000 : Math.min(16_000, window * 1.2);
  return Math.floor(cut * MARGIN);
}
