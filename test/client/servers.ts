import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { DmworkClient } from "../../src/index.ts";

export const TOKEN = "bf_5ec2e7a0c0ffee";

/** A loopback server for one test. It records each request whose body arrives whole. */
export async function serve(handle) {
  const requests = [];
  const server = createServer((incoming, response) => {
    const answer = (body) => {
      const request = { method: incoming.method, url: incoming.url, headers: incoming.headers, body };
      requests.push(request);
      return handle(response, request, requests.length);
    };
    buffer(incoming).then(answer, () => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}

export function json(response, body, status = 200, headers = {}) {
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
}

export function refusal(code, http_status, details = {}) {
  return { error: { code: `err.server.bot_api.${code}`, message: "no", details, http_status }, msg: "no", status: 400 };
}

export function clientOf({ url }, options = {}) {
  return new DmworkClient({ apiUrl: url, botToken: TOKEN, ...options });
}

/** A client with no network, whose `fetch` is `answer`. */
export function scripted(answer, options = {}) {
  const requests = [];
  const fetch = async (url, init) => {
    const request = new Request(url, init);
    const seen = { method: request.method, url: new URL(url), headers: request.headers, text: await request.text() };
    requests.push(seen);
    const reply = await answer(seen, requests.length);
    return reply instanceof Response ? reply : Response.json(reply);
  };
  return { client: clientOf({ url: "http://dmwork.invalid" }, { fetch, ...options }), requests };
}

export function replay({ response }) {
  return new Response(response.body, { status: response.status, headers: response.headers });
}

export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(value)}.`)),
    (error) => error,
  );
}

export const collect = (iterable) => Array.fromAsync(iterable);
