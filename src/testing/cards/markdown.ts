// Written apart from the client's reader, so that a test can hold one against the other. It knows the usual Markdown,
// not all of CommonMark.

const FENCED = /^(`{3,})[^`\n]*\n(?:[^]*?^ {0,3}\1`*[ \t]*$|[^]*)|^(~{3,}).*\n(?:[^]*?^ {0,3}\2~*[ \t]*$|[^]*)/gm;
const DEFINED = /^ {0,3}\[([^[\]\n]+)\]: +(\S+)(?: +"[^"\n]*")? *(?:\n|$)/;
const LITERAL = /\\[!-/:-@[-`{-~]|(?<!`)(`+)(?!`)([^]*?[^`])\1(?!`)/g;
const ANGLED = /<([a-z][a-z\d+.-]{1,31}:[^\s<>]*|[\w.+-]+@[a-z\d.-]+)>/gi;
const TAG = /<\/?[a-z][a-z\d]*(?:\s[^<>]*)?\/?>/gi;
const LINKED = /!?\[([^[\]]*)\]\(\s*((?:[^\s()]|\([^\s()]*\))*)(?:\s+"[^"]*")?\s*\)/g;
const REFERRED = /!?\[([^[\]]*)\](?:\[([^[\]]*)\])?/g;
const LINE_MARKS = /^ *(?:(?:> ?|[-+*] +|\d+[.)] +)+|#{1,6} +)/gm;
const EMPHASIS = /(\*{1,3})(?=[^\s*])([^*]*[^\s*])\1|\b(_{1,3})(?=[^\s_])([^_]*[^\s_])\3\b/g;

function paragraphsOf(markdown: string): string[] {
  const blocks = markdown
    .replaceAll("\r\n", "\n")
    .replace(FENCED, "\n")
    .split(/\n(?:[ \t]*\n)+/);
  const withoutCode = blocks.map((block) => block.replace(/^\n*(?:(?: {4}|\t).*(?:\n|$))*/, ""));
  return withoutCode.filter((block) => !/^<(?:div|p|table|!--)[\s>]/i.test(block));
}

/** A Markdown text's link addresses, and its words without the marks. */
export function parseMarkdown(markdown: string): { addresses: string[]; words: string } {
  const definitions = new Map<string, string>();
  const paragraphs = paragraphsOf(markdown).map((paragraph) => {
    let rest = paragraph;
    for (let found = DEFINED.exec(rest); found; found = DEFINED.exec(rest)) {
      const [whole, name = "", address = ""] = found;
      if (!definitions.has(name.toLowerCase())) definitions.set(name.toLowerCase(), address);
      rest = rest.slice(whole.length);
    }
    return rest;
  });

  const addresses: string[] = [];
  const literals: string[] = [];
  // Code and addresses are set aside, so that the later steps find no marks in them.
  const setAside = (text: string): string => `\uf8ff${literals.push(text) - 1}\uf8ff`;
  const restore = (text: string): string => text.replace(/\uf8ff(\d+)\uf8ff/g, (_, at: string) => literals[+at] ?? "");
  const link = (address: string | undefined, label: string): string => {
    if (address) addresses.push(restore(address));
    return label;
  };
  const lines = paragraphs.map((paragraph) =>
    paragraph
      .replace(LITERAL, (whole, _ticks, code: string | undefined) => setAside(code ?? whole))
      .replace(ANGLED, (_, address: string) => link(address, setAside(address)))
      .replace(TAG, "")
      .replace(LINKED, (_, label: string, address: string) => link(address, label))
      .replace(REFERRED, (whole, label: string, name: string | undefined) => {
        const address = definitions.get((name || label).toLowerCase());
        return address === undefined ? whole : link(address, label);
      })
      .replace(LINE_MARKS, "")
      .replace(EMPHASIS, "$2$4")
      .trim(),
  );
  return { addresses, words: restore(lines.filter(Boolean).join("\n")) };
}
