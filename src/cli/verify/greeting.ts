import { zCodedRefusal, zOlderRefusal } from "../../../generated/schemas.ts";
import { whyWrongAddress } from "../../client/transport/connection-faults.ts";
import { DmworkAuthError, DmworkError } from "../../client/errors.ts";
import { operationById } from "../../client/transport/operation.ts";
import { whyTurnedAway } from "../../client/transport/proxy-answers.ts";
import { classifyRefusal } from "../../client/transport/refusal.ts";
import { parseJson } from "../../util/json.ts";
import type { Connection } from "./connection.ts";
import { wrongUse } from "./options.ts";
import type { Generation } from "./pact.ts";

async function checkAccess(connection: Connection): Promise<void> {
  const { apiUrl } = connection.client;
  const operation = operationById("listGroups");
  const reply = await connection.send(operation);
  const isJson = parseJson(reply.text) !== undefined;
  if (reply.status === 200 && isJson) return;
  const misdirection = whyWrongAddress(apiUrl, operation.path, reply);
  if (misdirection) wrongUse(`${apiUrl}: ${misdirection.replace("apiUrl", "--url")}`);
  const proxysCause = zOlderRefusal.safeParse(parseJson(reply.text)).success ? undefined : whyTurnedAway(reply);
  if (proxysCause) wrongUse(`${apiUrl} answered HTTP ${reply.status}. ${proxysCause}`);
  const refusal = classifyRefusal(operation, reply);
  if (refusal instanceof DmworkAuthError) wrongUse(`${apiUrl} refused the token. Check DMWORK_BOT_TOKEN and --url.`);
  if (refusal.code === "server_error")
    wrongUse(`${apiUrl} answered HTTP ${reply.status}. Check that the server is up.`);
  if (refusal.code !== "bad_response") return;
  const what = reply.headers.has("location") ? "a redirect" : /^\s*</.test(reply.text) ? "an HTML page" : "other text";
  wrongUse(
    `${apiUrl} answered HTTP ${reply.status} with ${what}, not as the Bot API. Give --url the API's address (it often ends in /api), not the web app's.`,
  );
}

/** Both signs of age must show, so that a current server which loses its error codes, or one route, still fails. */
async function generationOf(connection: Connection): Promise<Generation> {
  const refusal = await connection.send(operationById("getUser"));
  if (zCodedRefusal.safeParse(parseJson(refusal.text)).success) return "current";
  return (await connection.send(operationById("getCardProfile"))).status === 404 ? "older" : "current";
}

/** Tells wrong use from a mismatch before any contract is replayed, and finds the server's generation. */
export async function greet(connection: Connection): Promise<Generation> {
  try {
    await checkAccess(connection);
    return await generationOf(connection);
  } catch (error) {
    if (error instanceof DmworkError) wrongUse(error.message.replace(/^\w+: /, "").replace("apiUrl", "--url"));
    throw error;
  }
}
