import { createReadStream, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { z } from "zod";
import { DmworkError } from "../client/errors.ts";
import { explainDiskFault } from "../util/disk.ts";
import { parseJson } from "../util/json.ts";
import { appendLine } from "./shared-log.ts";

/** One decision. It holds ids and codes, never message text or a token. */
export interface AuditRecord {
  /** The format's version. */
  v: 1;
  ts: string;
  /** `read`, `search`, `search:shared-groups`, `search:hits`, `cite`, `directory`, `send`, `management:<action>` or `schedule:<action>`. With `confirm:` before it, it is the asker's yes. */
  action: string;
  /** A uid, or `(operator)` or `(unknown)`. */
  requester: string;
  /** The conversation's id; empty when the request named none, or a malformed one. */
  target: string;
  /** 1 DM, 2 group, 5 thread; 0 with an empty target. */
  channelType: number;
  result: "allowed" | "denied";
  /** The sentence that a refused asker was given. */
  reason?: string | undefined;
  count?: number | undefined;
  account: string;
  /** Where the request came from, as a target; empty when unknown. */
  origin: string;
  /** `allowed`, or the failure's code. */
  code: string;
  ownerPrivilege: boolean;
}

const recordSchema: z.ZodType<AuditRecord> = z.looseObject({
  v: z.literal(1),
  ts: z.string(),
  action: z.string(),
  requester: z.string(),
  target: z.string(),
  channelType: z.number(),
  result: z.enum(["allowed", "denied"]),
  reason: z.string().optional(),
  count: z.number().optional(),
  account: z.string(),
  origin: z.string(),
  code: z.string(),
  ownerPrivilege: z.boolean(),
});

/**
 * A record as one line for a log: `[AUDIT] dmwork-query`, and then its JSON.
 *
 * @example
 * const recall = createRecall({ client, audit: (record) => console.log(formatAuditLine(record)) });
 */
export function formatAuditLine(record: AuditRecord): string {
  return `[AUDIT] dmwork-query ${JSON.stringify(record)}`;
}

const CURRENT_FILE = "audit.jsonl";
const ROTATED_FILE = /^audit-\d{13}-\d+\.jsonl$/;

/** A private JSONL file, rotated by size, that several processes may write to. */
export class AuditLog {
  readonly #folder: string;
  readonly #maxBytes: number;
  readonly #keptFiles: number;

  constructor(folder: string, { maxBytes = 10 * 1024 * 1024, keptFiles = 10 } = {}) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
    this.#keptFiles = keptFiles;
  }

  write(record: AuditRecord): void {
    const path = join(this.#folder, CURRENT_FILE);
    try {
      if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) >= this.#maxBytes) this.#rotate(path);
      appendLine(path, record);
    } catch (cause) {
      throw new DmworkError("state_unwritable", `Cannot write ${path} ${explainDiskFault(cause)}`, { cause });
    }
  }

  /** Oldest first. `onDamage` hears of each line that is not a record. */
  async *read(onDamage: (path: string, line: number) => void): AsyncGenerator<AuditRecord, void> {
    for (const name of [...this.#rotatedFiles(), CURRENT_FILE]) {
      const path = join(this.#folder, name);
      if (!statSync(path, { throwIfNoEntry: false })) continue;
      let number = 0;
      for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
        number++;
        const record = recordSchema.safeParse(parseJson(line.trim())).data;
        if (record) yield record;
        else if (line.trim() !== "") onDamage(path, number);
      }
    }
  }

  #rotatedFiles(): string[] {
    if (!statSync(this.#folder, { throwIfNoEntry: false })) return [];
    return readdirSync(this.#folder)
      .filter((name) => ROTATED_FILE.test(name))
      .sort();
  }

  // Each rotation takes a name of its own, so two processes that rotate at once cannot overwrite each other's records.
  #rotate(path: string): void {
    const earlier = this.#rotatedFiles();
    const stamp = Math.max(Date.now(), Number(earlier.at(-1)?.split("-")[1] ?? 0) + 1);
    try {
      renameSync(path, join(this.#folder, `audit-${stamp}-${process.pid}.jsonl`));
    } catch (error) {
      if (statSync(path, { throwIfNoEntry: false })) throw error;
    }
    for (const name of earlier.slice(0, Math.max(0, earlier.length + 1 - this.#keptFiles))) {
      rmSync(join(this.#folder, name), { force: true });
    }
  }
}
