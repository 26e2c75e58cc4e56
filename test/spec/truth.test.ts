import { describe, expect, test } from "vitest";
import { OPERATIONS } from "../../generated/operations.ts";
import { zCodedRefusal } from "../../generated/schemas.ts";
import { readOperations, readSpec, referenceName } from "../../scripts/spec.ts";
import { fits } from "../../src/client/transport/answer.ts";
import { parseJson } from "../../src/util/json.ts";
import { recordings } from "./recordings.ts";

const spec = readSpec();
const operations = readOperations(spec);
const routePattern = (path) => new RegExp(`^${path.replace("{path}", ".+").replace(/\{\w+\}/g, "[^/]+")}$`);
const exchanges = recordings.map((recording) => ({
  ...recording,
  operation: operations.find(
    ({ method, path, "x-later-only": isLater }) => !isLater && method.toUpperCase() === recording.request.method && routePattern(path).test(recording.request.path),
  ),
}));
const described = exchanges.filter(({ operation }) => operation);
const withJson = described.filter(({ response }) => response.status !== 302);

// The recordings are of the current generation, so an error may not fall back on the older one's looser shape.
const checkerOf = ({ operation, response }) => (response.status === 200 ? OPERATIONS[operation.operationId].answer : zCodedRefusal);
const declaredAnswer = ({ operation, response }) => operation.responses[response.status];

const kindOf = (value) => {
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "number";
  return value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
};
const ONE_OF_EACH_KIND = ["text", 7, 1.5, true, [], {}, null];

/** The plain shapes behind references and unions. */
function expand(shape) {
  if (shape.$ref) return expand(spec.components.schemas[referenceName(shape.$ref)]);
  return (shape.anyOf ?? shape.allOf)?.flatMap(expand) ?? [shape];
}

/** Each field and list item of a value, with the shapes that the spec gives it. Free-form objects are not entered. */
function* fieldsOf(value, shapes, path = "") {
  if (typeof value !== "object" || value === null) return;
  if (shapes.some((shape) => shape.additionalProperties === true)) return;
  for (const key of Object.keys(value)) {
    const own = shapes
      .flatMap((shape) => (Array.isArray(value) ? shape.items : (shape.properties?.[key] ?? shape.additionalProperties)) ?? [])
      .flatMap(expand);
    yield { parent: value, key, shapes: own, path: `${path}/${key}` };
    yield* fieldsOf(value[key], own, `${path}/${key}`);
  }
}

const fieldsOfAnswer = (exchange, body) => [...fieldsOf(body, expand(declaredAnswer(exchange).content["application/json"].schema))];

test("the only recordings without an operation are of routes that a bot does not have", () => {
  const others = exchanges.filter(({ operation }) => !operation);
  expect(others.map(({ name, response }) => `${name} (${response.status})`)).toEqual([
    "errors: unknown route (404)",
    "errors: wrong method (404)",
    "errors: users/batch is absent (404)",
    "errors: stream/start is absent (404)",
    "errors: trailing slash (301)",
    "extras: token route refuses a bot token (401)",
    "extras: mint refuses a bot token (401)",
    "search: _search_file_types is absent (404)",
  ]);
});

test.each(described)("declares the status and the query of $name", (exchange) => {
  const { operation, request, response } = exchange;
  expect(Object.keys(operation.responses)).toContain(String(response.status));
  expect(operation.parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(request.query ?? {})));
  for (const [name, header] of Object.entries(declaredAnswer(exchange).headers ?? {})) {
    if (header.required) expect(response.headers).toHaveProperty(name.toLowerCase());
  }
});

describe.each(withJson)("$name", (exchange) => {
  const checker = checkerOf(exchange);
  // The client asks the compiled schema first, and the plain one for the reason.
  const accepts = (body) => fits(checker, body) || checker.safeParse(body).success;

  test("is accepted, and has no field or code that the spec leaves out", () => {
    const body = parseJson(exchange.response.body);
    expect([checker.safeParse(body).error, fits(checker, body)]).toEqual([undefined, true]);
    const undescribed = fieldsOfAnswer(exchange, body).filter(({ shapes }) => shapes.length === 0);
    expect(undescribed.map(({ path }) => path)).toEqual([]);
    if (body?.error) expect(declaredAnswer(exchange).description).toContain(`${body.error.code.split(".").at(-1)}\``);
  });

  test("is refused with any one field of the wrong type", () => {
    const body = parseJson(exchange.response.body);
    const accepted = [];
    for (const { parent, key, shapes, path } of fieldsOfAnswer(exchange, body)) {
      const original = parent[key];
      const declared = shapes.flatMap((shape) => shape.type);
      // Only a null leaves the field's kind open. Otherwise the recording decides, however loose the spec is.
      const right = original === null ? declared : [kindOf(original), ...declared.filter((type) => type === "null")];
      for (const wrong of ONE_OF_EACH_KIND.filter((value) => !right.includes(kindOf(value)))) {
        parent[key] = wrong;
        if (accepts(body)) accepted.push(`${path} = ${JSON.stringify(wrong)}`);
      }
      parent[key] = original;
    }
    for (const wrong of ["text", 7, true, {}]) if (accepts(wrong)) accepted.push(JSON.stringify(wrong));
    expect(accepted).toEqual([]);
  });
});

test("an operation without a recorded success is marked as read from source, or its answer is", () => {
  const unmarked = operations.filter((operation) => {
    if (described.some((exchange) => exchange.operation === operation && exchange.response.status < 400)) return false;
    const shapes = expand(operation.responses[200].content["application/json"].schema);
    return !operation["x-from-source"] && !shapes.every((shape) => shape["x-from-source"]);
  });
  expect(unmarked.map(({ operationId }) => operationId)).toEqual([]);
});
