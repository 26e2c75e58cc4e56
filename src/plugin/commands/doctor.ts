import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { describeError } from "../../client/errors.ts";
import { gatewayUnreachable } from "../doctor/connection.ts";
import { checkAccount, checkHost } from "../doctor/examine.ts";
import { distinct, type Finding } from "../doctor/finding.ts";
import { checkHostVersion } from "../doctor/host-version.ts";
import type { Live } from "../doctor/live.ts";
import { checkOldPlugin } from "../doctor/old-plugin.ts";
import { checkSessionServer } from "../doctor/sessions.ts";
import { tryGetRuntime } from "../runtime.ts";
import { chosenAccounts } from "./accounts.ts";
import { Exit, json, lines, type Terminal } from "./terminal.ts";

export interface DoctorFlags {
  account?: string;
  strict?: boolean;
  json?: boolean;
}

function section(title: string, findings: readonly Finding[]): string[] {
  const rows = findings.flatMap(({ severity, message, fix }) => [
    `  ${severity.padEnd(5)}  ${message.en}`,
    ...(fix ? [`         Fix: ${fix.en}`] : []),
  ]);
  return [title, ...(rows.length > 0 ? rows : ["  ok     Nothing risky was found."]), ""];
}

/** The host gives no runtime to a plugin that it loads only for its commands. */
async function hostVersion(): Promise<string> {
  return tryGetRuntime()?.version ?? (await import("openclaw/plugin-sdk/agent-harness-runtime")).OPENCLAW_VERSION;
}

export async function doctor(
  cfg: OpenClawConfig,
  flags: DoctorFlags,
  terminal: Terminal,
  askGateway: () => Promise<Live[]>,
): Promise<Exit> {
  const accounts = chosenAccounts(cfg, flags.account);
  const gateway = await askGateway().catch((error: unknown) => describeError(error).split("\n")[0] ?? "");
  const reports = await Promise.all(
    accounts.map(async (account) => {
      const isIt = ({ accountId }: Live): boolean =>
        normalizeAccountId(accountId) === normalizeAccountId(account.accountId);
      const findings = await checkAccount(
        account,
        typeof gateway === "string" ? undefined : { live: gateway.find(isIt) },
      );
      return { accountId: account.accountId, findings };
    }),
  );
  const host = distinct([
    ...(typeof gateway === "string" ? [gatewayUnreachable(gateway)] : []),
    ...checkHostVersion(await hostVersion()),
    ...checkOldPlugin(cfg),
    ...accounts.flatMap((account) => (account.enabled && account.configured ? checkSessionServer(cfg, account) : [])),
    ...accounts.flatMap((account) => (account.enabled ? checkHost(cfg, account) : [])),
  ]);
  const all = [...reports.flatMap(({ findings }) => findings), ...host];
  const count = (wanted: Finding["severity"]): number => all.filter(({ severity }) => severity === wanted).length;
  const [errors, warnings] = [count("error"), count("warn")];
  const ok = errors === 0 && !(flags.strict && warnings > 0);

  if (flags.json) {
    const rows = [
      ...reports.flatMap(({ accountId, findings }) => findings.map((finding) => ({ account: accountId, ...finding }))),
      ...host.map((finding) => ({ account: null, ...finding })),
    ];
    const findings = rows.map((row) => ({ ...row, message: row.message.en, fix: row.fix?.en }));
    terminal.out(json({ ok, errors, warnings, findings }));
  } else {
    const sections = reports.flatMap(({ accountId, findings }) => section(`Account ${accountId}`, findings));
    terminal.out(lines(...sections, ...section("Host", host), `${errors} error(s), ${warnings} warning(s).`));
  }
  return ok ? Exit.OK : Exit.FOUND;
}
