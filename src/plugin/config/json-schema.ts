import { z } from "zod";
import type { Fields } from "./fields.ts";
import { EMBEDDINGS_KEY } from "./secrets.ts";
import { ACCOUNT_FIELDS } from "./settings.ts";

type JsonSchema = Record<string, unknown>;

// The host refuses to start on a value that breaks this schema, and one account's typo must not stop the others. So
// each key shows its proper shape and also accepts anything; the plugin reports bad values itself.
function lenient(shape: JsonSchema, description?: string): JsonSchema {
  return { ...(description !== undefined && { description }), anyOf: [shape, {}] };
}

function propertiesOf(fields: Fields): Record<string, JsonSchema> {
  const entries = Object.entries(fields).map(([key, setting]): [string, JsonSchema] => {
    if (setting.kind === "field") {
      const { $schema: _dialect, ...shape } = z.toJSONSchema(setting.schema, { io: "input", unrepresentable: "any" });
      return [key, lenient(shape, setting.description)];
    }
    const object = { type: "object", properties: propertiesOf(setting.fields) };
    if (setting.kind === "section") return [key, lenient(object)];
    return [key, lenient({ type: "object", additionalProperties: object }, setting.description)];
  });
  return Object.fromEntries(entries);
}

/** The schema of `channels.dmwork`, for the manifest and for the running plugin. */
export function channelConfigSchema(): {
  schema: JsonSchema;
  uiHints: Record<string, { label: string; sensitive: boolean }>;
} {
  const properties = propertiesOf(ACCOUNT_FIELDS);
  const token = { label: "Bot token", sensitive: true };
  const key = { label: "Embedding service key", sensitive: true };
  return {
    schema: {
      type: "object",
      additionalProperties: true,
      properties: {
        ...properties,
        defaultAccount: lenient({ type: "string" }, "The account that commands use when none is named."),
        accounts: lenient(
          { type: "object", additionalProperties: { type: "object", properties } },
          "Several bots, by account id. A key here wins over the same key above.",
        ),
      },
    },
    uiHints: {
      botToken: token,
      "accounts.*.botToken": token,
      [EMBEDDINGS_KEY]: key,
      [`accounts.*.${EMBEDDINGS_KEY}`]: key,
    },
  };
}
