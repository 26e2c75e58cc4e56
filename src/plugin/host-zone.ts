import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { searchSettingsShape } from "../recall/options.ts";
import { Zone } from "../util/dates/zone.ts";
import type { AccountSettings } from "./config/settings.ts";
import { datesOf } from "./schedules/in-words.ts";

// The host dates every prompt in a zone of its own, which is the same for all channels and which a plugin cannot change.

export interface TwoZones {
  hosts: string;
  ours: string;
}

/** Nothing if the host's clock and the account's show the same time. */
export function twoZones(cfg: OpenClawConfig, { search }: AccountSettings): TwoZones | undefined {
  const configured = searchSettingsShape.timeZone.safeParse(cfg.agents?.defaults?.userTimezone).data;
  const [hosts, ours, now] = [new Zone(configured), new Zone(search.timeZone ?? configured), Date.now()];
  return hosts.wallTime(now) === ours.wallTime(now) ? undefined : { hosts: hosts.name, ours: ours.name };
}

/** For the system prompt. It stays the same from turn to turn, so that the prompt can be cached. */
export function zoneRule({ ours }: TwoZones): string {
  return `The people in this chat, and the DMWork tools, use the time zone ${ours}. It replaces the gateway's date and zone under Temporal Context. Each message says what time it is for them.`;
}

/** For a turn's message. The host does not put its own time before one that has the words "Current time: ". */
export function timeLine({ ours }: TwoZones): string {
  return `[Current time: ${datesOf([Date.now()], ours).en}]`;
}
