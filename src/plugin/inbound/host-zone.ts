import type { OpenClawConfig, PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import { Zone } from "../../util/dates/zone.ts";

type Dispatch = Parameters<PluginRuntime["channel"]["inbound"]["dispatch"]>[0];

/**
 * What makes the host date one turn's prompt in the account's zone, so that the model and the tools agree on what
 * "tomorrow" is. The host ignores a changed `cfg`, and its own setting is for every channel.
 */
export function inZone(cfg: OpenClawConfig, userTimezone: string | undefined): Pick<Dispatch, "replyResolver"> {
  const hosts = cfg.agents?.defaults?.userTimezone ?? new Zone(undefined).name;
  if (userTimezone === undefined || userTimezone === hosts) return {};
  return {
    async replyResolver(context, options) {
      // This module loads much of the host, which only a gateway has loaded already.
      const { getReplyFromConfig } = await import("openclaw/plugin-sdk/reply-runtime");
      return getReplyFromConfig(context, options, { agents: { defaults: { userTimezone } } });
    },
  };
}
