import { text } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { withDownload } from "../../src/files/download.ts";
import { publicFetch } from "../../src/files/public-fetch.ts";
import { fetchPublic as hostsFetch } from "../../src/plugin/media/guarded-fetch.ts";
import { isFileUnder } from "../../src/files/own-storage.ts";
import { clientOf, serve } from "../client/servers.ts";
import { named, resolveNames, startProxy, useProxyVariables } from "../support/network.ts";

const REFUSED = { code: "private_address", message: expect.stringContaining("mediaOrigins") };
const GUARDS = [
  ["the library's", publicFetch()],
  ["the host's", hostsFetch],
];
const LIMITS = { maxBytes: 1000, timeoutMs: 20_000, signal: undefined };

/** An API whose download route redirects any path to `<storage>/files/`, and a third server that nobody has named. */
async function world(fetchPublic, nameOf = (url) => url) {
  const other = await serve((response, { url }) =>
    url.startsWith("/to/") ? response.writeHead(302, { location: url.slice(4) }).end() : response.end("other"),
  );
  const storage = await serve((response, { url }) => {
    if (url.includes("moved.txt")) return response.writeHead(302, { location: `${other.url}/secret` }).end();
    response.writeHead(200, { "content-type": /\/\d+$/.test(url) ? "text/html" : "application/octet-stream" });
    response.end("stored");
  });
  const base = `${nameOf(storage.url)}/files`;
  const api = await serve((response, { url }) =>
    response.writeHead(302, { location: url.replace("/v1/bot/file/download", base) }).end(),
  );
  const read = (url, more) => {
    const settings = { mediaOrigins: [], ...more };
    return withDownload({ client: clientOf(api, { retries: 0 }), settings, fetchPublic }, url, LIMITS, ({ body }) =>
      text(body),
    );
  };
  return { api, storage, other, base, read };
}

describe.each(GUARDS)("with %s guard, storage on a private address", (_, guard) => {
  test.each([
    "BASE/chat/1/a.txt",
    "BASE/chat/2/g1/报价 单.pdf",
    "BASE/chat/1/5f3a9c",
    "BASE/sticker/a.gif?X-Amz-Signature=1&response-content-disposition=inline",
    "file/preview/chat/1/a.txt",
  ])("gives %s with no setting, and gets no token", async (url) => {
    const { storage, base, read } = await world(guard);
    expect(await read(url.replace("BASE", base))).toBe("stored");
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test.each([
    "STORAGE/minio/v2/metrics/cluster",
    "STORAGE/chat/1/a.txt",
    "BASE/backups/users.sql",
    "BASE/chat",
    "BASE/chat/?list-type=2",
    "BASE/chat/1/",
    "BASE/chat/1/a.txt?acl",
    "BASE/chat/../backups/users.sql",
    "BASE/chat/..%2fbackups/users.sql",
    "BASE/chat/%252e%252e/backups/users.sql",
    "BASE/chat/..;/backups/users.sql",
    "file/preview/backups/users.sql",
    "API/v1/bot/file/download/backups/users.sql",
    "API/metrics",
    "OTHER/files/chat/1/a.txt",
  ])("does not open %s", async (template) => {
    const { api, storage, other, base, read } = await world(guard);
    const places = { BASE: base, STORAGE: storage.url, API: api.url, OTHER: other.url };
    await expect(read(template.replace(/^[A-Z]+/, (name) => places[name]))).rejects.toMatchObject(REFUSED);
    const elsewhere = api.requests.filter(({ url }) => !url.startsWith("/v1/bot/file/download/"));
    expect([...storage.requests, ...other.requests, ...elsewhere]).toEqual([]);
  });

  test("gives no folder's listing, and lends no trust to where it redirects", async () => {
    const { other, base, read } = await world(guard);
    await expect(read(`${base}/chat/1797731495`)).rejects.toMatchObject(REFUSED);
    await expect(read(`${base}/chat/1/moved.txt`)).rejects.toMatchObject(REFUSED);
    expect(other.requests).toEqual([]);
  });

  test("mediaOrigins opens a whole origin, and cdnUrl its files", async () => {
    const { other, read } = await world(guard);
    expect(await read(`${other.url}/any`, { mediaOrigins: [other.url] })).toBe("other");
    expect(await read("chat/1/a.txt", { cdnUrl: other.url })).toBe("other");
    await expect(read("admin/a.txt", { cdnUrl: other.url })).rejects.toMatchObject(REFUSED);
  });

  test("a server that cannot say where its storage is gets the blame", async () => {
    const { api, base, read } = await world(guard);
    await api.close();
    await expect(read(`${base}/chat/1/a.txt`)).rejects.toMatchObject({ code: "unreachable" });
  });
});

test("no trusted address leaves its folder, however often it is decoded", () => {
  const piece = fc.constantFrom("chat/", "a", "/", ".", "%2e", "%2f", "%5c", "%25", "2e", "2f", "\\", ";");
  fc.assert(
    fc.property(fc.string({ unit: piece }), (path) => {
      const address = `http://s.test/files/chat/${path}`;
      if (!isFileUnder("http://s.test/files/", address)) return;
      const decoded = unescape(unescape(new URL(address).href));
      expect(new URL(decoded).pathname).toMatch(/^\/files\/chat\/[^/]/);
    }),
    { numRuns: 1000 },
  );
});

async function proxied(guard) {
  const proxy = await startProxy();
  useProxyVariables({ http_proxy: proxy.url });
  // The proxy takes every name to loopback, so the public address is never contacted.
  resolveNames({ "inside.test": "127.0.0.1", "public.test": "93.184.216.34" });
  return { proxy, ...(await world(guard, (url) => named(url, "storage.test"))) };
}

describe.each(GUARDS)("with %s guard, behind a proxy", (_, guard) => {
  test("the storage, a public name and mediaOrigins are reached through it", async () => {
    const { other, base, read } = await proxied(guard);
    const listed = named(other.url, "wiki.test");
    expect(await read(`${base}/chat/1/a.txt`)).toBe("stored");
    expect(await read(named(other.url, "public.test"))).toBe("other");
    expect(await read(listed, { mediaOrigins: [listed] })).toBe("other");
  });

  test.each(["127.0.0.1", "localhost", "inside.test", "unknown.test"])(
    "%s is refused, also after a redirect",
    async (host) => {
      const { other, read } = await proxied(guard);
      const secret = `${named(other.url, host)}/secret`;
      await expect(read(secret)).rejects.toMatchObject(REFUSED);
      await expect(read(`${named(other.url, "public.test")}/to/${secret}`)).rejects.toMatchObject(REFUSED);
      expect(other.requests.map(({ url }) => url)).toEqual([`/to/${secret}`]);
    },
  );
});

test("the host's own filtering proxy is left to judge a name that only it knows", async () => {
  const { other, read } = await proxied(hostsFetch);
  vi.stubEnv("OPENCLAW_PROXY_ACTIVE", "1");
  expect(await read(named(other.url, "unknown.test"))).toBe("other");
  await expect(read(named(other.url, "inside.test"))).rejects.toMatchObject(REFUSED);
});
