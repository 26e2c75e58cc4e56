import { proxyFor, variable } from "../client/transport/proxy.ts";

/** The proxy that the host's `fetch` takes for an address. The host needs no switch for it, and also reads ALL_PROXY. */
export function hostProxyFor(address: string): URL | undefined {
  const { env } = process;
  const http_proxy = variable(env, "http_proxy") ?? variable(env, "all_proxy");
  return proxyFor(address, { ...env, http_proxy }, { ranges: true });
}

/** Whether a variable names a proxy that is not an http(s) one, such as SOCKS, which the socket cannot use. */
export function hasUnusableProxy(): boolean {
  const named = ["https_proxy", "http_proxy", "all_proxy"].map((name) => variable(process.env, name)).find(Boolean);
  return named !== undefined && !proxyFor("http://example.com", { http_proxy: named });
}

/** Whether the proxy is the host's own `proxy.proxyUrl`, which the operator sets up to refuse private addresses. */
export function isProxyManaged(): boolean {
  return process.env["OPENCLAW_PROXY_ACTIVE"] === "1";
}
