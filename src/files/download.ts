import type { DmworkClient } from "../client/client.ts";
import { DmworkError } from "../client/errors.ts";
import type { CallOptions, StorageFetch } from "../client/options.ts";
import { downloadRouteOf, resolveMediaUrl } from "../client/payloads/media-url.ts";
import type { Download } from "../client/transport/storage.ts";
import { systemCode } from "../util/disk.ts";
import { isFileKey, isFileUnder, isListing, LOCATE_MS, type StorageSettings, storageBase } from "./own-storage.ts";

/**
 * Fetches an address that anyone may have chosen, and throws `privateAddress` if it is not on the public internet.
 * `release` frees the connection once the download is over.
 */
export type PublicFetch = (
  address: string,
  init: RequestInit,
) => Promise<{ response: Response; release?: () => unknown }>;

export interface Downloader {
  client: DmworkClient;
  settings: StorageSettings;
  fetchPublic: PublicFetch;
}

export interface DownloadLimits {
  maxBytes: number;
  timeoutMs: number;
  signal: AbortSignal | undefined;
  priority?: CallOptions["priority"];
}

const REASONS = {
  private: "is or leads to a private address",
  unresolved: "has a name that only the proxy can look up, so it may be private",
  listing: "answered with a folder's listing",
};

export function privateAddress(address: string, reason: keyof typeof REASONS): DmworkError {
  const message = `${new URL(address).origin} ${REASONS[reason]}, and this address is not a file in the server's storage. To allow it, add that origin to mediaOrigins.`;
  return new DmworkError("private_address", message, { operation: "download" });
}

export function isUnknownName(error: unknown): boolean {
  return /^(ENOTFOUND|EAI_)/.test(systemCode(error));
}

/** The `fetch` for one download. It judges each address on the way, since a trusted one may redirect to any other. */
class Guard {
  readonly #downloader: Downloader;
  /** The address that the download route gave for a file's path. */
  readonly #located: string | undefined;
  readonly #releases: (() => unknown)[] = [];

  constructor(downloader: Downloader, located: string | undefined) {
    this.#downloader = downloader;
    this.#located = located;
  }

  readonly fetch: StorageFetch = async (address, init) => {
    const { client, settings, fetchPublic } = this.#downloader;
    const { cdnUrl, mediaOrigins } = settings;
    if (mediaOrigins.includes(new URL(address).origin)) return client.files.fetchUnguarded(address, init);
    if (address === this.#located || (cdnUrl && isFileUnder(`${cdnUrl}/`, address))) return this.#stored(address, init);
    const [base] = await Promise.allSettled([
      storageBase(client, { signal: init.signal ?? undefined, timeoutMs: LOCATE_MS }),
    ]);
    if (base.status === "fulfilled" && isFileUnder(base.value, address)) return this.#stored(address, init);
    const { response, release } = await fetchPublic(address, init).catch((error: unknown) => {
      // It may well be the server's storage, so the server's failure is the cause to report.
      throw base.status === "rejected" && systemCode(error) === "private_address" ? base.reason : error;
    });
    if (release) this.#releases.push(release);
    return response;
  };

  async close(): Promise<void> {
    await Promise.allSettled(this.#releases.map(async (release) => release()));
  }

  async #stored(address: string, init: RequestInit): Promise<Response> {
    const response = await this.#downloader.client.files.fetchUnguarded(address, init);
    if (!isListing(address, response)) return response;
    await response.body?.cancel();
    throw privateAddress(address, "listing");
  }
}

/**
 * Opens a file whose address a sender or a model chose. Of private addresses, only the files in the server's storage
 * and `mediaOrigins` are fetched. The token goes to the API's download route alone.
 */
export async function withDownload<Value>(
  downloader: Downloader,
  url: string,
  limits: DownloadLimits,
  use: (download: Download) => Promise<Value>,
): Promise<Value> {
  const { files, apiUrl } = downloader.client;
  const { cdnUrl } = downloader.settings;
  const { priority, ...transfer } = limits;
  const address = await files.locate(url, { cdnUrl, signal: limits.signal, priority });
  const route = downloadRouteOf(resolveMediaUrl(url, { apiUrl, cdnUrl }) ?? address, apiUrl);
  // The server drops this prefix before it redirects.
  const guard = new Guard(downloader, route && isFileKey(route.path.replace(/^file\//, "")) ? address : undefined);
  try {
    const download = await files.download(address, { ...transfer, fetch: guard.fetch });
    try {
      return await use(download);
    } finally {
      if (!download.body.locked) await download.body.cancel().catch(() => undefined);
    }
  } finally {
    await guard.close();
  }
}
