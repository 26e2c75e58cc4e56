import { quote } from "../../util/text.ts";
import { readMarkdown } from "./card-markdown.ts";
import { DmworkCardError } from "../errors.ts";
import type { Schemas } from "../transport/operation.ts";

export type CardRules = Omit<Schemas["CardProfile"], "enabled">;

export const DISPLAY_PROFILE = "octo/v1";
export const INTERACTIVE_PROFILE = "octo/v2";

/** The profile of the recorded server. A later one may allow more. */
export const KNOWN_RULES: CardRules = {
  card_version: "1.5",
  profiles: [DISPLAY_PROFILE, INTERACTIVE_PROFILE],
  elements: "TextBlock RichTextBlock Image ImageSet Container ColumnSet FactSet Table ActionSet".split(" "),
  inputs: "Input.Text Input.Toggle Input.ChoiceSet Input.Number Input.Date Input.Time".split(" "),
  actions: ["Action.OpenUrl", "Action.ToggleVisibility", "Action.CopyToClipboard"],
  limits: { max_payload_bytes: 524_288, max_nodes: 200, max_depth: 16, max_copy_text_bytes: 4096 },
};

const SUBMIT = "Action.Submit";
const LISTS = ["items", "columns", "rows", "cells", "inlines", "actions", "facts", "images"];
/** What the server writes into `plain` for an image. */
const IMAGE_WORD = "[图片]";

/** The list that each kind of node holds, and the kind of its entries. */
const CHILDREN = new Map([
  ["Container", ["items", "element"]],
  ["Column", ["items", "element"]],
  ["TableCell", ["items", "element"]],
  ["ColumnSet", ["columns", "Column"]],
  ["Table", ["rows", "TableRow"]],
  ["TableRow", ["cells", "TableCell"]],
  ["ImageSet", ["images", "Image"]],
  ["FactSet", ["facts", "Fact"]],
  ["RichTextBlock", ["inlines", "TextRun"]],
]);

type Fields = Record<string, unknown>;

