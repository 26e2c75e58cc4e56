import type { IncomingMessage } from "node:http";
import { withoutToken } from "../../client/pasted.ts";
import { redirectedTo, tlsHint } from "../../client/transport/connection-faults.ts";
import { isLoginAddress, WANTS_LOGIN, whyTurnedAway } from "../../client/transport/proxy-answers.ts";
import { quote } from "../../util/text.ts";

export const CHECK_ADDRESS = "Check that it is reachable from here, or set wsUrl.";
const NOT_UPGRADED =
  "It was answered as a plain request. Have the proxy pass on the Upgrade and Connection headers, or set wsUrl to the socket's address.";

/** The cause and the fix when the request for a socket got an ordinary answer. */
export function whyNotUpgraded(url: string, token: string, { statusCode = 0, headers }: IncomingMessage): string {
  const moved =
    statusCode < 400
      ? redirectedTo(url, headers.location && withoutToken(headers.location, token, "token"))
      : undefined;
  if (moved !== undefined) {
    const isLogin = isLoginAddress(moved) && !isLoginAddress(url);
    return isLogin
      ? `It is a redirect to ${quote(moved, 200)}. ${WANTS_LOGIN}`
      : `It is a redirect, which is not followed. If you trust the new address, set wsUrl to ${quote(moved.replace(/^http/, "ws"), 200)}.`;
  }
  if (statusCode === 400) return NOT_UPGRADED + tlsHint(url);
  if (statusCode === 426) return NOT_UPGRADED;
  // The socket's server takes its token after the upgrade, so a 401 is never its own.
  if (statusCode === 401) return WANTS_LOGIN;
  if (statusCode === 404 || statusCode === 405) return "No socket is served at that path. Set wsUrl to its address.";
  const get = (name: string): string | null => headers[name]?.toString() ?? null;
  const cause = whyTurnedAway({ status: statusCode, headers: { get }, text: "" });
  // The API may well answer, while the proxy's route for the socket leads nowhere.
  if (cause && statusCode >= 500) return `${cause} Also check the proxy's route for the socket, or set wsUrl.`;
  return cause ?? (statusCode < 300 ? NOT_UPGRADED : CHECK_ADDRESS);
}
