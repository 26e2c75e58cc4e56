import { type Downloader, isUnknownName, privateAddress, type PublicFetch } from "../../recall/internal.ts";
import { hostProxyFor, isProxyManaged } from "../proxy.ts";

/** The host's guard against private addresses. The host gives the global `fetch` its proxy. */
export const fetchPublic: PublicFetch = async (address, init) => {
  // Loaded late: it is large, and most files are in the server's storage.
  const guard = await import("openclaw/plugin-sdk/ssrf-runtime");
  const signal = init.signal ?? undefined;
  try {
    if (!hostProxyFor(address))
      return await guard.fetchWithSsrFGuard({ url: address, init, signal, auditContext: "dmwork-media" });
    // Behind a proxy the host's guard looks no name up, so a name for a private address would pass it.
    await guard.resolvePinnedHostnameWithPolicy(new URL(address).hostname, { signal }).catch((error: unknown) => {
      if (!isUnknownName(error)) throw error;
      if (!isProxyManaged()) throw privateAddress(address, "unresolved");
    });
    return { response: await fetch(address, init) };
  } catch (error) {
    throw error instanceof guard.SsrFBlockedError ? privateAddress(address, "private") : error;
  }
};

export function downloaderOf({ client, settings }: Omit<Downloader, "fetchPublic">): Downloader {
  return { client, settings, fetchPublic };
}
