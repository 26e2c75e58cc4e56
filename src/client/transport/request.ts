import createClient, { type Client } from "openapi-fetch";
import type { paths } from "../../../generated/types.ts";
import { quote } from "../../util/text.ts";
import { describeError, DmworkError, DmworkInputError } from "../errors.ts";
import type { Operation } from "./operation.ts";

type UntypedRequest = (method: string, path: string, init: object) => Promise<unknown>;

// URL parsing resolves `..`, and the server decodes `%2F` before it routes, so escaping is not enough.
function serializePath(path: string, params: Record<string, unknown>): string {
  return path.replace(/\{(\w+)\}/g, (_placeholder, name: string) => {
    const value = params[name];
    const text = typeof value === "string" || typeof value === "number" ? String(value) : "";
    const segments = name === "path" ? text.split("/") : [text];
    if (segments.some((segment) => /^\.{0,2}$|[/\\]/.test(segment))) {
      throw new DmworkInputError("invalid_argument", `${name} cannot be ${quote(value)}: give a plain id.`);
    }
    return segments.map(encodeURIComponent).join("/");
  });
}

function serializeBody(body: unknown): string | FormData {
  if (body instanceof FormData) return body;
  const fields: Record<string, unknown> = typeof body === "object" ? { ...body } : {};
  if (Object.values(fields).some((value) => value instanceof Blob)) {
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) {
      if (value instanceof Blob || typeof value === "string") form.append(name, value);
    }
    return form;
  }
  const { source_message_id: id, ...rest } = fields;
  if (id === undefined) return JSON.stringify(body);
  // The one id that the server wants as a bare number, which `JSON.stringify` cannot write exactly.
  if (typeof id !== "string" || !/^[1-9]\d{0,18}$/.test(id)) {
    throw new DmworkInputError("invalid_argument", `source_message_id cannot be ${quote(id)}: give a message's id.`);
  }
  return JSON.stringify({ ...rest, source_message_id: 0 }).replace(/0\}$/, `${id}}`);
}

/** An openapi-fetch client that writes paths and bodies as this server reads them. */
export function createApiClient(apiUrl: string): Client<paths> {
  return createClient<paths>({ baseUrl: apiUrl, pathSerializer: serializePath, bodySerializer: serializeBody });
}

/** A request in a form that can be sent more than once. */
export interface Draft {
  url: string;
  headers: Headers;
  body: string | ArrayBuffer | null;
}

/** Stands in for `Request`. */
class WrittenRequest implements Draft {
  readonly url: string;
  readonly headers: Headers;
  readonly body: string | null;

  constructor(url: string, { headers, body }: { headers: Headers; body: string | undefined }) {
    this.url = url;
    this.headers = headers;
    this.body = body ?? null;
  }
}

const NO_CONTENT = { status: 204, headers: new Map<string, string>() };

/**
 * Lets openapi-fetch write the request, and takes it back instead of a second copy of the answer. It is taken before
 * it becomes a `Request`, whose body would have to be read back from a stream. A form goes through `Transport.stream`.
 */
export function buildRequest(client: Client<paths>, operation: Operation, input: object): Promise<Draft> {
  return new Promise((resolve, reject) => {
    const takeBack = async (request: Draft): Promise<typeof NO_CONTENT> => {
      resolve(request);
      return NO_CONTENT;
    };
    const init = { ...input, Request: WrittenRequest, fetch: takeBack };
    const refuse = (cause: unknown): void => {
      const message = `an argument cannot be sent (${quote(describeError(cause))}). Give plain text, numbers and lists.`;
      const facts = { operation: operation.id, cause };
      reject(cause instanceof DmworkError ? cause : new DmworkInputError("invalid_argument", message, facts));
    };
    (client.request as UntypedRequest)(operation.method, operation.path, init).catch(refuse);
  });
}
