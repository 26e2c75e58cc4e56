import { operationById } from "../../client/transport/operation.ts";
import type { HttpReply } from "../../client/transport/refusal.ts";
import { parseJson } from "../../util/json.ts";
import { clip, quote } from "../../util/text.ts";
import type { Values } from "../verify-states/values.ts";
import { isObject, type Json, parseExact, stringifyExact } from "./exact-json.ts";
import { generate } from "./generate.ts";
import type { Interaction, Matcher } from "./pact.ts";

export interface Difference {
  /** `status`, `header NAME`, or a place in the body such as `$.messages[0].message_seq`. */
  path: string;
  expected: string;
  actual: string;
}

/** A place in the body. In `rule`, the items of a list that share one example are all `[*]`. */
interface Place {
  path: string;
  rule: string;
  /** As in Pact, a type matcher reaches everything below it that has no matcher of its own. */
  byType: boolean;
}

// Any other string may be what a person wrote, or a secret, so a difference gives only its length.
const ID_FIELD = /[._](code|id|idstr|uid|no|kind)$/;
const ID = /^[\w.-]{1,80}$/;

function kindOf(value: Json | undefined): string {
  if (value === undefined) return "nothing";
  if (value === null) return "null";
  if (Array.isArray(value)) return "a list";
  if (isObject(value)) return "an object";
  return typeof value === "bigint" ? "a number" : `a ${typeof value}`;
}

function show(value: Json | undefined, path: string): string {
  if (typeof value === "string") {
    return ID_FIELD.test(path) && ID.test(value) ? quote(value) : `a string of length ${value.length}`;
  }
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return value === undefined || typeof value === "object" ? kindOf(value) : clip(String(value), 40);
}

function isInteger(value: Json | undefined): value is number | bigint {
  return typeof value === "bigint" || Number.isInteger(value);
}

function isSame(expected: Json, actual: Json | undefined): boolean {
  return isInteger(expected) && isInteger(actual) ? BigInt(expected) === BigInt(actual) : expected === actual;
}

class BodyComparison {
  readonly #response: Interaction["response"];
  readonly #values: Values;

  constructor(response: Interaction["response"], values: Values) {
    this.#response = response;
    this.#values = values;
  }

  compare(example: Json, actual: Json | undefined, outer: Place): Difference[] {
    const matcher = this.#response.matchingRules.body[outer.rule]?.matchers[0];
    const place = { ...outer, byType: matcher ? matcher.match === "type" : outer.byType };
    const { path, rule, byType } = place;
    const unless = (holds: boolean, expected: string): Difference[] =>
      holds ? [] : [{ path, expected, actual: show(actual, path) }];

    // Pact itself checks only the type here. A value that a state gave must come back exactly.
    const generator = this.#response.generators.body[rule];
    if (generator) {
      const value = generate(generator, this.#values);
      return unless(isSame(value, actual), show(value, path));
    }
    if (matcher?.match === "integer") return unless(isInteger(actual), "a whole number");
    if (matcher?.match === "regex") {
      // As in Pact, a pattern for something other than text is matched against its JSON.
      const text = typeof example === "string" || actual === undefined ? actual : stringifyExact(actual);
      return unless(typeof text === "string" && new RegExp(matcher.regex, "s").test(text), `/${matcher.regex}/`);
    }
    if (Array.isArray(example)) {
      return Array.isArray(actual) ? this.#compareLists(example, actual, place, matcher) : unless(false, "a list");
    }
    if (isObject(example)) {
      if (!isObject(actual)) return unless(false, "an object");
      return Object.entries(example).flatMap(([key, item]) =>
        this.compare(item, actual[key], { path: `${path}.${key}`, rule: `${rule}.${key}`, byType }),
      );
    }
    if (byType) return unless(kindOf(example) === kindOf(actual), kindOf(example));
    return unless(isSame(example, actual), typeof example === "string" ? quote(example) : String(example));
  }

  #compareLists(example: Json[], actual: Json[], { path, rule, byType }: Place, matcher?: Matcher): Difference[] {
    const exactly = { min: example.length, max: example.length };
    const { min = 0, max = Infinity } = matcher?.match === "type" ? matcher : exactly;
    if (actual.length < min || actual.length > max) {
      const expected = `a list of ${min}${min === max ? "" : max === Infinity ? " or more" : ` to ${max}`}`;
      return [{ path, expected, actual: show(actual, path) }];
    }
    const isUniform = matcher?.match === "type";
    return actual.flatMap((item, at) => {
      const place = { path: `${path}[${at}]`, rule: `${rule}[${isUniform ? "*" : at}]`, byType };
      return this.compare(example[isUniform ? 0 : at] ?? null, item, place);
    });
  }
}

function compareStatus({ status, matchingRules }: Interaction["response"], reply: HttpReply): Difference[] {
  if (matchingRules.status ? reply.status >= 400 : reply.status === status) return [];
  const body = parseExact(reply.text);
  const code = isObject(body) && isObject(body["error"]) ? body["error"]["code"] : undefined;
  const actual = code === undefined ? String(reply.status) : `${reply.status} with ${show(code, "$.error.code")}`;
  return [{ path: "status", expected: matchingRules.status ? "400 or above" : String(status), actual }];
}

function compareHeaders({ headers, matchingRules }: Interaction["response"], reply: HttpReply): Difference[] {
  return Object.entries(headers).flatMap(([name, [example = ""]]) => {
    const path = `header ${name.toLowerCase()}`;
    const isType = path === "header content-type";
    const value = reply.headers.get(name)?.replace(isType ? /\s*;.*/ : "", "");
    const matcher = matchingRules.header[name]?.matchers[0];
    const pattern = matcher?.match === "regex" ? new RegExp(matcher.regex) : undefined;
    if (value !== undefined && (pattern ? pattern.test(value) : value === example)) return [];
    const actual = isType && value !== undefined ? quote(value) : show(value, path);
    return [{ path, expected: pattern ? String(pattern) : quote(example), actual }];
  });
}

function compareBody(response: Interaction["response"], reply: HttpReply, values: Values): Difference[] {
  if (!response.body) return [];
  const { content, contentType, encoded } = response.body;
  const example = encoded === "json" && typeof content === "string" ? parseExact(content) : content;
  const actual = contentType === "application/json" ? parseExact(reply.text) : reply.text;
  if (actual === undefined) return [{ path: "$", expected: "JSON", actual: show(reply.text, "$") }];
  const root = { path: "$", rule: "$", byType: false };
  return new BodyComparison(response, values).compare(example ?? null, actual, root);
}

/** The client refuses an answer that breaks the spec, also in a field that the contract does not name. */
function compareWithSpec({ comments }: Interaction, reply: HttpReply): Difference[] {
  if (reply.status !== 200) return [];
  const issues = operationById(comments.operation).answer?.safeParse(parseJson(reply.text)).error?.issues ?? [];
  return issues.map(({ path, message }) => ({
    path: `$${path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key).replace(/\W/g, "_")}`)).join("")}`,
    expected: "what the spec describes",
    actual: quote(message),
  }));
}

/** How an answer differs from a contract. Fields that the contract does not name may be added freely. */
export function compare(interaction: Interaction, reply: HttpReply, values: Values): Difference[] {
  const { response } = interaction;
  const status = compareStatus(response, reply);
  if (status.length > 0) return status;
  const found = [...compareHeaders(response, reply), ...compareBody(response, reply, values)];
  return found.length > 0 ? found : compareWithSpec(interaction, reply);
}
