import { DmworkApiError } from "../../client/errors.ts";
import { operationById } from "../../client/transport/operation.ts";
import { classifyRefusal } from "../../client/transport/refusal.ts";
import type { Connection } from "./connection.ts";

const NO_KEY = "err.server.usersecret.resolve_failed";
const WEBHOOKS_OFF = "err.server.incomingwebhook.mgmt_disabled";

function serverCodeOf(error: unknown): string | undefined {
  return error instanceof DmworkApiError ? error.serverCode : undefined;
}

/**
 * A look-up that breaks has the same code. But the server looks for its key before it reads a request, so only one
 * with no key also gives that code for an empty name.
 */
async function lacksKeyForSecrets(connection: Connection): Promise<boolean> {
  const operation = operationById("resolveSecret");
  const request = { path: operation.path, query: "", headers: {}, body: JSON.stringify({ query: "" }) };
  return serverCodeOf(classifyRefusal(operation, await connection.send(operation, request))) === NO_KEY;
}

/** The reason to skip, if a refusal means that the operator has not set up an optional part of the server. */
export async function whySwitchedOff(refusal: unknown, connection: Connection): Promise<string | undefined> {
  const code = serverCodeOf(refusal);
  if (code === WEBHOOKS_OFF) return "this server has incoming webhooks off";
  if (code === NO_KEY && (await lacksKeyForSecrets(connection)))
    return "this server has no key for secrets: its operator sets OCTO_USER_API_KEY_SECRET";
  return undefined;
}
