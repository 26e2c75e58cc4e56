import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { guarded } from "../../../src/plugin/commands/run.ts";
import { resolveAccount, usable } from "../../../src/plugin/config/accounts.ts";
import { storeIdentity } from "../../../src/plugin/state.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";

/** An empty state directory for this test, and no token from the machine. */
export function freshHome() {
  const home = mkdtempSync(join(tmpdir(), "dmwork-operator-"));
  vi.stubEnv("OPENCLAW_STATE_DIR", home);
  vi.stubEnv("DMWORK_BOT_TOKEN", undefined);
  vi.stubEnv("DMWORK_API_URL", undefined);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(home, { recursive: true, force: true });
  });
  return home;
}

export function started(cfg, accountId = "default", identity = { botId: "bot_a", botName: "Pip", ownerUid: "olga" }) {
  storeIdentity(usable(resolveAccount(cfg, accountId)), identity);
}

/** The sample server, and a config for its bot that has nothing to warn of. */
export async function sampleSetup(options) {
  const home = freshHome();
  const fake = await FakeDmwork.sample(options).listen();
  onTestFinished(() => fake.close());
  const configWith = (section = {}, host = {}) => ({
    session: { dmScope: "per-account-channel-peer" },
    commands: { ownerAllowFrom: ["dmwork:olga"] },
    agents: { defaults: { workspace: join(home, "workspace") } },
    ...host,
    channels: { dmwork: { apiUrl: fake.apiUrl, botToken: fake.botToken, ...section } },
  });
  started(configWith());
  return { home, fake, configWith };
}

/** Runs a command as the command line does, and collects what it prints. */
export async function run(command, cfg, flags, ...rest) {
  const printed = { out: "", err: "" };
  const terminal = { out: (text) => (printed.out += text), err: (text) => (printed.err += text), interactive: false };
  const exit = await guarded(flags, terminal, () => command(cfg, flags, terminal, ...rest));
  return { exit, ...printed, data: flags.json ? JSON.parse(printed.out) : undefined };
}
