import { expect, test } from "vitest";
import { OPERATIONS } from "../../generated/operations.ts";
import { renderReference } from "../../scripts/reference.ts";
import { readOperations, readSpec } from "../../scripts/spec.ts";
import { parseJson } from "../../src/util/json.ts";

const spec = readSpec();
const operations = readOperations(spec);

function* shapesIn(shape, name) {
  yield { name, shape };
  for (const [key, field] of Object.entries(shape.properties ?? {})) yield* shapesIn(field, `${name}.${key}`);
  for (const part of [shape.items, shape.anyOf, shape.allOf].flat()) if (part) yield* shapesIn(part, name);
}
const shapes = Object.entries(spec.components.schemas).flatMap(([name, shape]) => [...shapesIn(shape, name)]);
const withIdsAsText = (example) =>
  JSON.parse(JSON.stringify(example, (_key, value) => (typeof value === "bigint" ? String(value) : value)));

test.each(operations)("$operationId has a success, its errors and examples that fit", (operation) => {
  const { operationId, responses, requestBody } = operation;
  expect(Object.keys(responses)).toEqual(expect.arrayContaining([expect.stringMatching(/^(200|302)$/), "401", "429"]));
  for (const media of Object.values(requestBody?.content ?? {})) expect(media.example).toBeDefined();
  if (responses[302]) {
    expect(responses[302].headers.Location.example).toMatch(/^http/);
  } else {
    const { example } = responses[200].content["application/json"];
    expect(OPERATIONS[operationId].answer.safeParse(withIdsAsText(example)).error).toBeUndefined();
  }
  const errors = Object.values(responses).map(({ description }) => description);
  for (const code of operation["x-permanent-codes"]) expect(errors.join(" ")).toContain(`\`${code}\``);
});

test("the only objects without fields are those whose keys the server leaves open", () => {
  const bare = shapes.filter(({ shape }) => [shape.type].flat().includes("object") && !shape.properties);
  expect(bare.map(({ name }) => name)).toEqual(["CardPress.inputs", "CardPress.data", "ShownMessage.payload",
    "ShownMessage.message_extra.content_edit", "EventMessage.payload", "WebhookAccess.urls"]);
});

test.each(shapes.filter(({ shape }) => shape.format === "int64"))("the client keeps every digit of $name", ({ name }) => {
  const key = name.split(".").at(-1);
  expect(parseJson(`{"${key}":9223372036854775807}`)).toEqual({ [key]: "9223372036854775807" });
});

test("the reference's links all lead to a heading", () => {
  const page = renderReference(spec);
  const anchors = [...page.matchAll(/^#+ (.+)$/gm)].map(([, heading]) => heading.toLowerCase().replaceAll(" ", "-"));
  const links = [...page.matchAll(/\]\(#([^)]+)\)/g)].map(([, anchor]) => anchor);
  expect(links).toEqual(expect.arrayContaining(operations.map(({ operationId }) => operationId.toLowerCase())));
  expect(links.filter((anchor) => anchors.filter((other) => other === anchor).length !== 1)).toEqual([]);
});
