import { appendFileSync, renameSync } from "node:fs";
import { type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { DmworkError } from "../../client/errors.ts";
import { explainDiskFault } from "../../util/disk.ts";
import { quote } from "../../util/text.ts";
import type { Report } from "../status.ts";
import { formatChange, formatState, loadState, type Owner, PRIVATE_FILE, statePath } from "./file-format.ts";
import type { Change, Positions, Store } from "./positions.ts";

const PRIVATE_DIRECTORY = 0o700;
/** The file is rewritten when it has gained this many lines more than the state needs. */
const SPARE_LINES = 10_000;

function unusable(path: string, cause: unknown): DmworkError {
  if (cause instanceof DmworkError) return cause;
  const message = `Cannot keep the inbox's state in ${quote(path, 400)} ${explainDiskFault(cause)}`;
  return new DmworkError("state_unusable", message, { cause });
}

/** Makes a rename last through a power cut. Some systems cannot sync a directory, and need not. */
async function syncDirectory(path: string): Promise<void> {
  const directory = await open(path, "r").catch(() => undefined);
  await directory?.sync().catch(() => undefined);
  await directory?.close();
}

/**
 * Keeps positions in a file. Each change is appended at once, so it survives a kill, and `flush` syncs the file for all
 * who are waiting. After a failed write nothing more is appended: the file then holds an earlier state, which can
 * repeat messages but never lose one.
 */
export class FileStore implements Store {
  readonly durable = true;
  readonly positions: Positions;
  readonly #path: string;
  readonly #owner: Owner;
  readonly #report: Report;
  #file: FileHandle | undefined;
  #needsRewrite = true;
  #appended = 0;
  /** Lines recorded while a rewrite is under way. */
  #tail: string[] | undefined;
  #lastCommit: Promise<unknown> = Promise.resolve();
  #nextCommit: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  static async open(stateDir: string, owner: Owner, report: Report): Promise<FileStore> {
    const path = statePath(stateDir, owner);
    try {
      await mkdir(stateDir, { recursive: true, mode: PRIVATE_DIRECTORY });
      const { positions, recovery } = await loadState(path, owner);
      if (recovery) report({ type: "state_recovered", error: recovery });
      const fileStore = new FileStore(path, owner, positions, report);
      await fileStore.flush();
      return fileStore;
    } catch (error) {
      throw unusable(path, error);
    }
  }

  private constructor(path: string, owner: Owner, positions: Positions, report: Report) {
    this.#path = path;
    this.#owner = owner;
    this.positions = positions;
    this.#report = report;
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  record(change: Change): void {
    if (this.#closing) return;
    this.positions.apply(change);
    const line = formatChange(change);
    this.#tail?.push(line);
    if (this.#needsRewrite || !this.#file) return;
    try {
      appendFileSync(this.#file.fd, line);
    } catch (cause) {
      this.#needsRewrite = true;
      return this.#report({ type: "error", error: unusable(this.#path, cause) });
    }
    if (++this.#appended % SPARE_LINES === 0) {
      this.flush().catch((cause: unknown) => this.#report({ type: "error", error: unusable(this.#path, cause) }));
    }
  }

  flush(): Promise<void> {
    if (this.#closing) return this.#closing;
    if (!this.#nextCommit) {
      this.#nextCommit = this.#lastCommit.then(() => this.#commit());
      this.#lastCommit = this.#nextCommit.catch(() => undefined);
    }
    return this.#nextCommit;
  }

  close(): Promise<void> {
    this.#closing ??= this.flush().finally(() => this.#file?.close());
    return this.#closing;
  }

  async #commit(): Promise<void> {
    this.#nextCommit = undefined;
    try {
      if (this.#file && !this.#needsRewrite) await this.#sync(this.#file);
      const { cursors, open } = this.positions;
      if (this.#needsRewrite || this.#appended >= SPARE_LINES + cursors.size + open.size) await this.#rewrite();
    } catch (cause) {
      throw unusable(this.#path, cause);
    }
  }

  async #sync(file: FileHandle): Promise<void> {
    try {
      const [{ nlink }] = await Promise.all([file.stat(), file.datasync()]);
      if (nlink > 0) return;
      const message = `${quote(this.#path, 400)} was removed or replaced while in use, and is being written again. Give each running bot its own stateDir.`;
      this.#report({ type: "state_recovered", error: new DmworkError("state_replaced", message) });
    } catch (cause) {
      this.#report({ type: "error", error: unusable(this.#path, cause) });
    }
    this.#needsRewrite = true;
  }

  /** Writes the whole state beside the file and renames it, so that a reader sees the old or the new. */
  async #rewrite(): Promise<void> {
    const temporary = `${this.#path}.tmp`;
    await mkdir(dirname(this.#path), { recursive: true, mode: PRIVATE_DIRECTORY });
    await rm(temporary, { force: true });
    const file = await open(temporary, "ax", PRIVATE_FILE);
    const tail: string[] = (this.#tail = []);
    try {
      await file.writeFile(formatState(this.#owner, this.positions));
      await file.datasync();
      // No await from here to the swap, so that no change falls between the two files.
      appendFileSync(file.fd, tail.join(""));
      renameSync(temporary, this.#path);
    } catch (error) {
      await file.close();
      await rm(temporary, { force: true });
      throw error;
    } finally {
      this.#tail = undefined;
    }
    const previous = this.#file;
    this.#file = file;
    this.#needsRewrite = false;
    this.#appended = tail.length;
    await previous?.close();
    await syncDirectory(dirname(this.#path));
  }
}
