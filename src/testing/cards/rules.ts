// The server's rules for a card, written apart from the client's check, so that a test can hold one against the other.
import { z } from "zod";
import { parseMarkdown } from "./markdown.ts";

export const PROFILE = {
  actions: ["Action.OpenUrl", "Action.ToggleVisibility", "Action.CopyToClipboard"],
  card_version: "1.5",
  elements: "TextBlock RichTextBlock Image ImageSet Container ColumnSet FactSet Table ActionSet".split(" "),
  inputs: ["Text", "Toggle", "ChoiceSet", "Number", "Date", "Time"].map((kind) => `Input.${kind}`),
  limits: {
    max_copy_text_bytes: 4096,
    max_depth: 16,
    max_input_text_bytes: 4096,
    max_inputs_bytes: 16_384,
    max_nodes: 200,
    max_payload_bytes: 524_288,
  },
  profiles: ["octo/v1", "octo/v2"],
};

type Fields = Record<string, unknown>;

/** One thing that counts towards a card's limit. `role` is its type, or what its place makes it. */
export interface CardNode {
  role: string;
  fields: Fields;
  depth: number;
}

function isWebAddress(text: string): boolean {
  const address = text.trim();
  const path = address.replace(/[?#].*/s, "");
  const hasHost = /^https?:\/\/(?:[^/@]*@)?(?:\[[\da-f:]+\]|[^/:@ \\^`{|}]+)(?::\d*)?(?:\/|$)/i.test(path);
  return hasHost && !/%(?![\da-f]{2})/i.test(path) && !/[^ -~\u0080-\uffff]/.test(address.replace(/#.*/s, ""));
}

const object = z.looseObject({});
const list = z.array(z.unknown()).optional();
const address = z.string().refine(isWebAddress);
const name = z.string().regex(/\S/);
const markdown = z.string().refine((text) => parseMarkdown(text).addresses.every(isWebAddress));
/** The server looks at some fields only when they are text. */
const ifText = (schema: z.ZodType): z.ZodType =>
  z
    .unknown()
    .refine((value) => typeof value !== "string" || value === "" || schema.safeParse(value).success)
    .optional();

const decorated = z.object({
  iconUrl: ifText(address),
  backgroundImage: z.preprocess((value) => object.safeParse(value).data?.["url"] ?? value, ifText(address)).optional(),
});
const element = decorated.extend({ isVisible: z.boolean().optional() });
const input = element.extend({ id: name, label: ifText(markdown), errorMessage: ifText(markdown) });
const toggled = z.union([
  name,
  z.object({ elementId: name, isVisible: z.boolean().optional() }).transform((it) => it.elementId),
]);
const toggle = decorated.extend({ targetElements: z.array(toggled).min(1) });

/** A part has its own type or none, and none of the lists that belong to other kinds. */
function part(type: string | undefined, ownList?: string): z.ZodType {
  const foreign = "items columns rows cells inlines actions facts images".split(" ").filter((it) => it !== ownList);
  return object.refine(
    (fields) => !foreign.some((it) => it in fields) && (!type || !("type" in fields) || fields["type"] === type),
  );
}

/** For each role: what its fields must satisfy, and the list that it holds with the role of the entries. */
const ROLES = new Map<string, { checks: z.ZodType[]; holds?: [list: string, role: string] }>([
  ["TextBlock", { checks: [element, z.object({ text: markdown.optional() })] }],
  ["Image", { checks: [element, z.object({ url: address })] }],
  ["Container", { checks: [element], holds: ["items", "element"] }],
  ["ActionSet", { checks: [element], holds: ["actions", "action"] }],
  ["ColumnSet", { checks: [element], holds: ["columns", "column"] }],
  ["column", { checks: [element, part("Column", "items")], holds: ["items", "element"] }],
  ["Table", { checks: [element], holds: ["rows", "row"] }],
  ["row", { checks: [element, part("TableRow", "cells")], holds: ["cells", "cell"] }],
  ["cell", { checks: [element, part("TableCell", "items")], holds: ["items", "element"] }],
  ["ImageSet", { checks: [element], holds: ["images", "picture"] }],
  ["picture", { checks: [element, part("Image"), z.object({ url: address })] }],
  ["FactSet", { checks: [element], holds: ["facts", "fact"] }],
  ["fact", { checks: [part(undefined), z.object({ title: markdown.optional(), value: markdown.optional() })] }],
  ["RichTextBlock", { checks: [element], holds: ["inlines", "run"] }],
  ["run", { checks: [part("TextRun")] }],
  ...PROFILE.inputs.map((type): [string, { checks: z.ZodType[] }] => [
    type,
    { checks: type === "Input.ChoiceSet" ? [input, z.object({ choices: list })] : [input] },
  ]),
  ["Action.OpenUrl", { checks: [decorated.extend({ url: address })] }],
  ["Action.ToggleVisibility", { checks: [toggle] }],
  ["Action.Submit", { checks: [decorated.extend({ id: z.string().min(1), data: object.optional() })] }],
  [
    "Action.CopyToClipboard",
    {
      checks: [
        decorated.extend({
          text: z
            .string()
            .refine((text) => text !== "" && Buffer.byteLength(text) <= PROFILE.limits.max_copy_text_bytes),
          title: z.string().optional(),
        }),
      ],
    },
  ],
]);

const envelope = z.object({
  card_version: z.literal(PROFILE.card_version),
  profile: z.enum(PROFILE.profiles),
  card: object.refine((card) => Object.keys(card).length > 0),
});
const root = decorated.extend({
  type: z.literal("AdaptiveCard").optional(),
  version: z.literal(PROFILE.card_version).optional(),
});

/** A node with no rule, which so fails the card. */
const MISFIT: CardNode = { role: "misfit", fields: {}, depth: 0 };

function* nodesIn(entries: unknown, slot: string, depth: number): Generator<CardNode, void> {
  for (const entry of list.catch([null]).parse(entries) ?? []) {
    if (slot === "run" && typeof entry === "string") continue;
    const fields = object.safeParse(entry).data;
    const types = { element: [...PROFILE.elements, ...PROFILE.inputs], action: [...PROFILE.actions, "Action.Submit"] };
    const role = slot === "element" || slot === "action" ? types[slot].find((it) => it === fields?.["type"]) : slot;
    if (!fields || role === undefined || (slot !== "action" && depth > PROFILE.limits.max_depth)) return yield MISFIT;
    yield { role, fields, depth };
    const [held = "", heldSlot] = ROLES.get(role)?.holds ?? [];
    if (heldSlot) yield* nodesIn(fields[held], heldSlot, depth + 1);
    if (slot !== "action" && slot !== "fact") yield* actionAt(fields, "selectAction");
    if (role.startsWith("Input.")) yield* actionAt(fields, "inlineAction");
  }
}

function actionAt(fields: Fields, key: string): Iterable<CardNode> {
  return key in fields ? nodesIn([fields[key]], "action", 1) : [];
}

/** A card's nodes in reading order. */
export function nodesOf(payload: Fields): CardNode[] {
  const card = object.catch({}).parse(payload["card"]);
  return [
    ...nodesIn(card["body"], "element", 1),
    ...nodesIn(card["actions"], "action", 1),
    ...actionAt(card, "selectAction"),
  ];
}

export function isValidCard(payload: Fields): boolean {
  if (!envelope.safeParse(payload).success || !root.safeParse(payload["card"]).success) return false;
  const nodes = nodesOf(payload);
  const fits = ({ role, fields }: CardNode): boolean =>
    ROLES.get(role)?.checks.every((check) => check.safeParse(fields).success) ?? false;
  if (nodes.length > PROFILE.limits.max_nodes || !nodes.every(fits)) return false;

  const withRole = (pattern: RegExp): Fields[] => nodes.filter(({ role }) => pattern.test(role)).map((it) => it.fields);
  const elementIds = withRole(/^(?!Action\.|fact$|run$)/).flatMap(({ id }) => name.safeParse(id).data ?? []);
  const ids = [...elementIds, ...withRole(/^Action\.Submit$/).map(({ id }) => id)];
  const targets = withRole(/ToggleVisibility/).flatMap((fields) => toggle.parse(fields).targetElements);
  return (
    new Set(ids).size === ids.length &&
    targets.every((id) => elementIds.includes(id)) &&
    (payload["profile"] === "octo/v2" || withRole(/^Input\.|^Action\.Submit$/).length === 0)
  );
}

const runs = z.array(z.union([z.string(), z.object({ text: z.string() }).transform(({ text }) => text)]).catch(""));

function lineOf({ role, fields }: CardNode): string {
  const words = (key: string): string => parseMarkdown(z.string().catch("").parse(fields[key])).words;
  if (role === "TextBlock") return words("text");
  if (role === "fact") return [words("title"), words("value")].filter(Boolean).join(": ");
  if (role === "RichTextBlock") return runs.catch([]).parse(fields["inlines"]).join("");
  return role === "Image" || role === "picture" ? "[图片]" : "";
}

/** What the server stores as `plain`: all of the text, hidden or not, and no button. */
export function plainOf(payload: Fields): string {
  const lines = nodesOf(payload).map((node) => lineOf(node).trim());
  return lines.filter(Boolean).join("\n") || "[卡片]";
}

/** JSON as the server writes it: keys in order, and the characters of HTML escaped. */
export function serverJson(value: unknown): string {
  const inOrder = (_key: string, child: unknown): unknown =>
    typeof child === "object" && child !== null && !Array.isArray(child)
      ? Object.fromEntries(Object.entries(child).sort(([a], [b]) => (a < b ? -1 : 1)))
      : child;
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, inOrder).replace(/[<>&\u2028\u2029]/g, escaped);
}
