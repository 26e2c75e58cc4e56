const SEMICOLON = 59;

/** XML's own, and those that tables in HTML often have. */
const ENTITIES = new Map(
  "amp nbsp ensp emsp lt gt quot apos minus yen euro pound cent times deg plusmn middot hellip ndash mdash lsquo rsquo ldquo rdquo copy reg sup2"
    .split(" ")
    .map((name, at) => [name, `&   <>"'−¥€£¢×°±·…–—‘’“”©®²`.charAt(at)]),
);

const MAX_ENTITY_LENGTH = 10;

function characterOf(entity: string): string | undefined {
  if (!entity.startsWith("#")) return ENTITIES.get(entity);
  const code = Number(entity[1] === "x" || entity[1] === "X" ? `0${entity.slice(1)}` : entity.slice(1));
  return code > 0 && code <= 0x10ffff && Number.isInteger(code) ? String.fromCodePoint(code) : undefined;
}

/** Some writers spell every Chinese character as an entity, so this goes without a regular expression. */
export function unescaped(text: string): string {
  let result = "";
  let done = 0;
  for (let at = text.indexOf("&"); at !== -1; at = text.indexOf("&", at + 1)) {
    let end = at + 1;
    while (end < text.length && end - at < MAX_ENTITY_LENGTH && text.charCodeAt(end) !== SEMICOLON) end++;
    const character = text[end] === ";" ? characterOf(text.slice(at + 1, end)) : undefined;
    if (character === undefined) continue;
    result += text.slice(done, at) + character;
    done = end + 1;
  }
  return result + text.slice(done);
}
