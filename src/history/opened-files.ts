import type { Access } from "../access/check.ts";
import type { OpenedFile } from "../files/opener.ts";

const KEPT_MS = 10 * 60_000;
/** For all files together, counting a character or a byte as one. */
const MAX_SIZE = 64 * 1024 * 1024;

/** One attachment of one message. */
export interface FileKey {
  target: string;
  messageId: string;
  url: string;
}

/** A workbook's bytes are kept too, since each query reads them anew. */
export interface KeptFile {
  opened?: OpenedFile | undefined;
  bytes?: Buffer | undefined;
}

interface Entry extends FileKey, KeptFile {
  timer: NodeJS.Timeout;
}

const idOf = ({ target, messageId, url }: FileKey): string => JSON.stringify([target, messageId, url]);
const sizeOf = ({ opened, bytes }: KeptFile): number => (opened?.text?.length ?? 0) + (bytes?.length ?? 0);

/**
 * The files that were opened lately, in memory, so that the next page or query needs no download. It grants nothing:
 * every read is checked and audited before it looks here.
 */
export class OpenedFiles {
  /** The least recently used first. */
  readonly #entries = new Map<string, Entry>();

  constructor({ revoked, cleared }: Pick<Access, "revoked" | "cleared">, closing: AbortSignal) {
    revoked.subscribe(({ message_id }) => this.#drop(({ messageId }) => messageId === message_id));
    cleared.subscribe((clearing) => this.#drop(({ target }) => target === clearing.target));
    closing.addEventListener("abort", () => this.#drop(() => true));
  }

  get(key: FileKey): KeptFile {
    const { opened, bytes } = this.#entries.get(idOf(key)) ?? {};
    return { opened, bytes };
  }

  /** Keeps a file for ten minutes from now. */
  keep(key: FileKey, { opened, bytes }: KeptFile): void {
    const id = idOf(key);
    const remove = (): void => this.#drop((entry) => idOf(entry) === id);
    remove();
    this.#entries.set(id, { ...key, opened, bytes, timer: setTimeout(remove, KEPT_MS).unref() });
    let excess = [...this.#entries.values()].reduce((sum, entry) => sum + sizeOf(entry), -MAX_SIZE);
    this.#drop((entry) => {
      const isOver = excess > 0;
      excess -= sizeOf(entry);
      return isOver;
    });
  }

  #drop(isUnwanted: (entry: Entry) => boolean): void {
    for (const [id, entry] of this.#entries) {
      if (!isUnwanted(entry)) continue;
      clearTimeout(entry.timer);
      this.#entries.delete(id);
    }
  }
}
