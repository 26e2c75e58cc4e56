import { DmworkError } from "../../client/errors.ts";
import { downloadRouteOf, resolveMediaUrl } from "../../client/payloads/media-url.ts";
import type { Download } from "../../client/transport/storage.ts";
import { systemCode } from "../../util/disk.ts";
import type { Bot } from "../bot.ts";
import { hostProxyFor, isProxyManaged } from "../proxy.ts";
import { isFileKey, isFileUnder, isListing, LOCATE_MS, storageBase } from "./own-storage.ts";

type Downloader = Pick<Bot, "client" | "settings">;

function refusal(address: string, why: string): DmworkError {
  const message = `${new URL(address).origin} ${why}, and this address is not a file in the server's storage. To allow it, add that origin to mediaOrigins.`;
  return new DmworkError("private_address", message, { operation: "download" });
}

/** The `fetch` for one download. It judges each address on the way, since a trusted one may redirect to any other. */
class Guard {
  readonly #bot: Downloader;
  /** The address that the download route gave for a file's path. */
  readonly #located: string | undefined;
  readonly #releases: (() => Promise<void>)[] = [];

  constructor(bot: Downloader, located: string | undefined) {
    this.#bot = bot;
    this.#located = located;
  }

  readonly fetch = async (address: string, init: RequestInit): Promise<Response> => {
    const { client, settings } = this.#bot;
    const { cdnUrl, mediaOrigins } = settings;
    if (mediaOrigins.includes(new URL(address).origin)) return fetch(address, init);
    if (address === this.#located || (cdnUrl && isFileUnder(`${cdnUrl}/`, address))) return this.#stored(address, init);
    const [base] = await Promise.allSettled([
      storageBase(client, { signal: init.signal ?? undefined, timeoutMs: LOCATE_MS }),
    ]);
    if (base.status === "fulfilled" && isFileUnder(base.value, address)) return this.#stored(address, init);
    return this.#foreign(address, init).catch((error: unknown) => {
      // It may well be the server's storage, so the server's failure is the cause to report.
      throw base.status === "rejected" && systemCode(error) === "private_address" ? base.reason : error;
    });
  };

  async close(): Promise<void> {
    await Promise.allSettled(this.#releases.map((release) => release()));
  }

  /** The host gives the global `fetch` its proxy. */
  async #stored(address: string, init: RequestInit): Promise<Response> {
    const response = await fetch(address, init);
    if (!isListing(address, response)) return response;
    await response.body?.cancel();
    throw refusal(address, "answered with a folder's listing");
  }

  async #foreign(address: string, init: RequestInit): Promise<Response> {
    // Loaded late: it is large, and most files are in the server's storage.
    const guard = await import("openclaw/plugin-sdk/ssrf-runtime");
    const signal = init.signal ?? undefined;
    try {
      if (!hostProxyFor(address)) {
        const guarded = await guard.fetchWithSsrFGuard({ url: address, init, signal, auditContext: "dmwork-media" });
        this.#releases.push(guarded.release);
        return guarded.response;
      }
      // Behind a proxy the host's guard looks no name up, so a name for a private address would pass it.
      await guard.resolvePinnedHostnameWithPolicy(new URL(address).hostname, { signal }).catch((error: unknown) => {
        if (!/^(ENOTFOUND|EAI_)/.test(systemCode(error))) throw error;
        if (!isProxyManaged())
          throw refusal(address, "has a name that only the proxy can look up, so it may be private");
      });
      return await fetch(address, init);
    } catch (error) {
      throw error instanceof guard.SsrFBlockedError ? refusal(address, "is or leads to a private address") : error;
    }
  }
}

/**
 * Opens a file whose address a sender or a model chose. Of private addresses, only the files in the server's storage
 * and `mediaOrigins` are fetched. The token goes to the API's download route alone.
 */
export async function withDownload<Value>(
  bot: Downloader,
  url: string,
  limits: { maxBytes: number; timeoutMs: number; signal: AbortSignal | undefined },
  use: (download: Download) => Promise<Value>,
): Promise<Value> {
  const { files } = bot.client;
  const { apiUrl, cdnUrl } = bot.settings;
  const address = await files.locate(url, { cdnUrl, signal: limits.signal });
  const route = downloadRouteOf(resolveMediaUrl(url, { apiUrl, cdnUrl }) ?? address, apiUrl);
  // The server drops this prefix before it redirects.
  const guard = new Guard(bot, route && isFileKey(route.path.replace(/^file\//, "")) ? address : undefined);
  try {
    const download = await files.download(address, { ...limits, fetch: guard.fetch });
    try {
      return await use(download);
    } finally {
      if (!download.body.locked) await download.body.cancel().catch(() => undefined);
    }
  } finally {
    await guard.close();
  }
}
