// Renders the spec as docs/api.md.
import { readOperations, referenceName, type Shape, type Spec, type SpecBody, type SpecOperation } from "./spec.ts";

const BANNER = "<!-- Generated from spec/dmwork-bot.yaml by `npm run generate`. Do not edit. -->";
const FROM_SOURCE = "*Read from source.*";
/** The answers that many operations have, which are listed once. */
const COMMON_ANSWERS = {
  NotForAvatars: 400,
  Unauthorized: 401,
  Unavailable: 403,
  NoRoute: 404,
  RateLimited: 429,
  Failed: 500,
};

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.trim().replaceAll("\n", " ").replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length === 0 ? "" : [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function blocks(...parts: (string | false | undefined)[]): string {
  return parts.flatMap((part) => (part ? [part.trim()] : [])).join("\n\n");
}

function link(name: string, anchor: string = name): string {
  return `[${name}](#${anchor.toLowerCase().replaceAll(" ", "-")})`;
}

function typeOf(shape: Shape): string {
  if (shape.$ref) return link(referenceName(shape.$ref), `schema ${referenceName(shape.$ref)}`);
  if (shape.anyOf) return shape.anyOf.map(typeOf).join(" or ");
  if (shape.allOf) return shape.allOf.map(typeOf).join(" and ");
  const values = "const" in shape ? [shape.const] : shape.enum;
  if (values) return values.map((value) => `\`${JSON.stringify(value)}\``).join(", ");
  const named = (type: string): string =>
    type === "array" && shape.items ? `list of ${typeOf(shape.items)}` : (shape.format ?? type);
  return [shape.type ?? "any"].flat().map(named).join(" or ");
}

function fieldRows({ properties = {}, required = [] }: Shape, prefix = ""): string[][] {
  return Object.entries(properties).flatMap(([name, field]) => [
    [
      `\`${prefix}${name}\`${required.includes(name) ? "" : "?"}`,
      typeOf(field),
      `${field.description ?? ""} ${field["x-from-source"] ? FROM_SOURCE : ""}`,
    ],
    ...fieldRows(field, `${prefix}${name}.`),
  ]);
}

function exampleJson(example: unknown): string {
  // A 64-bit id is shown as the server writes it: bare.
  const marked = JSON.stringify(example, (_key, value: unknown) =>
    typeof value === "bigint" ? `int64:${value}` : value,
  );
  return marked.replace(/"int64:(\d+)"/g, "$1");
}

function renderBody(label: string, { content = {}, description = "" }: SpecBody): string {
  const [mediaType, media] = Object.entries(content)[0] ?? [];
  if (!media) return `**${label}** ${description}`;
  const isJson = mediaType === "application/json";
  return blocks(
    `**${label}** ${typeOf(media.schema)}${isJson ? "" : `, as \`${mediaType}\``}. ${description}`,
    isJson && `\`\`\`json\n${exampleJson(media.example)}\n\`\`\``,
  );
}

function renderOperation(operation: SpecOperation): string {
  const permanent = operation["x-permanent-codes"].map((code) => `\`${code}\``);
  const marks = [
    operation["x-safe-to-repeat"] ? "Safe to repeat." : "Not safe to repeat.",
    permanent.length > 0 && `No retry cures ${permanent.join(" or ")}.`,
    operation["x-current-only"] && "Current generation only.",
    operation["x-later-only"] && "Later servers only.",
    operation["x-rate-limit"] === "bot" && "Limited per bot.",
    operation["x-from-source"] && FROM_SOURCE,
  ];
  const answers = Object.entries(operation.responses).filter(
    ([, { $ref = "" }]) => !(referenceName($ref) in COMMON_ANSWERS),
  );
  const parameters = operation.parameters.map(({ name, required, schema, description = "", ...parameter }) => [
    `\`${name}\`${required ? "" : "?"}`,
    parameter.in,
    typeOf(schema),
    `${description} ${parameter["x-from-source"] ? FROM_SOURCE : ""}`,
  ]);
  return blocks(
    `### ${operation.operationId}`,
    `\`${operation.method.toUpperCase()} ${operation.path}\`: ${operation.summary}.`,
    operation.description,
    marks.filter(Boolean).join(" "),
    table(["Parameter", "In", "Type", "Meaning"], parameters),
    operation.requestBody && renderBody("Request", operation.requestBody),
    ...answers.filter(([status]) => status < "400").map(([status, answer]) => renderBody(status, answer)),
    table(
      ["Error", "When"],
      answers.filter(([status]) => status >= "400").map(([status, { description = "" }]) => [status, description]),
    ),
  );
}

function renderSchema(name: string, shape: Shape): string {
  return blocks(
    `### Schema ${name}`,
    `${shape.description ?? ""} ${shape["x-from-source"] ? FROM_SOURCE : ""}`,
    shape.properties ? table(["Field", "Type", "Meaning"], fieldRows(shape)) : `Type: ${typeOf(shape)}.`,
  );
}

export function renderReference(spec: Spec): string {
  const operations = readOperations(spec);
  const areas = spec.tags.map((tag) => ({
    ...tag,
    operations: operations.filter(({ tags }) => tags.includes(tag.name)),
  }));
  const { responses, schemas } = spec.components;
  const page = blocks(
    BANNER,
    `# ${spec.info.title}`,
    spec.info.description,
    "Send the token as `Authorization: Bearer <token>`. A name with `?` is optional. [The client guide](client.md) shows the methods that call these routes.",
    table(
      ["Area", "Operations"],
      areas.map((area) => [link(area.name), area.operations.map(({ operationId }) => link(operationId)).join(", ")]),
    ),
    "## Common errors",
    `Every error is a ${typeOf({ $ref: "Refusal" })}. An operation lists its own errors; these are shared.`,
    table(
      ["Error", "When"],
      Object.entries(COMMON_ANSWERS).map(([name, status]) => [String(status), responses[name]?.description ?? ""]),
    ),
    ...areas.map((area) => blocks(`## ${area.name}`, area.description, ...area.operations.map(renderOperation))),
    "## Schemas",
    ...Object.entries(schemas).map(([name, shape]) => renderSchema(name, shape)),
  );
  return `${page}\n`;
}
