import http from "node:http";
import https from "node:https";
import { BlockList, isIPv4 } from "node:net";

export type Environment = Readonly<Record<string, string | undefined>>;

/** Gives the proxy for an http(s) or ws(s) address, or nothing to go direct. */
export type ProxyChoice = (address: string) => URL | undefined;

/** The lower-case variable wins, even when it is empty, as it does for `fetch`. */
export function variable(env: Environment, name: string): string | undefined {
  return (env[name] ?? env[name.toUpperCase()])?.trim() || undefined;
}

export function isSecure({ protocol }: URL): boolean {
  return protocol === "https:" || protocol === "wss:";
}

export function portOf(url: URL): number {
  return Number(url.port || (isSecure(url) ? 443 : 80));
}

/** Without the brackets of an IPv6 address, or a final dot. */
export function hostOf({ hostname }: Pick<URL, "hostname">): string {
  return hostname.replace(/^\[|[\].]$/g, "");
}

function namesHost(entry: string, url: URL): boolean {
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const listed = hostOf({ hostname: name.replace(/^\*?\./, "") });
  return listed !== "" && `.${hostOf(url)}`.endsWith(`.${listed}`) && (!port || Number(port) === portOf(url));
}

/** Whether an entry such as `10.0.0.0/8` or `192.168.*` covers the address. */
function namesRange(entry: string, { hostname }: URL): boolean {
  if (!isIPv4(hostname)) return false;
  if (entry.endsWith(".*")) return hostname.startsWith(entry.replace(/(\.\*){1,3}$/, "."));
  const [, network = "", bits] = /^(.*)\/([12]?\d|3[0-2])$/.exec(entry) ?? [];
  const range = new BlockList();
  if (isIPv4(network)) range.addSubnet(network, Number(bits));
  return range.check(hostname);
}

/** The proxy that `fetch` takes for an address under these variables. Only OpenClaw's reads `ranges` in NO_PROXY. */
export function proxyFor(address: string, env: Environment, { ranges = false } = {}): URL | undefined {
  const url = new URL(address);
  const text = (isSecure(url) ? variable(env, "https_proxy") : undefined) ?? variable(env, "http_proxy");
  const exempt = variable(env, "no_proxy")?.toLowerCase() ?? "";
  if (text === undefined || exempt === "*") return undefined;
  if (exempt.split(/[,\s]/).some((entry) => namesHost(entry, url) || (ranges && namesRange(entry, url)))) {
    return undefined;
  }
  const withScheme = text.includes("://") ? text : `http://${text}`;
  // Asked first, because the error of `new URL` would repeat the password.
  return /^https?:/i.test(withScheme) && URL.canParse(withScheme) ? new URL(withScheme) : undefined;
}

/** The proxy that the variables mean an address to take, whether or not Node has been told to use it. */
export function namedProxyFor(address: string): URL | undefined {
  return proxyFor(address, process.env, { ranges: true });
}

/** The proxy of Node's own `fetch`: under `NODE_USE_ENV_PROXY=1`, `--use-env-proxy` or `http.setGlobalProxyFromEnv`. */
export function nodeProxyFor(address: string): URL | undefined {
  const agents: (http.Agent & { options?: http.AgentOptions })[] = [https.globalAgent, http.globalAgent];
  const env = agents.map(({ options }) => options?.proxyEnv).find(Boolean);
  if (env) return proxyFor(address, env);
  // Up to 24.4, the variable reaches `fetch` alone and leaves no mark on the agents.
  const isEarly = /^24\.[0-4]\./.test(process.versions.node) && !!process.env["NODE_USE_ENV_PROXY"];
  return isEarly ? proxyFor(address, process.env) : undefined;
}
