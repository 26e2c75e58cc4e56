import { tidy, unquoted } from "../util/text.ts";

// A token or an address as people paste it: with the rest of its line, or of its file, around it.

/** The fault follows the setting's name in a sentence. It never repeats the text, which may be a secret. */
export type Pasted = { value: string } | { fault: string };

const MAX_LENGTH = 4096;

export const TOKEN_ADVICE = "must be the token from BotFather (bf_… or app_…), with no spaces inside";
export const API_URL_ADVICE =
  "must be an http(s) address without a login or a query, such as https://chat.example.com/api";
const UNEXPANDED =
  "is a variable's name and not its value. Set that variable, and write it where it is expanded: not in single quotes";
const SWAPPED = "The token and the address may have been swapped";

/** The form that the server issues. A terminal or a mail may have wrapped it, and a phone may have given it a capital. */
const ISSUED = /(?<![A-Za-z0-9_])([Bb][Ff]|[Aa][Pp][Pp])_((?:\s*[0-9a-f]){32})(?![\w-])/g;
/** One word that is no name with a value, though it may have "token" and a colon in it. */
const WHOLE_TOKEN = /^(?:(?:bf|app)_[^\s:=]*|[\w.-]+:(?!bf_|app_)[\w.-]+)$/;
const VARIABLE = /^(?:\$[{(]|\$(?:env:)?[A-Za-z_]\w*$|%\w+%$|\{\{|process\.env\b)/;
const PLACEHOLDER = /\.{3}|\*{3}|^(?:bf|app)_(?:<.*>)?$|^(?:undefined|null)$/;
const ADDRESS = /^(?:http|ws)s?:\/\//i;

/** What stands between a name and its value in a shell, .env, YAML, JSON, a header or Markdown. */
const IS = String.raw`["'“”*\]]*\s*[:=](?:\*\*)?\s*`;
const BEFORE_TOKEN = new RegExp(
  String.raw`(?:token|authorization|令牌)${IS}|--[a-z-]*token\s+|\w${IS}(?=["'“‘\x60]?(?:bf|app)_)`,
  "i",
);
const BEFORE_ADDRESS = new RegExp(
  String.raw`(?:url|server|地址)${IS}|--[a-z-]*url\s+|\w${IS}(?=["'“‘\x60]?https?:)`,
  "i",
);

/** Without invisible characters, Markdown's escapes, and the comment lines of a file. */
function linesOf(text: string): string[] {
  return tidy(text.replace(/\p{Cf}/gu, ""))
    .replaceAll("\\_", "_")
    .split(/\s*[\r\n]\s*/)
    .filter((line, _at, all) => all.length === 1 || !/^(?:#|\/\/|```\w*$)/.test(line));
}

function bare(text: string): string {
  return unquoted(unquoted(text).replace(/[,;。]$/, ""));
}

/** The different values that follow a name, on any of the lines. */
function valuesAfter(name: RegExp, lines: readonly string[]): string[] {
  const values = lines.flatMap((line) => {
    const found = name.exec(line);
    if (!found) return [];
    const rest = line.slice(found.index + found[0].length);
    const [, quoted] = /^["'“‘`](.*?)["'”’`]/.exec(rest) ?? [];
    // A quote at the end may close one from before the name, as in curl -H "Authorization: …".
    return bare(quoted ?? rest.replace(/\s+(?:#|--|\\$).*/, "").replace(/^([^"']*)["']$/, "$1"));
  });
  return [...new Set(values)];
}

function tokensIn(lines: readonly string[]): string[] {
  const text = lines.join("\n");
  const issued = [...text.matchAll(ISSUED)].map(([token]) => token.replace(/\s/g, "").toLowerCase());
  if (issued.length > 0) return [...new Set(issued)];
  // A test server's token, or one of a later form, can be told only by its place.
  const named = WHOLE_TOKEN.test(bare(text)) ? [] : valuesAfter(BEFORE_TOKEN, lines);
  return (named.length > 0 ? named : [bare(text)]).map((it) => bare(it.replace(/^Bearer\s+/i, "")));
}

export function pastedToken(text: string): Pasted {
  if (text.length > MAX_LENGTH) return { fault: TOKEN_ADVICE };
  const lines = linesOf(text);
  const [token = "", another] = tokensIn(lines);
  if (another !== undefined) return { fault: "holds more than one token. Give only this bot's" };
  if (VARIABLE.test(token)) return { fault: UNEXPANDED };
  if ([token, ...valuesAfter(BEFORE_ADDRESS, [token])].some((it) => ADDRESS.test(it)))
    return { fault: `is an address and not a token. ${SWAPPED}` };
  if (PLACEHOLDER.test(token))
    return { fault: "is a placeholder, or a token with a part left out. Copy the whole token from BotFather" };
  return /^[!-~]{1,1024}$/.test(token) ? { value: token } : { fault: TOKEN_ADVICE };
}

/** For a token that the server has refused: what is odd about it, if anything. */
export function oddityOf(token: string): string | undefined {
  if (/^(?:bf|app)_[0-9a-f]{32}$/.test(token)) return undefined;
  return "It is not bf_ or app_ and 32 hexadecimal digits, so it may be cut short or not a bot's token.";
}

export function pastedAddress(text: string): Pasted {
  if (text.length > MAX_LENGTH) return { fault: API_URL_ADVICE };
  const lines = linesOf(text);
  const whole = bare(lines.join("\n"));
  // An address in another's query, such as a login page's ?url=, is not where the token should go.
  const plainLines = lines.filter((line) => !/[?&][^\s=]*=/.test(line));
  const named = ADDRESS.test(whole) ? [] : valuesAfter(BEFORE_ADDRESS, plainLines);
  const [address = whole, another] = named;
  if (another !== undefined) return { fault: "holds more than one address. Give only one" };
  if (VARIABLE.test(address)) return { fault: UNEXPANDED };
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.username + url.password + url.search + url.hash === "")
    return { value: url.href.replace(/[/?#]+$/, "") };
  const isToken = tokensIn(lines).some((it) => /^(?:bf|app)_[^.:/]*$/.test(it)) && !ADDRESS.test(address);
  return { fault: isToken ? `is a bot's token and not an address. ${SWAPPED}` : API_URL_ADVICE };
}

/** A gateway may change the letter case of what it repeats, or encode the prefix, so the digits are looked for alone too. */
export function withoutToken(text: string, token: string, mark: string): string {
  const digits = /[\da-f]{32}$/.exec(token)?.[0];
  const rest = text.replaceAll(token, mark);
  return digits === undefined ? rest : rest.replace(new RegExp(digits, "gi"), mark);
}
