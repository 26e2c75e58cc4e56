import { z } from "zod";
import { apiUrlSchema } from "../../client/options.ts";
import { tidy, unquoted } from "../../util/text.ts";

/** An OpenAI-compatible embedding service. */
export interface EmbeddingsOptions {
  /** Its base address, such as `http://127.0.0.1:11434/v1`. */
  url: string;
  model: string;
  apiKey?: string | undefined;
  /** What the model wants before a question and before a message, such as `query: ` and `passage: ` for e5. */
  queryPrefix?: string | undefined;
  passagePrefix?: string | undefined;
}

/** Gives one vector for each text, in order. `kind` says whether the texts are questions or messages. */
export type Embed = (
  texts: string[],
  options: { kind: "query" | "passage"; signal: AbortSignal },
) => Promise<readonly ArrayLike<number>[]> | readonly ArrayLike<number>[];

const MODEL_ADVICE = 'must be the name of an embedding model, such as "bge-m3"';
const KEY_ADVICE = "must be the service's key, with no spaces inside";
export const AZURE_ADVICE =
  "https://<resource>.openai.azure.com/openai/v1, with no api-version, and the deployment's name as model";
const AZURE_HOST = /^[^/]*\/\/[^/]*\.azure\.(?:com|cn|us)(?:[:/]|$)/i;
const DEPLOYMENT = /\/openai\/deployments(?:\/|$)/i;

/** Whether an address looks like Azure's, and is not its OpenAI-compatible route. */
export function isOtherAzureRoute(url: string): boolean {
  return DEPLOYMENT.test(url) || (AZURE_HOST.test(url) && !/\/openai\/v1(?:\/|$)/.test(url));
}

/** Some proxies serve a deployment's route with no `api-version`. Azure itself never does. */
function needsApiVersion(text: string): boolean {
  const url = unquoted(text);
  return /[?&]api-version\b/i.test(url) || (AZURE_HOST.test(url) && DEPLOYMENT.test(url));
}

const serviceUrl: z.ZodType<string, string> = z
  .string("must be an http(s) address, such as http://127.0.0.1:11434/v1")
  .refine((text) => !needsApiVersion(text), `must be Azure's OpenAI-compatible address: ${AZURE_ADVICE}`)
  .pipe(apiUrlSchema);
const prefix = z.string("must be text").max(500, "must be at most 500 characters");

export const embeddingsShape = {
  url: serviceUrl,
  model: z.string(MODEL_ADVICE).overwrite(tidy).min(1, MODEL_ADVICE).max(200, MODEL_ADVICE),
  apiKey: z
    .string(KEY_ADVICE)
    .overwrite((key) => tidy(key).replace(/^["']?(?:Bearer\s+)?|["']$/gi, ""))
    .regex(/^[!-~]{1,4096}$/, KEY_ADVICE)
    .optional(),
  queryPrefix: prefix.optional(),
  passagePrefix: prefix.optional(),
};
