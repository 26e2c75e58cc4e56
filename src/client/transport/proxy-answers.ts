import { z } from "zod";
import { parseJson } from "../../util/json.ts";
import { quote } from "../../util/text.ts";

// What it means when a proxy, a gateway or a firewall answers in place of the API, the storage or the socket.

interface ProxyAnswer {
  status: number;
  headers: Pick<Headers, "get">;
  /** The body, or its start. */
  text: string;
}

/** A page shows what it is near its top. */
const HEAD_LENGTH = 32_768;

export const WANTS_LOGIN =
  "A proxy or single sign-on wants a login, which a bot cannot give. Have the bot's requests exempted from it.";
const CHALLENGE =
  "A firewall wants a browser to pass a challenge, which a bot cannot. Have the bot's requests exempted from it.";
const BLOCKED = "A firewall or proxy blocks the request. Have this machine's address and the request allowed there.";
const SERVER_DOWN = "The proxy cannot reach the server behind it. Check that the server is running.";
const TOO_SLOW = "The proxy gave up waiting for the server. Check the server's load, or raise the proxy's time-out.";
const BAD_TLS = "Cloudflare cannot make a TLS connection to the server. Check the server's certificate.";
const LARGE_HEADERS =
  "The request's headers are over a proxy's limit. Raise it (large_client_header_buffers in nginx).";

const BY_STATUS = new Map([
  [403, BLOCKED],
  [407, "A proxy wants a login. Put its user and password in HTTPS_PROXY and HTTP_PROXY."],
  [408, "A proxy gave up waiting for the request to arrive. Try again, or raise its time-out for slow clients."],
  [411, "The request came without its length. Check that no proxy, and no fetch of your own, sends it in chunks."],
  [413, "The request is over a proxy's size limit. Send less, or raise the limit (client_max_body_size in nginx)."],
  [414, "The address is over a proxy's length limit. Shorten the name or the query, or raise the limit."],
  [421, "The proxy does not serve that host name on this connection. Check the name, and the proxy's certificate."],
  [426, "A proxy demands another protocol. Use an https:// address, and have the proxy accept HTTP/1.1."],
  [429, "Too many requests came from this machine. Try again later, or raise the proxy's rate limit."],
  [431, LARGE_HEADERS],
  [451, "A filter blocks the address for legal or policy reasons. Ask the network's operator."],
  [494, LARGE_HEADERS],
  [499, "A proxy closed the request before the server had answered. Raise the time-outs of the proxies on the way."],
  [502, SERVER_DOWN],
  [503, "The server is down, restarting or overloaded. Try again later, and check it if that lasts."],
  [504, TOO_SLOW],
  [511, "The network wants a login first, as a guest Wi-Fi does. Log in with a browser, or use another network."],
  [520, "Cloudflare got an empty or broken answer from the server. Look at the server's log."],
  [521, SERVER_DOWN],
  [522, SERVER_DOWN],
  [523, SERVER_DOWN],
  [524, TOO_SLOW],
  [525, BAD_TLS],
  [526, BAD_TLS],
  [530, "Cloudflare cannot find the server. Check its DNS record or its tunnel."],
]);

const CHALLENGE_PAGE = /<title>\s*(?:Just a moment|Attention Required)|cf[-_]chl|captcha/i;
const LOGIN_PAGE = /type=["']?password|SAMLRequest|<title>[^<]{0,100}(?:\b(?:sign|log)[ -]?(?:in|on)\b|登录)/i;
const LOGIN_ADDRESS = /\b(?:(?:log|sign)[-_]?in|sso|oauth2?|oidc|saml2?|auth|authorize|cas|cloudflareaccess)\b/i;
/** How Kong and Amazon's API Gateway say that they know no such path. The second does it with a 403. */
const NO_ROUTE = /no Route matched|Missing Authentication Token/i;

export function isPage({ headers, text }: Omit<ProxyAnswer, "status">): boolean {
  return /html/i.test(headers.get("content-type") ?? "") || text.trimStart().startsWith("<");
}

export function isLoginAddress(address: string): boolean {
  return LOGIN_ADDRESS.test(address);
}

/** The cause and the fix, as sentences. Nothing if the answer may just as well mean that the address is wrong. */
export function whyTurnedAway({ status, headers, text }: ProxyAnswer): string | undefined {
  const head = text.slice(0, HEAD_LENGTH);
  if (headers.get("cf-mitigated") === "challenge" || headers.get("x-amzn-waf-action")) return CHALLENGE;
  if (status === 407 || status === 511) return BY_STATUS.get(status);
  if (LOGIN_PAGE.test(head) && [200, 401, 403].includes(status)) return WANTS_LOGIN;
  if (CHALLENGE_PAGE.test(head) && [403, 503].includes(status)) return CHALLENGE;
  if (status === 401) return head !== "" || headers.get("www-authenticate") ? WANTS_LOGIN : undefined;
  if (status === 400 && /Header Or Cookie Too Large|header field exceeds/i.test(head)) return LARGE_HEADERS;
  return NO_ROUTE.test(head) ? undefined : BY_STATUS.get(status);
}

const words = z.string().optional().catch(undefined);
const gatewaySchema = z.object({ message: words, error_msg: words, detail: words, title: words, error: words });

/** What a gateway says in JSON or in one plain line, fit to follow a status in a message. Empty for anything else. */
export function wordsOf(answer: ProxyAnswer): string {
  const text = answer.text.trim();
  if (text.length > HEAD_LENGTH || isPage(answer)) return "";
  const inJson = Object.values(gatewaySchema.safeParse(parseJson(text)).data ?? {}).find(Boolean);
  const said = inJson ?? (/^[^{[\n]{1,300}$/.test(text) ? text : undefined);
  // The token is taken out before this, but a gateway may repeat just a part of it.
  return said === undefined ? "" : ` (${quote(said.replace(/(?:bf|app)_\S+/g, "<token>"), 120)})`;
}
