import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import { resolveStateDir } from "openclaw/plugin-sdk/state-paths";
import { z } from "zod";
import { DmworkError } from "../client/errors.ts";
import { statePath } from "../realtime/state/file-format.ts";
import { explainDiskFault, systemCode } from "../util/disk.ts";
import { parseJson } from "../util/json.ts";
import { type Account, usable, type UsableAccount } from "./config/accounts.ts";
import { CHANNEL } from "./ids.ts";

export function stateRoot(): string {
  return join(resolveStateDir(), CHANNEL);
}

export function stateDirOf(accountId: string): string {
  return join(stateRoot(), normalizeAccountId(accountId));
}

export function digest(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
}

/** Replaces a small private file whole, so that a crash leaves the old one or the new one. */
export function writeState(path: string, value: object): void {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(draft, `${JSON.stringify(value)}\n`, { mode: 0o600 });
    renameSync(draft, path);
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    throw new DmworkError("state_unwritable", `Cannot write ${path} ${explainDiskFault(cause)}`, { cause });
  }
}

export function readText(path: string): { text: string } | "missing" | "damaged" {
  try {
    return { text: readFileSync(path, "utf8").trim() };
  } catch (error) {
    return systemCode(error) === "ENOENT" ? "missing" : "damaged";
  }
}

export function readState<Value>(path: string, schema: z.ZodType<Value>): Value | "missing" | "damaged" {
  const read = readText(path);
  return typeof read === "string" ? read : (schema.safeParse(parseJson(read.text)).data ?? "damaged");
}

/** Who the bot is. Only a starting account may ask the server, since asking kicks the live socket. */
export interface Identity {
  botId: string;
  botName: string;
  ownerUid: string;
}

const identitySchema = z.object({
  v: z.literal(1),
  login: z.string(),
  botId: z.string(),
  botName: z.string(),
  ownerUid: z.string(),
});

const IDENTITY_FILE = "identity.json";

function loginOf({ settings }: Account): string {
  return digest(settings.apiUrl, settings.botToken ?? "");
}

function identityFile(account: UsableAccount): { path: string; login: string } {
  return { path: join(stateDirOf(account.accountId), IDENTITY_FILE), login: loginOf(account) };
}

export function storeIdentity(account: UsableAccount, identity: Identity): void {
  const { path, login } = identityFile(account);
  writeState(path, { v: 1, login, ...identity });
}

/** What was stored under another token or server is some other bot's, and its owner gets no rights here. */
export function storedIdentity(account: UsableAccount): Identity | undefined {
  const { path, login } = identityFile(account);
  const stored = readState(path, identitySchema);
  if (typeof stored === "string" || stored.login !== login) return undefined;
  return { botId: stored.botId, botName: stored.botName, ownerUid: stored.ownerUid };
}

/** The folders in which an account has run, oldest first, each with one of `accounts` that is on the server it ran on. */
export function earlierRuns(accounts: readonly Account[]): { folder: string; account: Account | undefined }[] {
  const root = stateRoot();
  const runs = (existsSync(root) ? readdirSync(root) : []).flatMap((folder) => {
    const dir = join(root, folder);
    const stored = readState(join(dir, IDENTITY_FILE), identitySchema);
    if (typeof stored === "string") return [];
    const { login, botId } = stored;
    const account =
      accounts.find((each) => loginOf(each) === login) ??
      // The inbox's name tells the server whatever the token.
      accounts.find(({ settings: { apiUrl } }) => existsSync(statePath(dir, { apiUrl, botId })));
    return [{ folder, account, madeAt: statSync(dir).birthtimeMs }];
  });
  return runs.sort((a, b) => a.madeAt - b.madeAt);
}

/** An avatar's owner is empty, which must not match a uid that could not be read. */
export function ownerOf(account: Account): string | undefined {
  return (account.configured && storedIdentity(usable(account))?.ownerUid) || undefined;
}
