/** A tag, with the text that follows it. Office's files need no more of XML, and entities of their own are never expanded. */
export interface Tag {
  /** Without its namespace prefix. A closing tag's starts with `/`, and an empty element gives both. */
  name: string;
  attributes: string;
  text: string;
}

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(
    /&(?:#x([\da-f]{1,6})|#(\d{1,7})|(\w{2,4}));/gi,
    (entity, hex?: string, decimal?: string, name = "") => {
      const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
      return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(String(name)) ?? entity);
    },
  );
}

export function* tagsIn(xml: string): Generator<Tag, void> {
  // No part of this can match a `<`, so that a tag that never ends costs no more than its length.
  const pattern =
    /<(\/?)([\w.:-]+)(?![\w.:-])((?:[^<>"']|"[^<"]*"|'[^<']*')*)>((?:<!\[CDATA\[[^]{0,100000}?\]\]>)?[^<]*)/g;
  for (let match = pattern.exec(xml); match; match = pattern.exec(xml)) {
    const { 1: closing, 2: qualified = "", 3: attributes = "", 4: after = "" } = match;
    const name = qualified.slice(qualified.indexOf(":") + 1);
    const isEmpty = attributes.endsWith("/");
    const text = after.startsWith("<") ? after.slice("<![CDATA[".length, after.indexOf("]]>")) : unescaped(after);
    yield { name: closing + name, attributes, text: isEmpty ? "" : text };
    if (isEmpty) yield { name: `/${name}`, attributes: "", text: "" };
  }
}

const attributePatterns = new Map<string, RegExp>();

/** `name` is a pattern for the attribute's name. */
export function attribute({ attributes }: Tag, name: string): string | undefined {
  let pattern = attributePatterns.get(name);
  if (!pattern) attributePatterns.set(name, (pattern = new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`)));
  const [, double, single] = pattern.exec(attributes) ?? [];
  const value = double ?? single;
  return value && unescaped(value);
}

export function tagsNamed(xml: string | undefined, name: string): Tag[] {
  const found: Tag[] = [];
  for (const tag of tagsIn(xml ?? "")) if (tag.name === name) found.push(tag);
  return found;
}
