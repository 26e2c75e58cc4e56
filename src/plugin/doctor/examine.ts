import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { DmworkClient } from "../../client/client.ts";
import { type Account, usable, type UsableAccount } from "../config/accounts.ts";
import { ownerOf } from "../state.ts";
import { checkAgents } from "./agents.ts";
import { checkClock, checkCreatedAt } from "./clock.ts";
import { checkPersona, checkServer, checkSocket } from "./connection.ts";
import { checkDownload } from "./download.ts";
import { checkEmbeddings } from "./embeddings.ts";
import { distinct, fault, type Finding } from "./finding.ts";
import type { Live } from "./live.ts";
import { checkOwners } from "./owners.ts";
import { probe } from "./probe.ts";
import { checkServerSearch, checkSqlite } from "./search.ts";
import { checkIdentityLinks, checkSessionMemory } from "./sessions.ts";
import { checkAccountRisks, checkProblems, checkReach, checkZones } from "./settings.ts";
import { checkIdentity, checkSchedules, checkStateDir } from "./storage.ts";
import { checkProxy } from "./network-path.ts";

const REQUEST_MS = 5000;

const DISABLED = fault(
  "info",
  "disabled",
  { zh: "账号已停用。", en: "The account is turned off, and was not checked further." },
  { zh: "如需使用，请把 enabled 设为 true。", en: "Set enabled to true to use it." },
);

/** The host's settings that weaken the access rules for this account, or hide its tools. Nothing is requested. */
export function checkHost(cfg: OpenClawConfig, account: Account): Finding[] {
  return distinct([
    ...checkIdentityLinks(cfg),
    ...checkSessionMemory(cfg),
    ...checkZones(cfg, account),
    ...checkOwners(cfg, account, ownerOf(account)),
    ...checkAgents(cfg, account.accountId),
  ]);
}

/** Tries what the bot relies on, all at once and by reading only. */
async function checkFeatures(account: UsableAccount): Promise<Finding[]> {
  const { apiUrl, botToken } = account.settings;
  const client = new DmworkClient({ apiUrl, botToken, timeoutMs: REQUEST_MS, retries: 0, maxRetryAfterMs: 0 });
  const findings = await Promise.all([
    checkPersona(client),
    checkDownload(account, client),
    checkServerSearch(account, client),
    checkClock(client),
    checkCreatedAt(account, client),
  ]);
  return findings.flat();
}

/** The account itself. Without `gateway`, which says what the gateway knows of it, the socket is left out. */
export async function checkAccount(account: Account, gateway?: { live: Live | undefined }): Promise<Finding[]> {
  if (!account.enabled) return [DISABLED];
  const offline = [
    ...checkProblems(account),
    ...checkAccountRisks(account),
    ...checkReach(account),
    checkStateDir(account.accountId),
    ...checkSchedules(account.accountId),
  ];
  if (!account.configured) return offline;
  const ready = usable(account);
  const [probed, features, embeddings] = await Promise.all([
    probe(ready.settings),
    checkFeatures(ready),
    checkEmbeddings(ready),
  ]);
  return [
    ...checkServer(ready, probed),
    ...checkProxy(ready, gateway?.live),
    // Without the server or a token they all fail, and would only repeat that.
    ...(probed.ok ? features : []),
    ...(gateway ? checkSocket(ready, gateway.live) : []),
    checkIdentity(ready),
    ...checkSqlite(ready),
    ...embeddings,
    ...offline,
  ];
}
