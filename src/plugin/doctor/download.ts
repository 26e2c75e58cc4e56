import type { DmworkClient } from "../../client/client.ts";
import { describeError, DmworkApiError } from "../../client/errors.ts";
import { ABSENT_FILE, storageBase, withDownload } from "../../recall/internal.ts";
import type { UsableAccount } from "../config/accounts.ts";
import { downloaderOf } from "../media/guarded-fetch.ts";
import { fault, type Finding, fine } from "./finding.ts";
import { fixFor } from "./network-path.ts";

const LIMITS = { maxBytes: 1024 * 1024, timeoutMs: 5000, signal: undefined };

const FIX = {
  zh: "请确认本机能访问服务器的存储；必要时让服务器管理员改正存储的下载地址。若设置了 cdnUrl，也请检查它。",
  en: "Make the server's storage reachable from here, or have its download address corrected on the server. Check cdnUrl if it is set.",
};

/** A store that lets nobody list its files answers 403 for one that is absent. */
function saysAbsent(error: unknown): boolean {
  return error instanceof DmworkApiError && error.operation === "download" && [403, 404].includes(error.status);
}

/** Asks for a file that does not exist, as an attachment is fetched, so that nothing is uploaded and nobody's file is read. */
export async function checkDownload({ settings }: UsableAccount, client: DmworkClient): Promise<Finding> {
  const tryOut = (url: string): Promise<unknown> =>
    withDownload(downloaderOf({ client, settings }), url, LIMITS, () => {
      throw new Error(`${new URL(url).origin} served a file that does not exist, so it is probably not the storage.`);
    }).catch((error: unknown) => {
      if (!saysAbsent(error)) throw error;
    });
  try {
    // The apps give a file's full address, and only a relative one goes to `cdnUrl`.
    const address = (await storageBase(client, {})) + ABSENT_FILE;
    await Promise.all([address, ...(settings.cdnUrl ? [`${settings.cdnUrl}/${ABSENT_FILE}`] : [])].map(tryOut));
    const { origin } = new URL(address);
    return fine("download", {
      zh: `存储 ${origin} 有应答，可以从那里下载附件。`,
      en: `The storage at ${origin} answers, and attachments may be fetched from it.`,
    });
  } catch (error) {
    const reason = describeError(error).replace(/^\w+: /, "");
    const message = {
      zh: "试下载失败，附件将无法读取。",
      en: `A trial download failed, and so will attachments: ${reason}`,
    };
    return fault("error", "download", message, fixFor(reason, FIX));
  }
}
