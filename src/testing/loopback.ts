import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

type Handler = (request: Request, signal: AbortSignal) => Promise<Response>;

async function toRequest(origin: string, incoming: IncomingMessage): Promise<Request> {
  const { method = "GET", url = "/" } = incoming;
  const headers = Object.entries(incoming.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const body = method === "GET" || method === "HEAD" ? null : await buffer(incoming);
  const request = new Request(url.startsWith("/") ? origin + url : origin, {
    method: method === "TRACE" ? "POST" : method,
    headers,
    body,
  });
  // `Request` cannot be made with TRACE, which the server answers like any other wrong method.
  return Object.defineProperty(request, "method", { value: method });
}

async function write(response: Response, outgoing: ServerResponse): Promise<void> {
  if (response.type === "error") return void outgoing.destroy();
  outgoing.writeHead(response.status, Object.fromEntries(response.headers));
  let flushed: Promise<unknown> | undefined;
  try {
    for await (const part of response.body ?? []) flushed = new Promise((done) => outgoing.write(part, done));
    outgoing.end();
  } finally {
    // A body that breaks off must still arrive in part.
    await flushed;
  }
}

/** A fetch-style handler on a port of 127.0.0.1. */
export class Loopback {
  readonly server: Server;
  #origin = "";

  constructor(handle: Handler) {
    this.server = createServer((incoming, outgoing) => {
      const gone = new AbortController();
      outgoing.once("close", () => outgoing.writableEnded || gone.abort());
      toRequest(this.#origin, incoming)
        .then((request) => handle(request, gone.signal))
        .then((response) => write(response, outgoing))
        .catch((error: unknown) => {
          if (outgoing.headersSent || gone.signal.aborted) outgoing.destroy();
          else outgoing.writeHead(500, { "content-type": "text/plain" }).end(`The fake failed: ${String(error)}`);
        });
    });
    // A busy test can reuse a connection just as the default five seconds run out, and see a reset.
    this.server.keepAliveTimeout = 0;
  }

  /** Gives the origin. */
  async listen(port: number): Promise<string> {
    await once(this.server.listen(port, "127.0.0.1"), "listening");
    this.#origin = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this.#origin;
  }

  async close(): Promise<void> {
    if (!this.server.listening) return;
    const closed = once(this.server.close(), "close");
    this.server.closeAllConnections();
    await closed;
  }
}
