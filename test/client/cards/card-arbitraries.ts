import fc from "fast-check";

/** Mostly the first, so that many cards are good and most bad ones have a single fault. */
const rarely = (usual, odd, oneIn = 40) => fc.oneof({ arbitrary: usual, weight: oneIn }, { arbitrary: odd, weight: 1 });
const of = fc.constantFrom;
const few = (item, maxLength = 3) => rarely(fc.array(item, { maxLength }), of(null, {}, "x", [null], [7]), 150);
const shape = (required, optional = {}) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required) });

const address = rarely(
  of("https://example.com", "HTTP://example.com:80/a_(b)?q=%#x", "https://例子.中国/路径", "https://a@[::1]/%41"),
  of(
    "notes.md",
    "/a",
    "//example.com",
    "mailto:a@b.c",
    "https:///a",
    "https://a.com/9%",
    "https://a:b",
    "javascript:x",
  ),
  15,
);
const phrase = fc.oneof(
  of("plain words", "部署", "**bold**", "a < b & c", "[ ]", "a[0]", "[a]()", "ann@example.com", "<br>", "snake_case"),
  of("`[a](notes.md)`", "\\[a](notes.md)", "``<a@b.c>``", "[a] (b)"),
  address.map((url: string) => `[a](${url})`),
  address.map((url: string) => `![*a*](${url} "title")`),
  rarely(of("<https://example.com>"), of("<ann@example.com>", "<ftp://example.com>"), 10),
);
const sentence = fc.array(phrase, { maxLength: 2 }).map((phrases) => ["so", ...phrases].join(" "));
const block = fc.oneof(
  fc.tuple(of("", "", "# ", "- ", "> ", "1. "), sentence).map((parts) => parts.join("")),
  of("```js\n[a](b)\n\n<a@b.c>\n```", "~~~\n[a](b)\n~~~", "so\n\n    [a](b)", "<div>\n[a](b)"),
);
const markdown = rarely(
  fc.array(block, { maxLength: 2 }).map((blocks) => blocks.join("\n\n")),
  fc.oneof(
    of(7, null),
    address.map((url: string) => `see [this][R]\n\n[r]: ${url}`),
  ),
  20,
);

const id = rarely(fc.nat(400).map(String), of("same", "same", "same", "", " ", 7), 8);
const type = (name) => rarely(of(name), of("Media", "Action.Execute", "TextBlock", "Column", null), 150);
const seldom = (value) => rarely(of(undefined), value, 6);
const pictures = {
  iconUrl: seldom(rarely(address, of("", 7), 5)),
  backgroundImage: seldom(fc.oneof(address, shape({ url: address }))),
};
const submit = shape(
  { type: type("Action.Submit"), id },
  { data: rarely(of({ ref: "r1", items: [] }), of("x", [], null)) },
);
const action = fc.oneof(
  submit,
  shape({ type: type("Action.OpenUrl"), url: address }, { id, ...pictures }),
  shape(
    { type: type("Action.CopyToClipboard"), text: rarely(of("x", "é".repeat(2048)), of("", "é".repeat(2049))) },
    { title: rarely(of("Copy"), of(7)) },
  ),
  shape({
    type: type("Action.ToggleVisibility"),
    targetElements: rarely(
      of(["top"], [{ elementId: "top", isVisible: true }]),
      of([], ["same"], [7], [{ elementId: "top", isVisible: 1 }]),
      8,
    ),
  }),
);
const common = { id, isVisible: rarely(fc.boolean(), of("no")), selectAction: seldom(action), ...pictures };
const stray = { facts: rarely(of(undefined), of([]), 60) };
const part = (name, fields) => shape(fields, { type: type(name), ...common, ...stray });

const { element } = fc.letrec((tie) => ({
  element: fc.oneof(
    { maxDepth: 2, depthSize: "medium" },
    shape({ type: type("TextBlock"), text: markdown }, { ...common, items: seldom(of([{ type: "Media" }])) }),
    shape({ type: type("Image"), url: address }, common),
    shape({ type: type("ActionSet"), actions: few(action) }, common),
    shape({ type: type("FactSet"), facts: few(shape({}, { title: markdown, value: markdown, ...common, ...stray })) }),
    shape({ type: type("ImageSet"), images: few(part("Image", { url: address })) }),
    shape({
      type: type("RichTextBlock"),
      inlines: few(fc.oneof(of("[a](b)"), part("TextRun", { text: of("<a@b.c>") }))),
    }),
    shape(
      { type: of("Input.Text", "Input.Toggle", "Input.ChoiceSet", "Input.Number", "Input.Date", "Input.Time"), id },
      { label: markdown, errorMessage: markdown, choices: few(of({ value: "a" })), inlineAction: seldom(action) },
    ),
    shape({ type: type("Container"), items: few(tie("element"), 2) }, common),
    shape({ type: type("ColumnSet"), columns: few(part("Column", { items: few(tie("element"), 2) }), 2) }),
    shape({
      type: type("Table"),
      rows: few(part("TableRow", { cells: few(part("TableCell", { items: few(tie("element"), 1) }), 2) }), 2),
    }),
  ),
}));

export const nested = (depth, inner) =>
  depth === 0 ? inner : { type: "Container", items: [nested(depth - 1, inner)] };
export const blocks = (count) => Array.from({ length: count }, () => ({ type: "TextBlock", text: "x" }));

const body = fc.oneof(
  { arbitrary: fc.array(element, { maxLength: 3 }), weight: 8 },
  {
    arbitrary: fc.tuple(fc.integer({ min: 11, max: 16 }), element).map(([depth, inner]) => [nested(depth, inner)]),
    weight: 1,
  },
  {
    arbitrary: fc.tuple(fc.integer({ min: 192, max: 199 }), element).map(([count, last]) => [...blocks(count), last]),
    weight: 1,
  },
);

/** Payloads of cards, good and bad, whose Markdown keeps to what both the client and the fake can read. */
export const cardPayloads = shape({
  type: of(17),
  card_version: rarely(of("1.5"), of("1.4", undefined), 100),
  profile: rarely(of("octo/v2"), of("octo/v1", "octo/v1", "octo/v1", "octo/v9"), 6),
  card: shape(
    { body: body.map((elements) => [{ type: "TextBlock", id: "top" }, ...elements]) },
    {
      type: type("AdaptiveCard"),
      version: rarely(of("1.5"), of("1.0")),
      actions: few(action, 2),
      selectAction: seldom(action),
      ...pictures,
    },
  ),
}).map((payload) => JSON.parse(JSON.stringify(payload)));
