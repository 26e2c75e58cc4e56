import { zCodedRefusal, zOlderRefusal } from "../../../generated/schemas.ts";
import { parseJson } from "../../util/json.ts";
import { quote } from "../../util/text.ts";
import {
  DmworkApiError,
  DmworkAuthError,
  type DmworkError,
  DmworkRateLimitError,
  DmworkResponseError,
  DmworkUnsupportedError,
  type RefusalFacts,
} from "../errors.ts";
import type { Operation } from "./operation.ts";
import { isPage, whyTurnedAway, wordsOf } from "./proxy-answers.ts";

/** An answer, read whole. */
export interface HttpReply {
  status: number;
  headers: Headers;
  text: string;
}

// A detail of an unforeseen type must not cost the caller the code.
const codedSchema = zCodedRefusal.extend({
  error: zCodedRefusal.shape.error.extend({ details: zCodedRefusal.shape.error.shape.details.catch(undefined) }),
});

const OLDER_CODES = new Map([
  ["bot is not a member of this group", "not_group_member"],
  ["bot is not a friend of this user", "not_friend"],
]);

const ADVICE = new Map([
  ["not_group_member", "the bot is not in that group, or the group does not exist. Add the bot to it."],
  ["not_friend", "that user is not the bot's owner or friend. They must add the bot first."],
  ["not_group_admin", "the bot is not an admin of that group. A manager can make it one."],
  ["file_type_unsupported", "the server does not allow that file extension. Put the file in a zip archive."],
  ["avatar_unsupported", "a bot of the type avatar may not use that route. Use an ordinary bot for it."],
  ["group_disbanded", "that group is disbanded."],
  ["card_disabled", "this server has cards off. Send text instead, or ask its operator to turn them on."],
  [
    "card_invalid",
    "the server refused the card and gives no reason. Look for a Markdown link that is not an absolute http(s) address, and at the card's size.",
  ],
  ["card_obo_forbidden", "a card cannot be sent in a person's name. Leave onBehalfOf out, or send text."],
  [
    "card_seq_conflict",
    "the card already has a frame with this card_seq or a higher one. Drop this frame, or raise it.",
  ],
]);

const DEFAULT_RETRY_AFTER_MS = 1000;

export function retryAfterMs(headers: Headers, detailSeconds: number | undefined): number {
  const header = headers.get("retry-after") ?? "";
  const fromHeader = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  if (Number.isFinite(fromHeader)) return Math.max(0, fromHeader);
  return detailSeconds === undefined ? DEFAULT_RETRY_AFTER_MS : detailSeconds * 1000;
}

const CHECK_ADDRESS = "Check that apiUrl is the API's address (it often ends in /api), not the web app's.";
/** A proxy that gave up on a request may have passed it on already. */
const CLOSED_BY_PROXY = 499;

function describeForeign(reply: HttpReply): string {
  const { status, text } = reply;
  const kind = isPage(reply) ? "an HTML page" : text === "" ? "an empty body" : "text that is not the Bot API's JSON";
  const what = status >= 300 && status < 400 ? "a redirect, which is not followed" : kind;
  return `the server answered HTTP ${status} with ${what}${status >= 400 ? wordsOf(reply) : ""}.`;
}

/** For an answer that did not come from the Bot API at all. */
export function foreignAnswer(operation: Operation, reply: HttpReply): DmworkResponseError {
  const mayHaveArrived = reply.status < 300 || reply.status === CLOSED_BY_PROXY;
  return new DmworkResponseError("bad_response", `${describeForeign(reply)} ${whyTurnedAway(reply) ?? CHECK_ADDRESS}`, {
    operation: operation.id,
    outcomeUnknown: mayHaveArrived && !operation.safeToRepeat,
  });
}

/** The error that an unsuccessful answer of either server generation stands for. `oddity` is what to say of the token if that was refused. */
export function classifyRefusal(operation: Operation, reply: HttpReply, oddity?: string): DmworkError {
  const { status } = reply;
  const body = parseJson(reply.text);
  const coded = codedSchema.safeParse(body).data?.error;
  const message = coded?.message ?? zOlderRefusal.safeParse(body).data?.msg;
  const httpStatus = coded?.http_status ?? status;
  const facts: RefusalFacts = {
    operation: operation.id,
    status,
    httpStatus,
    serverCode: coded?.code,
    details: coded?.details,
  };

  if (httpStatus === 429) {
    const limiter = message === undefined ? "the server or a proxy before it" : undefined;
    return new DmworkRateLimitError(retryAfterMs(reply.headers, coded?.details?.retry_after), facts, limiter);
  }
  // Every server with a later route codes its refusals, so any other 404 there is the router's or a proxy's.
  const isUnknownRoute = operation.laterOnly
    ? !coded
    : operation.currentOnly && reply.text.startsWith("404 page not found");
  if (status === 404 && isUnknownRoute) {
    return new DmworkUnsupportedError("unsupported", "this server lacks the route. It needs a newer server.", facts);
  }
  // The server never answers 413, so a `msg` with it is a gateway's.
  if (message === undefined || (status === 413 && !coded)) {
    const cause = whyTurnedAway(reply);
    if (status >= 500) {
      const failure = `the server or its proxy failed with HTTP ${status}${wordsOf(reply)}.`;
      return new DmworkApiError("server_error", cause ? `${failure} ${cause}` : failure, {
        ...facts,
        transient: true,
        outcomeUnknown: !operation.safeToRepeat,
      });
    }
    if (status !== 401) return foreignAnswer(operation, reply);
    if (cause) return new DmworkAuthError("auth_failed", `${describeForeign(reply)} ${cause}`, facts);
  }
  if (httpStatus === 401) {
    const refused = "the server refused the bot token. Check botToken and apiUrl.";
    return new DmworkAuthError("auth_failed", oddity ? `${refused} ${oddity}` : refused, facts);
  }
  const code =
    coded?.code.split(".").at(-1) ?? OLDER_CODES.get(message ?? "") ?? (status === 404 ? "not_found" : "refused");
  const field = coded?.details?.field === undefined ? "" : ` Field: ${quote(coded.details.field)}.`;
  const transient = httpStatus >= 500 && !operation.permanentCodes.includes(code);
  return new DmworkApiError(
    code,
    ADVICE.get(code) ?? `the server answered ${quote(code)}: ${quote(message, 200)}.${field}`,
    {
      ...facts,
      transient,
      // The server also reports a failure when its backend took the request and answered too late.
      outcomeUnknown: transient && !operation.safeToRepeat,
    },
  );
}
