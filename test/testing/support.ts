import { onTestFinished } from "vitest";
import { operationById } from "../../src/client/transport/operation.ts";
import { DmworkClient } from "../../src/index.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { parseJson } from "../../src/util/json.ts";

/** The sample data on a port, a client that does not retry, and `call` for raw answers, each checked against the spec. */
export async function start(options) {
  const fake = await FakeDmwork.sample(options).listen();
  onTestFinished(() => fake.close());
  const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, retries: 0 });
  async function call(id, { params = {}, query, body, token = fake.botToken } = {}) {
    const { method, path, answer } = operationById(id);
    const url = `${fake.apiUrl}${path.replace(/\{(\w+)\}/g, (_, name) => params[name])}?${new URLSearchParams(query)}`;
    const response = await fetch(url, {
      method,
      redirect: "manual",
      headers: { authorization: `Bearer ${token}` },
      body: body instanceof FormData ? body : JSON.stringify(body),
    });
    const json = parseJson(await response.text());
    if (response.ok) answer.parse(json);
    return { status: response.status, headers: response.headers, json, code: json?.error?.code.split(".").at(-1) };
  }
  return { fake, client, call };
}
