import type { Phrase } from "../../recall/options.ts";
import type { UsableAccount } from "../config/accounts.ts";
import { hasUnusableProxy, hostProxyFor } from "../proxy.ts";
import { fault, type Finding, fine } from "./finding.ts";
import type { Live } from "./live.ts";

// What lies on the way to the server: TLS, redirects and proxies.

/** Told by an error's text, which is all that the gateway passes on. */
const FIXES: [RegExp, Phrase][] = [
  [
    /NODE_EXTRA_CA_CERTS/,
    {
      zh: "证书是自签名的，或来自私有 CA。请在网关和命令行的环境中，把 NODE_EXTRA_CA_CERTS 设为 CA 证书（PEM 文件）的路径，再重启网关。",
      en: "Set NODE_EXTRA_CA_CERTS in the gateway's environment and in your shell, then restart the gateway.",
    },
  ],
  [
    /certificate (has expired|is not valid yet)/,
    {
      zh: "证书已过期或尚未生效。请让服务器管理员更新证书，或校准本机时钟。",
      en: "Ask the server's operator for a current certificate, or correct this machine's clock.",
    },
  ],
  [
    /certificate (is for another name|was refused)/,
    {
      zh: "证书与该地址不符或无效。请改用证书上的域名，或让服务器管理员更换证书。",
      en: "Use the name on the certificate, or ask the server's operator for one that fits this address.",
    },
  ],
  [
    /does not speak TLS/,
    {
      zh: "该端口没有启用 TLS。请改用 http://（wsUrl 用 ws://），或换成服务器的 TLS 端口。",
      en: "Write the address with http:// (ws:// for wsUrl), or with the server's TLS port.",
    },
  ],
  [
    /(?<!If )that port expects TLS/,
    { zh: "该端口要求 TLS。请把 apiUrl 改为以 https:// 开头。", en: "Write apiUrl with https://." },
  ],
  [
    /set (apiUrl|wsUrl) to ("[^"]*")/,
    { zh: "服务器已改用新地址。确认可信后，请把 $1 设为 $2。", en: "If you trust the new address, set $1 to $2." },
  ],
  [
    /wants a login, which|pass a challenge/,
    {
      zh: "代理、单点登录或防火墙要求登录或人机验证，Bot 无法完成。请让管理员对 Bot 的请求免除这项检查。",
      en: "Have the Bot API's paths and the socket exempted from the proxy's login or challenge.",
    },
  ],
  [
    /blocks the (request|address)|network wants a login/,
    {
      zh: "请求被防火墙、代理或网络的登录页拦截。请让网络管理员放行本机的请求。",
      en: "Ask the network's operator to let this machine's requests through.",
    },
  ],
  [
    /is over a proxy's|are over a proxy's/,
    {
      zh: "请求超过了代理的大小限制。请调高该限制（nginx 的 client_max_body_size 或 large_client_header_buffers）。",
      en: "Raise that limit in the proxy's settings.",
    },
  ],
  [
    /cannot reach the server behind it|Cloudflare (cannot|got)/,
    {
      zh: "反向代理连不上它后面的服务器。请确认服务器正在运行，并检查代理的上游地址和证书。",
      en: "Check that the server is running, and the address and certificate that the proxy has for it.",
    },
  ],
  [
    /gave up waiting|closed the request before/,
    {
      zh: "代理等待超时。请检查服务器的负载，或调高代理的超时时间。",
      en: "Check the server's load, or raise the proxy's time-outs.",
    },
  ],
  [
    /Upgrade and Connection headers/,
    {
      zh: "该地址没有接受 WebSocket。请让反向代理转发 Upgrade 和 Connection 头，或把 wsUrl 设为正确的地址（TLS 端口用 wss://）。",
      en: "Have the proxy pass on the Upgrade and Connection headers, or set wsUrl to the socket's address.",
    },
  ],
  [
    /the proxy answered HTTP 407|Put its user and password/,
    {
      zh: "代理要求登录。请在 HTTPS_PROXY 和 HTTP_PROXY 中写入正确的用户名和密码。",
      en: "Correct the login in HTTPS_PROXY and HTTP_PROXY.",
    },
  ],
  [
    /the proxy (answered|cannot be reached)/,
    {
      zh: "代理无法连接，或不肯转发。请检查 HTTPS_PROXY、HTTP_PROXY、NO_PROXY 和代理的规则。",
      en: "Check HTTPS_PROXY, HTTP_PROXY, NO_PROXY and the proxy's own rules.",
    },
  ],
  [
    /disableEncryption/,
    {
      zh: "WuKongIM 关闭了加密，本插件不支持这种模式。请让服务器管理员把 disableEncryption 设为 false。",
      en: "Have disableEncryption set to false in WuKongIM's config, and WuKongIM restarted.",
    },
  ],
];

/** The fix for the cause that an error names, or else the usual one. */
export function fixFor(error: string, usual: Phrase): Phrase {
  for (const [pattern, { zh, en }] of FIXES) {
    const found = pattern.exec(error);
    const fill = (text: string): string => text.replace(/\$(\d)/g, (_mark, group: string) => found?.[+group] ?? "");
    if (found) return { zh: fill(zh), en: fill(en) };
  }
  if (!error.includes("If that port expects TLS")) return usual;
  return { ...usual, zh: `${usual.zh}若该端口要求 TLS，请改用 https://（wsUrl 用 wss://）。` };
}

const UNUSABLE = fault(
  "warn",
  "proxy",
  {
    zh: "代理变量的值不是 http(s) 地址（例如 SOCKS），WebSocket 连接不会经过该代理。",
    en: "A proxy variable holds no http(s) address, as with SOCKS, so the socket does not go through that proxy.",
  },
  { zh: "请把它设为 HTTP 代理的地址，如 http://proxy:3128。", en: "Give it an HTTP proxy, such as http://proxy:3128." },
);

/** By this process's variables, which may not be the gateway's. Only a proxy's origin is shown, never its login. */
export function checkProxy({ settings: { apiUrl, wsUrl } }: UsableAccount, live: Live | undefined): Finding[] {
  if (hasUnusableProxy()) return [UNUSABLE];
  const socket = wsUrl ?? live?.socketOrigin;
  const ways = [apiUrl, ...(socket && URL.canParse(socket) ? [socket] : [])].map((address) => ({
    origin: new URL(address).origin,
    proxy: hostProxyFor(address)?.origin,
  }));
  if (!ways.some(({ proxy }) => proxy)) return [];
  const zh = ways.map(({ origin, proxy }) => `${origin} ${proxy ? `经由代理 ${proxy}` : "直接连接"}`);
  const en = ways.map(
    ({ origin, proxy }) => `${origin} is reached ${proxy ? `through the proxy ${proxy}` : "directly"}`,
  );
  return [fine("proxy", { zh: `${zh.join("，")}。`, en: `${en.join(", and ")}.` })];
}
