import assert from "node:assert/strict";
import { PactV4 } from "@pact-foundation/pact";
import { CONSUMER, EXAMPLE_TOKEN, PROVIDERS } from "../../../src/cli/verify/pact.ts";
import { DmworkClient } from "../../../src/client/client.ts";
import { operationById } from "../../../src/client/transport/operation.ts";
import { type Contract, type FormFile, type Matcher, matching, NONE, sentText } from "./contract.ts";

const PATH_VALUES: Record<string, string> = { group_no: "${groupNo}", short_id: "${shortId}", webhook_id: "${webhookId}", message_id: "${messageId}", peer_uid: "${peerUid}", uid: "${peerUid}" };

// Pact's types know fewer matchers than its core does.
type Template = Record<string, string>;

function pathOf({ operation, request }: Contract): string | Matcher {
  const fill = (_placeholder: string, name: string): string => request?.path?.[name] ?? PATH_VALUES[name] ?? "";
  const path = operationById(operation).path.replace(/\{(\w+)\}/g, fill);
  return path.includes("${") ? sentText(path) : path;
}

const BOUNDARY = "dmwork-bot-contract";
const FORM_TYPE = `multipart/form-data; boundary=${BOUNDARY}`;

// Pact's own `multipartBody` guesses the file's type from the machine's MIME database, which differs between machines.
function formOf({ field, name, type, data }: FormFile): Buffer {
  const head = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${field}"; filename="${name}"\r\nContent-Type: ${type}\r\n\r\n`;
  return Buffer.concat([Buffer.from(head), data, Buffer.from(`\r\n--${BOUNDARY}--\r\n`)]);
}

async function checkOutcome({ call, outcome }: Contract, client: DmworkClient): Promise<void> {
  if ("throws" in outcome) return assert.rejects(call(client), outcome.throws);
  const result = await call(client);
  // An empty list is part of any list.
  if (Array.isArray(outcome.gives) && outcome.gives.length === 0) return assert.deepEqual(result, []);
  return assert.partialDeepStrictEqual(result, outcome.gives);
}

/** Runs one contract's call against Pact's mock server, which adds the interaction to the file in `dir`. */
export async function record(contract: Contract, dir: string): Promise<void> {
  const { operation, description, older = false, later = false, request = {}, response } = contract;
  const { query = {}, headers, body, file, token = EXAMPLE_TOKEN } = request;
  const { method, currentOnly } = operationById(operation);
  const isCoded = !older && !later && !currentOnly && "throws" in contract.outcome;
  const provider = PROVIDERS[older ? "older" : later ? "later" : "current"];
  const interaction = new PactV4({ consumer: CONSUMER, provider, dir, logLevel: "error" }).addInteraction();
  for (const state of new Set([...(isCoded ? ["the current generation"] : []), ...(contract.given ?? [])])) interaction.given(state);

  try {
    await interaction
      .uponReceiving(description)
      .comment({ key: "operation", value: operation })
      .withRequest(method, pathOf(contract) as string, (builder) => {
        builder.query(query as Template).headers({ Authorization: `Bearer ${token}`, ...headers } as Template);
        if (body !== undefined) builder.jsonBody(body);
        if (file) builder.headers({ "Content-Type": matching(/^multipart\/form-data; ?boundary=.+$/, FORM_TYPE) } as unknown as Template).body(FORM_TYPE, formOf(file));
      })
      .willRespondWith(response.status ?? 200, (builder) => {
        builder.headers((response.headers ?? {}) as Template);
        if (response.body !== undefined) builder.jsonBody(response.body === NONE ? null : response.body);
        if (response.text !== undefined) builder.body("text/plain", Buffer.from(response.text));
      })
      .executeTest(({ url }) => checkOutcome(contract, new DmworkClient({ apiUrl: url, botToken: token, retries: 0 })));
  } catch (cause) {
    throw new Error(`The client does not keep the contract "${description}" of ${operation}.`, { cause });
  }
}
