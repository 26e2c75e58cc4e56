import type { ChannelPlugin } from "openclaw/plugin-sdk/channel-core";
import { quote } from "../../util/text.ts";
import { harmless } from "../commands/terminal.ts";
import { type Account, describeProblem, listAccountIds, resolveAccount } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { checkOldPlugin } from "./old-plugin.ts";

const SEVERITIES = { ok: "info", info: "info", warn: "warn", error: "critical" } as const;
/** Faults that stop the bot and leak nothing, which are not the security audit's business. */
const NOT_RISKS = new Set(["no_agent", "tools_hidden", "approvals"]);

// The checks are imported when they are run: they load much of the host, which setup has no use for.

/** For `openclaw security audit`, and the security part of `openclaw doctor`. */
export const hostSecurity: NonNullable<ChannelPlugin<Account>["security"]> = {
  async collectWarnings({ cfg, accountId }) {
    const [{ checkHost }, { checkAccountRisks }] = await Promise.all([import("./examine.ts"), import("./settings.ts")]);
    const account = resolveAccount(cfg, accountId);
    const titled = [
      ...checkAccountRisks(account).map((finding) => ({
        ...finding,
        title: `DMWork account ${quote(account.accountId)}`,
      })),
      ...[...checkOldPlugin(cfg), ...checkHost(cfg, account)].map((finding) => ({ ...finding, title: "DMWork" })),
    ];
    return titled.map(({ id, severity, title, message, fix }) => ({
      checkId: `channels.${CHANNEL}.${id}`,
      severity: NOT_RISKS.has(id) ? "warn" : SEVERITIES[severity],
      title: harmless(`${title}: ${id.replaceAll("_", " ")}`),
      detail: harmless(message.en),
      remediation: fix && harmless(fix.en),
    }));
  },
};

/** For `openclaw doctor`, whose security part skips an account that cannot run. */
export const hostDoctor: NonNullable<ChannelPlugin<Account>["doctor"]> = {
  groupAllowFromFallbackToAllowFrom: false,
  // A group named in `groups` is admitted without a list of senders.
  warnOnEmptyGroupSenderAllowlist: false,
  collectPreviewWarnings: ({ cfg }) =>
    listAccountIds(cfg).flatMap((accountId) => {
      const account = resolveAccount(cfg, accountId);
      // The host's doctor reads the config as written, and reports on SecretRefs itself.
      const problems = account.problems.filter(
        ({ key }) => account.tokenSource !== "unresolved" || !key.endsWith(".botToken"),
      );
      return account.enabled ? problems.map((problem) => harmless(`- ${describeProblem(account, problem)}`)) : [];
    }),
};
