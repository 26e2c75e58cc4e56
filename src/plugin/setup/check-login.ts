import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Readable } from "node:stream";
import { isSecure, portOf } from "../../client/transport/proxy.ts";
import { tunnel } from "../../client/transport/tunnel.ts";
import { type Probe, probe } from "../doctor/probe.ts";
import { hostProxyFor } from "../proxy.ts";

/** As much of `fetch` as the probe needs. It follows no redirect. */
function fetchThrough(proxy: URL): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init);
    const url = new URL(request.url);
    const signal = init?.signal ?? undefined;
    const body = Buffer.from(await request.arrayBuffer());
    const outgoing = (isSecure(url) ? https : http).request(url, {
      method: request.method,
      headers: { ...Object.fromEntries(request.headers), host: url.host },
      port: portOf(url),
      createConnection: tunnel(proxy, url, signal),
      signal,
    });
    const [answer] = (await once(outgoing.end(body), "response")) as [IncomingMessage];
    const headers = Object.entries(answer.headers).map(([name, value]): [string, string] => [name, String(value)]);
    return new Response(Readable.toWeb(answer), { status: answer.statusCode, headers });
  };
}

/** The host runs `channels add` without its proxy, so this check takes the proxy by itself. */
export function checkLogin(apiUrl: string, botToken: string): Promise<Probe> {
  const proxy = hostProxyFor(apiUrl);
  return probe({ apiUrl, botToken, fetch: proxy && fetchThrough(proxy) });
}
