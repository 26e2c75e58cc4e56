import dns from "node:dns/promises";
import { once } from "node:events";
import http from "node:http";
import { syncBuiltinESMExports } from "node:module";
import { type AddressInfo, connect, type Server, type Socket } from "node:net";
import { type Duplex, pipeline } from "node:stream";
import tls from "node:tls";
import { onTestFinished, vi } from "vitest";
import { CERTIFICATES, KEY } from "./certificates.ts";

export const PROXY_PASSWORD = "hunter@2";
const LOGIN = `Basic ${btoa(`pip:${PROXY_PASSWORD}`)}`;

async function listening(server: Server) {
  const sockets: Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return (server.address() as AddressInfo).port;
}

function relay(socket: Duplex, port: string | undefined) {
  pipeline(socket, connect(Number(port), "127.0.0.1"), socket, () => undefined);
}

/** A loopback address under a name that only the proxy knows. */
export function named(url: string, name = "chat.test") {
  return url.replace("127.0.0.1", name);
}

/** A proxy that wants a login and takes every host for 127.0.0.1, except denied.test. It only tunnels. */
export async function startProxy() {
  const tunnels: string[] = [];
  const server = http.createServer((_request, response) => response.writeHead(405).end());
  server.on("connect", ({ url = "", headers }, socket) => {
    socket.on("error", () => undefined);
    if (headers["proxy-authorization"] !== LOGIN) return socket.end("HTTP/1.1 407 Login\r\n\r\n");
    if (url.startsWith("denied.test")) return socket.end("HTTP/1.1 403 No\r\n\r\n");
    tunnels.push(url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    relay(socket, url.split(":").at(-1));
  });
  const origin = `http://127.0.0.1:${await listening(server)}`;
  return { origin, url: origin.replace("//", `//pip:${encodeURIComponent(PROXY_PASSWORD)}@`), tunnels };
}

/** Sets these proxy variables and no others. With `forFetch`, `fetch` obeys them, as it does in the host. */
export function useProxyVariables(variables: Record<string, string>, { forFetch = true } = {}) {
  for (const name of ["http_proxy", "https_proxy", "all_proxy", "no_proxy"].flatMap((it) => [it, it.toUpperCase()])) {
    vi.stubEnv(name, variables[name]);
  }
  const restore = forFetch ? http.setGlobalProxyFromEnv(variables) : undefined;
  onTestFinished(() => {
    restore?.();
    vi.unstubAllEnvs();
  });
}

/** Answers the look-ups of a guard, so that no test asks a real resolver. Other names are unknown. */
export function resolveNames(addresses: Record<string, string | string[]>) {
  const spy = vi.spyOn(dns, "lookup").mockImplementation(async (hostname) => {
    if (addresses[hostname]) return [addresses[hostname]].flat().map((address) => ({ address, family: 4 })) as never;
    throw Object.assign(new Error("not found"), { code: "ENOTFOUND", hostname });
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  return spy;
}

/** Puts TLS before a loopback server, and gives the https: origin. */
export async function behindTls(url: string, certificate: keyof typeof CERTIFICATES = "good", { trusted = true } = {}) {
  const cert = CERTIFICATES[certificate];
  if (trusted) {
    const usual = tls.getCACertificates();
    tls.setDefaultCACertificates([cert]);
    onTestFinished(() => tls.setDefaultCACertificates(usual));
  }
  const server = tls.createServer({ key: KEY, cert }, (socket) => relay(socket, new URL(url).port));
  return `https://127.0.0.1:${await listening(server)}`;
}

/** Each makes an address for a plain server that fails in one way, and has the words that must name the fix. */
export const TLS_FAULTS: [string, (url: string) => Promise<string> | string, RegExp][] = [
  ["an unknown CA", (url) => behindTls(url, "good", { trusted: false }), /NODE_EXTRA_CA_CERTS/],
  ["an expired certificate", (url) => behindTls(url, "expired"), /certificate has expired/],
  ["another name's certificate", (url) => behindTls(url, "misnamed"), /certificate is for another name/],
  ["TLS on a plain port", (url) => url.replace("http:", "https:"), /does not speak TLS. Try (http|ws):\/\//],
  ["no TLS on a TLS port", async (url) => (await behindTls(url)).replace("https:", "http:"), /try (https|wss):\/\//],
];