function fail(place: string, causeAndFix: string): never {
  throw new DmworkCardError("card_invalid", place, causeAndFix);
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function fieldsAt(place: string, value: unknown): Fields {
  return isFields(value) ? value : fail(place, `${quote(value)} is not an object. Write one, or leave it out.`);
}

function listAt(place: string, value: unknown): [place: string, entry: unknown][] {
  if (value === undefined) return [];
  if (!Array.isArray(value)) fail(place, `${quote(value)} is not a list. Write one, or leave it out.`);
  return value.map((entry: unknown, index) => [`${place}[${index}]`, entry]);
}

function expectType(place: string, value: unknown, type: "string" | "boolean"): void {
  if (value === undefined || typeof value === type) return;
  fail(place, `${quote(value)} is not a ${type}. Write one, or leave it out.`);
}

/** White space as the server counts it, which differs from `trim` in two characters. */
function isBlank(value: unknown): boolean {
  return typeof value !== "string" || /^\p{White_Space}*$/u.test(value);
}

function checkAddress(place: string, value: unknown, fix = "Give one that starts with https://."): void {
  const address = typeof value === "string" ? value.replaceAll("\u0085", "").trim() : "";
  const [, authority = "", path = ""] = /^https?:\/\/([^/?#]*)([^?#]*)/i.exec(address) ?? [];
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  if (host === "") fail(place, `${quote(value)} is not an absolute http(s) address. ${fix}`);
  const hasBadPort = !host.startsWith("[") && host.includes(":") && !/:\d*$/.test(host);
  if (hasBadPort || /[ \\^`{|}]/.test(host)) {
    fail(place, `${quote(value)} has a malformed host or port. Correct it.`);
  }
  if (/%(?![\da-f]{2})/i.test(path)) fail(place, `${quote(value)} has a bare "%". Write it as %25.`);
}

/** One pass over a card, which throws at its first fault. */
class CardWalk {
  hasSubmit = false;
  /** No more than the server repeats in `plain`. */
  text = "";
  readonly #rules: CardRules;
  readonly #isInteractive: boolean;
  readonly #idPlaces = new Map<string, string>();
  readonly #elementIds = new Set<unknown>();
  readonly #toggled: [place: string, id: unknown][] = [];
  #nodes = 0;

  constructor(rules: CardRules, isInteractive: boolean) {
    this.#rules = rules;
    this.#isInteractive = isInteractive;
  }

  card(card: Fields): void {
    this.#pictures("card", card);
    for (const [place, element] of listAt("card.body", card["body"])) this.#node(place, element, "element", 1);
    for (const [place, action] of listAt("card.actions", card["actions"])) this.#action(place, action);
    this.#action("card.selectAction", card["selectAction"]);
    for (const [place, id] of this.#toggled) {
      if (!this.#elementIds.has(id)) fail(place, `no element has the id ${quote(id)}. Name one that is in the card.`);
    }
  }

  #count(place: string, depth: number): void {
    const { max_nodes, max_depth } = this.#rules.limits;
    if (++this.#nodes > max_nodes) {
      const cause = `the card has more than ${max_nodes} nodes, counting actions, columns, rows, cells, facts and runs`;
      fail(place, `${cause}. Merge texts, or split the card.`);
    }
    if (depth > max_depth) fail(place, `it is nested more than ${max_depth} deep. Use fewer containers.`);
  }

  #node(place: string, value: unknown, expected: string, depth: number): void {
    if (expected === "TextRun" && typeof value === "string") return void (this.text += value.trim());
    const node = fieldsAt(place, value);
    this.#count(place, depth);
    const kind = expected === "element" ? this.#elementKind(place, node) : this.#partKind(place, node, expected);
    if (kind !== "Fact") this.#action(`${place}.selectAction`, node["selectAction"]);
    if (kind !== "Fact" && kind !== "TextRun") {
      this.#pictures(place, node);
      expectType(`${place}.isVisible`, node["isVisible"], "boolean");
      if (!isBlank(node["id"])) this.#elementIds.add(this.#claimId(place, String(node["id"])));
    }
    this.#content(place, node, kind);
    const [list, childKind] = CHILDREN.get(kind) ?? [];
    if (list === undefined || childKind === undefined) return;
    for (const [at, child] of listAt(`${place}.${list}`, node[list])) this.#node(at, child, childKind, depth + 1);
  }

  #elementKind(place: string, { type }: Fields): string {
    const { elements, inputs } = this.#rules;
    const allowed = [...elements, ...inputs];
    if (typeof type === "string" && allowed.includes(type)) return type;
    return fail(`${place}.type`, `the server has no element ${quote(type)}. Use one of ${allowed.join(", ")}.`);
  }

  /** A part, such as a column, may leave its type out, and may hold only its own kind of list. */
  #partKind(place: string, node: Fields, kind: string): string {
    if (kind !== "Fact" && node["type"] !== undefined && node["type"] !== kind) {
      fail(`${place}.type`, `${quote(node["type"])} cannot stand here. Use ${kind}.`);
    }
    const foreign = LISTS.find((list) => list in node && list !== CHILDREN.get(kind)?.[0]);
    return foreign === undefined ? kind : fail(`${place}.${foreign}`, `${kind} cannot hold ${foreign}. Leave it out.`);
  }

  #content(place: string, node: Fields, kind: string): void {
    if (this.#rules.inputs.includes(kind)) return this.#input(place, node, kind);
    for (const field of kind === "TextBlock" ? ["text"] : kind === "Fact" ? ["title", "value"] : []) {
      expectType(`${place}.${field}`, node[field], "string");
      this.text += this.#markdown(`${place}.${field}`, node[field]);
    }
    if (kind === "TextRun" && typeof node["text"] === "string") this.text += node["text"].trim();
    if (kind === "Image") {
      checkAddress(`${place}.url`, node["url"]);
      this.text += IMAGE_WORD;
    }
    if (kind !== "ActionSet") return;
    for (const [at, action] of listAt(`${place}.actions`, node["actions"])) this.#action(at, action);
  }

  #input(place: string, node: Fields, kind: string): void {
    this.#requireInteractive(place, kind);
    if (isBlank(node["id"])) fail(`${place}.id`, "an input needs an id. Give it one that is unique in the card.");
    for (const field of ["label", "errorMessage"]) this.#markdown(`${place}.${field}`, node[field]);
    if (kind === "Input.ChoiceSet") listAt(`${place}.choices`, node["choices"]);
    this.#action(`${place}.inlineAction`, node["inlineAction"]);
  }

  #action(place: string, value: unknown): void {
    if (value === undefined) return;
    const action = fieldsAt(place, value);
    const { type } = action;
    const allowed = [...this.#rules.actions, SUBMIT];
    this.#count(place, 1);
    this.#pictures(place, action);
    if (typeof type !== "string" || !allowed.includes(type)) {
      fail(`${place}.type`, `the server has no action ${quote(type)}. Use one of ${allowed.join(", ")}.`);
    }
    if (type === SUBMIT) this.#submit(place, action);
    if (type === "Action.OpenUrl") checkAddress(`${place}.url`, action["url"]);
    if (type === "Action.ToggleVisibility") this.#toggle(`${place}.targetElements`, action["targetElements"]);
    if (type === "Action.CopyToClipboard") this.#copy(place, action);
  }

  #submit(place: string, { id, data }: Fields): void {
    this.hasSubmit = true;
    this.#requireInteractive(place, SUBMIT);
    if (typeof id !== "string" || id === "") {
      fail(`${place}.id`, "a button needs an id, which its press names. Give it one that is unique in the card.");
    }
    this.#claimId(place, id);
    if (data !== undefined) fieldsAt(`${place}.data`, data);
  }

  #toggle(place: string, value: unknown): void {
    const targets = listAt(place, value);
    if (targets.length === 0) fail(place, "it names no element. List the ids to show or hide.");
    for (const [at, target] of targets) {
      const { elementId, isVisible } = typeof target === "string" ? { elementId: target } : fieldsAt(at, target);
      expectType(`${at}.isVisible`, isVisible, "boolean");
      this.#toggled.push([at, elementId]);
    }
  }

  #copy(place: string, { text, title }: Fields): void {
    const limit = this.#rules.limits.max_copy_text_bytes ?? Infinity;
    if (typeof text !== "string" || text === "") fail(`${place}.text`, "there is nothing to copy. Give a text.");
    if (Buffer.byteLength(text) > limit) fail(`${place}.text`, `it is over ${limit} bytes. Shorten it.`);
    expectType(`${place}.title`, title, "string");
  }

  #requireInteractive(place: string, kind: string): void {
    if (this.#isInteractive) return;
    fail(place, `the profile ${DISPLAY_PROFILE} has no ${kind}. Set profile to "${INTERACTIVE_PROFILE}".`);
  }

  #claimId(place: string, id: string): string {
    const first = this.#idPlaces.get(id);
    if (first !== undefined) fail(`${place}.id`, `${first} also has the id ${quote(id)}. Give each its own.`);
    this.#idPlaces.set(id, place);
    return id;
  }

  #pictures(place: string, { backgroundImage, iconUrl }: Fields): void {
    const background = isFields(backgroundImage) ? backgroundImage["url"] : backgroundImage;
    if (typeof background === "string" && background !== "") checkAddress(`${place}.backgroundImage`, background);
    if (typeof iconUrl === "string" && iconUrl !== "") checkAddress(`${place}.iconUrl`, iconUrl);
  }

  /** Gives the text without its marks. */
  #markdown(place: string, value: unknown): string {
    if (typeof value !== "string") return "";
    const { links, shown } = readMarkdown(value);
    const fix = "This text is Markdown: give the link a full address, or put the words in a TextRun, which is not.";
    for (const link of links) if (!isBlank(link)) checkAddress(place, link, fix);
    return shown;
  }
}

export type CardFacts = Pick<CardWalk, "hasSubmit" | "text">;

/** Throws a `DmworkCardError` for the first thing in a card's payload that the server would refuse, sizes apart. */
export function inspectCard({ profile, card_version, card }: Fields, rules: CardRules): CardFacts {
  const version = rules.card_version;
  if (typeof profile !== "string" || !rules.profiles.includes(profile)) {
    fail("profile", `the server has no profile ${quote(profile)}. Use one of ${rules.profiles.join(", ")}.`);
  }
  if (card_version !== version) fail("card_version", `it is ${quote(card_version)}. Write "${version}".`);
  if (!isFields(card) || Object.keys(card).length === 0) fail("card", "there is no card. Give an object with a body.");
  for (const [field, wanted] of Object.entries({ type: "AdaptiveCard", version })) {
    if (field in card && card[field] !== wanted)
      fail(`card.${field}`, `it is ${quote(card[field])}. Write "${wanted}".`);
  }
  const walk = new CardWalk(rules, profile !== DISPLAY_PROFILE);
  walk.card(card);
  return walk;
}
