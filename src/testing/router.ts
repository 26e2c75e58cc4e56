import { unescape } from "node:querystring";
import { OPERATIONS } from "../../generated/operations.ts";
import { type Operation, operationById, type OperationId } from "../client/transport/operation.ts";
import { Faults } from "./faults.ts";
import { fieldsOf } from "./fields.ts";
import { Journal } from "./journal.ts";
import type { RecordedRequest } from "./records.ts";
import { JSON_TYPE, Refusal, refuse } from "./refusals.ts";
import { refuseAvatars } from "./routes/access.ts";
import { ROUTES } from "./routes/index.ts";
import { type Call, toJson } from "./routes/route.ts";
import type { State } from "./state.ts";

interface Pattern extends Operation {
  id: OperationId;
  pattern: RegExp;
}

// A parameter called `path` runs to the end of the URL.
const PATTERNS: readonly Pattern[] = (Object.keys(OPERATIONS) as OperationId[]).map((id) => {
  const operation = operationById(id);
  const source = operation.path.replace("{path}", "(?<path>.+)").replace(/\{(\w+)\}/g, "(?<$1>[^/]+)");
  return { ...operation, id, pattern: new RegExp(`^${source}$`) };
});

function notFound(): Response {
  return new Response("404 page not found", { status: 404, headers: { "content-type": "text/plain" } });
}

/** Plain `JSON.parse`, so that a numeric id stays a number and big numbers are rounded, as on the server. */
function readJson(bytes: Buffer): unknown {
  if (bytes.length === 0) return undefined;
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

function decodeParams(groups: Record<string, string> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(groups).map(([name, value]) => [name, unescape(value)]));
}

/** Takes each request through the record, the faults, the rate limit and the token check to its route. */
export class Router {
  readonly requests = new Journal<RecordedRequest>();
  readonly faults = new Faults();
  readonly #state: State;

  constructor(state: State) {
    this.#state = state;
  }

  async handle(incoming: Request, signal: AbortSignal): Promise<Response> {
    const { world, storage } = this.#state;
    const url = new URL(incoming.url);
    const { pathname: path, searchParams } = url;
    const isForStorage = url.origin === storage.origin;
    const isPut = incoming.method === "PUT";
    const operation = isForStorage ? undefined : this.#match(incoming.method, path);
    const headers = Object.fromEntries(incoming.headers);
    const bytes = Buffer.from(await incoming.arrayBuffer());
    const json = isForStorage || headers["content-type"]?.startsWith("multipart/") ? undefined : readJson(bytes);
    const request: RecordedRequest = {
      operation: isForStorage ? (isPut ? "putObject" : "getObject") : operation?.id,
      bot: world.findBotByToken(/^Bearer (.+)/.exec(headers["authorization"] ?? "")?.[1] ?? "")?.uid,
      method: incoming.method,
      path,
      params: decodeParams(operation?.pattern.exec(path)?.groups),
      query: Object.fromEntries(searchParams),
      headers,
      body: fieldsOf(json) ?? {},
      at: Date.now(),
      status: undefined,
    };
    this.requests.add(request);

    const english = /^en\b/i.test(headers["accept-language"] ?? "");
    const render = (refusal: Refusal): Response => refusal.toResponse(world.generation, english);
    const response = await this.faults.apply({ request, signal, render }, async () => {
      if (isForStorage) return isPut ? storage.put(url, headers, bytes) : storage.get(url);
      const common = { "content-language": english ? "en-US" : "zh-CN" };
      const answer = await this.#answer(operation, request, { bytes, json, signal }, common).catch((error: unknown) => {
        if (error instanceof Refusal) return render(error);
        throw error;
      });
      for (const [name, value] of Object.entries(common)) {
        if (!answer.headers.has(name)) answer.headers.set(name, value);
      }
      return answer;
    });
    request.status = response.status;
    return response;
  }

  #match(method: string, path: string): Pattern | undefined {
    const { generation, isLater } = this.#state.world;
    const exists = (it: Pattern): boolean => (it.laterOnly ? isLater : generation !== "older" || !it.currentOnly);
    return PATTERNS.find((it) => it.method === method && it.pattern.test(path) && exists(it));
  }

  /** Adds the rate limit's headers to `common`, since a refusal carries them too. */
  async #answer(
    operation: Pattern | undefined,
    { method, path, params, query, headers, bot: uid }: RecordedRequest,
    body: Pick<Call, "bytes" | "json" | "signal">,
    common: Record<string, string>,
  ): Promise<Response> {
    const { world, limiter } = this.#state;
    if (path.endsWith("/") && this.#match(method, path.slice(0, -1))) {
      return new Response(null, { status: method === "GET" ? 301 : 307, headers: { location: path.slice(0, -1) } });
    }
    Object.assign(common, limiter.take("address"));
    if (!operation) return notFound();
    if (uid === undefined && operation.id === "resolveSecret") refuse("usersecret.unauthorized", 401);
    if (uid === undefined) refuse("auth_failed", operation.id === "register" ? 400 : 401);
    const bot = world.bot(uid);
    refuseAvatars(bot, operation.id);
    if (world.isLater && operation.id !== "register" && operation.id !== "heartbeat")
      Object.assign(common, limiter.take("botOverall", uid));
    if (operation.rateLimit === "bot") Object.assign(common, limiter.take("bot", uid));
    const answer = await ROUTES[operation.id]({ ...this.#state, ...body, bot, params, query, headers });
    return answer instanceof Response ? answer : new Response(toJson(answer), { headers: JSON_TYPE });
  }
}
