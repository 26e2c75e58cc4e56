import { quote } from "../../util/text.ts";
import type { HttpReply } from "./refusal.ts";
import { isLoginAddress, WANTS_LOGIN } from "./proxy-answers.ts";
import { hostOf, isSecure, namedProxyFor, portOf } from "./proxy.ts";

// What HTTP calls, transfers and the socket say when the fault lies in the way to the server.

export interface ConnectionFault {
  /** Short, for brackets: mostly the system's code. */
  reason: string;
  advice: string;
}

const UNTRUSTED =
  "Its certificate is self-signed, or from a CA that Node does not know. Put the CA's certificate in a PEM file, and start Node with NODE_EXTRA_CA_CERTS set to that file's path.";
const CERTIFICATE_ADVICE: [RegExp, string][] = [
  [/^CERT_HAS_EXPIRED$/, "Its certificate has expired. Have it renewed, or correct this machine's clock."],
  [/^CERT_NOT_YET_VALID$/, "Its certificate is not valid yet. Check this machine's clock."],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, "Its certificate is for another name. Use the host name that it was issued for."],
  [/SELF_SIGNED|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|^CERT_UNTRUSTED$/, UNTRUSTED],
  [/(^|_)CERT(_|$)|^INVALID_(CA|PURPOSE)$/, "Its certificate was refused. Ask its operator for a valid one."],
];
const NO_TLS = /wrong.version.number|packet.length.too.long|unknown.protocol/i;
const NO_ROUTE = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH)$/;
/** How Go, nginx and Apache refuse plain HTTP on a TLS port. */
export const WANTS_TLS = /HTTP request (was sent )?to (an )?HTTPS|plain HTTP to an SSL/i;

export function causesOf(error: unknown, depth = 0): Error[] {
  if (!(error instanceof Error) || depth > 4) return [];
  const inner: unknown = error instanceof AggregateError ? error.errors[0] : error.cause;
  return [error, ...causesOf(inner, depth + 1)];
}

export function codeOf(error: unknown): string | undefined {
  return causesOf(error).flatMap((it) => ("code" in it && typeof it.code === "string" ? [it.code] : []))[0];
}

function otherScheme(url: URL): string {
  return `${isSecure(url) ? url.protocol.replace(/s:$/, ":") : url.protocol.replace(":", "s:")}//`;
}

/** A connection that was tried to another host or port than the address's can only have been to a proxy. */
function isAboutProxy(url: URL, error: Error): boolean {
  if ("hostname" in error) return hostOf({ hostname: String(error.hostname) }) !== hostOf(url);
  return "port" in error && error.port !== portOf(url);
}

/** Node's `fetch` turns a 407 into a failure whose cause says nothing, which it does for no other answer to us. */
function isHidden407([failure, cause]: readonly Error[]): boolean {
  const isBlank = cause?.name === "Error" && cause.message === "" && !("code" in cause) && !("cause" in cause);
  return failure?.message === "fetch failed" && isBlank;
}

/** Why no connection came about, where the error shows it. `fallback` is the advice for a server that is not there. */
export function whyNotConnected(address: string, error: unknown, fallback: string): ConnectionFault | undefined {
  const url = new URL(address);
  const causes = causesOf(error);
  const text = causes.map(({ message }) => message).join("\n");
  const status = isHidden407(causes) ? "407" : /Proxy response \((\d{3})\)/.exec(text)?.[1];
  if (status !== undefined) {
    const advice =
      status === "407"
        ? "Put the right user and password in HTTPS_PROXY and HTTP_PROXY, with signs such as @ percent-encoded."
        : "Have the proxy allow and reach that host and port, or list the host in NO_PROXY.";
    return { reason: `the proxy answered HTTP ${status}`, advice };
  }
  const reason = codeOf(error) ?? "";
  if (NO_TLS.test(reason + text)) {
    return { reason, advice: `That port does not speak TLS. Try ${otherScheme(url)}, or the server's TLS port.` };
  }
  const [, advice] = CERTIFICATE_ADVICE.find(([pattern]) => pattern.test(reason)) ?? [];
  if (advice !== undefined) return { reason, advice };
  if (reason === "UND_ERR_CONNECT_TIMEOUT") return { reason, advice: fallback };
  // Deno's errors have no codes.
  const [, denoReason] = /client error \(Connect\): (.*)/.exec(text) ?? [];
  if (denoReason !== undefined) return { reason: quote(denoReason), advice: fallback };
  // The same codes can end a connection that was made, and then the request may have arrived.
  if (!NO_ROUTE.test(reason) || causes.some((it) => "syscall" in it && /^(read|write)$/.test(String(it.syscall)))) {
    return undefined;
  }
  if (causes.some((it) => isAboutProxy(url, it))) {
    return { reason: `the proxy cannot be reached: ${reason}`, advice: "Check HTTPS_PROXY and HTTP_PROXY." };
  }
  const hint = " A proxy is set, but Node uses it only under NODE_USE_ENV_PROXY=1, from version 22.21 or 24.";
  const isNamed = !["127.0.0.1", "::1", "localhost"].includes(hostOf(url)) && namedProxyFor(address);
  return { reason, advice: isNamed ? fallback + hint : fallback };
}

/** A TLS port may drop a plain request without a word, which looks like any other lost connection. */
export function tlsHint(address: string): string {
  const url = new URL(address);
  return isSecure(url) ? "" : ` If that port expects TLS, try ${otherScheme(url)}.`;
}

/** Where a redirect leads, without the login and query, which may hold secrets. */
export function redirectedTo(address: string, location: string | null | undefined): string | undefined {
  const url = location && URL.canParse(location, address) ? new URL(location, address) : undefined;
  return url && /^(http|ws)s?:$/.test(url.protocol) ? url.origin + url.pathname : undefined;
}

/** What an answer says about `apiUrl` itself: that it has moved, or needs TLS. `route` is the path that was added to it. */
export function whyWrongAddress(apiUrl: string, route: string, reply: HttpReply): string | undefined {
  const { status, headers, text } = reply;
  if (status === 400 && apiUrl.startsWith("http:") && !text.startsWith("{") && WANTS_TLS.test(text)) {
    return `that port expects TLS. Set apiUrl to ${apiUrl.replace("http:", "https:")}.`;
  }
  const target = status >= 300 && status < 400 ? redirectedTo(apiUrl + route, headers.get("location")) : undefined;
  if (target === undefined) return undefined;
  const moved = target.endsWith(route) ? target.slice(0, -route.length) : undefined;
  const answer = `the server answered HTTP ${status} with a redirect, which is not followed with the token.`;
  if (moved !== undefined && moved !== apiUrl)
    return `${answer} If you trust the new address, set apiUrl to ${quote(moved, 200)}.`;
  const advice = isLoginAddress(target)
    ? WANTS_LOGIN
    : "Check that apiUrl is the API's address (it often ends in /api), with no login page before it.";
  return `${answer} It leads to ${quote(target, 200)}. ${advice}`;
}
