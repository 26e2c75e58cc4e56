import { DmworkClient } from "../../client/client.ts";
import { type Operation, operationById, type OperationId } from "../../client/transport/operation.ts";
import type { HttpReply } from "../../client/transport/refusal.ts";
import type { ReadyRequest } from "./generate.ts";

type UntypedRequest = (method: string, path: string, init: object) => Promise<{ response: Response }>;

/** Enough to wait out a rate limit that other bots share. */
const PATIENCE = { retries: 3, maxRetryAfterMs: 30_000 };

/** Whether an operation leaves the server as it was. A heartbeat marks the bot alive, and a secret's use is recorded. */
export function onlyReads(id: OperationId): boolean {
  return (
    operationById(id).method === "GET" ||
    ["syncMessages", "listEvents", "getUsers"].includes(id) ||
    id.startsWith("search")
  );
}

/** One bot's client, which can also send a contract's request under the same pacing. One request at a time. */
export class Connection {
  readonly client: DmworkClient;
  // The client puts quotes around 64-bit ids, and a contract is about the answer as it was sent.
  #lastBody: Uint8Array[] = [];

  constructor(apiUrl: string, botToken: string, options: { retries?: number } = {}) {
    const fetch: typeof globalThis.fetch = (input, init) => this.#fetch(input, init);
    this.client = new DmworkClient({ apiUrl, botToken, fetch, ...PATIENCE, ...options });
  }

  async send({ method, path: route }: Operation, request?: ReadyRequest): Promise<HttpReply> {
    const { response } = await (this.client.raw.request as UntypedRequest)(method, route, {
      params: { path: {} },
      pathSerializer: () => this.client.apiUrl + (request?.path ?? route),
      querySerializer: () => request?.query ?? "",
      headers: request?.headers,
      body: request?.body,
      bodySerializer: (body: unknown) => body,
      parseAs: "text",
    });
    const text = new TextDecoder().decode(Buffer.concat(this.#lastBody));
    return { status: response.status, headers: response.headers, text };
  }

  async #fetch(...request: Parameters<typeof fetch>): Promise<Response> {
    const response = await fetch(...request);
    const chunks: Uint8Array[] = (this.#lastBody = []);
    const tap = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller): void {
        chunks.push(chunk);
        controller.enqueue(chunk);
      },
    });
    return response.body ? new Response(response.body.pipeThrough(tap), response) : response;
  }
}
