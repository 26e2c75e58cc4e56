import { createHash } from "node:crypto";
import { chmod, copyFile, readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { DmworkError } from "../../client/errors.ts";
import { systemCode } from "../../util/disk.ts";
import { parseJson } from "../../util/json.ts";
import { quote } from "../../util/text.ts";
import { type Change, changeSchema, Positions } from "./positions.ts";

// The inbox's state is JSON Lines: a header, then one `Change` a line.

const FORMAT = "dmwork-inbox";
/** Format 2 only adds a kind of line, so a file of format 1 is read as it is, and rewritten at the start. */
const VERSION = 2;
const FILE_NAME = /^inbox-[0-9a-f]{16}\.jsonl$/;
export const PRIVATE_FILE = 0o600;

const versionSchema = z.object({ format: z.literal(FORMAT), version: z.int().min(1) });
const ownerSchema = z.object({ apiUrl: z.string(), botId: z.string() });

/** The bot and server that a state file belongs to. Its sequences would be wrong for any other. */
export type Owner = z.infer<typeof ownerSchema>;

export interface LoadedState {
  positions: Positions;
  /** What was wrong, if the state was not whole. */
  recovery: DmworkError | undefined;
}

export function statePath(stateDir: string, { apiUrl, botId }: Owner): string {
  const hash = createHash("sha256").update(`${apiUrl}\n${botId}`).digest("hex");
  return join(stateDir, `inbox-${hash.slice(0, 16)}.jsonl`);
}

export function formatChange(change: Change): string {
  return `${JSON.stringify(change)}\n`;
}

export function formatState({ apiUrl, botId }: Owner, positions: Positions): string {
  const header = JSON.stringify({ format: FORMAT, version: VERSION, apiUrl, botId });
  return `${header}\n${Array.from(positions.changes(), formatChange).join("")}`;
}

function checkHeader(path: string, line: string, owner: Owner): boolean {
  const header = parseJson(line);
  const version = versionSchema.safeParse(header).data?.version;
  if (version !== undefined && version > VERSION) {
    const message = `${quote(path, 400)} was written by a newer dmwork-bot (format ${version}). Upgrade, or move the file away to start afresh.`;
    throw new DmworkError("state_too_new", message);
  }
  const found = ownerSchema.safeParse(header).data;
  if (found && (found.apiUrl !== owner.apiUrl || found.botId !== owner.botId)) {
    const message = `${quote(path, 400)} belongs to ${quote(found.botId)} on ${quote(found.apiUrl)}. Move it away to start afresh.`;
    throw new DmworkError("state_mismatch", message);
  }
  return version !== undefined && found !== undefined;
}

/** Starts with no state. If another state file is there, the apiUrl has probably changed, and that is reported. */
async function startAfresh(path: string): Promise<LoadedState> {
  const others = (await readdir(dirname(path))).filter((name) => FILE_NAME.test(name));
  const message = `${quote(dirname(path), 400)} has an inbox for another server or bot, but none for this one. This is a first start: earlier messages will not be delivered.`;
  return {
    positions: new Positions(),
    recovery: others.length > 0 ? new DmworkError("state_foreign", message) : undefined,
  };
}

/**
 * Loads the readable lines of a state file. It throws only if the file is intact but belongs to another bot or a newer
 * version, since we must not overwrite that.
 */
export async function loadState(path: string, owner: Owner): Promise<LoadedState> {
  const text = await readFile(path, "utf8").catch((error: unknown) => {
    if (systemCode(error) === "ENOENT") return undefined;
    throw error;
  });
  if (text === undefined) return startAfresh(path);

  const [header = "", ...lines] = text.replace(/^\ufeff/, "").split("\n");
  const positions = new Positions();
  let damaged = checkHeader(path, header, owner) ? 0 : 1;
  let isCutShort = false;
  for (const [index, line] of lines.entries()) {
    const change = changeSchema.safeParse(parseJson(line)).data;
    if (change) positions.apply(change);
    else if (line.trim() === "") continue;
    else if (index === lines.length - 1) isCutShort = true;
    else damaged++;
  }
  if (positions.since === undefined && (damaged > 0 || isCutShort || positions.cursors.size > 0)) {
    // The last write is the best guess at when the bot stopped listening.
    positions.apply(["since", Math.floor((await stat(path)).mtimeMs)]);
    damaged ||= 1;
  }

  if (damaged > 0) {
    const copy = `${path}.damaged`;
    await copyFile(path, copy);
    await chmod(copy, PRIVATE_FILE);
    const message = `${quote(path, 400)} was damaged, and ${damaged} of its lines could not be read. Messages that were in progress may be missed or repeated. A copy is in ${basename(copy)}.`;
    return { positions, recovery: new DmworkError("state_damaged", message) };
  }
  const message = `The last line of ${quote(path, 400)} was half written and is dropped. Nothing is lost, but one message may be repeated.`;
  return { positions, recovery: isCutShort ? new DmworkError("state_cut_short", message) : undefined };
}
