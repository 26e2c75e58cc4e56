import { coerceSecretRef } from "openclaw/plugin-sdk/secret-input";
import { z } from "zod";
import { type EmbeddingsOptions, embeddingsShape } from "../../recall/options.ts";
import { field, section, type ValuesOf } from "./fields.ts";

/** The host replaces a SecretRef that it can read. One that is still there could not be. */
const apiKey = z
  .unknown()
  .refine(
    (value) => !coerceSecretRef(value),
    "refers to a secret that could not be read. Mend that, then run: openclaw secrets reload",
  )
  .pipe(embeddingsShape.apiKey.unwrap());

const FIELDS = {
  url: field(
    embeddingsShape.url,
    "An OpenAI-compatible embedding service, such as `http://127.0.0.1:11434/v1`. Chat text is sent to it.",
  ),
  model: field(embeddingsShape.model, "Its model. With another one, embedding starts over."),
  apiKey: field(apiKey, "Its key, or a SecretRef."),
  queryPrefix: field(
    embeddingsShape.queryPrefix.unwrap(),
    'What the model wants before a question, such as `"query: "`.',
  ),
  passagePrefix: field(embeddingsShape.passagePrefix.unwrap(), "What it wants before a message."),
};

/** It is read from one place only, or the top level's key would be sent to an account's other service. */
export const EMBEDDINGS_SECTION = section(FIELDS, { needs: ["url", "model"] });

export function embeddingsOf({ url, model, ...rest }: ValuesOf<typeof FIELDS>): EmbeddingsOptions | undefined {
  return url === undefined || model === undefined ? undefined : { url, model, ...rest };
}
