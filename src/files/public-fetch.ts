import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { pipeline, type Readable, type Transform } from "node:stream";
import zlib from "node:zlib";
import ipaddr from "ipaddr.js";
import { DmworkResponseError } from "../client/errors.ts";
import { hostOf, isSecure, nodeProxyFor } from "../client/transport/proxy.ts";
import { until } from "../util/deadline.ts";
import { isUnknownName, privateAddress, type PublicFetch } from "./download.ts";

// The library's guard against private addresses. The plugin passes in OpenClaw's instead, which knows the host's proxy.

/** These names mean something on this machine or network only, whatever they resolve to. */
const LOCAL_NAME = /(?:^|\.)(?:localhost|localdomain|local|internal)$/;

/** The IPv6 ranges that stand for the IPv4 address in their last four bytes. */
const WRAPS_IPV4 = ["::ffff:0:0/96", "64:ff9b::/96"];
const GLOBAL_IPV6 = "2000::/3";

/** A store sends a file in the encoding that it was uploaded in, whatever the request accepts. */
const DECODERS = new Map<string, (() => Transform) | undefined>([
  ["gzip", zlib.createUnzip],
  ["x-gzip", zlib.createUnzip],
  ["deflate", zlib.createUnzip],
  ["br", zlib.createBrotliDecompress],
  // Node 20 does not have this one.
  ["zstd", zlib.createZstdDecompress],
]);
const MAX_ENCODINGS = 3;

export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  if (address instanceof ipaddr.IPv4) return address.range() === "unicast";
  const isIn = (range: string): boolean => address.match(ipaddr.parseCIDR(range));
  const isInnerPublic = isPublicAddress(address.toByteArray().slice(-4).join("."));
  if (WRAPS_IPV4.some(isIn)) return isInnerPublic;
  // An ISATAP tunnel carries an IPv4 address under any prefix.
  const isTunnel = address.parts[5] === 0x5efe;
  return isIn(GLOBAL_IPV6) && address.range() === "unicast" && (!isTunnel || isInnerPublic);
}

/** The header lists encodings in the order of packing. Other words in it, such as utf-8, say nothing of packing. */
function unpacked(answer: IncomingMessage): Readable {
  const words = answer.headers["content-encoding"]?.toLowerCase().split(",") ?? [];
  const encodings = words.map((word) => word.trim()).filter((word) => DECODERS.has(word));
  const refusal = (message: string): Error =>
    new DmworkResponseError("bad_response", message, { operation: "download" });
  if (encodings.length > MAX_ENCODINGS)
    throw refusal(`the file is packed more than ${MAX_ENCODINGS} times. Store it unpacked.`);
  return encodings.reduceRight<Readable>((body, encoding) => {
    const decoder = DECODERS.get(encoding);
    if (!decoder) throw refusal(`the file is packed with ${encoding}, which this Node cannot unpack. Use Node 24.`);
    return pipeline(body, decoder(), () => undefined);
  }, answer);
}

function responseOf(answer: IncomingMessage): Response {
  const { statusCode: status = 0 } = answer;
  const headers = new Headers();
  for (const [name, value] of Object.entries(answer.headers)) if (typeof value === "string") headers.set(name, value);
  // Only a success carries the file, and `Response` refuses a body with 204 or 205.
  if (status >= 300 || status === 204 || status === 205) return new Response(null, { status, headers });
  return new Response(unpacked(answer), { status, headers });
}

/** Connects to the addresses that were checked. A second look-up could give others. */
function fetchPinned(url: URL, addresses: LookupAddress[], signal: AbortSignal): ReturnType<PublicFetch> {
  const pinned: LookupFunction = (_name, { all }, done) =>
    all ? done(null, addresses) : done(null, addresses[0]?.address ?? "", addresses[0]?.family);
  // Without an agent of its own, the request could reuse a connection that other code opened under this name.
  const options = { lookup: pinned, agent: false, signal, headers: { "user-agent": "dmwork-bot", accept: "*/*" } };
  return new Promise((resolve, reject) => {
    const request = (isSecure(url) ? https : http).get(url, options).on("error", reject);
    request.on("close", () => reject(new Error("The connection closed without an answer.")));
    request.on("response", (answer) => {
      try {
        resolve({ response: responseOf(answer), release: () => request.destroy() });
      } catch (error) {
        request.destroy();
        reject(error);
      }
    });
  });
}

/** `isAllowed` is replaced only by tests, which have no public address to connect to. */
export function publicFetch(isAllowed: (address: string) => boolean = isPublicAddress): PublicFetch {
  return async (address, init) => {
    const url = new URL(address);
    const [host, signal] = [hostOf(url), init.signal ?? new AbortController().signal];
    if (LOCAL_NAME.test(host)) throw privateAddress(address, "private");
    const isProxied = nodeProxyFor(address) !== undefined;
    const addresses = isIP(host)
      ? [{ address: host, family: isIP(host) }]
      : await until(signal, lookup(url.hostname, { all: true })).catch((error: unknown) => {
          throw isProxied && isUnknownName(error) ? privateAddress(address, "unresolved") : error;
        });
    if (!addresses.every((it) => isAllowed(it.address))) throw privateAddress(address, "private");
    // A proxy looks the name up again, so a name that changes its address in between is the proxy's to stop.
    return isProxied ? { response: await fetch(address, init) } : fetchPinned(url, addresses, signal);
  };
}
