import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { z } from "zod";
import { describeError } from "../../client/errors.ts";
import { type Account, listAccountIds, resolveAccount } from "../config/accounts.ts";
import { logFor } from "../log.ts";
import { earlierRuns, readState, stateRoot, writeState } from "../state.ts";

// Two servers can have the same ids, as a staging copy does, and a plain session key names no server. So the plain keys
// are recorded as one server's for good, and any other server's keys name it. The config cannot decide this: it changes.

/** `null`: there may be sessions under the plain keys, but of a server that is not known. */
const holderSchema = z.string().nullable();
const holdersSchema = z.object({
  v: z.literal(1),
  groups: holderSchema.optional(),
  /** A DM's key names its account, so each account's have a holder of their own. */
  accounts: z.record(z.string(), holderSchema),
});
type Holders = z.infer<typeof holdersSchema>;

export function holdersPath(): string {
  return join(stateRoot(), "sessions.json");
}

/** One name for every spelling of an address. Another host name may be a copy with the same token, so it is another server. */
export function serverOf({ settings }: Account): string {
  const { hostname, port, pathname } = new URL(settings.apiUrl);
  const host = hostname.replace(/\.$/, "").replace(/^(127\.0\.0\.1|\[::1\])$/, "localhost");
  return `${host}${port && `:${port}`}${pathname.replace(/\/+/g, "/").replace(/\/$/, "")}`;
}

function recorded(): Holders | "damaged" {
  const stored = readState(holdersPath(), holdersSchema);
  return stored === "missing" ? { v: 1, accounts: {} } : stored;
}

/** Fills the gaps from the accounts' folders, which show where an earlier release ran. */
function completed(cfg: OpenClawConfig, holders: Holders): Holders {
  const ids = listAccountIds(cfg);
  const runs = earlierRuns(ids.map((accountId) => resolveAccount(cfg, accountId)));
  if (runs.length === 0) return holders;
  const servers = runs.map(({ folder, account }) => [folder, account ? serverOf(account) : null] as const);
  const oldest = servers.find(([, server]) => server !== null)?.[1] ?? null;
  // An account that is not in the config may come back, and is judged then.
  const current = servers.filter(([folder]) => ids.some((accountId) => normalizeAccountId(accountId) === folder));
  return { groups: oldest, ...holders, accounts: { ...Object.fromEntries(current), ...holders.accounts } };
}

/** Who holds the plain keys, or would if a message came now. Nothing is written. */
export function readHolders(cfg: OpenClawConfig): Holders | "damaged" {
  const holders = recorded();
  return holders === "damaged" ? holders : completed(cfg, holders);
}

/** Call it before an account connects, which replaces the traces of the server that it last ran on. */
export function settleSessionServers(cfg: OpenClawConfig): void {
  const before = recorded();
  const after = before === "damaged" ? before : completed(cfg, before);
  if (after !== "damaged" && !isDeepStrictEqual(before, after)) writeState(holdersPath(), after);
}

/** Whether the plain keys of this kind are the account's server's. Those that nobody has used yet become so. */
export function holdsPlainKeys(cfg: OpenClawConfig, account: Account, kind: "direct" | "group"): boolean {
  let holders = recorded();
  if (holders === "damaged") return false;
  const [server, id] = [serverOf(account), normalizeAccountId(account.accountId)];
  if (holders.groups === undefined || holders.accounts[id] === undefined) {
    const known = completed(cfg, holders);
    holders = { groups: server, ...known, accounts: { [id]: server, ...known.accounts } };
    try {
      writeState(holdersPath(), holders);
    } catch (error) {
      // The accounts' folders give the same answer next time, so a full disk need not stop a turn.
      logFor(account.accountId).error(describeError(error));
    }
  }
  return (kind === "group" ? holders.groups : holders.accounts[id]) === server;
}
