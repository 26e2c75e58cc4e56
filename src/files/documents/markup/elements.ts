import { Unreadable } from "../outcome.ts";
import { attribute, type Tag, tagsIn } from "../xml.ts";

export interface Element extends Tag {
  children: Element[];
}

/** Readers walk a tree by recursion. This leaves room for about 60 tables, each inside the one before. */
const MAX_DEPTH = 200;
/** In one tree, such as a slide or a table. More would not fit in the parser's memory. */
const MAX_ELEMENTS = 1_000_000;
/** Much of a file is such formatting. A `Fallback` is a second copy of its `Choice`, for older programs. */
const SKIPPED = new Set(
  "Fallback tcBorders tcMar tcW tblPrEx pBdr tabs spacing ind jc lang szCs b bCs i iCs kern noProof vAlign proofErr solidFill ln lnL lnR lnT lnB custGeom effectLst timing".split(
    " ",
  ),
);
const WRAPPERS = new Set(["AlternateContent", "/AlternateContent", "Choice", "/Choice"]);

/** The tags that bear on the text, with only the first of several alternatives. */
function* tagsThatMatter(xml: string): Generator<Tag, void> {
  let [skipped, depth, previous] = ["", 0, ""];
  for (const tag of tagsIn(xml)) {
    const { name } = tag;
    if (depth > 0) {
      if (name === skipped) depth++;
      else if (name.length === skipped.length + 1 && name === `/${skipped}`) depth--;
      continue;
    }
    if (SKIPPED.has(name) || (name === "Choice" && previous === "/Choice")) [skipped, depth] = [name, 1];
    else {
      previous = name;
      if (!WRAPPERS.has(name)) yield tag;
    }
  }
}

/** The outermost elements that are wanted, one at a time, so that a long document is never in memory as one tree. */
export function* elementsIn(xml: string, isWanted: (name: string) => boolean): Generator<Element, void> {
  const open: Element[] = [];
  let size = 0;
  for (const { name, attributes, text } of tagsThatMatter(xml)) {
    if (name.startsWith("/")) {
      const closed = name.slice(1);
      const at = open.findLastIndex((element) => element.name === closed);
      const outermost = open[0];
      if (at >= 0) open.length = at;
      if (at === 0 && outermost) yield outermost;
    } else if (open.length > 0 || isWanted(name)) {
      size = open.length === 0 ? 1 : size + 1;
      if (open.length >= MAX_DEPTH || size > MAX_ELEMENTS) throw new Unreadable("too_complex");
      const element: Element = { name, attributes, text, children: [] };
      const parent = open.at(-1);
      // An array that grows from empty reserves room for 17, and most elements have one child.
      if (parent?.children.length === 0) parent.children = [element];
      else parent?.children.push(element);
      open.push(element);
    }
  }
  if (open[0]) yield open[0];
}

export function elementsNamed(xml: string, ...names: string[]): Element[] {
  return [...elementsIn(xml, (name) => names.includes(name))];
}

export function rootOf(xml: string): Element | undefined {
  return elementsIn(xml, () => true).next().value ?? undefined;
}

// A style is looked into for each paragraph that uses it, so one that is very large must not be searched each time.
const MANY_CHILDREN = 32;
const LONG_ATTRIBUTES = 500;
const childrenByName = new WeakMap<Element, Map<string, Element[]>>();
const attributesByName = new WeakMap<Tag, Map<string, string | undefined>>();

function indexOf(parent: Element): Map<string, Element[]> {
  let index = childrenByName.get(parent);
  if (index) return index;
  childrenByName.set(parent, (index = new Map()));
  for (const element of parent.children) {
    const named = index.get(element.name);
    if (named) named.push(element);
    else index.set(element.name, [element]);
  }
  return index;
}

/** Follows a path of names, by the first child that has each. */
export function child(parent: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce((element, name) => element && childrenNamed(element, name)[0], parent);
}

export function childrenNamed(parent: Element | undefined, name: string): readonly Element[] {
  if (parent && parent.children.length > MANY_CHILDREN) return indexOf(parent).get(name) ?? [];
  return parent?.children.filter((element) => element.name === name) ?? [];
}

/** A child by the first of these names that one has. */
export function eitherChild(parent: Element | undefined, ...names: string[]): Element | undefined {
  return names.flatMap((name) => child(parent, name) ?? [])[0];
}

/** The outermost elements of these names, at any depth. */
export function descendants(parent: Element | undefined, ...names: string[]): Element[] {
  const found: Element[] = [];
  const visit = (element: Element): void => {
    if (names.includes(element.name)) found.push(element);
    else element.children.forEach(visit);
  };
  parent?.children.forEach(visit);
  return found;
}

/** An attribute, whatever its namespace prefix. */
export function attributeOf(element: Tag | undefined, name: string): string | undefined {
  if (!element || element.attributes === "") return undefined;
  const read = (): string | undefined => attribute(element, `(?:\\w+:)?${name}`);
  if (element.attributes.length <= LONG_ATTRIBUTES) return read();
  const known = attributesByName.get(element) ?? new Map<string, string | undefined>();
  if (!known.has(name)) attributesByName.set(element, known.set(name, read()));
  return known.get(name);
}

/** The id of the link that an element uses. It has a prefix, unlike the element's own id. */
export function linkIdOf(element: Tag | undefined): string | undefined {
  return element && attribute(element, String.raw`\w+:id`);
}

export function valueAt(parent: Element | undefined, ...path: string[]): string | undefined {
  return attributeOf(child(parent, ...path), "val");
}

/** Strict files write some numbers with a unit after them. */
export function integerOf(value: string | undefined): number | undefined {
  const number = Number.parseInt(value?.slice(0, 20) ?? "", 10);
  return Number.isSafeInteger(number) ? number : undefined;
}

export function isTrue(value: string | undefined): boolean {
  return value === "1" || value === "true" || value === "on";
}

/** A switch that is there with no value is on. */
export function switchAt(parent: Element | undefined, ...path: string[]): boolean | undefined {
  const element = child(parent, ...path);
  return element && isTrue(attributeOf(element, "val") ?? "on");
}
