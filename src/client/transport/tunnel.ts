import http from "node:http";
import https from "node:https";
import { isIP } from "node:net";
import { unescape } from "node:querystring";
import type { Duplex } from "node:stream";
import { connect } from "node:tls";
import { hostOf, isSecure, portOf } from "./proxy.ts";

type Connected = (error: Error | null, socket: Duplex) => void;

function serverNameOf(url: URL): string {
  return isIP(hostOf(url)) ? "" : hostOf(url);
}

/**
 * A `createConnection` that reaches the target through a proxy, with CONNECT. Node's own agent will not do: it hands a
 * `ws:` upgrade to the proxy as a plain request, and proxies drop the upgrade from those.
 */
export function tunnel(
  proxy: URL,
  target: URL,
  signal?: AbortSignal,
): (options: unknown, done: Connected) => undefined {
  return (_options, done) => {
    const authority = `${target.hostname}:${portOf(target)}`;
    const login = Buffer.from(`${unescape(proxy.username)}:${unescape(proxy.password)}`).toString("base64");
    const headers = { host: authority, ...(proxy.username && { "proxy-authorization": `Basic ${login}` }) };
    const place = { host: hostOf(proxy), port: portOf(proxy), servername: serverNameOf(proxy), path: authority };
    const fail = (error: Error): void => Reflect.apply(done, undefined, [error]);
    (isSecure(proxy) ? https : http)
      .request({ ...place, method: "CONNECT", headers, agent: false, signal })
      .on("error", fail)
      .on("connect", ({ statusCode }, socket) => {
        if (statusCode !== 200) {
          socket.destroy();
          // As `fetch` words it, so that one rule explains both.
          return fail(new Error(`Proxy response (${statusCode})`));
        }
        const secure = { socket, host: hostOf(target), servername: serverNameOf(target) };
        done(null, isSecure(target) ? connect(secure) : socket);
      })
      .end();
  };
}
