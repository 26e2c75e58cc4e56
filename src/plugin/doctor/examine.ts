import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { type Account, usable } from "../config/accounts.ts";
import { ownerOf } from "../state.ts";
import { checkAgents } from "./agents.ts";
import { checkPersona, checkServer, checkSocket } from "./connection.ts";
import { checkEmbeddings } from "./embeddings.ts";
import { distinct, fault, type Finding } from "./finding.ts";
import type { Live } from "./live.ts";
import { checkOwners } from "./owners.ts";
import { probe } from "./probe.ts";
import { checkIdentityLinks, checkSessionMemory } from "./sessions.ts";
import { checkAccountRisks, checkProblems, checkReach } from "./settings.ts";
import { checkIdentity, checkSchedules, checkStateDir } from "./storage.ts";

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
    ...checkOwners(cfg, account, ownerOf(account)),
    ...checkAgents(cfg, account.accountId),
  ]);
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
  const [probed, embeddings] = await Promise.all([probe(ready.settings), checkEmbeddings(ready)]);
  return [
    ...checkServer(ready, probed),
    ...(probed.ok && probed.generation === "current" ? await checkPersona(ready) : []),
    ...(gateway ? checkSocket(ready, gateway.live) : []),
    checkIdentity(ready),
    ...embeddings,
    ...offline,
  ];
}
