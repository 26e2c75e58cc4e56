import { once } from "node:events";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { brotliCompressSync, gzipSync, zstdCompressSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { withDownload } from "../../src/files/download.ts";
import { isPublicAddress, publicFetch } from "../../src/files/public-fetch.ts";
import { clientOf, serve } from "../client/servers.ts";
import { behindTls, named, resolveNames, useProxyVariables } from "../support/network.ts";

describe("an address", () => {
  test.each([
    ..."0.0.0.0 10.1.2.3 100.64.0.1 127.8.8.8 169.254.1.1 172.31.0.1 192.168.1.1 198.18.0.1 224.0.0.1 255.255.255.255".split(
      " ",
    ),
    ...":: ::1 ::7f00:1 fc00::1 fe80::1 fec0::1 ff02::1 2002:a00:1:: 2001::1 64:ff9b:1::1 2606:4700::5efe:a00:1 nonsense".split(
      " ",
    ),
  ])("such as %s is not public", (address) => {
    expect(isPublicAddress(address)).toBe(false);
  });

  test.each(["93.184.216.34", "172.32.0.1", "2606:4700::1", "64:ff9b::5db8:d822"])(
    "such as %s is public",
    (address) => {
      expect(isPublicAddress(address)).toBe(true);
    },
  );

  test("is no more public for being wrapped in IPv6", () => {
    const address = fc.tuple(
      fc.constantFrom(10, 127, 93, 169, 192),
      fc.constantFrom(0, 168, 254),
      fc.nat(255),
      fc.nat(255),
    );
    fc.assert(
      fc.property(address, fc.constantFrom("::ffff:", "64:ff9b::", "2606:4700::5efe:"), (parts, prefix) => {
        expect(isPublicAddress(prefix + parts.join("."))).toBe(isPublicAddress(parts.join(".")));
      }),
    );
  });
});

/** Loopback's first address stands for the public internet, and its second for a private network. */
const AS_IF_PUBLIC = publicFetch((address) => address === "127.0.0.1");
const REFUSED = { code: "private_address" };

async function world(answer, fetchPublic = AS_IF_PUBLIC) {
  useProxyVariables({}, { forFetch: false });
  const lookups = resolveNames({
    "public.test": "127.0.0.1",
    "inside.test": "127.0.0.2",
    "both.test": ["127.0.0.1", "127.0.0.2"],
  });
  const site = await serve(answer);
  const api = await serve((response) => response.writeHead(302, { location: "http://storage.test/" }).end());
  const downloader = { client: clientOf(api, { retries: 0 }), settings: { mediaOrigins: [] }, fetchPublic };
  const read = (url, limits) =>
    withDownload(downloader, url, { maxBytes: 1000, timeoutMs: 20_000, ...limits }, ({ body }) => text(body));
  return { site, url: named(site.url, "public.test"), read, lookups };
}

const redirecting = (response, { url }) =>
  url.startsWith("/to/") ? response.writeHead(302, { location: url.slice(4) }).end() : response.end("reached");

test("a public name is looked up once, and that address is the one connected to", async () => {
  const { site, url, read, lookups } = await world(redirecting);
  expect([await read(url), lookups.mock.calls.length]).toEqual(["reached", 1]);
  expect(site.requests[0].headers).toMatchObject({ host: new URL(url).host });
  expect(site.requests[0].headers.authorization).toBeUndefined();
});

test("a certificate is checked", async () => {
  const { site, read } = await world(redirecting);
  const secure = await behindTls(site.url);
  expect(await read(secure)).toBe("reached");
  await expect(read(named(secure, "public.test"))).rejects.toThrow(/certificate is for another name/);
});

test.each(["inside.test", "both.test", "127.0.0.2", "localhost", "LOCALHOST.", "wiki.internal", "[::1]"])(
  "%s is refused, also after a redirect",
  async (host) => {
    const { site, url, read } = await world(redirecting);
    const secret = `${named(site.url, host)}/secret`;
    await expect(read(secret)).rejects.toMatchObject(REFUSED);
    await expect(read(`${url}/to/${secret}`)).rejects.toMatchObject(REFUSED);
    expect(site.requests.map((request) => request.url)).toEqual([`/to/${secret}`]);
  },
);

test.each(["public.test", "2130706433", "0x7f.1", "0177.0.0.1", "127.1", "[::ffff:127.0.0.1]", "１２７。０。０。１"])(
  "the real guard knows %s for loopback",
  async (host) => {
    const { site, read } = await world(redirecting, publicFetch());
    await expect(read(named(site.url, host))).rejects.toMatchObject(REFUSED);
    expect(site.requests).toEqual([]);
  },
);

test.each([
  ["a circle of redirects", (response) => response.writeHead(307, { location: "/" }).end(), "too_many_redirects"],
  ["a redirect to a file", (response) => response.writeHead(302, { location: "file:///a.txt" }).end(), "bad_response"],
  [
    "a stated length over the limit",
    (response) => response.writeHead(200, { "content-length": 1001 }).write("a"),
    "file_too_large",
  ],
  ["a body that does not end", (response) => response.write(Buffer.alloc(5000)), "file_too_large"],
  [
    "a small body that unpacks to more",
    (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(5e5))),
    "file_too_large",
  ],
  [
    "a body that breaks off",
    (response) => response.writeHead(200, { "content-length": 9 }).write("a", () => response.destroy()),
    "connection_lost",
  ],
  [
    "a body that does not unpack",
    (response) => response.writeHead(200, { "content-encoding": "gzip" }).end("plain"),
    "connection_lost",
  ],
  [
    "a body that is packed too many times",
    (response) =>
      response
        .writeHead(200, { "content-encoding": "gzip, gzip, gzip, gzip" })
        .end(gzipSync(gzipSync(gzipSync(gzipSync("a"))))),
    "bad_response",
  ],
  ["a status that HTTP does not have", (response) => response.writeHead(999).end(), "connection_lost"],
  ["no answer", () => undefined, "timeout"],
  ["a body that stalls", (response) => response.write("a"), "timeout"],
])("%s ends the download and its connection", async (_, answer, code) => {
  const closings = [];
  const { url, read } = await world((response) => {
    closings.push(new Promise((resolve) => response.socket.once("close", resolve)));
    answer(response);
  });
  await expect(read(url, code === "timeout" && { timeoutMs: 500 })).rejects.toMatchObject({ code });
  await Promise.all(closings);
});

test("an answer that switches protocols ends the download", async () => {
  const { read } = await world(redirecting);
  const server = createServer((socket) => {
    socket.on("error", () => undefined).resume();
    socket.write("HTTP/1.1 101 Switch\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  await expect(read(`http://public.test:${server.address().port}/`)).rejects.toMatchObject({ code: "connection_lost" });
});

test.each([
  ["gzip", gzipSync],
  ["X-GZIP", gzipSync],
  ["br", brotliCompressSync],
  ["zstd", zstdCompressSync],
  ["gzip, br", (words) => brotliCompressSync(gzipSync(words))],
  ["gzip,aws-chunked", gzipSync],
  ["utf-8", (words) => words],
])("a file that is stored in %s is unpacked", async (encoding, pack) => {
  const { url, read } = await world((response) =>
    response.writeHead(200, { "content-encoding": encoding }).end(pack("周报")),
  );
  expect(await read(url)).toBe("周报");
});

test.each([200, 201, 202, 203, 226])("a file that comes with status %i is read whole", async (status) => {
  const { url, read } = await world((response) => response.writeHead(status).end("周报"));
  expect(await read(url)).toBe("周报");
});
