import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { collectStatusIssuesFromLastError } from "openclaw/plugin-sdk/status-helpers";
import { z } from "zod";
import { type Account, describeVitalProblems, usable } from "../config/accounts.ts";
import { describeAccount } from "../config/adapter.ts";
import { CHANNEL } from "../ids.ts";
import { storedIdentity } from "../state.ts";
import { probe } from "./probe.ts";

const failedProbe = z.object({ ok: z.literal(false), code: z.string(), error: z.string() });

/** `openclaw channels status`, with and without `--probe`. */
export const status: NonNullable<ChannelPlugin<Account>["status"]> = {
  async probeAccount({ account, timeoutMs }) {
    if (!account.configured) return { ok: false, code: "invalid_config", error: describeVitalProblems(account) };
    const ready = usable(account);
    const identity = storedIdentity(ready);
    return { ...(await probe(ready.settings, timeoutMs)), ...(identity && { bot: { username: identity.botId } }) };
  },
  async buildAccountSnapshot({ account, runtime, probe: probed }) {
    // Setup loads this file too, and has no use for a whole bot.
    const { liveHere } = await import("./live.ts");
    const { socketOrigin } = liveHere(account.accountId);
    return { running: false, ...runtime, ...describeAccount(account), socketOrigin, probe: probed };
  },
  collectStatusIssues: (accounts) => [
    ...collectStatusIssuesFromLastError(CHANNEL, accounts),
    ...accounts.flatMap(({ accountId, probe: probed }) => {
      const failure = failedProbe.safeParse(probed).data;
      if (!failure) return [];
      const kind = failure.code === "auth_failed" ? ("auth" as const) : ("runtime" as const);
      return [{ channel: CHANNEL, accountId, kind, message: failure.error, fix: "Run: openclaw dmwork doctor" }];
    }),
  ],
};
