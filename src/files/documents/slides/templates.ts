import { attributeOf, child, descendants, type Element, rootOf } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";

/** A layout or a master, from which slides inherit. */
export interface Template {
  part: Part;
  root: Element | undefined;
  /** By index and role, and by role alone. */
  placeholders: Map<string, Element>;
  master: Template | undefined;
}

/** The properties of a shape that are not about its looks. Their element's name differs with its kind. */
export function identityOf(shape: Element): Element | undefined {
  return shape.children.find(({ name }) => name.startsWith("nv"));
}

/** The kind of placeholder that a shape is, as a master knows them. */
export function roleOf(shape: Element): string | undefined {
  const placeholder = child(identityOf(shape), "nvPr", "ph");
  const type = attributeOf(placeholder, "type") ?? "";
  if (type === "title" || type === "ctrTitle") return "title";
  return placeholder && (["dt", "ftr", "hdr", "sldNum", "sldImg"].includes(type) ? type : "body");
}

function keysOf(shape: Element): string[] {
  const index = attributeOf(child(identityOf(shape), "nvPr", "ph"), "idx") ?? "0";
  return roleOf(shape) === undefined ? [] : [`idx ${index} ${roleOf(shape)}`, `type ${roleOf(shape)}`];
}

/** The shapes that a placeholder takes its position and its styles from, the nearest first. */
export function modelsOf(shape: Element, layout: Template | undefined): Element[] {
  return [layout, layout?.master].flatMap((template) =>
    keysOf(shape)
      .flatMap((key) => template?.placeholders.get(key) ?? [])
      .slice(0, 1),
  );
}

/** Many slides share each, so it is read once. */
export class Templates {
  readonly #byPath = new Map<string, Template | undefined>();

  of(owner: Part, kind: "slideLayout" | "slideMaster"): Template | undefined {
    const [link] = owner.linksOfKind(kind);
    if (!link || this.#byPath.has(link.path)) return link && this.#byPath.get(link.path);
    const part = owner.open(link);
    const root = rootOf(part?.xml ?? "");
    const shapes = descendants(root, "sp").reverse();
    const template = part && {
      part,
      root,
      placeholders: new Map(shapes.flatMap((shape) => keysOf(shape).map((key) => [key, shape]))),
      master: kind === "slideLayout" ? this.of(part, "slideMaster") : undefined,
    };
    this.#byPath.set(link.path, template);
    return template;
  }
}
